"""`evaluate`: what past measures achieved, from the counts."""

from datetime import date
from pathlib import Path
from typing import get_args

import numpy as np

from ..data.cases import choose
from ..data.choices import Columns, check_seed
from ..data.work import read_work
from ..errors import InputError, suggest
from ..evaluation.actions import Action, from_work, past_interventions
from ..evaluation.findings import Evaluation, Finding
from ..evaluation.judging import Judge
from ..evaluation.outcomes import Counted, counted_cases, counted_catches
from ..evaluation.prediction import with_prediction
from ..evaluation.timing import Outcome
from ..language import speaking, tr
from ..place.own_traps import typed_names
from ..place.town import Town, build_town
from ..report.evaluation import page_of
from ..report.evaluation_words import verdict
from ..report.page import REPORT
from ..runtime.parallel import on_root, world
from ..scenario.document import Overrides, load
from ..scenario.schema import Scenario
from ..store.folder import write_csv, write_rows
from ..store.shared import folder_for

JOB = "evaluate"
TABLE = "evaluation.csv"


def evaluate(
    scenario: str | Path,
    overrides: Overrides = (),
    out: str | Path | None = None,
    *,
    work: str | Path | None = None,
    outcome: str = "cases",
    as_of: date | str | None = None,
    fresh: bool = False,
    place: str | None = None,
    column: Columns = None,
    iso_weeks: bool = False,
    disease: str | None = None,
    probable: bool = False,
    sparse: bool = False,
    cumulative: bool = False,
    seed: int = 0,
) -> Evaluation:
    """Estimate what each past measure achieved, against the regions that it did not reach.

    Args:
        scenario: Its path, or its bundled name. It names its `cases`, or its `traps`.
        overrides: Dotted keys, as a mapping or as "KEY=VALUE" texts.
        out: The folder for evaluation.csv and the report. With None, nothing is written.
        work: A table of date, region and premises; by default, the scenario's `interventions`.
        outcome: What to judge by: "cases", or the catches of "traps".
        as_of: Use no case, reading or work of a later day.
        fresh, place, column, iso_weeks, disease, probable, sparse, cumulative: As for `fit`.
        seed: Of the random numbers.

    Example:
        evaluate("town.yaml", as_of="2024-05-04").rows[0]["ratio"]
    """
    choices = choose(
        as_of,
        place=place,
        column=column,
        iso_weeks=iso_weeks,
        disease=disease,
        probable=probable,
        sparse=sparse,
        cumulative=cumulative,
    )
    check_seed(seed)
    outcomes: dict[str, Outcome] = {name: name for name in get_args(Outcome.__value__)}
    if outcome not in outcomes:
        raise InputError(f"--outcome {outcome}: unknown outcome. {suggest(outcome, outcomes)}")
    source = load(scenario, Scenario, overrides)

    def count() -> tuple[Town, Counted]:
        town = build_town(source)
        if outcome == "traps":
            return town, counted_catches(source, town, choices.as_of)
        return town, counted_cases(source, town, choices, fresh, seed)

    with speaking(source.language):
        town, counted = on_root(world(), count)
        return evaluate_counted(source, town, counted, out, Path(work) if work else None)


def evaluate_counted(
    scenario: Scenario,
    town: Town,
    counted: Counted,
    out: str | Path | None,
    work: Path | None = None,
) -> Evaluation:
    """As `evaluate`, for a caller that has read the counts."""
    with folder_for(out, JOB, [TABLE, REPORT]) as folder:
        findings, counted = on_root(world(), lambda: _judge(scenario, town, counted, work))
        findings = [with_prediction(one, scenario, town, counted.outcome) for one in findings]
        rows = [finding.row(counted.unit) for finding in findings]

        def write(stage: Path) -> None:
            write_rows(stage / TABLE, rows)
            _write_details(stage, findings, counted)
            page_of(scenario, town, counted, findings).write(stage)

        if folder:
            on_root(world(), lambda: write(folder.stage))
    verdicts = [verdict(finding, counted.unit) for finding in findings]
    notes = tuple(note for note in counted.notes if note not in counted.warnings)
    return Evaluation(rows, verdicts, notes, tuple(counted.warnings), scenario.language)


def _judge(
    scenario: Scenario, town: Town, counted: Counted, work: Path | None
) -> tuple[list[Finding], Counted]:
    """The findings; and the counts, with what the reading of the work adds to their notes."""
    stated = past_interventions(scenario, town, counted.as_of)
    asked: list[Action] = stated
    if work:
        names = typed_names(scenario, town)
        visits, table = read_work(work, town.mesh.regions, names, counted.as_of)
        if not (asked := from_work(visits, scenario, counted.as_of)):
            mend = "Give earlier work, newer counts, or a later --as-of."
            raise table.refuse(f"it has no work up to {counted.as_of}. {mend}")
        counted = counted._replace(
            notes=[*counted.notes, *table.notes],
            warnings=[*counted.warnings, *table.receipt.warnings],
            receipts=[*counted.receipts, table.receipt],
        )
    elif not stated:
        mend = "List what was done here, or give a table of it with --work."
        raise scenario.refuse(("interventions",), f"none had begun by {counted.as_of}. {mend}")
    elif later := len(scenario.interventions) - len(stated):
        text = tr("{n} measure(s) had reached nobody by {date}.", n=later, date=counted.as_of)
        counted = counted._replace(notes=[*counted.notes, text])
    # Beside a table of work, the interventions still rule their regions out as controls.
    known = [*asked, *stated] if work else stated
    judge = Judge(known, counted.panel, counted.outcome, town.people > 0)
    return [*map(judge.finding, asked)], counted


def _write_details(stage: Path, findings: list[Finding], counted: Counted) -> None:
    """What the page's charts show."""
    weeks: list[tuple[object, ...]] = []
    placebos: list[tuple[object, ...]] = []
    for finding in findings:
        if not finding.judged:
            continue
        name = finding.action.name
        curves = finding.judged.curves
        predicted = finding.prediction.weekly if finding.prediction else np.nan * curves.expected
        columns = curves.weeks, curves.observed, curves.expected, predicted
        for week, *counts in zip(*columns, strict=True):
            weeks.append((name, week, *(None if np.isnan(x) else float(x) for x in counts)))
        for start, found in finding.judged.estimate.placebos:
            began = counted.panel.sunday(start)
            placebos.append((name, began, round(found.observed), found.expected, found.ratio))
    write_csv(stage / "weeks.csv", ["measure", "date", "observed", "expected", "predicted"], weeks)
    write_csv(
        stage / "placebos.csv", ["measure", "date", "observed", "expected", "ratio"], placebos
    )
