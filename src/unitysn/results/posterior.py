"""A fit as ArviZ lays it out: an xarray DataTree in memory, and NetCDF on disk."""

import json
from typing import Any

import numpy as np
import xarray as xr

from unitysn.common.arrays import Array
from unitysn.common.files import PathLike, atomic, check_format
from unitysn.results.old_arviz import let_arviz_take_trees

FORMAT = 1


def summary_of(fit: xr.DataTree) -> dict[str, Any]:
    """The summary of a fit, as summary.json holds it."""
    return json.loads(fit.attrs["summary"])


def flat_draws(fit: xr.DataTree, name: str) -> Array:
    """The draws of all chains, as (draw, ...)."""
    values = fit["posterior"][name].to_numpy()
    return values.reshape(-1, *values.shape[2:]).astype(float)


def medians(fit: xr.DataTree) -> dict[str, Any]:
    return {str(name): np.median(flat_draws(fit, str(name)), axis=0) for name in fit["posterior"].data_vars}


def save_fit(fit: xr.DataTree, path: PathLike) -> None:
    with atomic(path) as partial:
        fit.to_netcdf(str(partial), engine="h5netcdf")


def load_fit(path: PathLike) -> xr.DataTree:
    """A stored fit, as a DataTree that ArviZ's functions take."""
    fit = read_fit(path)
    let_arviz_take_trees()
    return fit


def read_fit(path: PathLike) -> xr.DataTree:
    """`load_fit` for programs that do without ArviZ, whose older releases are slow to import."""
    with xr.open_datatree(path, engine="h5netcdf") as stored:
        fit = stored.load()
    check_format(path, fit.attrs.get("format"), FORMAT)
    return fit
