"""One town's bulletin: for each disease the other jobs in turn, as far as they can be done."""

import logging
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import date, timedelta
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ..arrays import Ring
from ..data.cases import Choices
from ..data.cases.diseases import DEFAULT
from ..data.cases.reader import CaseReader
from ..data.places.municipalities import town_code
from ..data.weeks import sunday
from ..errors import ComputationError, InputError
from ..evaluation.actions import past_interventions
from ..evaluation.outcomes import as_caught, as_counted
from ..inference.findings import FitFindings
from ..inference.observations import FEWEST_WEEKS
from ..language import speaking, tr
from ..place.diseases import readings_by_disease
from ..place.outlines import rough_outline
from ..place.own_cases import Municipalities, municipalities
from ..place.own_traps import read_own_traps
from ..place.town import Town, build_town
from ..plans.standing import FEWEST_CASES
from ..report.bulletin import page_of
from ..report.bulletin_findings import (
    EVALUATIONS,
    FIT,
    PLANS,
    BulletinFindings,
    Outlook,
    TownFindings,
)
from ..report.document import write_document
from ..report.letterhead import Letterhead, letterhead_of
from ..report.page import REPORT, Page
from ..scenario.document import load
from ..scenario.interventions import Vaccination
from ..scenario.schema import Scenario
from ..scenario.seasons import FEWEST_AHEAD, around, plans_from
from ..store import bulletins
from ..store.bulletins import BulletinRow, Curve, Edition, Kept, read_kept
from ..store.catches import write_catches
from ..store.folder import OutputFolder, is_whole
from ..store.recovery import HISTORY
from ..weekly.level import standing
from ..weekly.record import Record
from .bulletin_files import row_of, write_regions, write_weeks
from .bulletin_history import curve_of, editions_in, other_diseases
from .bulletin_record import (
    STALE_WEEKS,
    alerts_of,
    checked_record,
    shared_cases_alert,
    unseen_weeks,
)
from .bulletin_regions import districts_of, place_cases, regions_to_come
from .compare import compare
from .evaluate import evaluate_counted
from .fit import FITTED, fit_record

JOB = "bulletin"
OF_ONE_DISEASE = "delta", "sigma", "immunity", "initial_incidence"
"""Parameters that a scenario of several diseases states for the first alone."""
_LOG = logging.getLogger(__name__)


class Options(NamedTuple):
    """The arguments of `bulletin` that hold for every town."""

    overrides: Mapping[str, object]
    choices: Choices
    fresh: bool
    seed: int
    list_page: str = REPORT
    """The name of the list of all towns."""
    shares_cases: bool = False
    """Whether a scenario of another town reads the same cases."""


class Outcome(NamedTuple):
    """A town, as the list of all towns needs it."""

    rows: Sequence[BulletinRow]
    """One for each disease."""
    language: str | None = None
    outline: Sequence[Ring] = ()
    curves: Mapping[str, Curve] = {}
    code: str = ""
    letterhead: Letterhead | None = None
    refused: int = 0
    """How many of the rows' problems are of input."""
    reused: bool = False


def town_bulletin(
    source: str | Path, folder: Path, options: Options, reader: CaseReader
) -> Outcome:
    """Write it, unless the folder has it already. Whatever fails becomes a row's problem."""
    scenario = None
    try:
        scenario = load(source, Scenario, options.overrides)
        letterhead = letterhead_of(scenario)
        this_week = None if options.choices.as_of else sunday(date.today())  # A file grows stale.
        inputs = bulletins.digest(scenario, options._replace(overrides={}), this_week)
        kept = read_kept(folder)
        is_sound = kept and kept.inputs == inputs and not any(row.problem for row in kept.rows)
        if kept and is_sound and is_whole(folder, JOB):
            return _outcome(kept, letterhead)._replace(reused=True)
        with speaking(scenario.language), OutputFolder(folder, JOB, [HISTORY, REPORT]) as held:
            return _make(scenario, letterhead, held, options, reader, inputs)
    except Exception as error:  # Even a fault of ours must not cost the other towns their turn.
        title = scenario.title if scenario else folder.name
        row = BulletinRow(town=title, as_of=options.choices.as_of, problem=_cause(error))
        if scenario and not (folder / HISTORY).exists():
            _write_cause(scenario, folder, _cause(error))
        language = scenario.language if scenario else None
        return Outcome([row], language, refused=int(isinstance(error, InputError)))


def _outcome(kept: Kept, letterhead: Letterhead) -> Outcome:
    return Outcome(kept.rows, kept.language, kept.outline, kept.curves, kept.code, letterhead)


def _cause(error: Exception) -> str:
    _LOG.debug("A town's problem:", exc_info=error)
    foreseen = isinstance(error, InputError | ComputationError | OSError)
    return " ".join((str(error) if foreseen else repr(error)).splitlines())


def _write_cause(scenario: Scenario, folder: Path, cause: str) -> None:
    """A first bulletin that cannot be made says what to bring. An earlier one would have stayed."""
    with (
        suppress(InputError, ComputationError),
        speaking(scenario.language),
        OutputFolder(folder, JOB, [REPORT]) as held,
    ):
        Page(scenario.title, tr("No bulletin could be made."), [], alerts=[cause]).write(held.stage)


def _make(
    scenario: Scenario,
    letterhead: Letterhead,
    folder: OutputFolder,
    options: Options,
    reader: CaseReader,
    inputs: str,
) -> Outcome:
    if not scenario.cases:
        mend = "name a file of weekly cases here, or an export of SINAN or InfoDengue."
        raise scenario.refuse(("cases",), f"a bulletin needs them: {mend}")
    town = build_town(scenario)
    on_map = municipalities(scenario, town)
    by_disease = _records(scenario, town, on_map, options, reader)
    records = {name: one for name, one in by_disease.items() if isinstance(one, Record)}
    failures = {name: one for name, one in by_disease.items() if isinstance(one, InputError)}
    if not records:
        raise next(iter(failures.values()))
    first_record = next(iter(records.values()))
    outline = rough_outline(town.mesh)
    editions = editions_in(folder.path, outline, [*by_disease], first_record)

    report = f"{folder.path.name}/{folder.free_name(REPORT)}"
    faults: list[Exception | None] = [*failures.values()]
    rows = {
        disease: BulletinRow(
            town=scenario.title,
            as_of=first_record.nowcast.as_of,
            disease=disease,
            report=report,
            problem=_cause(error),
        )
        for disease, error in failures.items()
    }
    diseases: list[BulletinFindings] = []
    for disease, record in records.items():
        found = _findings(scenario, town, record, editions.get(disease, []), options)
        found.suffix = "" if disease == next(iter(by_disease)) else f"-{disease}"
        fault = _fill_in(found, folder, options, with_traps=not diseases)
        write_weeks(folder.stage, found)
        rows[disease] = row_of(found, report, _cause(fault) if fault else None)
        editions[disease] = bulletins.with_edition(editions.get(disease, []), found.edition)
        diseases.append(found)
        faults.append(fault)

    findings = TownFindings(
        diseases=diseases,
        failures={disease: _cause(error) for disease, error in failures.items()},
        districts=districts_of(diseases),
        code=on_map.code or _code_in(first_record),
        letterhead=letterhead,
        folder=folder.path.name,
        list_page=options.list_page,
    )
    page = page_of(findings)
    page.write(folder.stage)
    write_document(folder.stage, page)
    write_regions(folder.stage, findings)
    in_order = [rows[disease] for disease in by_disease]
    kept = Kept(
        inputs=inputs,
        language=scenario.language,
        row=in_order[0],
        outline=outline,
        editions=editions.get(next(iter(by_disease)), []),
        others=other_diseases(in_order, editions),
        curves={found.record.cases.disease: curve_of(found) for found in diseases},
        code=findings.code,
    )
    (folder.stage / HISTORY).write_text(kept.model_dump_json(), encoding="utf-8")
    refused = sum(isinstance(fault, InputError) for fault in faults)
    return _outcome(kept, letterhead)._replace(refused=refused)


def _records(
    scenario: Scenario, town: Town, on_map: Municipalities, options: Options, reader: CaseReader
) -> dict[str, Record | InputError]:
    """Each disease's, or why it has none. With no as-of date, all stand on the latest day."""
    choices = replace(options.choices, patients=True)
    records: dict[str, Record | InputError] = {}
    by_disease = readings_by_disease(scenario, on_map, choices, reader, options.shares_cases)
    for disease, readings in by_disease.items():
        try:
            if isinstance(readings, InputError):
                raise readings
            records[disease] = checked_record(readings, on_map, town, options.fresh, options.seed)
        except InputError as error:
            records[disease] = error
    days = {one.nowcast.as_of for one in records.values() if isinstance(one, Record)}
    if len(days) > 1:
        dated = options._replace(choices=replace(choices, as_of=max(days)))
        return _records(scenario, town, on_map, dated, reader)
    return records


def _code_in(record: Record) -> str:
    """That of the only town that the cases name."""
    towns = record.cases.towns
    return town_code(min(towns)) if len(towns) == 1 else ""


def _findings(
    scenario: Scenario, town: Town, record: Record, editions: list[Edition], options: Options
) -> BulletinFindings:
    """Those that need no other job."""
    earlier = [one for one in editions if one.as_of < sunday(record.nowcast.as_of)]
    alerts = alerts_of(record, is_dated=bool(options.choices.as_of))
    if options.shares_cases and not _are_own(record, scenario, town):
        alerts.append(shared_cases_alert())
    return BulletinFindings(
        scenario=scenario,
        town=town,
        record=record,
        seed=options.seed,
        standing=standing(record, town.people.sum()),
        earlier=[one for one in earlier if one.probable in (None, record.cases.are_probable)],
        alerts=alerts,
    )


def _are_own(record: Record, scenario: Scenario, town: Town) -> bool:
    """Whether the map's regions or its code show that the cases are this town's."""
    code = municipalities(scenario, town).code
    cases = record.cases
    by_code = {*cases.towns} == {code} or (bool(code) and not np.nansum(cases.total))
    return by_code or bool(set(record.regions) & set(town.mesh.regions))


def _fill_in(
    found: BulletinFindings, folder: OutputFolder, options: Options, with_traps: bool
) -> Exception | None:
    """Run the other jobs. Returns what stopped the first that failed."""
    ahead = _look_ahead(found, folder.path, options)
    placed = _place(found)
    in_traps = _read_traps(found, folder.stage) if with_traps else None
    back = _look_back(found, folder.path)
    return ahead or placed or in_traps or back


def _look_ahead(found: BulletinFindings, folder: Path, options: Options) -> Exception | None:
    """Fit the season and compare the plans, as far as that goes. Returns what stopped it."""
    try:
        _fit(found, folder / f"{FIT}{found.suffix}", options)
    except Exception as error:
        found.why_no_outlook = tr("The fit failed, so the rest of the season is not estimated.")
        found.notes.append(tr("The fit failed: {why}", why=_cause(error)))
        return error
    try:
        if found.outlook and found.outlook.answers and found.scenario.plans:
            found.comparison = compare(found.scenario.path, out=folder / f"{PLANS}{found.suffix}")
    except Exception as error:
        found.why_no_comparison = tr("The plans could not be run.")
        found.notes.append(tr("The plans could not be run: {why}", why=_cause(error)))
        return error
    return None


def _place(found: BulletinFindings) -> Exception | None:
    """Fill in the cases by region. Returns what stopped it, such as a faulty table of names."""
    try:
        place_cases(found)
    except InputError as error:
        found.notes.append(_cause(error))
        return error
    return None


def _read_traps(found: BulletinFindings, stage: Path) -> Exception | None:
    """Fill in the traps' catches, and write their table. Returns what stopped it."""
    if not found.scenario.traps:
        return None
    try:
        found.traps = read_own_traps(found.scenario, found.town, found.as_of)
    except Exception as error:
        found.why_no_traps = tr("The traps could not be read.")
        found.notes.append(tr("The traps could not be read: {why}", why=_cause(error)))
        return error
    found.notes += [note for note in found.traps.notes if note not in found.traps.warnings]
    write_catches(stage, found.traps.catches, found.town.mesh.regions)
    return None


def _look_back(found: BulletinFindings, folder: Path) -> Exception | None:
    """Evaluate the past measures, by the cases and by any traps. Returns what stopped it."""
    scenario = found.scenario
    town = found.town
    if found.record.cases.disease != DEFAULT:  # A vaccine is dengue's.
        others = [one for one in scenario.interventions if not isinstance(one, Vaccination)]
        scenario = scenario.model_copy(update={"interventions": others})
    try:
        if not past_interventions(scenario, town, found.as_of):
            return None
        outcomes = [as_counted(scenario, town, found.record.cases, found.record.nowcast)]
        if found.traps and found.traps.catches:
            outcomes.append(as_caught(found.traps, town, found.as_of))
        for counted in outcomes:
            out = folder / f"{EVALUATIONS[counted.outcome]}{found.suffix}"
            found.evaluations[counted.outcome] = evaluate_counted(scenario, town, counted, out)
    except Exception as error:
        found.why_no_evaluation = tr("The evaluation failed.")
        found.notes.append(tr("The evaluation failed: {why}", why=_cause(error)))
        return error
    return None


def _fit(found: BulletinFindings, folder: Path, options: Options) -> None:
    """Fill in the outlook and the fitted scenario, or else why there is none."""
    overrides = {**options.overrides, **_bring_to_the_day(found)}
    found.why_no_outlook = _why_no_fit(found)
    if found.why_no_outlook:
        return
    if found.suffix:
        overrides |= {f"parameters.{name}": None for name in OF_ONE_DISEASE}
    source = load(found.scenario.path, Scenario, overrides)
    fitted = fit_record(source, found.record, options.seed, folder)
    if not fitted.summary["converged"]:
        found.why_no_outlook = tr("The fit did not converge. Check the case file for slips.")
        return
    found.scenario = load(folder / FITTED, Scenario)
    found.outlook = _outlook(found, fitted)
    found.alerts += fitted.summary["alerts"]
    found.notes += [*fitted.summary["warnings"], *fitted.summary["notes"]]


def _bring_to_the_day(found: BulletinFindings) -> dict[str, Any]:
    """The overrides that make the scenario hold the as-of date, with plans that start after it."""
    scenario = found.scenario
    time = around(scenario.time, found.as_of)
    last = time.on(time.days - 1)
    if time != scenario.time:
        text = tr(
            "The scenario's dates do not leave room about the as-of date, so the season is taken "
            "as {first} to {last}.",
            first=time.start,
            last=last,
        )
        found.notes.append(text)
    found.scenario = scenario.model_copy(update={"time": time})
    tomorrow = found.as_of + timedelta(1)
    plans = plans_from(scenario, tomorrow, max(last - FEWEST_AHEAD, tomorrow))
    return {"time": time.model_dump(), "plans": plans, "output.figures": False}


def _why_no_fit(found: BulletinFindings) -> str:
    """Nothing, if one is worth its time."""
    if unseen_weeks(found.record) >= STALE_WEEKS:
        return tr("The rest of the season needs a newer case file.")
    history = found.record.history
    season = history.cases[max(history.week_of(found.scenario.time.start), 0) :]
    if np.nansum(season) < FEWEST_CASES:
        return tr(
            "The rest of the season needs {fewest} cases to go by, and it has {n:,.0f}.",
            fewest=FEWEST_CASES,
            n=np.nansum(season),
        )
    if np.isfinite(season[1:-1]).sum() < FEWEST_WEEKS:  # The first and the last may be broken.
        return tr("The rest of the season needs more weeks of cases to go by.")
    return ""


def _outlook(found: BulletinFindings, fitted: FitFindings) -> Outlook:
    """Of a fit that follows the cases poorly, only the pooled forecast's paths can be trusted."""
    answers = fitted.summary["outlook"]
    follows = fitted.summary["follows_cases"]
    if not (follows or answers["pooled"]):
        return Outlook(None, None, None)
    return Outlook(answers if follows else None, fitted.paths, regions_to_come(found, fitted))
