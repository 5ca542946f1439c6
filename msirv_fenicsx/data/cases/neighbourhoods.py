"""Cases by a map's regions, from neighbourhoods as they were typed."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ...arrays import Floats
from ...errors import InputError, listed, suggest
from ...language import tr
from ...text import fold, words_of
from ..places.municipalities import bare_code
from ..places.spelling import Gazetteer, Guess
from ..tables.rows import read_rows
from .counts import UNKNOWN, Cases

FEW_CASES = 5  # Fewer unmatched cases than this hide no region.
MANY_UNMATCHED = 0.05  # The share of all cases from which unmatched names may hide a region,
MANY_BLANK = 0.25  # and that from which blank ones may, as they fall more evenly.
SAME_CODES = 0.8  # Of the names that match, the share whose code must be the map's too.
_BLANK = re.compile(rf"{UNKNOWN}|ign\w*|(nao|sem) (inform\w*|bairro|consta|sabe)|em branco|n ?i|")
NAMES_HEADER = "name", "match", "count", "candidates"


class TypedName(NamedTuple):
    """A row of the table of names."""

    name: str
    match: str  # a region of the map, or empty
    cases: int
    candidates: str  # of a name with no match, the regions that it might mean


@dataclass(frozen=True, eq=False)
class Split:
    """A town's cases by week, and as far as is known by region."""

    counts: Floats  # (week, region of the map); NaN where unknown
    total: Floats  # (week,); with the cases whose neighbourhood is blank or unmatched
    unknown: tuple[str, ...]  # regions whose cases cannot be told, and whose counts are NaN
    matched_share: float  # of the cases, those that are in `counts`
    names: tuple[TypedName, ...]  # those with no match first, and the commonest first
    notes: tuple[str, ...]


def split_by_region(
    cases: Cases,
    regions: Sequence[str],
    codes: Mapping[str, str] | None = None,
    corrections: Path | None = None,
    during: tuple[date, date] = (date.min, date.max),
) -> Split:
    """Match the names in case files to a map's regions.

    Args:
        cases: With the regions that the files name.
        regions: The map's.
        codes: The map's code for each region, to match SINAN's ID_BAIRRO.
        corrections: The table of names as the user corrected it, which overrules all else.
        during: The first and last day whose weeks are judged, and counted in notes and names.
    """
    notes: list[str] = []
    corrected = read_corrections(corrections, regions) if corrections else {}
    guesses = _guesses(cases, regions, codes or {}, corrected, notes)
    judged = np.array([during[0] <= week <= during[1] for week in cases.weeks])
    sizes = dict(zip(cases.regions, np.nansum(cases.counts[judged], axis=0), strict=True))

    counts = np.full((len(cases.weeks), len(regions)), np.nan)
    if cases.listed:  # It has no row where there was no case.
        counts[~np.isnan(cases.total)] = 0
    unplaced = np.zeros(len(cases.weeks))
    for name, column in zip(cases.regions, cases.counts.T, strict=True):
        if region := guesses[name].region:
            so_far = counts[:, regions.index(region)]
            so_far[:] = np.where(np.isnan(so_far), column, so_far + np.nan_to_num(column))
        else:
            unplaced += np.nan_to_num(column)
    given = ~np.isnan(counts).all(axis=0)
    total = cases.total
    if not cases.listed and given.any():
        total = counts[:, given].sum(axis=1) + unplaced

    placed = dict(zip(regions, np.nansum(counts[judged], axis=0), strict=True))
    notes += _on_matches(guesses, sizes)
    hidden = _hidden(placed, guesses, sizes) if cases.listed else set()
    unknown = [name for name, has in zip(regions, given, strict=True) if not has or name in hidden]
    if unknown:
        counts[:, [regions.index(name) for name in unknown]] = np.nan
        text = tr(
            "The cases of these regions are unknown, not low, as few or none match them: {names}.",
            names=listed(unknown),
        )
        notes.append(text)
    share = np.nansum(counts[judged]) / max(sum(sizes.values()), 1)
    names = _table(guesses, sizes, corrected)
    return Split(counts, total, tuple(unknown), float(share), names, tuple(notes))


def read_corrections(path: Path, regions: Sequence[str]) -> dict[str, str]:
    """The region for each typed name, or "", from the table of names as a spreadsheet saved it."""
    rows = iter(read_rows(path)[0])
    for row in rows:
        header = [words_of(cell) for cell in row.cells]
        if "name" in header and "match" in header:
            break
    else:
        raise InputError(
            f"{path} has no header with 'name' and 'match'. Start from a fit's neighbourhoods.csv."
        )
    known = {words_of(region): region for region in regions}
    known |= {fold(region): region for region in regions}
    corrected: dict[str, str] = {}
    earlier: dict[str, tuple[int, str]] = {}
    for line, cells in rows:
        by_heading = dict(zip(header, cells, strict=False))
        name, match = (by_heading.get(key, "").removeprefix("'") for key in ("name", "match"))
        region = known.get(fold(match)) or known.get(words_of(match), "")
        if words_of(match) and not region:
            raise InputError(
                f"{path}, line {line}: the map has no region '{match}'. {suggest(match, regions)} "
                "Leave the cell empty for no match."
            )
        first_line, first_region = earlier.setdefault(_key(name), (line, region))
        if name and first_region != region:
            raise InputError(
                f"{path}, line {line}: '{name}' has another match on line {first_line}. Keep one."
            )
        corrected |= {name: region} if name else {}
    return corrected


def _key(name: str) -> str:
    """What is left of a name or a code once a spreadsheet has had it."""
    return bare_code(name) if _is_code(name) else fold(name).removeprefix("'")


def _is_code(name: str) -> bool:
    return bool(re.fullmatch(r"\d+([.,]0+)?", name))


def _guesses(
    cases: Cases,
    regions: Sequence[str],
    codes: Mapping[str, str],
    corrected: Mapping[str, str],
    notes: list[str],
) -> dict[str, Guess]:
    """For each typed name: the user's word, or else its spelling, or else its code."""
    gazetteer = Gazetteer(regions)
    by_user = {_key(name): Guess(region or None) for name, region in corrected.items()}
    guesses = {name: by_user.get(_key(name)) or gazetteer.guess(name) for name in cases.regions}
    code_of = {name: bare_code(name) for name in cases.regions if _is_code(name)}
    code_of |= {name: code for name, code in zip(cases.regions, cases.codes, strict=False) if code}

    # Each town numbers its neighbourhoods in SINAN itself, so the map's codes may be others.
    taught = defaultdict(set)
    for name, code in code_of.items():
        if region := guesses[name].region:
            taught[code].add(region)
    on_map = {bare_code(str(code)): region for region, code in codes.items()}
    agreeing = sum(on_map.get(code) in found for code, found in taught.items())
    if on_map and agreeing < SAME_CODES * len(taught):
        notes.append(tr("The map's codes are not those of ID_BAIRRO, so they are not used."))
        on_map = {}
    for name, code in code_of.items():
        if guesses[name].region or _key(name) in by_user:
            continue
        if code in on_map:
            guesses[name] = Guess(on_map[code])
        elif len(taught[code]) == 1 and (
            _is_code(name) or taught[code] <= {*guesses[name].candidates}
        ):
            guesses[name] = Guess(min(taught[code]))
    if not codes and any(_is_code(name) and not guesses[name].region for name in cases.regions):
        text = tr(
            "Some cases have only a code (ID_BAIRRO), and the map gives none. "
            "Match the codes in the table of names."
        )
        notes.append(text)
    return guesses


def _is_blank(name: str) -> bool:
    return bool(_BLANK.fullmatch(words_of(name)))


def _on_matches(guesses: Mapping[str, Guess], sizes: Mapping[str, float]) -> list[str]:
    """Notes on the names that were taken for another spelling, and on those with no match."""
    commonest = sorted(filter(sizes.get, sizes), key=lambda name: -sizes[name])
    respelled = [name for name in commonest if fold(guesses[name].region or name) != fold(name)]
    lost = [name for name in commonest if not guesses[name].region]
    blank = sum(sizes[name] for name in lost if _is_blank(name))
    unmatched = [name for name in lost if not _is_blank(name)]
    notes = []
    if respelled:
        text = tr(
            "{n:,.0f} cases were matched under another spelling: {names}.",
            n=sum(sizes[name] for name in respelled),
            names=listed((f"{name} → {guesses[name].region}" for name in respelled), 6),
        )
        notes.append(text)
    if blank:
        text = tr(
            "{n:,.0f} cases give no neighbourhood of the town. They count in its total only.",
            n=blank,
        )
        notes.append(text)
    if unmatched:
        text = tr(
            "{n:,.0f} cases match no region, and count in the town's total only: {names}.",
            n=sum(sizes[name] for name in unmatched),
            names=listed(unmatched),
        )
        notes.append(text)
    return notes


def _hidden(
    placed: Mapping[str, float], guesses: Mapping[str, Guess], sizes: Mapping[str, float]
) -> set[str]:
    """The regions whose cases may well be among the unmatched.

    Those that unmatched names might mean, if these have more cases; and, while many are unmatched,
    those with no case.
    """
    lost = {name: size for name, size in sizes.items() if not guesses[name].region}
    claimed: dict[tuple[str, ...], float] = defaultdict(float)
    for name, size in lost.items():
        if not guesses[name].elsewhere:
            claimed[guesses[name].candidates] += size
    hidden: set[str] = set()
    for candidates, size in claimed.items():
        if size >= FEW_CASES and size > sum(placed[region] for region in candidates):
            hidden.update(candidates)
    everyone = sum(sizes.values())
    named = sum(size for name, size in lost.items() if not _is_blank(name))
    usual_region = float(np.median([n for n in placed.values() if n] or [0]))
    many_named = named >= max(FEW_CASES, min(MANY_UNMATCHED * everyone, usual_region))
    if many_named or sum(lost.values()) >= max(FEW_CASES, MANY_BLANK * everyone):
        hidden.update(region for region, n in placed.items() if not n)
    return hidden


def _table(
    guesses: Mapping[str, Guess], sizes: Mapping[str, float], corrected: Mapping[str, str]
) -> tuple[TypedName, ...]:
    """Every typed name; and the user's rows for names that these files lack, so none is lost."""
    rows = [
        TypedName(name, guess.region or "", round(sizes[name]), " | ".join(guess.candidates))
        for name, guess in guesses.items()
    ]
    present = set(map(_key, guesses))
    spare = (name for name in corrected if _key(name) not in present)
    rows += [TypedName(name, corrected[name], 0, "") for name in spare]
    return tuple(sorted(rows, key=lambda row: (bool(row.match), -row.cases, row.name)))
