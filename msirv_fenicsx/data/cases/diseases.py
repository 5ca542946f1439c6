"""Which disease is counted."""

import re
from pathlib import Path

from ...errors import listed
from ...language import tr
from ...text import fold, words_of
from ..choices import ALL
from ..tables.column import Column
from ..tables.receipt import are_few
from ..tables.table import Table

DEFAULT = "dengue"
"""The disease of a file that names none."""
ARBOVIRUSES = DEFAULT, "chikungunya", "zika"
_NAMES = {"dengue": r"\bdengue", "chikungunya": r"\bchi[kc]\w*g|\bchikv?\b", "zika": r"\bzi[kc]a"}
_CODES = {"dengue": r"^a9[017]", "chikungunya": r"^a92\.?0", "zika": r"^a92\.?[58]|^u06"}
"""Of ICD-10, as SINAN gives them."""
_DATASUS = {"dengue": r"\bdengbr", "chikungunya": r"\bchikbr", "zika": r"\bzikabr"}
"""How the names of DATASUS's files begin."""


def disease_of(label: str) -> str:
    """One name for all the ways to write an arbovirus. Another label is only folded."""
    key = fold(label)
    return next((name for name in _NAMES if re.search(f"{_NAMES[name]}|{_CODES[name]}", key)), key)


def disease_in_words(disease: str) -> str:
    """As a sentence names it."""
    words = {"zika": tr("Zika"), ALL: tr("all diseases together")}
    return words.get(disease, disease)


def named_in(table: Table, *headings: str) -> str | None:
    """The one arbovirus that these headings name; or else the title, or else the file's name.

    The receipt says where it was found.
    """
    places = {
        tr("the header"): " ".join(headings),
        tr("the title"): table.title,
        tr("the file's name"): table.path.name,
    }
    for place, text in places.items():
        if named := _only_one_in(text):
            disease = disease_in_words(named)
            table.receipt.roles["disease"] = tr(
                "{disease}, by {place}", disease=disease, place=place
            )
            return named
    return None


def disease_in_name(path: Path) -> str | None:
    """The one arbovirus that a file's name gives."""
    return _only_one_in(path.name)


def _only_one_in(text: str) -> str | None:
    words = re.sub(r"\d+", " ", words_of(text))
    named = [name for name in _NAMES if re.search(f"{_NAMES[name]}|{_DATASUS[name]}", words)]
    return named[0] if len(named) == 1 else None


def chosen_disease(table: Table, column: Column, wanted: str | None) -> tuple[str, set[str]]:
    """The disease to count, and its labels among those of a column of diseases."""
    labels = sorted(column.cells)
    diseases = sorted({disease_of(label) for label in labels})
    if len(diseases) < 2 and wanted in (None, "", ALL):
        return diseases[0] or DEFAULT, set(labels)
    if wanted == ALL:
        return ALL, set(labels)
    disease = disease_of(wanted or DEFAULT)
    kept = {label for label in labels if wanted and fold(label) == fold(wanted)}
    if not kept or fold(wanted or "") in _NAMES:
        kept = {label for label in labels if disease_of(label) == disease}
    if not kept:
        raise table.refuse(
            f"it has no case of {wanted or DEFAULT}. Give --disease one of: {listed(diseases)}."
        )
    if not wanted:
        text = tr(
            "only dengue is counted, and not {others}; --disease picks another, or all.",
            others=listed(name for name in diseases if name != DEFAULT),
        )
        table.note(text)
        table.receipt.other_diseases = _beside_dengue(column)
    return disease, kept


def _beside_dengue(column: Column) -> list[str]:
    """The other arboviruses that have too many of the rows to be slips."""
    rows = column.through(disease_of).tally()
    return [name for name in ARBOVIRUSES[1:] if not are_few(rows.get(name, 0), len(column.codes))]
