"""Invented catalogues for the tests of the readers."""

import numpy as np

from unitysn.catalog import Catalog

HEADER = "name,sample,z,mB,x1,c,mB_err,x1_err,c_err"
CSV = f"""{HEADER}
2031aa,Calán,0.031,16.41,-0.51,0.031,0.041,0.12,0.025
007,Calán,0.055,17.73,1.2,-0.062,0.038,0.14,0.027
NA,deep,0.612,23.4,0.33,0.104,0.062,0.4,0.051
1e5,deep,1.214,25.11,-1.427,-0.018,0.091,0.65,0.072
"""


def write(folder, content, name="catalog.txt"):
    path = folder / name
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return path


def with_columns(text, **columns):
    """`text` with more columns, each a sequence of cells."""
    rows = [tuple(columns), *zip(*columns.values(), strict=True)]
    lines = zip(text.splitlines(), rows, strict=True)
    return "".join(f"{line},{','.join(map(str, row))}\n" for line, row in lines)


def invented(n, seed=0):
    """A catalogue in which no field has its default."""
    rng = np.random.default_rng(seed)
    z = rng.uniform(0.02, 1.4, n)
    root = rng.normal(0, 0.2, (n, 3, 3)) + np.eye(3)
    scale = np.array([0.04, 0.3, 0.03])
    return Catalog.build(
        [f"sn{k}" for k in range(n)],
        np.where(z < 0.5, "near", "far"),
        z,
        np.column_stack([24 + 5 * np.log10(z), rng.normal(0, 1, n), rng.normal(0, 0.1, n)]),
        root @ root.transpose(0, 2, 1) * np.outer(scale, scale),
        z_helio=z + rng.normal(0, 0.001, n),
        external_err=rng.uniform(0, 0.1, n),
        sample_dispersion=rng.uniform(0, 0.1, n),
        p_high_mass=rng.uniform(0, 1, n),
        limit=np.where(z < 0.5, np.inf, rng.uniform(24, 26, n)),
        limit_width=rng.uniform(0.2, 1, n),
        limit_plane=rng.normal(0, 1, (n, 2)),
    )


def assert_same(found, expected):
    for field, value in expected.arrays().items():
        if value.dtype.kind == "U":
            assert getattr(found, field).tolist() == value.tolist(), field
        else:
            np.testing.assert_allclose(getattr(found, field), value, rtol=1e-14, err_msg=field)


def note(catalog, phrase):
    """The one note that has `phrase`."""
    (found,) = [text for text in catalog.notes if phrase in text]
    return found
