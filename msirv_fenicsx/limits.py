"""Limits that refuse a runaway input before it costs memory or hours."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from .errors import InputError

LIMITS = {
    "CELLS": 5_000_000,
    "STEPS": 1_000_000,
    "RUNS": 5_000,
    "FIT_DAYS": 3_660,
    "FILE_MB": 1_000,
    "LIST_MB": 20_000,
    "DOWNLOAD_MB": 300,
    "YAML_MB": 1,
    "YAML_DEPTH": 20,
    "YAML_NODES": 200_000,
    "FORMULA_LENGTH": 2_000,
    "FORMULA_DEPTH": 100,
    "PIXELS": 50_000_000,
}


def limit(name: str) -> float:
    """A limit's value; the environment variable MSIRV_MAX_<name> overrides it."""
    text = os.environ.get(f"MSIRV_MAX_{name}", LIMITS[name])
    try:
        return float(text)
    except ValueError:
        raise InputError(f"MSIRV_MAX_{name} is '{text}'. Set it to a number.") from None


def enforce(name: str, value: float, problem: str, mend: str) -> None:
    """Refuse a `value` over the limit, as "<problem>, over the limit of N. <mend>, or raise…"."""
    if value > limit(name):
        raise InputError(
            f"{problem}, over the limit of {limit(name):,.0f}. "
            f"{mend}, or raise the limit with the environment variable MSIRV_MAX_{name}."
        )


@contextmanager
def reading(path: Path) -> Iterator[None]:
    """Note on a MemoryError which file was being read."""
    try:
        yield
    except MemoryError as error:
        error.add_note(
            f"while reading {path}. Cut it to the places and columns that are needed; "
            "of a table of many towns, --place reads only one's rows."
        )
        raise
