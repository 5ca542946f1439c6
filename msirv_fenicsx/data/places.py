"""Pick the rows of one place, by its IBGE code or its name."""

import re
from collections.abc import Sequence

from ..errors import listed, suggest
from ..language import tr
from ..text import is_place, split_place, ungrouped, words_of
from .framing import is_missing
from .headings import MUNICIPALITY, RESIDENCE
from .table import Table


def place_key(label: str) -> str:
    """One key for a municipality's code of six or seven digits, with or without its name."""
    code, name = split_place(label)
    return "" if is_missing(label) else code or words_of(name)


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
    others = sorted(set(columns) - towns, key=lambda i: -len(set(table.texts(i))))
    return [*sorted(towns & set(columns), key=lambda i: (i not in homes, i)), *others]


def pick_place(table: Table, columns: Sequence[int], place: str) -> Table:
    """The rows that one of these columns gives to `place`."""
    columns = _finest_first(table, columns)
    labels: list[str] = []
    for column in columns:
        cells = table.texts(column)
        distinct = [cell for cell in dict.fromkeys(cells) if cell]
        found = [cell for cell in distinct if is_place(cell, place)]
        if len({split_place(cell)[0] for cell in found}) > 1:
            raise table.refuse(
                f"several places are called '{place}': {listed(found)}. Give --place the code."
            )
        if found:
            kept = table.where(cell in found for cell in cells)
            towns = len(set(map(place_key, set(kept.texts(columns[0])))))
            if columns[0] in table.matching(MUNICIPALITY) and towns > 1 and column != columns[0]:
                text = tr(
                    "'{place}' is in column '{column}', and has {n} municipalities.",
                    place=place,
                    column=table.header[column],
                    n=towns,
                )
                table.note(text)
            return kept
        labels += distinct
    if not labels:
        raise table.refuse(f"it names no places to pick '{place}' from. Leave out --place.")
    names = [re.sub(r"^\d{6,7} ", "", label) for label in labels if split_place(label)[1]]
    if split_place(place)[0]:
        mend = f"Choose from: {listed(labels)}."
    elif names:
        mend = suggest(place, names)
    else:
        mend = f"It has only IBGE codes, so give one of those: {listed(labels)}."
    raise table.refuse(f"it has no place '{place}'. {mend}")


def one_municipality(table: Table, columns: Sequence[int], *, as_regions: bool = False) -> None:
    """Refuse rows of several municipalities, which are not added up unasked.

    With `as_regions`, the table's layout could hold them as regions, and the error says how.
    """
    for column in columns:
        places = {place_key(cell): cell for cell in dict.fromkeys(table.texts(column)) if cell}
        places.pop("", None)
        if len(places) < 2:
            continue
        mend = "Pick one with --place"
        if as_regions:
            mend += ". To add them up, or fit them as one map's regions, name this column 'region'"
            if others := [i for i in columns if i != column]:
                mend += f" and remove {table.names(others)}"
        problem = f"it has {len(places):,} places: {listed(places.values())}."
        raise table.refuse(f"{problem} {mend}.", column=column)
