// The posterior of unity_literal.stan, in coordinates that are quick to sample (docs/performance.md).
//
// The likelihood is the C++ kernel in kernel/. In it, one pair u per supernova takes the place of the
// latent x1 and c. The other parameters are sampled through the combinations that the data measure.
// Every such change of variables carries its Jacobian, so the data marked "guides" alter only the speed.
functions {
  real supernovae_log_density(
    data tuple(matrix, array[] int, array[] int, matrix, array[] int, array[] int, vector, matrix, int, int, real) fixed,
    vector shared, vector inverse_expansion, vector systematics, vector sample_variance, vector x1_width,
    vector c_width, vector x1_mean, vector c_mean, vector c_skew, vector u1, vector u2);

  // Columns: log density, outlier probability.
  matrix supernovae_details(
    data tuple(matrix, array[] int, array[] int, matrix, array[] int, array[] int, vector, matrix, int, int, real) fixed,
    vector shared, vector inverse_expansion, vector systematics, vector sample_variance, vector x1_width,
    vector c_width, vector x1_mean, vector c_mean, vector c_skew, vector u1, vector u2);

  // Map the real line onto (low, high): the identity, except within about `edge` of a bound.
  real confine_jacobian(real y, real low, real high, real edge) {
    real above_low = log1p_exp((y - low) / edge);
    real above_high = log1p_exp((y - high) / edge);
    jacobian += (y - low) / edge - above_low - above_high + log1m_exp((low - high) / edge);
    return low + edge * (above_low - above_high);
  }

  // A slope with a uniform prior on its angle.
  real slope_jacobian(real y, real low_angle, real high_angle, real edge) {
    real slope = confine_jacobian(y, tan(low_angle), tan(high_angle), edge);
    jacobian += -log1p(square(slope));
    return slope;
  }

  // A variance with a log-uniform prior, from y = log(variance + blur).
  real variance_jacobian(real y, real blur, real low_sd, real high_sd, real edge) {
    real log_total = confine_jacobian(y, log(square(low_sd) + blur), log(square(high_sd) + blur), edge);
    real deblurred = exp(log_total) - blur;
    jacobian += log_total - log(deblurred);
    return deblurred;
  }
}
data {
  // Switches, as in unity_literal.stan.
  int<lower=0, upper=1> fit_w;
  int<lower=0, upper=2> mass_step;
  int<lower=0, upper=2> dispersion;
  int<lower=0, upper=1> broken_slopes;
  int<lower=0, upper=1> fit_break;
  int<lower=0, upper=1> skewed_colour;
  int<lower=0, upper=2> outliers;
  int<lower=0, upper=3> selection;
  real<lower=0> epsilon;
  int<lower=0, upper=2> details;  // how many of outlier_probability and log_density to write

  // The kernel's arrays (kernel/layout.hpp). Their indices count from 0.
  int<lower=1> N;
  int<lower=1> J;
  int<lower=2> K;
  int<lower=0> L;
  int<lower=N> n_rows;
  matrix[n_rows, 21] columns;
  array[n_rows] int<lower=0, upper=J - 1> sample;
  array[n_rows] int<lower=0, upper=K - 2> node;
  int<lower=1, upper=40> n_distance;
  vector[n_distance] distance_nodes;
  matrix[n_rows, n_distance] distance_weights;
  int<lower=0> n_blocks;
  array[L + 1] int<lower=0, upper=n_blocks> systematic_start;
  array[n_blocks] int<lower=0, upper=3 * n_rows - 8> systematic_row;
  vector[8 * n_blocks] systematic_values;
  int<lower=1> n_colour;
  matrix[n_colour, 3] colour_rule;

  // Guides (unitysn.guides).
  vector[3 + L] linear_centre;           // M_B, omega_m, delta_0 and the systematics
  vector[3 + L] linear_scale;
  int<lower=1> n_modes;                  // the directions among them that the data narrow
  matrix[3 + L, n_modes] linear_modes;
  vector<lower=0, upper=1>[n_modes] linear_narrowing;
  real<lower=0> omega_edge;
  vector[2] typical_latent;              // x1 and c
  array[J] vector[2] typical_variance;   // of the measurements of x1 and c
  vector[J] sample_weight;
  vector[J] sample_edge;
  vector[6] tune;
}
transformed data {
  tuple(matrix[n_rows, 21], array[n_rows] int, array[n_rows] int, matrix[n_rows, n_distance], array[L + 1] int,
        array[n_blocks] int, vector[8 * n_blocks], matrix[n_colour, 3], int, int, real) fixed
    = (columns, sample, node, distance_weights, systematic_start, systematic_row, systematic_values,
       colour_rule, outliers, selection, epsilon);
  vector[3] dispersion_units = [1, 1 / 0.13, 1 / -3.0]';
  vector[n_distance] log_cube = 3 * log1p(distance_nodes);
  vector[n_distance] cube = exp(log_cube);
}
parameters {
  vector[3 + L] linear_raw;
  array[fit_w] real<lower=-2, upper=0> w_free;
  vector[2] slope_raw;  // the slopes of m_B against the observed x1 and c
  vector[broken_slopes ? 2 : 0] kink_raw;
  array[fit_break] real<lower=-0.1, upper=0.1> c_break_free;
  array[mass_step == 2] real<lower=0, upper=1> delta_ratio_free;
  array[outliers > 0] real<upper=0> log_outlier_fraction;
  vector[outliers == 2 ? 3 : 0] outlier_mean;
  vector[outliers == 2 ? 3 : 0] log_outlier_width;
  array[dispersion == 2] simplex[3] fraction_free;
  array[dispersion == 2] cholesky_factor_corr[3] correlation_factor;
  vector[dispersion > 0 ? J : 0] dispersion_raw;  // log of the unexplained variance in distance
  vector[J] x1_width_raw;                         // log of the variance of the observed x1
  vector[J] c_width_raw;
  vector<lower=-1.5, upper=1.5>[K] x1_mean;
  vector<lower=-0.4, upper=0.4>[K] c_mean;
  vector<lower=-0.995, upper=0.995>[skewed_colour ? K : 0] c_skew;
  vector[N] u1;
  vector[N] u2;
}
transformed parameters {
  real w = fit_w ? w_free[1] : -1;
  real c_break = fit_break ? c_break_free[1] : 0;
  real delta_ratio = mass_step == 2 ? delta_ratio_free[1] : 1;
  real outlier_fraction = outliers > 0 ? exp(log_outlier_fraction[1]) : 0;
  vector[outliers == 2 ? 3 : 0] outlier_width = exp(log_outlier_width);
  vector[3] fraction = dispersion == 2 ? fraction_free[1] : [1, 0, 0]';
  matrix[3, 3] correlation = dispersion == 2 ? multiply_lower_tri_self_transpose(correlation_factor[1])
                                             : identity_matrix(3);
  vector[J] sample_dispersion;
  vector[J] x1_width;
  vector[J] c_width;
  real alpha;
  real dalpha;
  real beta;
  real dbeta;
  real beta_blue;
  real beta_red;
  real omega_m;
  real M_B;
  real delta_0;
  vector[L] systematics;
  vector[21] shared;  // in the order of kernel/layout.hpp
  vector[n_distance] inverse_expansion;
  {
    matrix[3, 3] shape = dispersion == 2 ? quad_form_diag(correlation, sqrt(fraction) .* dispersion_units)
                                         : diag_matrix([1, 0, 0]');  // Equation 6

    // Widths. Dispersion in x1 and c blurs the populations, and only part of it reaches the distance.
    real log_reach = log(quad_form(shape, [1, slope_raw[1], -slope_raw[2]]') + tune[1]);
    real x1_signal = 0;  // the population's share in the observed variance
    real c_signal = 0;
    real x1_leak = 0;    // sigma_j^2 over the observed variance
    real c_leak = 0;
    for (j in 1:J) {
      real sample_variance = 0;
      sample_dispersion[j] = 0;
      if (dispersion > 0) {
        sample_dispersion[j] = exp(0.5 * confine_jacobian(dispersion_raw[j] - log_reach, 2 * log(0.05), 2 * log(0.5),
                                                          tune[2] * sample_edge[j]));
        sample_variance = square(sample_dispersion[j]);
      }
      real x1_blur = typical_variance[j, 1] + sample_variance * shape[2, 2];
      real c_blur = typical_variance[j, 2] + sample_variance * shape[3, 3];
      real x1_variance = variance_jacobian(x1_width_raw[j], x1_blur, 10 ^ -0.5, 10 ^ 0.5, tune[3] * sample_edge[j]);
      real c_variance = variance_jacobian(c_width_raw[j], c_blur, 10 ^ -1.5, 10 ^ -0.5, tune[3] * sample_edge[j]);
      real x1_weight = sample_weight[j] / (x1_variance + x1_blur);
      real c_weight = sample_weight[j] / (c_variance + c_blur);
      x1_width[j] = sqrt(x1_variance);
      c_width[j] = sqrt(c_variance);
      x1_signal += x1_weight * x1_variance;
      c_signal += c_weight * c_variance;
      x1_leak += x1_weight * sample_variance;
      c_leak += c_weight * sample_variance;
    }

    // Slopes. The blur dilutes them, and dispersion that is correlated with m_B mimics them.
    alpha = (slope_raw[1] + x1_leak * shape[1, 2]) / x1_signal;
    beta = (slope_raw[2] - c_leak * shape[1, 3]) / c_signal;
    jacobian += -log(x1_signal * c_signal);
    if (broken_slopes) {
      real x1_kink = kink_raw[1] / x1_signal ^ tune[4];
      real c_kink = kink_raw[2] / c_signal ^ tune[5];
      jacobian += -tune[4] * log(x1_signal) - tune[5] * log(c_signal);
      real alpha_small = slope_jacobian(alpha - x1_kink / 2, -0.2, 0.3, tune[6]);
      real alpha_large = slope_jacobian(alpha + x1_kink / 2, -0.2, 0.3, tune[6]);
      beta_blue = slope_jacobian(beta - c_kink / 2, -1.4, 1.4, 0.3);
      beta_red = slope_jacobian(beta + c_kink / 2, -1, 1.4, 0.3);
      alpha = (alpha_large + alpha_small) / 2;
      dalpha = alpha_large - alpha_small;
    } else {
      alpha = slope_jacobian(alpha, -0.2, 0.3, tune[6]);
      dalpha = 0;
      beta_red = slope_jacobian(beta, -1, 1.4, 0.3);
      beta_blue = beta_red;
    }
    beta = (beta_red + beta_blue) / 2;
    dbeta = beta_red - beta_blue;

    // Parameters that move magnitudes about linearly, decorrelated. The data fix the mean magnitude
    // rather than M_B, and the distance at mid redshift rather than omega_m.
    vector[3 + L] linear = linear_raw - linear_modes * (linear_narrowing .* (linear_raw' * linear_modes)');
    linear = linear_centre + linear_scale .* linear;
    real standardisation = beta * (typical_latent[2] - c_break) - alpha * typical_latent[1]
                           + 0.4 * dot_product(sample_weight, dbeta * c_width - dalpha * x1_width);
    M_B = confine_jacobian(linear[1] - standardisation, -20, -18, 0.05);
    omega_m = confine_jacobian(linear[2] + 0.45 * (inv(w - 0.1) + inv(1.1)), 0, 1, omega_edge);
    delta_0 = mass_step > 0 ? confine_jacobian(linear[3], -0.2, 0.3, 0.02) : 0;
    if (mass_step == 0) jacobian += -0.5 * square(linear[3] / 0.05);  // a spare coordinate
    systematics = tail(linear, L);

    shared = append_row(
      [M_B, alpha, dalpha, beta, dbeta, c_break, delta_0, delta_0 * delta_ratio, outlier_fraction,
       shape[1, 1], shape[1, 2], shape[1, 3], shape[2, 2], shape[2, 3], shape[3, 3]]',
      outliers == 2 ? append_row(outlier_mean, outlier_width) : rep_vector(0, 6));
    inverse_expansion = inv_sqrt(omega_m * cube + (1 - omega_m) * exp((1 + w) * log_cube));
  }
}
model {
  // The priors that are not uniform in the variables above.
  log_outlier_fraction ~ normal(-3, 0.5);
  x1_mean ~ cauchy(0, 1);
  c_mean ~ cauchy(0, 0.3);
  systematics ~ std_normal();
  if (dispersion == 2) correlation_factor[1] ~ lkj_corr_cholesky(1);
  outlier_mean ~ std_normal();
  log_outlier_width ~ normal(0, 1);

  target += supernovae_log_density(fixed, shared, inverse_expansion, systematics, square(sample_dispersion),
                                   x1_width, c_width, x1_mean, c_mean, skewed_colour ? c_skew : rep_vector(0, K),
                                   u1, u2);
}
generated quantities {
  vector[details > 0 ? N : 0] outlier_probability;
  vector[details > 1 ? N : 0] log_density;
  if (details > 0) {
    matrix[n_rows, 2] both = supernovae_details(fixed, shared, inverse_expansion, systematics,
                                                square(sample_dispersion), x1_width, c_width, x1_mean, c_mean,
                                                skewed_colour ? c_skew : rep_vector(0, K), u1, u2);
    outlier_probability = both[1:N, 2];
    if (details > 1) log_density = both[1:N, 1];
  }
}
