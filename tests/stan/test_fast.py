"""The fast program has the literal program's posterior, and a correct gradient."""

from dataclasses import replace

import numpy as np
import pytest
from programs import fast_point, log_density, values_at
from reference import MODELS, Supernova, log_prior, random_catalog
from scipy import special

from unitysn.design import Design
from unitysn.model import Model
from unitysn.stan_data import fast_data

every_switch = pytest.mark.parametrize("model", MODELS.values(), ids=MODELS)
BOUNDS = {
    "w_free": (-2, 0),
    "c_break_free": (-0.1, 0.1),
    "delta_ratio_free": (0, 1),
    "x1_mean": (-1.5, 1.5),
    "c_mean": (-0.4, 0.4),
    "c_skew": (-0.995, 0.995),
}
ORDER = (
    "linear_raw w_free slope_raw kink_raw c_break_free delta_ratio_free log_outlier_fraction outlier_mean "
    "log_outlier_width fraction_free correlation_factor dispersion_raw x1_width_raw c_width_raw "
    "x1_mean c_mean c_skew u1 u2"
).split()


def lattice(count=28657, stride=17711):
    """A Fibonacci lattice over the plane, which integrates across kinks in any direction."""
    k = np.arange(count)
    t = (np.column_stack([k, k * stride % count]) + 0.5) / count
    return 1.3 * special.logit(t), np.prod(1.3 / (t * (1 - t)), axis=1) / count


@every_switch
def test_integral_over_u_is_the_marginal_likelihood(model):
    catalog = random_catalog(8, sizes=(3,))  # the second is an outlier
    (u, weight), design = lattice(), Design.of(catalog, model)
    rows = np.repeat(np.arange(3), len(u))
    copies = replace(
        design,
        catalog=catalog.take(rows),
        **{key: getattr(design, key)[rows] for key in ("sample", "node", "node_weight")},
    )
    data = fast_data(copies, details=2)
    point = fast_point(data, np.random.default_rng(9)) | {"u1": np.tile(u[:, 0], 3), "u2": np.tile(u[:, 1], 3)}
    p = values_at("unity", data, point)
    for i, logs in enumerate(p["log_density"].reshape(3, -1)):
        core, outlier = Supernova(catalog, i, model, p).log_marginals()
        total = special.logsumexp(logs, b=weight)
        assert total == pytest.approx(np.logaddexp(core, outlier), abs=1e-6)
        probability = (weight * np.exp(logs - total)) @ p["outlier_probability"][rows == i]
        assert probability == pytest.approx(special.expit(outlier - core), abs=1e-6)


def stated_variables(p, model):
    """The variables in which Appendix A states the priors of what unity.stan samples as `*_raw`."""
    angles = np.arctan([p["alpha"] - p["dalpha"] / 2, p["beta_red"], p["alpha"] + p["dalpha"] / 2, p["beta_blue"]])
    return np.r_[
        p["M_B"],
        p["omega_m"],
        [p["delta_0"]] * (model.mass_step != "none"),
        p["systematics"],
        angles[: 2 if model.slopes == "linear" else 4],
        np.log10(p["sample_dispersion"]) if model.dispersion != "given" else [],
        np.log10(p["x1_width"]),
        np.log10(p["c_width"]),
    ]


def declared_jacobian(point):
    """That of the parameters which Stan itself constrains, up to a constant."""
    total = sum(np.log((point[key] - low) * (high - point[key])).sum() for key, (low, high) in BOUNDS.items())
    total += np.log(-point["log_outlier_fraction"]).sum() + np.log(point["fraction_free"]).sum()
    for f in point["correlation_factor"]:
        total += 1.5 * np.log((1 - f[1, 0] ** 2) * (1 - f[2, 0] ** 2)) + np.log(f[2, 2] ** 2 / (1 - f[2, 0] ** 2))
    return total


@every_switch
def test_change_of_variables_leaves_the_published_priors(model):
    data = fast_data(Design.of(random_catalog(10, sizes=(4, 5)), model), details=2)
    rng, residuals = np.random.default_rng(11), []
    for _ in range(2):
        point = fast_point(data, rng)
        spare = model.mass_step == "none"
        if spare:
            data["linear_factor"] = np.diag(np.diag(data["linear_factor"]))
            point["linear_raw"][2] = 0
        p, slopes = values_at("unity", data, point), []
        for key in (key for key in point if key.endswith("_raw")):
            for k, step in enumerate(1e-7 * np.eye(len(point[key]))):
                if not (spare and (key, k) == ("linear_raw", 2)):
                    moved = values_at("unity", data, point | {key: point[key] + step})
                    slopes.append((stated_variables(moved, model) - stated_variables(p, model)) / 1e-7)
        expected = p["log_density"].sum() + log_prior(p) + np.linalg.slogdet(slopes)[1]
        residuals.append(log_density("unity", data, point)[0] - expected - declared_jacobian(point))
    assert residuals[0] == pytest.approx(residuals[1], abs=1e-4)


@pytest.mark.parametrize(("side", "column"), [(-1, 0), (1, 1)])
def test_coordinates_reach_the_published_bounds(side, column):
    data = fast_data(Design.of(random_catalog(10, sizes=(9,)), Model(selection="none")))
    data["linear_factor"] = np.eye(6)
    point = fast_point(data, np.random.default_rng(12)) | {"kink_raw": [0, 0], "slope_raw": [side * 30] * 2}
    point |= {key: side * np.full(len(point[key]), 30) for key in point if key.endswith(("n_raw", "h_raw", "r_raw"))}
    bounds = [(-20, -18), (0, 1), (-0.2, 0.3), *[(-30, 30)] * 3, (-0.2, 0.3), (-1, 1.4), (-0.2, 0.3), (-1.4, 1.4)]
    bounds += [np.log10([0.05, 0.5]), (-0.5, 0.5), (-1.5, -0.5)]
    reached = stated_variables(values_at("unity", data, point), Model())
    assert reached == pytest.approx(np.array(bounds)[:, column], abs=1e-6)


def moved(point, key, step):
    """The point after a step in the unconstrained form of one parameter."""
    value = np.asarray(point[key])
    if key in BOUNDS:
        low, high = BOUNDS[key]
        value = low + (high - low) * special.expit(special.logit((value - low) / (high - low)) + step)
    elif key == "log_outlier_fraction":
        value = value * np.exp(step)
    elif key == "fraction_free":  # Stan's isometric log-ratio coordinates
        basis = np.array([[1, -1, 0], [1, 1, -2]]) / np.sqrt([[2], [6]])
        value = special.softmax(np.log(value) + step @ basis, axis=1)
    elif key == "correlation_factor":  # the inverse tanh of the partial correlations
        f = value[0]
        a, b, c = np.tanh(np.arctanh([f[1, 0], f[2, 0], f[2, 1] / np.sqrt(1 - f[2, 0] ** 2)]) + step)
        rest = np.sqrt(1 - b**2)
        value = np.array([[[1, 0, 0], [a, np.sqrt(1 - a**2), 0], [b, c * rest, np.sqrt(1 - c**2) * rest]]])
    else:
        value = value + step
    return point | {key: value}


def far_tails(catalog, point):
    """Supernovae and limits tens of standard deviations out, and walls of skewness."""
    offset = np.resize([0, 6, -5, 0, 45, 0, -50], len(catalog))
    limit = catalog.limit + np.resize([0, -25, 30, -3, np.inf], len(catalog))
    catalog = replace(catalog, observed=catalog.observed + np.outer(offset, [1, 0.3, 0.05]), limit=limit)
    skew = np.resize([0.994, 0.994, -0.994, -0.994], len(point["c_skew"]))
    return catalog, point | {"u1": 8 * point["u1"], "u2": 8 * point["u2"], "c_skew": skew}


@every_switch
@pytest.mark.parametrize("tails", [False, True], ids=["bulk", "tails"])
def test_gradient_matches_finite_differences(model, tails):
    catalog, rng = random_catalog(13, sizes=(5, 14)), np.random.default_rng(14)
    data = fast_data(Design.of(catalog, model))
    point = fast_point(data, rng)
    if tails:
        catalog, point = far_tails(catalog, point)
        data |= {"columns": fast_data(Design.of(catalog, model))["columns"]}
    value, gradient = log_density("unity", data, point)
    assert np.isfinite([value, *gradient]).all()
    start = 0
    for key in (key for key in ORDER if len(point[key])):
        size = {"fraction_free": 2, "correlation_factor": 3}.get(key, len(point[key]))
        direction, part = rng.normal(size=size), gradient[start : start + size]
        up, down = (log_density("unity", data, moved(point, key, h * direction))[0] for h in (1e-6, -1e-6))
        assert (up - down) / 2e-6 == pytest.approx(part @ direction, rel=1e-5, abs=1e-6 + 1e-8 * abs(value)), key
        start += size
    assert start == len(gradient)


@pytest.mark.parametrize("lanes", ["2", "4"])
@pytest.mark.parametrize("selection", ["exact", "integrated"])
def test_every_register_width_agrees(lanes, selection, monkeypatch):
    data = fast_data(Design.of(random_catalog(15), Model(selection=selection)))
    point = fast_point(data, np.random.default_rng(16))
    widest = np.hstack(log_density("unity", data, point))
    monkeypatch.setenv("UNITYSN_MAX_LANES", lanes)
    assert np.hstack(log_density("unity", data, point)) == pytest.approx(widest, rel=1e-9, abs=1e-9)
