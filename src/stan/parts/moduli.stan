// The distance moduli of the literal programs.
vector[N] mu = distance_weights * distance_values(cosmology, distance_nodes, omega_m, w, wa, distance_offset);
if (cosmology < 3) mu = 5 * log10(mu);
