"""`init`: from a town's name, or a state's, to scenarios that are ready to fit and kept fresh."""

import json
from collections.abc import Callable
from datetime import date, timedelta
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ..data.cases import parse_day, read_cases
from ..data.credits import write_credits
from ..data.places.population import read_population
from ..data.weather.reading import read_weather
from ..data.weeks import sunday
from ..errors import ComputationError, InputError
from ..gis.boundary import Boundary
from ..runtime.atomic import replacing
from ..runtime.parallel import Progress
from ..scenario import template
from ..scenario.document import Document
from ..scenario.seasons import YEAR, season_end, season_start
from ..sources.client import Unavailable, politely
from ..sources.gathering import Gathering
from ..sources.ibge import Municipality, find, towns_of
from ..sources.updating import update
from ..text import read_text

SHORTEST = timedelta(27)  # Four weeks, for a fit.
FARTHEST = timedelta(2 * 365)  # An end further ahead is a slip.
CAMPAIGN = timedelta(weeks=4)  # How long the example plans last, and how early they start.
FEWEST_CELLS = 2000
MOST_CELLS = 8000
FINEST_KM = 0.1


def season(first: str | None, last: str | None, today: date) -> tuple[date, date]:
    """With no dates, the current season, from October to its end."""
    begin = parse_day(first, "--from")
    end = parse_day(last, "--to")
    end = end or (begin + YEAR if begin else season_end(today))
    begin = begin or season_start(end, today)
    if min(end, today) - begin < SHORTEST:
        raise InputError(
            f"--from {begin} --to {end}: a season needs four weeks that have passed. Give an "
            "earlier --from."
        )
    if end > today + FARTHEST:
        raise InputError(f"--to {end} is over two years ahead. Give an earlier date.")
    return begin, end


def mesh_size(land: Boundary) -> float:
    """For some 2,000 triangles, or up to 8,000 where the regions are small."""
    areas = np.array([shape.area for shape in land.shapes.values()])
    unit_triangles = areas.sum() / (np.sqrt(3) / 4)
    fine = np.sqrt(unit_triangles / MOST_CELLS)
    coarse = np.sqrt(unit_triangles / FEWEST_CELLS)
    half_a_region = np.sqrt(np.median(areas)) / 2
    return float(f"{max(np.clip(half_a_region, fine, coarse), FINEST_KM):.2g}")


def _quoted(text: object) -> str:
    return json.dumps(text.name if isinstance(text, Path) else text, ensure_ascii=False)


def _plan_start(files: Gathering) -> date:
    """Next week; or in a past season, four weeks before a quarter of its cases had come."""
    cases = read_cases(files.cases)
    inside = [files.first <= week <= files.last for week in cases.weeks]
    so_far = np.nancumsum(cases.total * inside)
    if not so_far[-1]:
        files.notes.append(
            f"{files.cases.name} has no case in these weeks, so there is nothing to fit."
        )
    if (next_week := sunday(date.today()) + timedelta(7)) < files.last:
        return next_week
    day = cases.weeks[np.searchsorted(so_far, so_far[-1] / 4)] - CAMPAIGN
    return max(min(day, files.last - CAMPAIGN), files.first)


def _scenario(path: Path, files: Gathering) -> str:
    land = files.land()
    town = files.town
    if land.populations:
        keys = {
            "boundary": files.neighbourhoods,
            "region_field": "name",
            "population_field": "people",
        }
        people = land.populations
        regions = ""
        files.notes.append(
            "InfoDengue has no neighbourhoods, so the fit takes them all as alike. To tell them "
            "apart, name under `cases` a SINAN export with the columns DT_SIN_PRI and NM_BAIRRO."
        )
    else:
        keys = {"boundary": files.outline, "population_table": files.people}
        people = read_population(files.people, [town.name])[0]
        regions = f"regions: {{{_quoted(town.name)}: {{}}}}\n"
        files.notes.append(
            "InfoDengue has no neighbourhoods either. To fit some, bring their map, and a SINAN "
            "export with the columns DT_SIN_PRI and NM_BAIRRO."
        )
    last = files.last
    if (known := read_weather([files.weather], "temperature").end) < last:
        files.notes.append(f"The weather ends on {known}. After it, runs take the place's usual.")
    begin = _plan_start(files)
    return template.filled(
        "town.yaml",
        file=_quoted(path),
        name=_quoted(f"{town}: {files.disease}"),
        first=files.first,
        days=(last - files.first).days + 1,
        land="\n".join(f"  {key}: {_quoted(value)}" for key, value in keys.items()),
        size=mesh_size(land),
        regions=regions,
        weather=_quoted(files.weather),
        cases=_quoted(files.cases),
        credits=_quoted(files.record),
        plans=template.example_plans(sum(people.values()), begin, min(begin + CAMPAIGN, last)),
    )


class Asked(NamedTuple):
    """The options of `init` that hold for every town."""

    first: str | None
    last: str | None
    disease: str
    weather: str


def start_town(path: Path, town: str, asked: Asked) -> list[str]:
    """Fetch a town's files, and write its scenario beside them. Returns notes for the user."""
    dates = season(asked.first, asked.last, date.today())
    try:
        found = find(town)
    except Unavailable as fault:
        raise ComputationError(
            f"{fault}. Try later, or bring the town's map: msirv init {path} --boundary FILE."
        ) from None
    return _start(path, found, dates, asked, wait_for_census=False)


def _start(
    path: Path, town: Municipality, dates: tuple[date, date], asked: Asked, wait_for_census: bool
) -> list[str]:
    files = Gathering(path.with_name(f"{path.stem}-sources.json"), town, asked.disease, *dates)
    files.gather(asked.weather, wait_for_census)
    if not files.record.exists():
        write_credits(files.record, {})
    if asked.disease != "dengue":
        files.notes.append(f"The model's rates are those of dengue, and not of {asked.disease}.")
    with replacing(path) as draft:
        draft.write_text(_scenario(path, files), "utf-8")
    return files.notes


class Done(NamedTuple):
    """What came of many scenarios. One's fault does not stop the others."""

    scenarios: int
    notes: list[str]
    faults: list[str]


def start_state(folder: Path, state: str, asked: Asked, progress: Progress) -> Done:
    """A scenario for each municipality that the folder has none of."""
    dates = season(asked.first, asked.last, date.today())
    try:
        towns = {folder / f"{town.slug}.yaml": town for town in towns_of(state)}
    except Unavailable as fault:
        raise ComputationError(f"{fault}. Try later.") from None

    def start(path: Path) -> tuple[list[str], list[str]]:
        if path.exists():
            return [], []
        # Later runs skip a scenario, so none is written while its neighbourhoods are in doubt.
        return _start(path, towns[path], dates, asked, wait_for_census=True), []

    return _for_each([*towns], start, progress)


def update_files(path: Path, progress: Progress) -> Done:
    """Of a scenario, or of each in a folder. No scenario is changed."""
    paths = sorted(path.glob("*.yaml")) if path.is_dir() else [path]
    if not (paths and path.exists()):
        raise InputError(
            f"{path}: there is no scenario to update. Start one with --town or --state."
        )
    if not path.is_dir():
        return Done(1, *update(_record_of(path)))
    return _for_each(paths, lambda scenario: update(_record_of(scenario)), progress)


def _record_of(scenario: Path) -> Path:
    """The scenario is not checked, as a file that it names may have been removed to be fetched."""
    keys = Document(scenario).parse(read_text(scenario))
    if not (isinstance(keys, dict) and isinstance(keys.get("credits"), str)):
        raise InputError(
            f"{scenario} names no `credits`, so none of its files is known to have been fetched. "
            "Replace them yourself."
        )
    return scenario.parent / keys["credits"]


def _for_each(
    paths: list[Path], job: Callable[[Path], tuple[list[str], list[str]]], progress: Progress
) -> Done:
    """The `job` gives notes and faults."""
    done = Done(len(paths), [], [])
    with politely():
        for number, path in enumerate(paths):
            progress(number, len(paths))
            try:
                notes, faults = job(path)
            except (InputError, ComputationError) as error:
                notes = []
                faults = [f"{path.name}: {str(error).splitlines()[0]}"]
            done.notes.extend(note for note in notes if note not in done.notes)
            done.faults.extend(faults)
    return done
