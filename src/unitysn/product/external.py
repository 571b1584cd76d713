"""Other data that a cosmology can be fitted with: BAO in DESI's layout, and a Gaussian prior."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from unitysn.common.arrays import Array
from unitysn.common.files import PathLike
from unitysn.errors import InputError
from unitysn.product.nodes import check_covariance
from unitysn.product.numbers import number, numbers_of, rows_of, square_matrix
from unitysn.readers.formats import union3

KINDS = ("DM_over_rs", "DH_over_rs", "DV_over_rs")


@dataclass(frozen=True, eq=False)
class Bao:
    z: Array  # (M,)
    value: Array  # (M,) a distance over the sound horizon
    kind: NDArray[np.intp]  # (M,) places in KINDS
    cov: Array  # (M, M)


def read_bao(mean: PathLike, covariance: PathLike | None = None) -> Bao:
    """Rows of z, value and kind. The covariance is by default in the file with _cov in place of _mean."""
    path, rows = Path(mean), []
    for line, words in rows_of(path):
        if len(words) != 3 or words[2] not in KINDS:
            raise InputError(
                f"{path}, line {line}: expected a redshift, a value and one of {', '.join(KINDS)}"
            )
        z, value = (number(word, path, line) for word in words[:2])
        if not (0 < z < 10 and value > 0):
            raise InputError(
                f"{path}, line {line}: expected 0 < z < 10 and a positive value, got {z:g}, {value:g}"
            )
        rows.append((z, value, KINDS.index(words[2])))
    if not rows:
        raise InputError(f"{path}: holds no measurements")
    if covariance is None:
        if "_mean" not in path.name:
            raise InputError(
                f"{path}: has no _mean in its name, so give its covariance with --bao-covariance"
            )
        covariance = path.with_name("_cov".join(path.name.rsplit("_mean", 1)))
    cov = square_matrix(Path(covariance), len(rows))
    check_covariance(cov, f"{covariance}: the covariance")
    redshifts, values, kinds = np.transpose(rows)
    return Bao(redshifts, values, kinds.astype(np.intp), cov)


def read_prior(source: PathLike) -> tuple[float, ...]:
    """For `Model.external_prior`: from 12 numbers, or the BAO + CMB prior in the Union3 release's pickle."""
    path = Path(source)
    values = union3.external_prior(path) if path.suffix == ".pickle" else numbers_of(path)
    if len(values) != 12:
        raise InputError(
            f"{path}: expected 12 numbers, the means of (omega_m, w, wa) and their covariance, "
            f"got {len(values)}"
        )
    check_covariance(values[3:].reshape(3, 3), f"{path}: the covariance")
    return tuple(values.tolist())
