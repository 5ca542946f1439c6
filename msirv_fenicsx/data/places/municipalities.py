"""Pick the rows of one place, by its IBGE code or its name."""

import re
from collections.abc import Sequence

from ...errors import InputError, listed, suggest
from ...language import tr
from ...text import is_place, split_place, ungrouped, words_of
from ..tables.cells import is_missing
from ..tables.headings import MUNICIPALITY, RESIDENCE
from ..tables.table import Table
from .spelling import spellings_of

MAIN_SHARE = 0.8  # The share of a file's cases that makes it one municipality's.
FEDERAL_DISTRICT = "53"  # It is one municipality, but hospitals give its districts codes too.
BRASILIA = "530010"


class SeveralTowns(InputError):
    """A file has the cases of several municipalities, and none was chosen."""


def town_code(label: str) -> str:
    """A municipality's code of six digits, or "" if the label has none."""
    code = split_place(label)[0]
    return BRASILIA if code.startswith(FEDERAL_DISTRICT) else code


def place_key(label: str) -> str:
    """One key for a municipality's code of six or seven digits, with or without its name."""
    return "" if is_missing(label) else town_code(label) or words_of(split_place(label)[1])


def is_town(label: str, place: str) -> bool:
    """Whether a label is of the place. Brasília's code takes in those of its districts."""
    return is_place(label, place) or split_place(place)[0] == BRASILIA == town_code(label)


def bare_code(cell: str) -> str:
    """A code without the zeros that a spreadsheet adds or drops. Zero is no code."""
    return "" if is_missing(cell) else re.sub(r"^0+|[.,]0+$", "", ungrouped(cell))


def is_coded(table: Table, column: int) -> bool:
    """Whether a column holds IBGE's codes of municipalities."""
    return table.mostly(column, lambda cell: split_place(cell)[0])


def _finest_first(table: Table, columns: Sequence[int]) -> list[int]:
    """A health region often bears the name of its chief town, so municipalities come first."""
    towns = set(table.matching(MUNICIPALITY))
    homes = table.matching(RESIDENCE)
    others = sorted(set(columns) - towns, key=lambda i: -len(table[i].cells))
    return [*sorted(towns & set(columns), key=lambda i: (i not in homes, i)), *others]


def pick_place(table: Table, columns: Sequence[int], place: str) -> Table:
    """The rows that one of these columns gives to `place`."""
    columns = _finest_first(table, columns)
    column, found = find_place(table, columns, place)
    kept = table.keeping(table[column].where(found.__contains__), tr("of another place"))
    towns = len(set(map(place_key, kept[columns[0]].cells)))
    if columns[0] in table.matching(MUNICIPALITY) and towns > 1 and column != columns[0]:
        text = tr(
            "'{place}' is in column '{column}', and has {n} municipalities.",
            place=place,
            column=table.header[column],
            n=towns,
        )
        table.note(text)
    if column not in table.matching(MUNICIPALITY) and not split_place(place)[0]:
        _warn_of_namesakes(table, kept, columns[columns.index(column) :], place)
    return kept


def find_place(table: Table, columns: Sequence[int], place: str) -> tuple[int, set[str]]:
    """The first of these columns that names a place, and the cells that do."""
    for column in columns:
        found = {cell for cell in table[column].cells if cell and is_town(cell, place)}
        if len(set(map(town_code, found))) > 1:
            raise table.refuse(
                f"several places are called '{place}': {listed(sorted(found))}. Give --place the "
                "code."
            )
        if found:
            return column, found
    labels = [cell for column in columns for cell in table[column].cells if cell]
    if not labels:
        mend = f"Leave out --place, or name their column with {table.settle('town')}"
        raise table.refuse(f"it names no places to pick '{place}' from. {mend}")
    names = [re.sub(r"^\d{6,7} ", "", label) for label in labels if split_place(label)[1]]
    if split_place(place)[0]:
        mend = f"Choose from: {listed(labels)}."
    elif names:
        mend = suggest(place, names)
    else:
        mend = f"It has only IBGE codes, so give one of those: {listed(labels)}."
    raise table.refuse(f"it has no place '{place}'. {mend}")


def _warn_of_namesakes(table: Table, kept: Table, columns: Sequence[int], place: str) -> None:
    """Of the rows that were left, those that may be of the place too.

    They spell it otherwise in the first of these columns, or name it in a coarser one.
    """
    taken, *coarser = columns
    left = table.where(not is_place(cell, place) for cell in table.texts(taken))
    if alike := spellings_of(place, [place, *left[taken].cells]) - {place}:
        text = tr(
            "these names may mean '{place}' too, and are not counted: {names}. Spell them alike.",
            place=place,
            names=listed(sorted(alike)),
        )
        table.warn(text)
    for column in coarser:
        if any(is_place(cell, place) for cell in left[column].cells):
            text = tr(
                "'{place}' is taken from column {name}, with {n:,} rows. Column {other} has "
                "it too, on {rows:,}. For those, add {mend}",
                place=place,
                name=table.names([taken]),
                n=len(kept),
                other=table.names([column]),
                rows=sum(is_place(cell, place) for cell in table.texts(column)),
                mend=table.settle("region", [column]),
            )
            table.warn(text)


def one_municipality(table: Table, columns: Sequence[int], *, as_regions: bool = False) -> None:
    """Refuse rows of several municipalities, which are not added up unasked.

    With `as_regions`, the table's layout could hold them as regions, and the error says how.
    """
    for column in columns:
        places = {place_key(cell): cell for cell in table[column].cells if cell}
        places.pop("", None)
        if len(places) < 2:
            continue
        mend = "Pick one with --place."
        if as_regions:
            words = table.settle("region", [column])
            mend += f" To add them up, or fit them as one map's regions, add {words}"
        problem = f"it has {len(places):,} places: {listed(places.values())}."
        raise SeveralTowns(str(table.refuse(f"{problem} {mend}", column=column)))
