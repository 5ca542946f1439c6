"""Where a table lies among a file's rows: its title, its header, its body and its footer."""

import re
from collections.abc import Callable, Sequence
from itertools import pairwise, zip_longest
from pathlib import Path
from statistics import median_low

from ..errors import InputError
from ..text import is_date
from .cells import SAMPLE, Row, is_value

_MISSING = {"", "-", "--", "..", "...", "na", "n/a", "#n/a", "#n/d", "nd", "nan", "null", "none"}
_REMARK = re.compile(
    r"[#*]+ |(fontes?|sources?|notas?|notes?|obs\.?) ?:|"
    r"(gerado|atualizado|exportado|generated|updated|exported) (em|on|at)\b",
    re.IGNORECASE,
)
_TOTAL = re.compile(r"(grand |sub-?)?tota(l|ls|is)( geral)?:?|soma|sum|all", re.IGNORECASE)
_LEGEND = re.compile(r"(notas?|notes?|legenda?):?", re.IGNORECASE)
_MEASURE = (
    r"[°º] ?[cf]|deg(rees?)? ?[cf]?|graus.*|celsius|fahrenheit|k|kelvin|(mm|cm|in|inch(es)?)(/\w+)?"
)
_UNIT = re.compile(
    rf"[(\[].*[)\]]|{_MEASURE}|%|m/s|hpa|mb|km[²2]|hab\.?|pessoas|people|unid\w*\.?|iso ?8601|utc|"
    r"(?=.*(yy|aa))[ymda]+([-/.]?[ymdasw]+)+",
    re.IGNORECASE,
)
_VAGUE_UNIT = re.compile(
    r"|-|c|n[º°o]?\.?|#|count|n[uú]m\w*|cas[eo]s|dat[ea]|dia|day|semana|week|text[o]?",
    re.IGNORECASE,
)


def is_missing(cell: str) -> bool:
    """Whether a cell says that there is no value."""
    return cell.lower() in _MISSING


def is_total(name: str) -> bool:
    """Whether a row or column of this name sums the others."""
    return bool(_TOTAL.fullmatch(name))


def is_sidra(title: str) -> bool:
    """Whether a title is that of one of IBGE's tables."""
    return bool(re.search(r"^tabela \d+ ", title, re.IGNORECASE | re.MULTILINE))


def frame(
    path: Path, rows: list[Row], labels: Callable[[str], bool] | None
) -> tuple[str, Row, list[Row]]:
    """The title, the header, and the rows of values, each as wide as the header."""
    if not (rows := _without_units(_before_legend(rows))):
        raise InputError(f"{path} is empty. Give a table with a header and rows of values.")
    if is_sidra("\n".join(cells[0] for _, cells in rows[:3])) and (stacked := _stacked(rows)):
        rows, top = stacked
    else:
        top = _header_index([cells for _, cells in rows[:SAMPLE]], labels)
    header = rows[top][1]
    width = max(i for i, name in enumerate(header, start=1) if name)
    body = [row for row in rows[top + 1 :] if row[1] != header and not _is_aside(row[1])]
    while body and _is_prose(body[-1][1], width):
        body.pop()
    if not body:
        raise InputError(f"{path} has no rows of values under a header. Export it again.")
    for i, (line, cells) in enumerate(body):
        if len(cells) == width:
            continue
        if any(cells[len(header) :]) or any(map(is_value, cells[width:])):
            raise InputError(
                f"{path}, line {line}: there are more cells than the {width} names in the header "
                f"on line {rows[top][0]}. Name every column, and put quotes around a cell that "
                "holds the delimiter, such as a number with a decimal comma."
            )
        body[i] = line, (cells + ("",) * width)[:width]
    title = "\n".join(" ".join(filter(None, cells)) for _, cells in rows[:top])
    return title, (rows[top][0], header[:width]), body


def _before_legend(rows: list[Row]) -> list[Row]:
    for k in range(max(len(rows) - 60, 2), len(rows)):
        first, *others = rows[k][1]
        if _LEGEND.fullmatch(first) and not any(others):
            return rows if any(sum(map(is_value, cells)) > 1 for _, cells in rows[k:]) else rows[:k]
    return rows


def _without_units(rows: list[Row]) -> list[Row]:
    """A row of units joins the names above it, where it says how weather is measured."""
    for k, ((line, names), (_, units)) in enumerate(pairwise(rows[:SAMPLE])):
        sure = [bool(_UNIT.fullmatch(cell)) for cell in units]
        if (
            sum(map(bool, names)) >= max(2, sum(map(bool, units)))
            and not any(map(is_value, names))
            and all(known or _VAGUE_UNIT.fullmatch(c) for known, c in zip(sure, units, strict=True))
            and (any(sure) or (units[0] in ("", "-") and names[0] and any(units[1:])))
        ):
            merged = (
                f"{name} ({unit})"
                if re.fullmatch(_MEASURE, unit := text.strip("()[]"), re.IGNORECASE)
                else name
                for name, text in zip_longest(names, units, fillvalue="")
            )
            return [*rows[:k], (line, tuple(merged)), *rows[k + 2 :]]
    return rows


def _stacked(rows: list[Row]) -> tuple[list[Row], int] | None:
    """SIDRA's header has a row that names its dimensions, and one for the values of each."""
    top = next((k for k, (_, cells) in enumerate(rows) if sum(map(bool, cells)) > 1), len(rows))
    end = top + 1
    while end < len(rows) and rows[end][1][0] in ("", rows[top][1][0]):
        end += 1
    if end == top + 1:
        return None
    width = max(len(cells) for _, cells in rows[top:end])
    padded = ([*cells, *[""] * width][:width] for _, cells in rows[top:end])
    levels = [[next(filter(None, row[k::-1]), "") for k in range(width)] for row in padded]
    names = (" ".join(filter(None, rest)) or first for first, *rest in zip(*levels, strict=True))
    header = tuple(" ".join(dict.fromkeys(name.split())) for name in names)
    return [*rows[:top], (rows[top][0], header), *rows[end:]], top


def _is_aside(cells: Sequence[str]) -> bool:
    first = next(filter(None, cells))
    is_comment = first.startswith("#") and not any(map(is_value, cells))
    return is_total(first) or is_comment or bool(_REMARK.match(first))


def _is_prose(cells: Sequence[str], width: int) -> bool:
    """Whether a row at the end is a sentence, and so belongs to the footer."""
    filled = list(filter(None, cells))
    sentence = len(filled) < max(width, 2) or len(filled[0].split()) > 2
    return sentence and not any(map(is_value, cells))


def _header_index(rows: Sequence[Sequence[str]], labels: Callable[[str], bool] | None) -> int:
    """The header is the row of names, as wide as the data, that stands right above them."""
    filled = [sum(map(bool, row)) for row in rows]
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
