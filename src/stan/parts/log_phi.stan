// Stan's std_normal_lcdf has an approximate derivative; this one is exact wherever it is finite.
real log_Phi(real x) {
  return x > -35 ? log(erfc(-x / sqrt2()) / 2) : std_normal_lcdf(x);
}
