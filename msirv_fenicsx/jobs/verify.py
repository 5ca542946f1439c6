"""`verify`: the solver against exact solutions."""

from collections.abc import Sequence
from pathlib import Path

from ..accuracy.checks import Check, Verification, examine, examine_alone
from ..errors import InputError, suggest
from ..models import MODELS, Model
from ..runtime.parallel import Progress, on_root, world
from ..store.folder import write_csv
from ..store.shared import folder_for
from ..text import fold

COLUMNS = ("study", "scheme", "nodes", "cells", "step", "field", "l2_error", "max_error")


def verify(
    out: str | Path | None = None,
    *,
    quick: bool = False,
    model: Model | str | Sequence[Model | str] = (),
    study: str | None = None,
    progress: Progress | None = None,
) -> list[Check]:
    """Check the solver against exact solutions.

    Args:
        out: The folder for convergence.csv and the report. With None, nothing is written.
        quick: Solve every study on coarser meshes.
        model: One or more models, or their names, to check alone.
        study: The name of one manufactured study to solve alone, such as "A".
        progress: Called with the studies done and the studies in all.

    Example:
        assert all(check.passed for check in verify(quick=True))
    """
    alone = [*map(_model, [model] if isinstance(model, Model | str) else model)]
    with folder_for(out, "verify", ["convergence.csv", "report.html"]) as folder:
        if alone or study:
            found = examine_alone(quick, progress, alone, study)
        else:
            found = examine(quick, progress)
        if folder:
            on_root(world(), lambda: _write(folder.stage, found))
    return found.checks


def _model(given: Model | str) -> Model:
    if isinstance(given, Model):
        return given
    if fold(given) not in MODELS:
        raise InputError(f"There is no model '{given}'. {suggest(given, MODELS)}")
    return MODELS[fold(given)]


def _write(stage: Path, found: Verification) -> None:
    from ..report.verification import write

    rows = []
    for study, scheme, levels in found.errors:
        for level in levels:
            grid = [len(level.mesh.points), len(level.mesh.elements), level.step]
            fields = study.problem.model.fields
            errors = zip(fields, level.l2.tolist(), level.largest.tolist(), strict=True)
            rows += [[study.name, scheme, *grid, *of_field] for of_field in errors]
    write_csv(stage / "convergence.csv", COLUMNS, rows)
    write(stage, found)
