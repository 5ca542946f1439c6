"""Notes that say whom they are for and what they are about, so that no code goes by their words."""

from enum import Enum, auto
from typing import Self


class Kind(Enum):
    """All but the first are for the analyst, who prepares the files and runs the program."""

    FOR_THE_READER = auto()
    TECHNICAL = auto()
    MAY_BE_FRESH = auto()
    COARSE_MESH = auto()


class Note(str):
    """A text with a kind. A plain string counts as a technical note."""

    kind: Kind
    plain: str
    """Of a technical warning, what it means for a reader of the figures."""

    def __new__(cls, text: str, kind: Kind = Kind.TECHNICAL, plain: str = "") -> Self:
        note = super().__new__(cls, text)
        note.kind = kind
        note.plain = plain
        return note


def kind_of(note: str) -> Kind:
    """Of any note."""
    return note.kind if isinstance(note, Note) else Kind.TECHNICAL


def for_the_reader(text: str) -> Note:
    """A note that names no flag, key or column."""
    return Note(text, Kind.FOR_THE_READER)


def in_plain_words(warning: str) -> str:
    """As a reader is warned."""
    return warning.plain if isinstance(warning, Note) and warning.plain else warning
