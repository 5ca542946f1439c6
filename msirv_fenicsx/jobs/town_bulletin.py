"""One town's bulletin: the other jobs in turn, each left out if it cannot be done."""

import logging
from collections.abc import Mapping, Sequence
from contextlib import suppress
from datetime import date, timedelta
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import shapely

from ..data.cases import Choices
from ..data.cases.diseases import DEFAULT
from ..data.weeks import sunday
from ..errors import ComputationError, InputError, listed
from ..evaluation.actions import past_interventions
from ..evaluation.outcomes import as_caught, as_counted
from ..gis.projection import to_degrees
from ..inference.findings import FitFindings
from ..inference.observations import FEWEST_WEEKS, LEAST_COMPLETE
from ..language import speaking, tr
from ..mesh.triangulation import Triangulation
from ..place.own_cases import read_own_cases
from ..place.own_traps import read_own_traps
from ..place.town import Town, build_town
from ..plans.standing import FEWEST_CASES
from ..report.bulletin import EVALUATIONS, FIT, PLANS, page_of
from ..report.bulletin_findings import WEEKS, BulletinFindings, Outlook, Priority
from ..report.page import REPORT, Page
from ..scenario.document import load
from ..scenario.schema import Scenario
from ..scenario.seasons import FEWEST_AHEAD, around, plans_from
from ..store import bulletins
from ..store.bulletins import BulletinRow, Edition, Kept, Ring, read_kept
from ..store.catches import write_catches
from ..store.folder import OutputFolder, is_whole, write_columns
from ..store.recovery import HISTORY
from ..text import PER
from ..weekly.level import standing
from ..weekly.quantiles import NAMES
from ..weekly.record import Record, record_from
from ..weekly.review import are_of
from .compare import compare
from .evaluate import evaluate_counted
from .fit import FITTED, fit_record

JOB = "bulletin"
STALE_WEEKS = 4  # With no count of so many last weeks, a fit would plan for the past,
LOST_WEEKS = 8  # and with none of so many, even the level would be a guess.
OLD_DAYS = 7  # Files that end so long before the as-of date get a warning.
MOST_INCIDENCE = 25_000  # In two weeks, for each PER residents. An assumed bound.
OUTLINE_DETAIL = 1 / 200  # Of a town's width, for the map of all towns.
_LOG = logging.getLogger(__name__)


class Options(NamedTuple):
    """The arguments of `bulletin` that hold for every town."""

    overrides: Mapping[str, object]
    choices: Choices
    fresh: bool
    seed: int
    shares_cases: bool = False
    """Whether a scenario of another town reads the same cases."""


class Outcome(NamedTuple):
    """A town, as the list of all towns needs it."""

    row: BulletinRow
    language: str | None = None
    outline: Sequence[Ring] = ()
    refused: bool = False
    """Whether the row's problem is one of input."""
    reused: bool = False


def town_bulletin(source: str | Path, folder: Path, options: Options) -> Outcome:
    """Write it, unless the folder has it already. Whatever fails becomes the row's problem."""
    scenario = None
    try:
        scenario = load(source, Scenario, options.overrides)
        this_week = None if options.choices.as_of else sunday(date.today())  # A file grows stale.
        inputs = bulletins.digest(scenario, options._replace(overrides={}), this_week)
        kept = read_kept(folder)
        if kept and kept.inputs == inputs and not kept.row.problem and is_whole(folder, JOB):
            return Outcome(kept.row, kept.language, kept.outline, reused=True)
        with speaking(scenario.language), OutputFolder(folder, JOB, [HISTORY, REPORT]) as held:
            return _make(scenario, held, options, inputs)
    except Exception as error:  # Even a fault of ours must not cost the other towns their turn.
        title = scenario.title if scenario else folder.name
        row = BulletinRow(town=title, as_of=options.choices.as_of, problem=_cause(error))
        if scenario and not (folder / HISTORY).exists():
            _write_cause(scenario, folder, _cause(error))
        language = scenario.language if scenario else None
        return Outcome(row, language, refused=isinstance(error, InputError))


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


def _make(scenario: Scenario, folder: OutputFolder, options: Options, inputs: str) -> Outcome:
    if not scenario.cases:
        mend = "name a file of weekly cases here, or an export of SINAN or InfoDengue."
        raise scenario.refuse(("cases",), f"a bulletin needs them: {mend}")
    town = build_town(scenario)
    record = _record(scenario, town, options)
    outline = _outline(town.mesh)
    editions = _editions(folder.path, outline, record)
    earlier = [one for one in editions if one.as_of < sunday(record.nowcast.as_of)]
    found = BulletinFindings(
        scenario=scenario,
        town=town,
        record=record,
        seed=options.seed,
        standing=standing(record, town.people.sum()),
        earlier=[one for one in earlier if one.probable in (None, record.cases.are_probable)],
        alerts=_alerts(record, town, options),
    )
    ahead = _look_ahead(found, folder.path, options)
    in_traps = _read_traps(found, folder.stage)
    back = _look_back(found, folder.path)
    fault = ahead or in_traps or back

    page_of(found).write(folder.stage)
    record.nowcast.write(folder.stage)
    quantiles = dict(zip(NAMES, found.forecast.quantiles.T, strict=True))
    write_columns(folder.stage / "forecast.csv", {"date": found.forecast.dates, **quantiles})
    row = _row(found, f"{folder.path.name}/{folder.free_name(REPORT)}", fault)
    kept = Kept(
        inputs=inputs,
        language=scenario.language,
        row=row,
        outline=outline,
        editions=bulletins.with_edition(editions, found.edition),
    )
    (folder.stage / HISTORY).write_text(kept.model_dump_json(), encoding="utf-8")
    return Outcome(row, scenario.language, outline, refused=isinstance(fault, InputError))


def _record(scenario: Scenario, town: Town, options: Options) -> Record:
    """As `forecast` reads one file, or as `fit` joins several."""
    tables, cases = read_own_cases(scenario, town, options.choices)
    record = record_from(tables, cases, options.fresh, options.seed)
    files = [table.path for table in tables]
    fortnight = np.nansum(cases.total[-2:])
    if fortnight > MOST_INCIDENCE / PER * town.people.sum():
        raise InputError(
            f"{listed(files)}: its last two weeks have {fortnight:,.0f} cases, and the town has "
            f"{town.people.sum():,.0f} people. Check the population, and that the cases are only "
            "this town's."
        )
    if len(record.history) < 2:
        raise InputError(f"{listed(files)}: a level needs two weeks of cases. Add earlier ones.")
    if (unseen := _unseen_weeks(record)) >= LOST_WEEKS:
        raise InputError(
            f"{listed(files)}: it shows nothing of the {unseen} weeks up to "
            f"{record.nowcast.as_of}. Bring a newer file, or give an earlier --as-of."
        )
    return record


def _unseen_weeks(record: Record) -> int:
    """How many of the last weeks have no count to speak of."""
    seen = record.nowcast.completeness[::-1] >= LEAST_COMPLETE
    return int(np.argmax([*seen, True]))


def _outline(mesh: Triangulation) -> list[Ring]:
    if not mesh.origin:
        return []
    land = shapely.coverage_union_all(shapely.polygons(mesh.points[mesh.cells]))
    parts = shapely.get_parts(land.simplify(OUTLINE_DETAIL * np.ptp(mesh.points, axis=0).max()))
    rings = (to_degrees(part.exterior.coords, mesh.origin) for part in parts)
    return [ring.round(4).tolist() for ring in rings]


def _editions(folder: Path, outline: list[Ring], record: Record) -> list[Edition]:
    """Those in the folder, unless they are of a town that lies elsewhere, or of another disease."""
    kept = read_kept(folder)
    if not kept:
        return []
    before = shapely.MultiPoint([point for ring in kept.outline for point in ring]).envelope
    if kept.outline and outline and not before.intersects([*map(shapely.Polygon, outline)]).any():
        raise InputError(
            f"{folder} holds the bulletins of another town, {kept.row.town}. Rename the scenario's "
            "file, or choose another --out."
        )
    disease = record.cases.disease
    # An earlier release recorded no disease: its bulletins are dengue's, or have these counts.
    held = kept.row.disease or (disease if are_of(kept.editions, record) else DEFAULT)
    if held != disease:
        raise InputError(
            f"{folder} holds the bulletins of {held}, and these cases are of {disease}. Give each "
            "disease a scenario file of its own, or choose another --out."
        )
    return kept.editions


def _alerts(record: Record, town: Town, options: Options) -> list[str]:
    """What may make even the level wrong."""
    now = record.nowcast
    alerts = [*record.cases.warnings]
    if options.shares_cases and not set(record.regions) & set(town.mesh.regions):
        text = tr(
            "A scenario of another town reads these same cases. Give each town its own file, or "
            "state its `place` under `cases`."
        )
        alerts.append(text)
    if now.whole:
        alerts += now.notes  # They say why the weeks may not be whole.
    elif not options.fresh:
        alerts += [note for note in now.notes if "--fresh" in note]
    if (unseen := _unseen_weeks(record)) >= STALE_WEEKS:
        text = tr(
            "The case file shows nothing of the last {n} weeks, so these figures carry on an "
            "earlier trend. Bring a newer file.",
            n=unseen,
        )
        alerts.append(text)
    elif (now.as_of - now.last_day).days >= OLD_DAYS:
        text = tr(
            "The cases end on {date}. Later days are estimated from the trend. Bring a newer file.",
            date=now.last_day,
        )
        alerts.append(text)
    elif not options.choices.as_of and date.today() - now.as_of >= timedelta(weeks=STALE_WEEKS):
        text = tr(
            "The case file ends on {date}, so this is no bulletin of today. Bring a newer file.",
            date=now.as_of,
        )
        alerts.append(text)
    return alerts


def _look_ahead(found: BulletinFindings, folder: Path, options: Options) -> Exception | None:
    """Fit the season and compare the plans, as far as that goes. Returns what stopped it."""
    try:
        _fit(found, folder / FIT, options)
    except Exception as error:
        found.why_no_outlook = tr("The fit failed: {why}", why=_cause(error))
        return error
    try:
        if found.outlook and found.outlook.answers and found.scenario.plans:
            found.comparison = compare(found.scenario.path, out=folder / PLANS)
    except Exception as error:
        found.why_no_comparison = tr("The plans could not be run: {why}", why=_cause(error))
        return error
    return None


def _read_traps(found: BulletinFindings, stage: Path) -> Exception | None:
    """Fill in the traps' catches, and write their table. Returns what stopped it."""
    if not found.scenario.traps:
        return None
    try:
        found.traps = read_own_traps(found.scenario, found.town, found.as_of)
    except Exception as error:
        found.why_no_traps = tr("The traps could not be read: {why}", why=_cause(error))
        return error
    found.notes += [note for note in found.traps.notes if note not in found.traps.warnings]
    write_catches(stage, found.traps.catches, found.town.mesh.regions)
    return None


def _look_back(found: BulletinFindings, folder: Path) -> Exception | None:
    """Evaluate the past measures, by the cases and by any traps. Returns what stopped it."""
    scenario = found.scenario
    town = found.town
    try:
        if not past_interventions(scenario, town, found.as_of):
            return None
        outcomes = [as_counted(scenario, town, found.record.cases, found.record.nowcast)]
        if found.traps and found.traps.catches:
            outcomes.append(as_caught(found.traps, town, found.as_of))
        for counted in outcomes:
            out = folder / EVALUATIONS[counted.outcome]
            found.evaluations[counted.outcome] = evaluate_counted(scenario, town, counted, out)
    except Exception as error:
        found.why_no_evaluation = tr("The evaluation failed: {why}", why=_cause(error))
        return error
    return None


def _fit(found: BulletinFindings, folder: Path, options: Options) -> None:
    """Fill in the outlook and the fitted scenario, or else why there is none."""
    overrides = {**options.overrides, **_bring_to_the_day(found)}
    found.why_no_outlook = _why_no_fit(found)
    if found.why_no_outlook:
        return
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
    if _unseen_weeks(found.record) >= STALE_WEEKS:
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
    paths = fitted.paths if follows or answers["pooled"] else None
    return Outlook(answers if follows else None, paths, _priorities(found, fitted))


def _priorities(found: BulletinFindings, fitted: FitFindings) -> list[Priority]:
    """The regions that have cases of their own and people, from the highest risk down."""
    names = found.town.mesh.regions
    places = [k for k, name in enumerate(names) if name in fitted.bands and found.town.people[k]]
    if len(places) < 2:
        return []
    bands = [fitted.bands[names[k]] for k in places]
    first = fitted.weeks.index(found.record.history.last) + 1
    cases = np.array([band["pred"][first : first + WEEKS].sum() for band in bands])
    people = found.town.people[places]
    shares = cases / cases.sum()
    risks = shares * people.sum() / people
    with_cases = len(fitted.summary["weeks"])
    recent = [np.nansum(band["observed"][:with_cases][-WEEKS:]) for band in bands]
    return sorted(map(Priority, places, risks, shares, recent), key=lambda one: -one.risk)


def _row(found: BulletinFindings, report: str, fault: Exception | None) -> BulletinRow:
    now = found.standing
    answers = found.outlook.answers if found.outlook else None
    return BulletinRow(
        town=found.scenario.title,
        as_of=found.as_of,
        level=now.level,
        previous_level=found.earlier[-1].level if found.earlier else None,
        population=round(found.town.people.sum()),
        fortnight_cases=round(now.cases),
        fortnight_incidence=now.incidence,
        fortnight_third_quartile=None if np.isnan(now.usual) else now.usual,
        chance_of_rise=None if np.isnan(now.rising) else now.rising,
        cases_to_come=round(answers["cases_to_come"]["median"]) if answers else None,
        report=report,
        warning=" ".join(found.alerts) or None,
        problem=_cause(fault) if fault else None,
        disease=found.record.cases.disease,
        data_until=found.record.nowcast.last_day,
        fortnight_lower_90=round(now.interval[0]),
        fortnight_upper_90=round(now.interval[1]),
    )
