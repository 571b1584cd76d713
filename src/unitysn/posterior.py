"""A fit as ArviZ lays it out: an xarray DataTree in memory, and NetCDF on disk."""

import json
from collections.abc import Mapping
from typing import Any

import numpy as np
import xarray as xr

from unitysn.cosmology import Array
from unitysn.design import Design
from unitysn.files import PathLike, atomic, check_format

FORMAT = 1
SAMPLE_STATS = {
    "lp__": "lp",
    "accept_stat__": "acceptance_rate",
    "stepsize__": "step_size",
    "treedepth__": "tree_depth",
    "n_leapfrog__": "n_steps",
    "divergent__": "diverging",
    "energy__": "energy",
}


def to_tree(design: Design, draws: Mapping[str, Array], summary: Mapping[str, Any]) -> xr.DataTree:
    """Keep the parameters that the model fits, and each supernova's outlier probability if it was drawn."""
    model, chain_draw = design.model, ("chain", "draw")
    vectors = {
        "sample_dispersion": ("survey", model.dispersion != "given"),
        "x1_width": ("survey", True),
        "c_width": ("survey", True),
        "x1_mean": ("node", True),
        "c_mean": ("node", True),
        "c_skew": ("node", model.colour == "skew_normal"),
        "systematics": ("systematic", bool(design.catalog.systematic_names)),
        "outlier_mean": ("observable", model.outliers == "fitted"),
        "outlier_width": ("observable", model.outliers == "fitted"),
    }
    variables: dict[str, Any] = {name: (chain_draw, draws[name]) for name in model.reported()}
    for name, (dimension, fitted) in vectors.items():
        if fitted:
            variables[name] = ((*chain_draw, dimension), draws[name].astype(np.float32))
    if model.dispersion == "3d":
        variables["correlation"] = ((*chain_draw, "pair"), draws["correlation"][..., *np.triu_indices(3, 1)])
    index = {name: np.arange(size) for name, size in zip(chain_draw, draws["lp__"].shape, strict=True)}
    labels = {
        "survey": design.samples,
        "node": np.arange(len(design.node_z)),
        "systematic": list(design.catalog.systematic_names),
        "observable": ["mB", "x1", "c"],
        "pair": ["mB,x1", "mB,c", "x1,c"],
    }
    used = {dimension for dimensions, _ in variables.values() for dimension in dimensions}
    stats = xr.Dataset({new: (chain_draw, draws[old]) for old, new in SAMPLE_STATS.items()}, index)
    original = np.argsort(design.order)
    constant = xr.Dataset(
        {"node_survey": ("node", design.samples[design.node_sample]), "node_z": ("node", design.node_z)},
        {"supernova": design.catalog.name[original]},
    )
    if "outlier_probability" in draws:
        constant["outlier_probability"] = (
            "supernova",
            draws["outlier_probability"].mean(axis=(0, 1))[original],
        )
    return xr.DataTree.from_dict(
        {
            "/": xr.Dataset(attrs={"format": FORMAT, "summary": json.dumps(summary)}),
            "posterior": xr.Dataset(variables, index | {key: labels[key] for key in labels if key in used}),
            "sample_stats": stats.assign(diverging=stats["diverging"] > 0),
            "constant_data": constant,
        }
    )


def summary_of(fit: xr.DataTree) -> dict[str, Any]:
    """The summary of a fit, as summary.json holds it."""
    return json.loads(fit.attrs["summary"])


def flat_draws(fit: xr.DataTree, name: str) -> Array:
    """The draws of all chains, as (draw, ...)."""
    values = fit["posterior"][name].to_numpy()
    return values.reshape(-1, *values.shape[2:]).astype(float)


def save_fit(fit: xr.DataTree, path: PathLike) -> None:
    with atomic(path) as partial:
        fit.to_netcdf(str(partial), engine="h5netcdf")


def load_fit(path: PathLike) -> xr.DataTree:
    with xr.open_datatree(path, engine="h5netcdf") as stored:
        fit = stored.load()
    check_format(path, fit.attrs.get("format"), FORMAT)
    return fit
