"""A list's rows by disease: as each was notified, and as its investigation classed it.

SINAN's codes in CLASSI_FIN differ by disease:

    dengue        10 to 12 confirmed, or 1 to 4 on the earlier form; 5 discarded; 8 inconclusive
    chikungunya   13 confirmed and 5 discarded; or 1 and 2 on the general form, as for Zika
    Zika          1 confirmed, 2 discarded, 8 inconclusive
"""

import re
from datetime import date
from typing import NamedTuple

import numpy as np

from ...errors import listed
from ...language import tr
from ...text import fold
from ..choices import ALL, Choices
from ..tables.cells import is_missing
from ..tables.column import Column, Mask
from ..tables.table import Table
from .diseases import DEFAULT, chosen_disease, disease_in_words, disease_of, named_in
from .list_dates import Dates

_DISCARDED = r"0?5\b.*|.*\b(descartad|discard).*"
_DISCARDED_BUT_FOR_DENGUE = r"0?2([.,]0+)?"
_BUT_DENGUE = r"zika|chikungunya|[a-z]\d\d"  # Or another code of ICD-10, such as a bare A92.
_GENERAL_FORM = r"0?[128]([.,]0+)?"
_PROVED = {"dengue": r"1[012]\b.*|.*\bdengue.*", "chikungunya": r"13\b.*|.*chikungunya.*"}
_CONFIRMED = r"0?[1-4]\b.*|confirm.*|.*zika.*"
_WARNING_SIGNS = r"11\b.*|(?!.*\b(sem|without)\b).*(alarme|warning).*"
_SEVERE = r"12\b.*|0?[2-4]\b.*|(?!.*\b(nao|non)\b).*(grave|severe).*"
"""The earlier form's complications, haemorrhagic fever and shock count as severe."""
_OTHER_KNOWN = r"0?[0-489]\b.*|.*(confirm|inconclus|prova|proba|investiga|ignorad|zika|branco).*"
GENERAL_FORM_FROM = date(2017, 1, 1)  # By then dengue had long had its codes 10 to 12.


class Classed(NamedTuple):
    """The notifications of a disease."""

    disease: str
    rows: Mask
    """Those that are counted."""
    ruled_out: Mask
    """Those that --probable leaves out: the discarded, and those that proved to be another."""
    decided: Mask
    """Every row whose class was known by the as-of date."""
    discarded: Mask
    """Every row that was by then discarded, or had proved to be another disease."""
    confirmed: Mask
    with_warning_signs: Mask
    severe: Mask


def rows_of_disease(table: Table, dates: Dates, rows: Mask, choices: Choices) -> Classed:
    """Of these rows of a list, those of the disease; without the discarded, if so chosen."""
    classes = table["class"].through(lambda cell: "" if is_missing(cell) else fold(cell))
    if choices.probable and not classes:
        mend = f"Leave out --probable, or name the column with {table.settle('class')}"
        raise table.refuse(f"it has no CLASSI_FIN to tell the discarded by. {mend}")
    decided = classes.where(bool)
    if choices.as_of:
        decided &= dates.closed <= choices.as_of.toordinal()

    labels = _as_notified(table, classes, dates, choices)
    discarded = _having(classes, _DISCARDED)
    on_general_form = labels.where(lambda label: re.match(_BUT_DENGUE, disease_of(label)))
    discarded |= _having(classes, _DISCARDED_BUT_FOR_DENGUE) & on_general_form
    proved = {
        name: _having(classes, codes) & decided & ~discarded for name, codes in _PROVED.items()
    }
    discarded &= decided

    disease, notified = _notified_as(table, labels, proved, choices)
    if choices.disease and disease in proved:
        notified |= proved[disease]
    rows = table.without(rows, ~notified, tr("of another disease"))
    notifications = rows
    for other in (name for name in proved if disease not in (name, ALL)):
        rows = _after_proof(table, rows, proved[other], other, disease, choices)

    n = int((rows & discarded).sum())
    if choices.probable or choices.patients:
        _warn_of_unknown(table, classes, rows)
    if choices.probable:
        table.note(tr("{n:,} notifications that were discarded are left out.", n=n))
        rows = table.without(rows, discarded, tr("discarded"))
    elif n:
        text = tr(
            "the counts include {n:,} notifications later discarded; --probable leaves them out.",
            n=n,
        )
        table.note(text)

    for other in (name for name in proved if disease not in (name, ALL)):
        discarded |= proved[other]
    standing = decided & ~discarded
    of_dengue = standing & (disease in (DEFAULT, ALL))
    return Classed(
        disease=disease,
        rows=rows,
        ruled_out=notifications & ~rows,
        decided=decided,
        discarded=discarded,
        confirmed=standing & _having(classes, "|".join([_CONFIRMED, *_PROVED.values()])),
        with_warning_signs=of_dengue & _having(classes, _WARNING_SIGNS),
        severe=of_dengue & _having(classes, _SEVERE),
    )


def _having(classes: Column, codes: str) -> Mask:
    return classes.where(lambda cell: re.fullmatch(codes, cell))


def _as_notified(table: Table, classes: Column, dates: Dates, choices: Choices) -> Column:
    """Each row's disease. One that names none is of the list's only one, or else of dengue."""
    labels = [label for label in table["disease"].cells if not is_missing(label)]
    if not labels:
        unnamed = _of_a_list_that_names_none(table, classes, dates, choices)
    elif len({disease_of(label) for label in labels}) == 1:
        unnamed = labels[0]
    else:
        unnamed = DEFAULT
    return table["disease"].through(lambda cell: unnamed if is_missing(cell) else cell)


def _of_a_list_that_names_none(
    table: Table, classes: Column, dates: Dates, choices: Choices
) -> str:
    """A list with cases that proved to be dengue is dengue's. Another is as the user says."""
    if _having(classes, _PROVED["dengue"]).any():
        return DEFAULT
    if choices.disease and choices.disease != ALL:
        return choices.disease
    if named := named_in(table):
        return named
    on_general_form = _having(classes, _GENERAL_FORM) | ~classes.where(bool)
    is_recent = np.median(dates.onset[dates.onset > 0]) >= GENERAL_FORM_FROM.toordinal()
    if _having(classes, _PROVED["chikungunya"]).any():
        guess = "chikungunya"
    elif on_general_form.all() and is_recent and _having(classes, _DISCARDED_BUT_FOR_DENGUE).any():
        guess = "zika"
    else:
        return DEFAULT
    text = tr(
        "it names no disease, and is taken for a list of {disease} by the codes in {name}. If it "
        "is not, add --disease.",
        disease=disease_in_words(guess),
        name=f"'{classes.name}'",
    )
    table.warn(text)
    return guess


def _notified_as(
    table: Table, labels: Column, proved: dict[str, Mask], choices: Choices
) -> tuple[str, Mask]:
    """The disease to count, and the rows that were notified as it."""
    wanted = disease_of(choices.disease or "")
    given = labels.cells
    if wanted in proved and proved[wanted].any() and wanted not in map(disease_of, given):
        text = tr(
            "it has no notification of {disease}, so only the cases that proved to be it are "
            "counted, and no open or discarded one.",
            disease=disease_in_words(wanted),
        )
        table.warn(text)
        return wanted, np.zeros(len(labels.codes), bool)
    disease, kept = chosen_disease(table, labels, choices.disease)
    return disease, labels.where(kept.__contains__)


def _after_proof(
    table: Table, rows: Mask, proved: Mask, other: str, disease: str, choices: Choices
) -> Mask:
    """Rows that proved to be another disease stay among the notified, unless the user chose."""
    n = int((rows & proved).sum())
    name = disease_in_words(other)
    if n and (choices.disease or choices.probable):
        table.note(tr("{n:,} notifications that proved to be {name} are left out.", n=n, name=name))
        return table.without(rows, proved, tr("proved to be {name}", name=name))
    if n:
        text = tr(
            "the counts include {n:,} notifications that proved to be {name}; "
            "--disease {disease} leaves them out.",
            n=n,
            name=name,
            disease=disease,
        )
        table.note(text)
    return rows


def _warn_of_unknown(table: Table, classes: Column, rows: Mask) -> None:
    known = "|".join([_DISCARDED, *_PROVED.values(), _OTHER_KNOWN])
    unknown = {cell: n for cell, n in classes.tally(rows).items() if not re.fullmatch(known, cell)}
    if unknown:
        text = tr(
            "{n:,} rows have a class in {name} that is not known, and count as probable: "
            "{classes}.",
            n=sum(unknown.values()),
            name=f"'{classes.name}'",
            classes=listed(unknown, most=6),
        )
        table.warn(text)
