"""rounds.csv: the crews' work."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from ..place.problem import Problem
from ..simulation.dispatch import Work, visit_rows
from .folder import write_csv

ROUNDS = "rounds.csv"
COLUMNS = "plan", "date", "region", "premises"


def write_rounds(folder: Path, problem: Problem, plans: Mapping[str, Sequence[Work]]) -> None:
    """For the work of some plans, by their names. With no work there is no file."""
    if any(plans.values()):
        rows = (row for name, work in plans.items() for row in visit_rows(problem, name, work))
        write_csv(folder / ROUNDS, COLUMNS, rows)
