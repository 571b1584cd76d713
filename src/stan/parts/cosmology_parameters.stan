// The cosmology's parameters in the literal programs. Their priors are uniform.
array[cosmology < 3] real<lower=0, upper=1> omega_m_free;
array[cosmology == 1 || cosmology == 2] real<lower=-2, upper=0> w_free;
array[cosmology == 2] real<lower=-5, upper=5> wa_free;
vector[cosmology == 3 ? n_distance - 1 : 0] distance_offset;
