"""Wording for the record of repairs, exclusions and assumptions."""

from collections.abc import Iterable
from dataclasses import replace

from unitysn.catalog import Catalog


def listing(labels: Iterable[object]) -> str:
    """Every label once, in order."""
    return ", ".join(dict.fromkeys(map(str, labels)))


def naming(what: str, names: Iterable[object]) -> list[str]:
    """A note that names every supernova affected, or no note if there is none."""
    labels = list(dict.fromkeys(map(str, names)))
    return [f"{what} ({len(labels)}): {listing(labels)}."] if labels else []


def noted(catalog: Catalog, *notes: str) -> Catalog:
    return replace(catalog, notes=(*catalog.notes, *notes))
