// The population of latent values (Section 2.5): Gaussian in x1 and skew-normal in colour.

struct Population {
  Real inverse_x1_width, inverse_c_width;
  // The skew-normal's own parameters, from its mean c*, standard deviation R^c and delta.
  Real stretch;  // scale / R^c
  Real secant;   // 1 / sqrt(1 - delta^2)
  Real location, scale, inverse_scale, shape;

  struct Gradient {
    Real location, scale, shape;
  };

  UNITYSN_INLINE explicit Population(const Supernova& s) {
    Real root = sqrt(1 - (2 / PI) * s.c_skew * s.c_skew);
    inverse_x1_width = 1 / s.x1_width;
    inverse_c_width = 1 / s.c_width;
    stretch = 1 / root;
    secant = 1 / sqrt(1 - s.c_skew * s.c_skew);
    scale = s.c_width * stretch;
    inverse_scale = inverse_c_width * root;
    location = s.c_mean - SQRT_2_OVER_PI * scale * s.c_skew;
    shape = s.c_skew * secant;
  }

  UNITYSN_INLINE void reverse(const Supernova& s, Gradient g, Supernova& d) const {
    Real d_scale = g.scale - SQRT_2_OVER_PI * s.c_skew * g.location;
    d.c_mean += g.location;
    d.c_width += d_scale * stretch;
    d.c_skew += g.shape * secant * secant * secant - SQRT_2_OVER_PI * scale * g.location +
                d_scale * (2 / PI) * s.c_skew * scale * stretch * stretch;
  }
};
