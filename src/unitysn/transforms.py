"""Stan's constraining transforms, for the parameters that unity.stan declares with a constraint."""

import numpy as np
from scipy.special import expit, softmax

from unitysn.cosmology import Array

BOUNDS = {
    "w_free": (-2.0, 0.0),
    "c_break_free": (-0.1, 0.1),
    "delta_ratio_free": (0.0, 1.0),
    "x1_mean": (-1.5, 1.5),
    "c_mean": (-0.4, 0.4),
    "c_skew": (-0.995, 0.995),
}


def constrain(name: str, free: Array) -> Array:
    """The value of a parameter, given its unconstrained coordinates."""
    if not len(free):
        return free
    if name in BOUNDS:
        low, high = BOUNDS[name]
        return low + (high - low) * expit(free)
    if name == "log_outlier_fraction":
        return -np.exp(free)
    if name == "fraction_free":  # isometric log-ratios
        return softmax(free @ (np.array([[1, -1, 0], [1, 1, -2]]) / np.sqrt([[2], [6]])))[None]
    if name == "correlation_factor":  # partial correlations
        (a, b, c), (rest_a, rest_b, rest_c) = np.tanh(free), 1 / np.cosh(free)
        return np.array([[[1, 0, 0], [a, rest_a, 0], [b, c * rest_b, rest_c * rest_b]]])
    return free
