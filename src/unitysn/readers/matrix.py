"""A square matrix from text, in any of the layouts in which distance covariances are released."""

import math
import re

import numpy as np

from unitysn.cosmology import Array
from unitysn.errors import InputError
from unitysn.readers.columns import parse_number

MAX_SIZE = 10_000
_TITLE = re.compile(r"\s*(?!nan\b|inf\b)[^\W\d]", re.IGNORECASE)
_DECIMAL_COMMAS = re.compile(r"[^,.\s;]*(,[^,.\s;]+)?([\s;]+[^,.\s;]+(,[^,.\s;]+)?)*;?")


def parse_matrix(text: str, source: str) -> Array:
    """N x N values however they are spread over lines, optionally after N or "N N"."""
    numbered = ((number, line.partition("#")[0].strip()) for number, line in enumerate(text.split("\n"), 1))
    lines = [(number, line) for number, line in numbered if line]
    start = next((k for k, (_, line) in enumerate(lines) if not _TITLE.match(line)), len(lines))
    lines = lines[start:]
    if not lines:
        raise InputError(f"{source}: is neither a matrix nor a table with the columns name, systematic, d_mB")
    # A comma is decimal if no line has a point, or two commas without a separator between them.
    decimal = "," in text and all(_DECIMAL_COMMAS.fullmatch(line) for _, line in lines)
    table = str.maketrans({",": "." if decimal else " ", ";": " ", '"': " ", "[": " ", "]": " "})

    head = lines[0][1].translate(table).split()
    if 0 < len(head) <= 2 and all(cell.isdecimal() and len(cell) < 10 for cell in head):
        _check_size(int(head[0]), source)
    values = np.concatenate([_values(lines[k : k + 1000], table, source) for k in range(0, len(lines), 1000)])

    declared = values[0] if len(values) and values[0] >= 1 and values[0].is_integer() else 0
    for skip in (1, 2, 0):
        size = math.isqrt(max(len(values) - skip, 0))
        if size and size**2 + skip == len(values) and (values[:skip] == size).all():
            _check_size(size, source)
            return _symmetric(values[skip:].reshape(size, size), source)
    if declared:
        raise InputError(
            f"{source}: begins with the size {declared:.0f}, which needs {declared**2:,.0f} values, "
            f"but has {len(values) - (2 if len(head) == 2 else 1):,}"
        )
    raise InputError(f"{source}: has {len(values):,} values, which do not make a square matrix")


def _check_size(size: int, source: str) -> None:
    if size > MAX_SIZE:
        raise InputError(
            f"{source}: the matrix has {size:,} rows, and the limit is {MAX_SIZE:,}; give derivatives instead"
        )


def _values(lines: list[tuple[int, str]], table: dict[int, str], source: str) -> Array:
    try:
        values = np.array(" ".join(line for _, line in lines).translate(table).split(), dtype=float)
        if np.isfinite(values).all():
            return values
    except ValueError:
        pass
    slow = []
    for number, line in lines:
        for column, cell in enumerate(line.translate(table).split(), 1):
            try:
                slow.append(parse_number(cell))
            except ValueError:
                slow.append(math.nan)
            if not math.isfinite(slow[-1]):
                place = f"{source}, line {number}, column {column}"
                raise InputError(f"{place}: expected a finite number, got {cell[:40]!r}")
    return np.array(slow)


def _symmetric(matrix: Array, source: str) -> Array:
    """Released matrices are symmetric only to the digits printed."""
    difference = np.abs(matrix - matrix.T)
    row, column = np.unravel_index(difference.argmax(), difference.shape)
    if difference[row, column] > 1e-3 * np.median(np.abs(np.diag(matrix))) + 1e-6:
        raise InputError(
            f"{source}: the matrix is not symmetric: row {row + 1}, column {column + 1} is "
            f"{matrix[row, column]:g}, and row {column + 1}, column {row + 1} is {matrix[column, row]:g}"
        )
    return (matrix + matrix.T) / 2
