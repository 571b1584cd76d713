// The data of parts/cosmology.stan, less the weights, whose rows differ among the programs.
int<lower=0, upper=3> cosmology;
int<lower=1, upper=64> n_distance;
vector[n_distance] distance_nodes;
vector[3] external_mean;
matrix[3, 3] external_precision;
