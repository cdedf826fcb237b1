"""Catalogue files."""

from pathlib import Path

from tmscalc.catalog import Catalog
from tmscalc.files.documents import dump_yaml, parse_with
from tmscalc.files.text import read_bytes


def read_catalog(path: Path | str) -> Catalog:
    return parse_with(Catalog.parse, read_bytes(path))


def dump_catalog(catalog: Catalog) -> str:
    """YAML that reads back as the same catalogue, with every value as it was typed."""
    return dump_yaml({"format": 1} | catalog.to_data())
