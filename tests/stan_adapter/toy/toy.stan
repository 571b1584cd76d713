// Independent normals about `centre`, and a positive scale, with one function from a user header.
functions {
  real half_square(real x);
}
data {
  vector[2] centre;
  int<lower=0, upper=1> flat;
}
parameters {
  vector[2] x;
  real<lower=0> scale;
}
model {
  if (!flat) {
    target += -half_square(x[1] - centre[1]) - half_square((x[2] - centre[2]) / 10) - scale;
  }
}
generated quantities {
  array[4] real extreme = {-pi() * 1e-300, not_a_number(), negative_infinity(), 0};
}
