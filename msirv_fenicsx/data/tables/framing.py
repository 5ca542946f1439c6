"""Where a table lies among a file's rows: its title, its header, its body and its footer."""

import re
from collections.abc import Callable, Sequence
from itertools import pairwise, zip_longest
from pathlib import Path
from statistics import median_low

from ...errors import InputError
from ...text import is_date, words_of
from .cells import MEASURES, PEOPLE, SAMPLE, is_missing, is_total, is_value
from .containers import TextRow
from .headings import DATE, WEEK
from .receipt import Faults

_REMARK = re.compile(
    r"[#*]+ |(fontes?|sources?|notas?|notes?|obs\.?) ?:|"
    r"(gerado|atualizado|exportado|generated|updated|exported) (em|on|at)\b",
    re.IGNORECASE,
)
_LEGEND = re.compile(r"(notas?|notes?|legenda?):?", re.IGNORECASE)
_UNIT = re.compile(
    rf"[(\[].*[)\]]|{MEASURES}|%|m/s|hpa|mb|km[²2]|hab\.?|pessoas|people|unid\w*\.?|iso ?8601|utc|"
    r"(?=.*(yy|aa))[ymda]+([-/.]?[ymdasw]+)+",
    re.IGNORECASE,
)
_VAGUE_UNIT = re.compile(
    rf"|-|c|n[º°o]?\.?|#|count|n[uú]m\w*|{PEOPLE}|dat[ea]|dia|day|semana|week|text[o]?",
    re.IGNORECASE,
)
_DBF_FIELD = re.compile(r"(\w+),[CDFLMN](,\d+){0,2}")  # A name, a type, a width and decimals.


def plain_name(name: str) -> str:
    """A column's name, without the DBF's type that LibreOffice adds, as in NM_BAIRRO,C,60."""
    return found[1] if (found := _DBF_FIELD.fullmatch(name)) else name


def is_sidra(title: str) -> bool:
    """Whether a title is that of one of IBGE's tables."""
    return bool(re.search(r"^tabela \d+ ", title, re.IGNORECASE | re.MULTILINE))


def frame(
    path: Path, rows: list[TextRow], labels: Callable[[str], bool] | None, faults: Faults
) -> tuple[str, TextRow, list[TextRow]]:
    """The title, the header, and the rows of values, each as wide as the header."""
    if not (rows := _without_units(_before_legend(rows))):
        raise InputError(f"{path} is empty. Give a table with a header and rows of values.")
    if is_sidra("\n".join(cells[0] for _, cells in rows[:3])) and (stacked := _stacked(rows)):
        rows, top = stacked
    else:
        top = _header_index([cells for _, cells in rows[:SAMPLE]], labels)
    header = rows[top].cells
    width = max(i for i, name in enumerate(header, start=1) if name)
    body = [row for row in rows[top + 1 :] if row.cells != header and not _is_aside(row.cells)]
    while body and _is_prose(body[-1].cells, width):
        body.pop()
    whole = []
    for row in body:
        line, cells = row
        if len(cells) == width:
            whole.append(row)
        elif any(cells[len(header) :]) or any(map(is_value, cells[width:])):
            message = (
                f"{path}, line {line}: there are more cells than the {width} names in the header "
                f"on line {rows[top].line}. Name every column, and put quotes around a cell that "
                "holds the delimiter, such as a number with a decimal comma."
            )
            faults.add(line, message, unread=True)
        else:
            whole.append(TextRow(line, (cells + ("",) * width)[:width]))
    if not whole:
        raise InputError(f"{path} has no rows of values under a header. Export it again.")
    title = "\n".join(" ".join(filter(None, cells)) for _, cells in rows[:top])
    return title, TextRow(rows[top].line, tuple(map(plain_name, header[:width]))), whole


def _before_legend(rows: list[TextRow]) -> list[TextRow]:
    for k in range(max(len(rows) - 60, 2), len(rows)):
        first, *others = rows[k].cells
        if _LEGEND.fullmatch(first) and not any(others):
            return rows if any(sum(map(is_value, cells)) > 1 for _, cells in rows[k:]) else rows[:k]
    return rows


def _without_units(rows: list[TextRow]) -> list[TextRow]:
    """A row of units joins the names above it, where it says how weather is measured."""
    for k, (names, units) in enumerate(pairwise(rows[:SAMPLE])):
        below = rows[k + 2].cells if k + 2 < len(rows) else ()
        if _are_units(names.cells, units.cells, below):
            pairs = zip_longest(names.cells, units.cells, fillvalue="")
            merged = tuple(_with_measure(name, unit) for name, unit in pairs)
            return [*rows[:k], TextRow(names.line, merged), *rows[k + 2 :]]
    return rows


def _are_units(names: Sequence[str], units: Sequence[str], below: Sequence[str]) -> bool:
    """Whether the second of two rows describes the columns that the first names.

    Either its cells are known units, or it stands between a whole header and a row of values.
    """
    named = sum(map(bool, names))
    if named < max(2, sum(map(bool, units))) or any(map(is_value, names)):
        return False
    sure = [bool(_UNIT.fullmatch(cell)) for cell in units]
    vague = [bool(_VAGUE_UNIT.fullmatch(cell)) for cell in units]
    only_for_values = units[0] in ("", "-") and names[0] and any(units[1:])
    if all(map(max, sure, vague)) and (any(sure) or only_for_values):
        return True
    if any(is_value(cell) and cell != "-" for cell in units) or named < sum(map(bool, below)):
        return False
    over_values = [i for i, cell in enumerate(below[: len(names)]) if is_value(cell)]
    timed = any(re.fullmatch(f"{DATE}|{WEEK}", words_of(names[i])) for i in over_values)
    described = [i for i in over_values if i < len(units) and sure[i]]
    return timed or (len(names) == len(below) and bool(described) and not _is_date_parts(units))


def _is_date_parts(cells: Sequence[str]) -> bool:
    """Whether a row has the names YYYY, MM and DD, whose MM is no millimetre."""
    return {"mm", "dd"} <= {cell.lower() for cell in cells}


def _with_measure(name: str, unit: str) -> str:
    unit = unit.strip("()[]")
    return f"{name} ({unit})" if re.fullmatch(MEASURES, unit, re.IGNORECASE) else name


def _stacked(rows: list[TextRow]) -> tuple[list[TextRow], int] | None:
    """SIDRA's header has a row that names its dimensions, and one for the values of each."""
    top = next((k for k, (_, cells) in enumerate(rows) if sum(map(bool, cells)) > 1), len(rows))
    end = top + 1
    while end < len(rows) and rows[end].cells[0] in ("", rows[top].cells[0]):
        end += 1
    if end == top + 1:
        return None
    width = max(len(cells) for _, cells in rows[top:end])
    padded = ([*cells, *[""] * width][:width] for _, cells in rows[top:end])
    levels = [[next(filter(None, row[k::-1]), "") for k in range(width)] for row in padded]
    names = (" ".join(filter(None, rest)) or first for first, *rest in zip(*levels, strict=True))
    header = tuple(" ".join(dict.fromkeys(name.split())) for name in names)
    return [*rows[:top], TextRow(rows[top].line, header), *rows[end:]], top


def _is_aside(cells: Sequence[str]) -> bool:
    first = next(filter(None, cells))
    is_comment = first.startswith("#") and not any(map(is_value, cells))
    return is_total(first) or is_comment or bool(_REMARK.match(first))


def _is_prose(cells: Sequence[str], width: int) -> bool:
    """Whether a row at the end is a sentence, and so belongs to the footer."""
    filled = list(filter(None, cells))
    sentence = len(filled) < max(width, 2) or len(filled[0].split()) > 2
    return sentence and not any(map(is_value, cells))


def _is_keyed(cells: Sequence[str]) -> bool:
    """Whether a row is of a title such as INMET's, 'ESTACAO:;BAGE - CENTRO', whatever its value."""
    return cells[0].endswith(":") and not any(cell.endswith(":") for cell in cells[1:])


def _header_index(rows: Sequence[Sequence[str]], labels: Callable[[str], bool] | None) -> int:
    """The header is the row of names, as wide as the data, that stands right above them."""
    filled = [1 if _is_keyed(row) else sum(map(bool, row)) for row in rows]
    valued = [any(is_value(cell) or is_missing(cell) for cell in row if cell) for row in rows]
    if labels:
        valued = [
            has or (n > 1 and any(map(labels, row)))
            for has, n, row in zip(valued, filled, rows, strict=True)
        ]
    # Dated rows may be empty but for their time, as while a station is down.
    dated = [is_date(row[0]) for row in rows]
    for i in range(len(rows) - 2):
        alike = len(rows[i + 1]) == len(rows[i + 2]) >= filled[i] > filled[i + 1]
        if alike and not valued[i] and dated[i + 1] and dated[i + 2] and not any(dated[: i + 1]):
            return i
    widths = [n for n, has in zip(filled, valued, strict=True) if has] or [max(filled)]
    usual = median_low(widths[len(widths) // 2 :])
    wide = [i for i, n in enumerate(filled) if n >= max(usual - 1, min(usual, 2))]
    # Failing that, the header may leave a column of row numbers unnamed.
    for candidates in ([i for i in wide if filled[i] >= usual or valued[i]], wide):
        for i, below in pairwise(candidates):
            if valued[i] or not valued[below]:
                continue
            if sum(valued[j] and filled[j] == usual for j in wide if j < i) > sum(valued[i:]):
                break  # The data lie above, so this is a footer.
            # Names over one row of values, as in Open-Meteo's files, describe a later table.
            if filled[below] == usual or below + 2 >= len(rows) or valued[below + 1]:
                return i
    return wide[0]
