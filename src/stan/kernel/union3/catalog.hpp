// The sum over a catalogue: spread the parameters over the supernovae, and collect their gradient.

// (1 - f) S core + f outlier. Adds the gradient of its logarithm to `d` and `d_shared`.
template <bool SELECTED>
UNITYSN_INLINE Likelihood mixture(const Data& data, const Tail& tail, const double* g, const Supernova& s,
                                  const Row& row, Real* d_shared, Supernova& d) {
  const Symmetric3 cov = covariance(row, s.dispersion);
  const Outlier outlier(tail, s, row, g);
  const Core core(tail, s, cov);
  const double f = g[OUTLIER_FRACTION];
  const Real present = row[PRESENT];
  Sum both;
  auto mix = [&](Weight normal) UNITYSN_LAMBDA {
    both = add(outlier.weight * Weight{all(0), all(f)}, normal * Weight{all(0), all(1 - f)});
    return present - present * both.first_fraction;
  };
  Real share;
  if constexpr (SELECTED) {
    const SelectionFactor selection(data, tail, s, row, cov);
    selection.reverse(s, share = mix(core.weight * selection.weight), d);
  } else {
    share = mix(core.weight);
  }
  const Real outlier_share = present * both.first_fraction;
  core.reverse(s, share, d);
  outlier.reverse(s, g, outlier_share, d_shared, d);
  d_shared[OUTLIER_FRACTION] += (outlier_share - f * present) * (1 / (f * (1 - f)));
  return {present * (both.value.exponent + log(both.value.factor)), outlier_share};
}

// The arguments are copies, so that the compiler knows that no store alters them.
template <bool SELECTED>
double catalog_log_density(const Data data, const Parameters<const double> p, const Parameters<double> dp,
                           double* shift, Details details) {
  const Tail tail(data);
  const double* g = p.shared;
  const Vector3 shape{all(g[SHAPE_MM]), all(g[SHAPE_XX]), all(g[SHAPE_CC])};
  Real total{}, d_shared[N_SHARED] = {}, d_distances[MAX_DISTANCE_NODES] = {};
  apply_systematics(data, p.systematics, shift);
  for (int i = 0; i < data.rows; i += LANES) {
    const Row row{data.columns + i, data.rows};
    const int* sample = data.sample + i;
    const Distance distance(data, p.distances, i);
    const Interpolation hosts(data, row, i);
    const Real faded = row[P_HIGH_MASS] * (1 - row[STEP_DECAY]);
    const Real host = row[P_HIGH_MASS] * row[STEP_DECAY] + g[DELTA_RATIO] * faded;
    const Real variance = gather(p.sample_variance, sample);
    const Supernova s{shifted(row, shift + i), variance * shape, g[M_B] + distance.modulus - g[DELTA_0] * host,
                      all(g[ALPHA]), all(g[BETA_BLUE]), g[BETA_LOW] + (g[BETA_HIGH] - g[BETA_LOW]) * host,
                      hosts(p.x1_location), hosts(p.x1_width), hosts(p.x1_tail),
                      hosts(p.c_location), hosts(p.c_width), hosts(p.c_tail),
                      row[LIMIT] + gather(p.limit_shift, sample), row[LIMIT_WIDTH] * gather(p.limit_width, sample)};
    Supernova d{};
    const Likelihood likelihood = mixture<SELECTED>(data, tail, g, s, row, d_shared, d);
    total += likelihood.log_density;
    likelihood.keep(details, i);

    distance.reverse(d.magnitude, d_distances);
    reverse_shifted(row, d.y, shift + i);
    d_shared[M_B] += d.magnitude, d_shared[DELTA_0] -= d.magnitude * host;
    d_shared[ALPHA] += d.alpha, d_shared[BETA_BLUE] += d.beta_blue;
    d_shared[BETA_LOW] += d.beta_red - d.beta_red * host, d_shared[BETA_HIGH] += d.beta_red * host;
    d_shared[DELTA_RATIO] += faded * ((g[BETA_HIGH] - g[BETA_LOW]) * d.beta_red - g[DELTA_0] * d.magnitude);
    d_shared[SHAPE_MM] += variance * d.dispersion.m, d_shared[SHAPE_XX] += variance * d.dispersion.x;
    d_shared[SHAPE_CC] += variance * d.dispersion.c;
    scatter_add(dp.sample_variance, sample, dot(shape, d.dispersion));
    scatter_add(dp.limit_shift, sample, d.limit), scatter_add(dp.limit_width, sample, d.limit_width * row[LIMIT_WIDTH]);
    hosts.reverse(dp.x1_location, d.x1_location), hosts.reverse(dp.c_location, d.c_location);
    hosts.reverse(dp.x1_width, d.x1_width), hosts.reverse(dp.c_width, d.c_width);
    hosts.reverse(dp.x1_tail, d.x1_tail), hosts.reverse(dp.c_tail, d.c_tail);
  }
  reverse_systematics(data, shift, dp.systematics);
  for (int k = 0; k < N_SHARED; ++k) dp.shared[k] += sum(d_shared[k]);
  for (int k = 0; k < data.distance_nodes; ++k) dp.distances[k] += sum(d_distances[k]);
  return sum(total);
}

// Returns the log density and adds its gradient to `dp`. `scratch` has room for 3 * rows values.
inline double log_density(const Data& data, const Parameters<const double>& p, const Parameters<double>& dp,
                          double* scratch, Details details) {
  if (data.selection == NO_SELECTION) return catalog_log_density<false>(data, p, dp, scratch, details);
  return catalog_log_density<true>(data, p, dp, scratch, details);
}
