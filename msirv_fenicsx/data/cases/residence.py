"""Where the cases of a list live: the rows of one place, and their neighbourhoods as typed."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...errors import listed, suggest
from ...language import tr
from ...text import fold, split_place
from ..choices import ALL, Choices
from ..places.municipalities import MAIN_SHARE, bare_code, find_place, place_key, town_code
from ..places.spelling import spellings_of
from ..tables.cells import is_missing
from ..tables.column import Column, Mask
from ..tables.table import Table
from .counts import UNKNOWN

MOST_NAMES = 20_000  # Of typed neighbourhoods, to bound memory. Rarer ones count as unknown.
TOWNS_OF_A_STATE = 10  # A list with so many towns of one state is taken for that state's.


class Residents(NamedTuple):
    """The rows of the place that is asked for."""

    rows: Mask
    local: Mask | None = None
    """The rows to tell apart by neighbourhood, if any. A visitor's is not of this town."""
    regions: Column | None = None
    """Of a map whose regions are municipalities, each row's."""


def residents_of(table: Table, rows: Mask, choices: Choices) -> Residents:
    """Of these rows, those of the chosen place; or else of the map's towns, or else all."""
    place = None if choices.place == ALL else choices.place
    if not place and (regions := _regions_of_towns(table, rows, choices)):
        elsewhere = ~regions.where(bool)
        if n := int((rows & elsewhere).sum()):
            table.note(tr("{n:,} rows of towns that the map lacks are left out.", n=n))
        return Residents(table.without(rows, elsewhere, tr("of another place")), regions=regions)

    homes = table["town"].through(place_key)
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

    towns = [table[i] for i in table.roles["town"] if any(map(is_named, table[i].cells))]
    if table["region"] and not split_place(place)[0] and not towns:
        if not one_town:
            raise table.refuse(
                f"it has {len(sizes):,} municipalities, and '{place}' may be a neighbourhood of "
                f"several. Give --place an IBGE code, such as {main}."
            )
        inside = _in_neighbourhood(table, table["region"], place, [*sizes])
        return Residents(table.without(rows, ~(inside & local), tr("of another place")))
    if _has_no_cases(table, place, homes.cells, choices):
        return Residents(table.without(rows, rows, tr("of another place")))
    town = towns[0] if towns else table["town"]
    _, labels = find_place(table.alone(town), [0], place)
    rows = table.without(rows, ~town.where(labels.__contains__), tr("of another place"))
    return Residents(rows, rows)


def _has_no_cases(table: Table, place: str, homes: Sequence[str], choices: Choices) -> bool:
    """Whether this is a list of the town's state, in which no row is the town's.

    The map may vouch for the town's code. If it does not, the code may be mistyped.
    """
    code = town_code(place)
    of_its_state = [home for home in homes if code and home[:2] == code[:2]]
    is_vouched = code == choices.own_code
    if code in homes or len(of_its_state) < (2 if is_vouched else TOWNS_OF_A_STATE):
        return False
    text = tr("no row is of {code}, so that town is taken to have had no cases.", code=place)
    (table.note if is_vouched else table.warn)(text)
    return True


def _regions_of_towns(table: Table, rows: Mask, choices: Choices) -> Column | None:
    """Each row's region of the map, or "", if the map's regions are the list's towns.

    A neighbourhood may bear a town's name by chance, so half the regions must be found, or most
    of the rows.
    """
    on_map = len(set(choices.towns.values()))
    for column in table.roles["town"] if on_map > 1 else ():
        regions = table[column].through(lambda cell: choices.towns.get(place_key(cell), ""))
        found = regions.tally(rows)
        enough = 2 * len(found) >= on_map or sum(found.values()) >= MAIN_SHARE * rows.sum()
        if len(found) > 1 and enough:
            return regions
    return None


def _in_neighbourhood(table: Table, typed: Column, place: str, towns: list[str]) -> Mask:
    """The rows that name a neighbourhood, however they spell it."""
    names = [name for name in typed.cells if not is_missing(name)]
    spellings = spellings_of(place, names)
    if not spellings:
        raise table.refuse(f"it has no place '{place}'. {suggest(place, [*names, *towns])}")
    if others := sorted(name for name in spellings if fold(name) != fold(place)):
        table.note(
            tr("these are taken for '{place}' too: {names}.", place=place, names=listed(others))
        )
    return typed.where(spellings.__contains__)


def typed_regions(table: Table, rows: Mask, residents: Residents) -> tuple[Column, tuple[str, ...]]:
    """Each row's neighbourhood, by its name or else its code; and each one's code, or "".

    On a map of towns, a row's region is its town. The column is false if the rows are not parted.
    """
    if residents.regions:
        return residents.regions.only(rows), ()
    whole_town = Column.constant("", int(rows.sum())), ()
    if residents.local is None or not (table["region"] or table["region code"]):
        return whole_town
    names = _in_one_spelling(table["region"].only(rows))
    codes = table["region code"].only(rows).through(bare_code)
    by_row = np.column_stack([names.codes, codes.codes, residents.local[rows]])
    addresses, address_of_row = np.unique(by_row, axis=0, return_inverse=True)
    labels = []
    codes_seen: dict[str, set[str]] = defaultdict(set)
    for name_index, code_index, is_resident in addresses:
        name = names.cells[name_index] if is_resident else ""
        code = codes.cells[code_index] if is_resident else ""
        labels.append(name or code or UNKNOWN)
        codes_seen[labels[-1]] |= {code} - {""}
    regions = Column("region", labels, address_of_row.astype(np.int32)).through(str, sort=False)
    common = dict(Counter(regions.tally()).most_common(MOST_NAMES))
    regions = regions.through(lambda label: label if label in common else UNKNOWN)
    if len(regions.cells) < 2:
        return whole_town
    only_code = {label: seen.pop() for label, seen in codes_seen.items() if len(seen) == 1}
    return regions, tuple(only_code.get(label, "") for label in regions.cells)


def _in_one_spelling(names: Column) -> Column:
    """Names that differ only in case, accents or spacing as one, whatever the order of the rows."""
    spellings = {fold(cell): cell for cell in sorted(names.cells)}
    return names.through(lambda cell: "" if is_missing(cell) else spellings[fold(cell)])
