"""What a corner plot shades."""

import numpy as np
import pytest

from unitysn.plots.corner import corner_plot
from unitysn.plots.style import LABELS, PAGE


def test_the_shaded_regions_hold_the_stated_shares():
    points = np.random.default_rng(1).multivariate_normal([3, 0.3], [[0.04, 0.006], [0.006, 0.002]], 10_000)
    _, joint, _ = corner_plot({"beta": points[:, 0], "omega_m": points[:, 1]}).axes
    assert (joint.get_xlabel(), joint.get_ylabel()) == (LABELS["beta"], LABELS["omega_m"])
    inside = np.any([band.contains_points(points) for band in joint.collections[0].get_paths()], axis=0)
    dark = joint.collections[0].get_paths()[-1].contains_points(points)
    assert (dark.mean(), inside.mean()) == pytest.approx((0.683, 0.954), abs=0.01)


def test_eight_parameters_fit_the_page():
    rng = np.random.default_rng(2)
    fig = corner_plot({name: rng.normal(-19.1, 0.02, 500) for name in list(LABELS)[:8]})
    box = fig.get_tightbbox()
    assert len(fig.axes) == 36
    assert 0 <= min(box.x0, box.y0) < max(box.x1, box.y1) <= PAGE
