"""Epidemiological weeks, and stretches of days or weeks as a note gives them."""

import re
from collections.abc import Callable, Iterable
from datetime import date, timedelta
from functools import cache, lru_cache

import numpy as np
from epiweeks import Week
from numpy.typing import NDArray

from ..errors import listed
from ..language import tr
from ..text import fold, ungrouped

_MARK = r"(?:semana|sem|se|week|ew|w|s)"
_REMEMBERED = 4096  # Weeks, or some 80 years. A table by place has each on many rows.

Days = NDArray[np.int32]
"""Dates as their ordinals. 0 is no date."""


@cache
def sunday(day: date) -> date:
    """The start of a day's epidemiological week."""
    return day - timedelta(day.isoweekday() % 7)


def week_end(day: date) -> date:
    """The last day that a count of this day's week can hold: its Saturday, or else today."""
    today = date.today()
    return today if sunday(day) == sunday(today) else sunday(day) + timedelta(6)


@lru_cache(_REMEMBERED)
def split_week(text: str) -> tuple[int | None, int] | None:
    """The year, if given, and the week in 202205, 2022-W05, 05/2022, Semana 05 or 5."""
    text = fold(ungrouped(text)).removesuffix(".0")
    if found := re.fullmatch(rf"((?:19|20)\d\d)(?:[-/_ ]*{_MARK} ?|[-/_ ]|(?=\d\d))(\d\d?)", text):
        return int(found[1]), int(found[2])
    if found := re.fullmatch(rf"{_MARK}?[_ ]?(\d\d?)(?:[-/ ]((?:19|20)\d\d))?", text):
        return int(found[2]) if found[2] else None, int(found[1])
    return None


@lru_cache(_REMEMBERED)
def week_start(text: str, year: int | None = None, iso: bool = False) -> date:
    """The first day of an epidemiological or ISO week; `year` serves a week that gives none."""
    if not (parts := split_week(text)):
        raise ValueError(f"'{text}' is not an epidemiological week. Write it like 202405.")
    if not (year := parts[0] or year):
        raise ValueError(
            f"the week '{text}' has no year. Write weeks like 202405, add a column 'year', "
            "or keep TabNet's line 'Período:2024' above the header."
        )
    try:
        return Week(year, parts[1], "iso" if iso else "cdc").startdate()
    except ValueError:
        mend = "Correct it"
        if not iso and parts[1] == 53 == date(year, 12, 28).isocalendar().week:
            mend += ", or add --iso-weeks if its weeks are those of ISO 8601"
        system = "ISO" if iso else "epidemiological"
        raise ValueError(f"{year} has no {system} week {parts[1]}. {mend}.") from None


def runs(flags: np.ndarray) -> list[tuple[int, int]]:
    """The first and last index of each stretch of true flags."""
    edges = np.flatnonzero(np.diff(flags, prepend=False, append=False)).tolist()
    return [(first, end - 1) for first, end in zip(edges[::2], edges[1::2], strict=True)]


def stretches(start: date, flags: np.ndarray, step: int = 1) -> str:
    """The flagged days or weeks from `start`, for a message."""
    ends = (dict.fromkeys(start + timedelta(step * i) for i in run) for run in runs(flags))
    return listed((" – ".join(tr("{date}", date=day) for day in days) for days in ends), most=8)


def dated_notes(
    source: str, words: Callable[[str], str], start: date, flags: np.ndarray, step: int = 1
) -> list[str]:
    """A note, if any days or weeks from `start` are flagged. `words` makes it of their list."""

    def within(first: date, last: date) -> str | None:
        days = step * np.arange(len(flags))
        kept = flags & (days + step > (first - start).days) & (days <= (last - start).days)
        return f"{source}: {words(stretches(start, kept, step))}" if kept.any() else None

    if not (text := within(date.min, date.max)):
        return []
    note = _Dated(text)
    note.within = within
    return [note]


class _Dated(str):
    """A note that can be said again of fewer dates."""

    within: Callable[[date, date], str | None]


def notes_within(notes: Iterable[str], first: date, last: date) -> list[str]:
    """The notes without what they say of dates outside these."""
    kept = (note.within(first, last) if isinstance(note, _Dated) else note for note in notes)
    return [note for note in kept if note]
