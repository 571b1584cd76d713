"""Read Stan's CSV output without holding the latent values, which are most of it."""

from collections.abc import Collection
from itertools import groupby
from pathlib import Path

import numpy as np

from unitysn.common.arrays import Array
from unitysn.common.files import PathLike


def _variables(columns: list[list[str]], rows: list[Array]) -> dict[str, Array]:
    table, draws, start = np.array(rows), {}, 0
    for name, group in groupby(columns, key=lambda column: column[0]):
        own = list(group)
        shape = [int(index) for index in own[-1][1:]]
        draws[name] = table[:, start : start + len(own)].reshape(len(table), *shape, order="F")
        start += len(own)
    return draws


def read_draws(
    path: PathLike, skip: Collection[str] = (), thin: tuple[Collection[str], int] = ((), 1)
) -> dict[str, Array]:
    """Each variable of a chain, as (draw, ...). `thin` names some, of which one draw in so many is kept."""
    with Path(path).open("rb") as stream:
        lines = (line for line in stream if not line.startswith(b"#"))
        header = [column.split(".") for column in next(lines).decode().strip().split(",")]
        steps = [0 if column[0] in skip else thin[1] if column[0] in thin[0] else 1 for column in header]
        runs = [(step, len(list(run))) for step, run in groupby(steps)]
        ends = np.cumsum([size for _, size in runs])
        rows: list[list[Array]] = [[] for _ in runs]
        for number, line in enumerate(lines):
            commas = np.flatnonzero(np.frombuffer(line, np.uint8) == ord(","))
            edges = [-1, *commas[ends[:-1] - 1], len(line)]
            for k, (step, _) in enumerate(runs):
                if step and number % step == 0:
                    rows[k].append(np.array(line[edges[k] + 1 : edges[k + 1]].split(b","), dtype=float))
    draws: dict[str, Array] = {}
    for (step, size), end, values in zip(runs, ends, rows, strict=True):
        if step:
            draws |= _variables(header[end - size : end], values)
    return draws
