"""Catalogues in and out. docs/formats.md describes the formats and what is done about their traps."""

from unitysn.readers.catalogs import Z_MIN, from_table, read_catalog
from unitysn.readers.derivatives import systematics_to_csv
from unitysn.readers.limits import with_limits
from unitysn.readers.native import to_csv
from unitysn.readers.systematics import with_systematics

__all__ = [
    "Z_MIN",
    "from_table",
    "read_catalog",
    "systematics_to_csv",
    "to_csv",
    "with_limits",
    "with_systematics",
]
