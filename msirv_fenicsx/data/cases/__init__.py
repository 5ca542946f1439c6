"""Weekly cases, from tables of counts and from lists of notifications."""

from ..choices import Choices, choose, parse_day
from .counts import Cases
from .entries import Entries
from .series import CaseFile, cases_of, read_cases, read_files

__all__ = [
    "CaseFile",
    "Cases",
    "Choices",
    "Entries",
    "cases_of",
    "choose",
    "parse_day",
    "read_cases",
    "read_files",
]
