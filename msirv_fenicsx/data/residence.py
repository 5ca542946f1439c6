"""Where the cases of a list live: the rows of one place, and their neighbourhoods as typed."""

from collections import Counter, defaultdict
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..arrays import Floats
from ..errors import listed, suggest
from ..language import tr
from ..text import fold, split_place
from .choices import ALL, Choices
from .counts import UNKNOWN
from .framing import is_missing
from .listing import Codes, Column, Listing, Mask, without
from .places import MAIN_SHARE, bare_code, pick_place, place_key
from .spelling import spellings_of
from .table import Table

MOST_NAMES = 20_000  # Of typed neighbourhoods, to bound memory. Rarer ones count as unknown.


class Regions(NamedTuple):
    """Neighbourhoods as they were typed, each one's code or "", and each row's among them."""

    names: tuple[str, ...]
    codes: tuple[str, ...]
    of_row: Codes


class Residents(NamedTuple):
    """The rows of the place that is asked for."""

    rows: Mask
    local: Mask | None = None
    """The rows to tell apart by neighbourhood, if any. A visitor's is not of this town."""
    regions: Column | None = None
    """Of a map whose regions are municipalities, each row's."""


def residents_of(table: Table, listing: Listing, rows: Mask, choices: Choices) -> Residents:
    """Of these rows, those of the chosen place; or else of the map's towns, or else all."""
    place = None if choices.place == ALL else choices.place
    if not place and (regions := _regions_of_towns(listing, rows, choices)):
        elsewhere = ~regions.where(bool)
        if n := int((rows & elsewhere).sum()):
            table.note(tr("{n:,} rows of towns that the map lacks are left out.", n=n))
        return Residents(without(table, rows, elsewhere, tr("of another place")), regions=regions)

    homes = listing.homes[0].through(place_key)
    sizes = homes.tally(rows)
    main = max(sizes, key=sizes.__getitem__, default="")
    one_town = not sizes or sizes[main] >= MAIN_SHARE * sum(sizes.values())
    local = homes.where(lambda cell: cell in (main, ""))
    if not place:
        if len(sizes) > 1 and not choices.place:
            table.note(tr("{n:,} municipalities are added up; --place picks one.", n=len(sizes)))
        if not one_town:  # Two towns may each have a Centro, so only a stated region parts them.
            return Residents(rows, rows if "region" in table.stated else None)
        return Residents(rows, local)

    def is_named(cell: str) -> bool:
        return split_place(cell)[1] == fold(place)

    towns = [column for column in listing.homes if column.where(is_named).any()]
    if listing.neighbourhood and not split_place(place)[0] and not towns:
        if not one_town:
            raise table.refuse(
                f"it has {len(sizes):,} municipalities, and '{place}' may be a neighbourhood of "
                f"several. Give --place an IBGE code, such as {main}."
            )
        inside = _in_neighbourhood(table, listing.neighbourhood, place, [*sizes])
        return Residents(without(table, rows, ~(inside & local), tr("of another place")))
    town = (towns or listing.homes)[0]
    cells = replace(town.cells.draft(), stated={})
    labels = set(pick_place(cells, [0], place).texts(0))
    rows = without(table, rows, ~town.where(labels.__contains__), tr("of another place"))
    return Residents(rows, rows)


def _regions_of_towns(listing: Listing, rows: Mask, choices: Choices) -> Column | None:
    """Each row's region of the map, or "", if the map's regions are the list's towns.

    A neighbourhood may bear a town's name by chance, so half the regions must be found, or most
    of the rows.
    """
    on_map = len(set(choices.towns.values()))
    for homes in filter(None, listing.homes if on_map > 1 else ()):
        regions = homes.through(lambda cell: choices.towns.get(place_key(cell), ""))
        found = regions.tally(rows)
        enough = 2 * len(found) >= on_map or sum(found.values()) >= MAIN_SHARE * rows.sum()
        if len(found) > 1 and enough:
            return regions
    return None


def _in_neighbourhood(table: Table, typed: Column, place: str, towns: list[str]) -> Mask:
    """The rows that name a neighbourhood, however they spell it."""
    names = [name for name in typed.cells.texts(0) if not is_missing(name)]
    spellings = spellings_of(place, names)
    if not spellings:
        raise table.refuse(f"it has no place '{place}'. {suggest(place, [*names, *towns])}")
    if others := sorted(name for name in spellings if fold(name) != fold(place)):
        table.note(
            tr("these are taken for '{place}' too: {names}.", place=place, names=listed(others))
        )
    return typed.where(spellings.__contains__)


def cases_by_town(listing: Listing, rows: Mask, cases_of_row: Floats) -> dict[str, float]:
    """The cases in these rows of each municipality that they name."""
    homes = listing.homes[0].through(place_key)
    towns = homes.cells.texts(0)
    cases = np.bincount(homes.codes[rows], cases_of_row[rows], len(towns)).tolist()
    return {town: n for town, n in zip(towns, cases, strict=True) if town and n}


def typed_regions(listing: Listing, rows: Mask, residents: Residents) -> Regions:
    """A row's neighbourhood is its name, or else its code. On a map of towns, it is its town."""
    if residents.regions:
        towns = residents.regions.only(rows)
        return Regions(tuple(towns.cells.texts(0)), (), towns.codes)
    whole_town = Regions((), (), np.zeros(rows.sum(), np.int32))
    if residents.local is None or not (listing.neighbourhood or listing.neighbourhood_code):
        return whole_town
    names = _in_one_spelling(listing.neighbourhood.only(rows))
    codes = listing.neighbourhood_code.only(rows).through(bare_code)
    by_row = np.column_stack([names.codes, codes.codes, residents.local[rows]])
    addresses, address_of_row, sizes = np.unique(
        by_row, axis=0, return_inverse=True, return_counts=True
    )
    labels = []
    cases: Counter[str] = Counter()
    codes_seen: dict[str, set[str]] = defaultdict(set)
    for (name_index, code_index, is_resident), size in zip(addresses, sizes, strict=True):
        name = names.cell(name_index) if is_resident else ""
        code = codes.cell(code_index) if is_resident else ""
        label = name or code or UNKNOWN
        labels.append(label)
        cases[label] += size
        codes_seen[label] |= {code} - {""}
    common = {label for label, _ in cases.most_common(MOST_NAMES)}
    labels = [label if label in common else UNKNOWN for label in labels]
    distinct, of_address = np.unique(np.array(labels, object), return_inverse=True)
    if len(distinct) < 2:
        return whole_town
    only_code = {label: seen.pop() for label, seen in codes_seen.items() if len(seen) == 1}
    return Regions(
        names=tuple(distinct),
        codes=tuple(only_code.get(label, "") for label in distinct),
        of_row=of_address[address_of_row].astype(np.int32),
    )


def _in_one_spelling(names: Column) -> Column:
    """Names that differ only in case, accents or spacing as one, whatever the order of the rows."""
    spellings = {fold(cell): cell for cell in sorted(names.cells.texts(0))}
    return names.through(lambda cell: "" if is_missing(cell) else spellings[fold(cell)])
