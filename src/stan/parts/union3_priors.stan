// The priors of both UNITY1.5 programs. Each is cut at the bounds of union3_literal.stan, and the rest are uniform.
M_B ~ normal(-19, 0.3);
delta_0 ~ normal(0, 0.2);
x1_location ~ normal(0, 2);
x1_width ~ normal(1, 2);
x1_tail ~ normal(-1, 2);
c_location ~ normal(-0.1, 0.2);
c_width ~ normal(0.1, 0.2);
c_tail ~ normal(0.1, 0.2);
systematics ~ std_normal();
limit_shift ~ normal(0, 0.5);
limit_width ~ normal(width_estimate, 0.25);
target += normal_lupdf(log(outlier_fraction) | log(0.02), 0.5);  // both programs sample the logarithm
outlier_width ~ normal([0.5, 3, 0.5, 10]', [0.5, 3, 0.5, 3]');
if (cosmology == 2) target += external_log_prior(omega_m, w, wa, external_mean, external_precision);
