"""The Union2.1 inputs of the article, from the public files or from a simulated stand-in."""

from collections import Counter
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import brentq

from unitysn.catalog import Catalog
from unitysn.cosmology import distance_modulus
from unitysn.errors import InputError
from unitysn.readers.union21 import read_table
from unitysn.simulate import Survey, Truth, simulate
from unitysn.union21.samples import SAMPLES
from unitysn.union21.systematics import interpolation, split_modes

# The keys of unitysn.download, in the order in which `build` takes the files.
FILES = (
    "union2.1/SCPUnion2.1_AllSNe.tex",
    "union2.1/SCPUnion2.1_mu_vs_z.txt",
    "union2.1/binned-sne-union21-v2.txt",
    "union2.1/binned-covariance-sne-union21-v2.txt",
)


@dataclass(frozen=True, eq=False)
class Union21:
    catalog: Catalog
    clipped: NDArray[np.bool_]  # (N,) the outliers that Union2.1 removed
    sizes: dict[str, Any]  # of the named systematic terms, in mag

    @property
    def report(self) -> dict[str, Any]:
        """The numbers that describe these inputs, ready for JSON. None depends on a cosmology."""
        catalog = self.catalog
        return {
            "n_sne": len(catalog),
            "n_clipped": int(self.clipped.sum()),
            "sizes": self.sizes,
            "modes": dict(Counter(name.split(":")[0] for name in catalog.systematic_names)),
            "sample_dispersion": dict(
                zip(catalog.sample.tolist(), catalog.sample_dispersion.tolist(), strict=True)
            ),
        }


def read_binned_cov(path: Path) -> NDArray[np.float64]:
    rows, columns, *values = path.read_text().split()
    return np.array(values, dtype=float).reshape(int(rows), int(columns))


def build(table: Path, distances: Path, binned: Path, binned_cov: Path) -> Union21:
    """The 592 supernovae, with systematics in the groups host_mass, malmquist and rest."""
    names = np.genfromtxt(distances, usecols=[0], dtype=str)
    z, mu_error = np.loadtxt(distances, usecols=(1, 3), unpack=True)
    read = read_table(table.read_text(), str(table), dict(zip(names, mu_error, strict=True)))
    catalog, passed = read.catalog, ~read.clipped
    if not np.array_equal(catalog.name[passed], names):
        raise InputError(f"{distances}: expected the supernovae that pass the cuts of {table}, in its order")
    precise = catalog.z.copy()
    precise[passed] = z

    basis = interpolation(precise, np.loadtxt(binned, usecols=0))
    terms = {
        "host_mass": 1 - catalog.p_high_mass[passed, None],
        "malmquist": (catalog.sample[passed, None] == np.array(list(SAMPLES))).astype(float),
    }
    groups, sizes = split_modes(basis[passed], mu_error**-2, read_binned_cov(binned_cov), terms)
    on_magnitude = basis @ np.hstack(list(groups.values()))
    catalog = replace(
        catalog,
        z=precise,
        z_helio=precise,
        systematics=on_magnitude[:, None, :] * np.array([1.0, 0, 0])[:, None],
        systematic_names=tuple(
            f"{name}:{k + 1}" for name, modes in groups.items() for k in range(modes.shape[1])
        ),
    )
    return Union21(catalog, read.clipped, sizes | {"nodes": basis.shape[1]})


def stand_in(seed: int = 0) -> Union21:
    """A mock with Union2.1's sample names, for drafts on machines that cannot get the real table."""

    def survey(name: str, size: int) -> Survey:
        half = brentq(lambda z: distance_modulus(z, 0.3)[0] - 19.1 - SAMPLES[name].mB_limit, 0.01, 3)
        return Survey(name, max(0.015, 0.2 * half), 0.9 * half, size, 0.02, half, 0.5)

    sizes = np.diff(np.linspace(0, 592, len(SAMPLES) + 1).round()).astype(int).tolist()
    mock = simulate(seed, Truth(outlier_fraction=0.02), list(map(survey, SAMPLES, sizes)))
    catalog = mock.catalog

    # Clip the 12 that stand out most, whether or not they were drawn as outliers.
    weights = np.array([1, mock.truth.alpha, -mock.truth.beta])
    residual = catalog.observed @ weights - mock.truth.M_B - distance_modulus(catalog.z, mock.truth.omega_m)
    pull = np.abs(residual) / np.sqrt(catalog.total_cov() @ weights @ weights + catalog.sample_dispersion**2)
    clipped = pull >= np.sort(pull)[-12]

    # Named terms of an invented size, so that the steps which drop them have something to drop.
    size = 0.01
    named = size * np.column_stack(
        [1 - catalog.p_high_mass, catalog.sample[:, None] == np.array(list(SAMPLES))]
    )
    catalog = replace(
        catalog,
        systematics=np.dstack([named[:, None, :] * np.array([1.0, 0, 0])[:, None], catalog.systematics]),
        systematic_names=(
            "host_mass:1",
            *(f"{group}:{name}" for group in ("malmquist", "rest") for name in SAMPLES),
        ),
        notes=("A simulated stand-in for Union2.1: none of these supernovae is real.",),
    )
    return Union21(catalog, clipped, {"host_mass": size, "malmquist": size})
