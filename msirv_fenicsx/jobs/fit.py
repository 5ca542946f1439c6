"""`fit`: a scenario fitted to reported cases."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ..data.cases import Cases, choose, parse_day
from ..data.cases.neighbourhoods import NAMES_HEADER, TypedName
from ..data.choices import Columns, check_seed
from ..errors import listed
from ..fitted.source import notes_on_source, of_disease, unfitted
from ..inference.findings import Fit, FitFindings
from ..inference.fitting import fit_cases, standing_on
from ..inference.observations import Observations, observe
from ..inference.placed import Placed, on_the_map
from ..inference.pooling import with_pooled_forecast
from ..language import speaking, tr
from ..limits import enforce
from ..place.own_cases import read_own_cases
from ..place.problem import Problem, problem_of
from ..place.town import CITY
from ..runtime.parallel import Progress, on_root, world
from ..scenario.document import Overrides, load
from ..scenario.fitted import Fitted
from ..scenario.plans import Plan
from ..scenario.schema import Scenario
from ..store.folder import FORMAT, OutputFolder, write_columns, write_csv, write_json
from ..store.refit import carried_plans, checksums_of, keep_edits
from ..store.scenarios import checksum, write_scenario
from ..store.shared import folder_for
from ..weekly.nowcasting.nowcast import Nowcast
from ..weekly.quantiles import NAMES
from ..weekly.record import Record, record_from

FITTED = "fitted.yaml"
SUMMARY = "fit.json"
TYPED_NAMES = "neighbourhoods.csv"
FILES = ("fit.csv", SUMMARY, FITTED, "nowcast.csv", "report.html")
HEADING = """The best fit. `msirv run` takes it as it stands; `msirv compare` takes the draws.
Plans and the factors under `fitted` may be edited. To edit a name in `draws`, remove it there."""


class _Reported(NamedTuple):
    """The case files, from as they were read to as they are fitted."""

    cases: Cases
    now: Nowcast
    names: tuple[TypedName, ...]
    data: Observations


type _Reader = Callable[[Problem], tuple[Record, Placed]]
"""Gives the cases and their nowcast, and the same cases on the problem's map."""


def fit(
    scenario: str | Path,
    overrides: Overrides = (),
    out: str | Path | None = None,
    *,
    cases: str | Path | Sequence[str | Path] | None = None,
    until: date | str | None = None,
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
    progress: Progress | None = None,
) -> Fit:
    """Fit a scenario to reported cases.

    Args:
        scenario: Its path, or its bundled name. A fitted one counts as the one that was fitted.
        overrides: Dotted keys, as a mapping or as "KEY=VALUE" texts.
        out: The folder for the tables, fitted.yaml and the report. With None, nothing is written.
        cases: One or more files of weekly cases, or case exports; by default, the scenario's.
        until: Fit only the weeks that end by this date, and score the rest.
        as_of: Use no case, entry or weather of a later day.
        fresh: Whether plain counts are still being typed in.
        place, disease: What to take from a file of several.
        column: The name of the counts or the dates; or names by role, as {"onset": "INI_SIN"}.
        iso_weeks: Whether its weeks are those of ISO 8601.
        probable: Whether to leave out the notifications that were discarded.
        sparse, cumulative: Whether a table has rows only for weeks with cases, or running totals.
        seed: Of the random numbers.
        progress: Called with the rounds done, and the rounds expected.

    Example:
        fit("town.yaml", cases="cases.csv", out="fit").summary["parameters"]["capacity"]
    """
    last_fitted = parse_day(until, "--until")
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
    source = load(scenario, Scenario, overrides)
    instead = [*map(Path, [cases] if isinstance(cases, str | Path) else cases or ())]
    if not (instead or source.cases):
        raise source.refuse(("cases",), "name the file of cases here, or with --cases.")

    def read(problem: Problem) -> tuple[Record, Placed]:
        tables, own = read_own_cases(source, problem.town, choices, instead)
        placed = on_the_map(own, problem.scenario, problem.town)
        if np.isnan(own.total).all():  # Every week lacks some region.
            own = replace(own, total=placed.totals)
        return record_from(tables, own, fresh, seed), placed

    named = source.model_copy(update={"cases": None}) if instead else source
    found = _fit(named, choices.as_of, read, seed, out, last_fitted, progress)
    weeks = slice(len(found.summary["weeks"]))
    return Fit(found.bands_in(weeks), found.summary)


def fit_record(source: Scenario, record: Record, seed: int, out: Path) -> FitFindings:
    """As `fit`, to cases that are read already, and with all that it found."""

    def read(problem: Problem) -> tuple[Record, Placed]:
        return record, on_the_map(record.cases, problem.scenario, problem.town)

    return _fit(source, record.nowcast.as_of, read, seed, out)


def _fit(
    source: Scenario,
    as_of: date | None,
    read: _Reader,
    seed: int,
    out: str | Path | None,
    until: date | None = None,
    progress: Progress | None = None,
) -> FitFindings:
    problem = problem_of(_to_fit(source, as_of))
    comm = world()
    with speaking(source.language):
        reported = on_root(comm, lambda: _observed(problem, *read(problem), seed, until))
        disease = reported.cases.named_disease
        problem = problem._replace(scenario=of_disease(problem.scenario, disease))
        problem = standing_on(problem, reported.data, looks_ahead=bool(until))
        with folder_for(out, "fit", FILES) as folder:
            notes = notes_on_source(source) + _on_names(reported.names, folder)
            if folder:
                plans, on_folder = on_root(comm, lambda: _take_over(folder.path, problem))
                problem = problem.changed(plans=plans)
                notes += on_folder
            found = _fit_keeping_the_best(problem, reported.data, seed, folder, progress)
            found = replace(found, summary=_summary(found, reported, notes))
            if folder:
                on_root(comm, lambda: _write(folder, problem, found, reported))
    return found


def _to_fit(source: Scenario, as_of: date | None) -> Scenario:
    """As its user stated it, with no weather after the as-of date."""
    days = source.time.days
    too_long = str(source.refuse(("time", "days"), f"this makes a fit of {days:,} days"))
    enforce("FIT_DAYS", days, too_long, "Fit a season or two, as earlier years are read anyway")
    given_plans = source.fitted.given_plans if source.fitted else None
    if given_plans is None:
        given_plans = checksums_of(source.plans)
    fitted = Fitted(reporting=1, weather_until=as_of, given_plans=given_plans)
    return unfitted(source).model_copy(update={"fitted": fitted})


def _observed(
    problem: Problem, record: Record, placed: Placed, seed: int, until: date | None
) -> _Reported:
    cases = record.cases
    names = listed(receipt.file for receipt in cases.receipts)
    data = observe(names, cases, placed, record.nowcast, problem.scenario.time, until)
    data = with_pooled_forecast(problem, data, record, seed)
    return _Reported(cases, record.nowcast, placed.names, data)


def _on_names(names: Sequence[TypedName], folder: OutputFolder | None) -> list[str]:
    if not folder or all(name.match or not name.cases for name in names):
        return []
    text = tr(
        "{file} has every typed name. Fill in its column `match` in a copy, and name that in the "
        "scenario under `neighbourhoods`.",
        file=TYPED_NAMES,
    )
    return [text]


def _take_over(folder: Path, problem: Problem) -> tuple[dict[str, Plan], list[str]]:
    """The plans to go on with in a folder that may hold an earlier fit, and notes on that one."""
    notes = _keep_edits(folder)
    plans, on_plans = carried_plans(problem, folder / FITTED)
    results = {"compare": "comparison.csv", "target": "target.csv"}
    if jobs := [f"`msirv {job}`" for job, name in results.items() if (folder / name).exists()]:
        text = tr(
            "This folder's results of {jobs} are older than this fit. Make them again.",
            jobs=listed(jobs),
        )
        on_plans.append(text)
    return plans, notes + on_plans


def _keep_edits(folder: Path) -> list[str]:
    return keep_edits(folder / FITTED, folder / TYPED_NAMES, folder / SUMMARY)


def _fit_keeping_the_best(
    problem: Problem,
    data: Observations,
    seed: int,
    folder: OutputFolder | None,
    progress: Progress | None,
) -> FitFindings:
    """While it runs, the folder has the best run so far. A finished fit there stays whole."""
    kept: list[Path] = []

    def keep(best: Scenario) -> None:
        if folder:
            name = "fitted-so-far.yaml" if (folder.path / "fit.csv").exists() else FITTED
            with folder.ahead(name) as draft:
                write_scenario(draft, best, "The best run of an unfinished fit.", folder.path)
            kept.append(folder.path / name)

    try:
        return fit_cases(problem, data, seed, keep, progress)
    except KeyboardInterrupt as stop:
        if not kept:
            raise
        raise type(stop)(f"Interrupted. The best run so far is in {kept[-1]}.") from None


def _summary(found: FitFindings, reported: _Reported, notes: list[str]) -> dict[str, Any]:
    now = reported.now
    summary = {"format": FORMAT, **found.summary, "notes": [*found.summary["notes"], *notes]}
    summary["disease"] = reported.cases.disease
    if not now.whole and now.weeks[-1] in found.weeks:
        newest = dict(zip(NAMES, now.quantiles[-1].tolist(), strict=True))
        summary["nowcast"] = {"date": now.weeks[-1].isoformat(), **newest}
    return summary


def _write(folder: OutputFolder, problem: Problem, found: FitFindings, reported: _Reported) -> None:
    from ..report.fit import write

    stage = folder.stage
    summary = dict(found.summary)
    if reported.names:
        write_csv(stage / TYPED_NAMES, NAMES_HEADER, reported.names)
        summary["checksums"] = {TYPED_NAMES: checksum((stage / TYPED_NAMES).read_bytes())}
    write_json(stage / SUMMARY, summary)
    write_scenario(stage / FITTED, found.scenario, HEADING, folder.path)
    reported.now.write(stage)
    with_cases = len(reported.data.weeks)
    _write_bands(stage / "fit.csv", found, slice(with_cases))
    if with_cases < len(found.weeks):
        _write_bands(stage / "outlook.csv", found, slice(with_cases, None))
    if found.reproduction:
        write_columns(stage / "reproduction.csv", {"date": found.weeks, **found.reproduction})
    if found.risks:
        write_columns(stage / "risk.csv", {"region": problem.town.mesh.regions, **found.risks})
    write(stage, problem, found, reported.cases, reported.now)
    _keep_edits(folder.path)  # They may have been edited while the fit ran.


def _write_bands(path: Path, found: FitFindings, weeks: slice) -> None:
    """A row for each week and place."""
    dates = found.weeks[weeks]
    bands = found.bands_in(weeks)
    columns: dict[str, Iterable[object]] = {
        "date": [day for day in dates for _ in bands],
        "region": [*bands] * len(dates),
    }
    for name in bands[CITY]:
        columns[name] = np.column_stack([band[name] for band in bands.values()]).ravel()
    write_columns(path, columns)
