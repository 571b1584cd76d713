// One supernova's view of the parameters of UNITY1.5.

struct Supernova {
  Vector3 y;           // observed, less the systematic shifts
  Vector3 dispersion;  // unexplained variances
  Real magnitude;      // M_B + mu(z) - delta_0 h
  Real alpha, beta_blue, beta_red;
  Real x1_location, x1_width, x1_tail, c_location, c_width, c_tail;
  Real limit, limit_width;
};

UNITYSN_INLINE Symmetric3 covariance(const Row& row, Vector3 added) {
  return {row[COV_MM] + added.m, row[COV_MX], row[COV_MC], row[COV_XX] + added.x, row[COV_XC], row[COV_CC] + added.c};
}

// The Gaussians that stand in for an exponential.
struct Tail {
  double bound;
  double weight[TAIL], mean[TAIL], width[TAIL], variance[TAIL], inverse_width[TAIL];
  double log_edge[TAIL], edge[TAIL];  // each Gaussian at the bound, over its peak

  explicit Tail(const Data& data) : bound(data.least_dust) {
    for (int k = 0; k < TAIL; ++k) {
      weight[k] = data.tail[k], mean[k] = data.tail[TAIL + k], width[k] = data.tail[2 * TAIL + k];
      variance[k] = width[k] * width[k], inverse_width[k] = 1 / width[k];
      log_edge[k] = -0.5 * (bound - mean[k]) * (bound - mean[k]) / variance[k];
      edge[k] = std::exp(log_edge[k]);
    }
  }
};
