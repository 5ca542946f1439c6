"""A town's files, in a folder. One that is there already is used as it is."""

import csv
import io
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from ..data.credits import Credit, read_credits, save_fetched
from ..errors import ComputationError
from ..gis.boundary import Boundary, read_boundary
from ..gis.features import read_features
from ..gis.projection import to_degrees
from . import census, ibge, infodengue, weather
from .client import Absent, Fetched, Unavailable
from .ibge import Municipality

SAME_PEOPLE = 0.02  # The share by which two counts of one census may differ without a note.


@dataclass
class Gathering:
    """Files are named for the town and the dates, so that none can be taken for another's."""

    record: Path
    """The file of credits, beside which the others go."""
    town: Municipality
    disease: str
    first: date
    last: date
    notes: list[str] = field(default_factory=list)
    _faults: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        stem = self.town.slug
        # Of a season that goes on, next week's files are others.
        span = f"{self.first}_{min(self.last, date.today())}"
        self.outline = self.record.with_name(f"{stem}-outline.geojson")
        self.neighbourhoods = self.record.with_name(f"{stem}-neighbourhoods.geojson")
        self.people = self.record.with_name(f"{stem}-people-{self.last.year}.csv")
        self.cases = self.record.with_name(f"{stem}-{self.disease}-{span}.csv")
        self.weather = self.record.with_name(f"{stem}-weather-{span}.csv")
        if self.record.exists():
            read_credits(self.record)  # A broken one is refused before anything is fetched.

    def gather(self, service: str, wait_for_census: bool) -> None:
        """Fetch all that can be had; then name whatever could not.

        A failure of the census is a fault with `wait_for_census`. Without, the town is one region.
        """
        with self._or_bring(self.outline, "its boundary, as GeoJSON"):
            if self._lacks(self.outline):
                got = ibge.outline(self.town)
                self._save(self.outline, got.value, got, ibge.CREDIT)
        waiting = False  # The people and the place of the weather depend on the neighbourhoods.
        if self.outline.exists() and self._lacks(self.neighbourhoods):
            try:
                self._neighbourhoods()
            except Unavailable as fault:
                self._without_census(fault, wait_for_census)
                waiting = wait_for_census
        with self._or_bring(
            self.people, f"the lines 'region,population' and '{self.town.name},NUMBER'"
        ):
            if not waiting and not self.neighbourhoods.exists() and self._lacks(self.people):
                self._people()
        with self._or_bring(self.cases, "weekly cases, such as an export of TabNet or SINAN"):
            if self._lacks(self.cases):
                got = infodengue.cases(self.town, self.disease, self.first, self.last)
                self._save(self.cases, got.value, got, infodengue.CREDIT)
        with self._or_bring(self.weather, "daily temperature and rainfall, such as INMET's"):
            if not waiting and self.outline.exists() and self._lacks(self.weather):
                self._weather(list(dict.fromkeys([service, "nasa-power"])))
        if self._faults:
            raise ComputationError(
                "\n".join([*self._faults, "What was fetched is kept. Run the same command again."])
            )

    @contextmanager
    def _or_bring(self, path: Path, what: str) -> Iterator[None]:
        try:
            yield
        except Unavailable as fault:
            self._faults.append(f"{fault}. Try later, or bring {what}, in the file {path}.")

    def _lacks(self, path: Path) -> bool:
        if path.exists():
            self.notes.append(f"{path.name} was there already, and is used as it is.")
        return not path.exists()

    def _save(
        self, path: Path, content: bytes, source: Fetched[Any], credit: tuple[str, str]
    ) -> None:
        entry = Credit(*credit, source.address, source.day.isoformat())
        save_fetched(self.record, path, content, entry)

    def _people(self) -> None:
        got = ibge.people(self.town, (self.first + (self.last - self.first) / 2).year)
        year, count = got.value
        text = io.StringIO()
        writer = csv.writer(text, lineterminator="\n")
        writer.writerows([("region", "population"), (self.town.name, count)])
        publisher, link = ibge.CREDIT
        self._save(self.people, text.getvalue().encode(), got, (f"{publisher}, {year}", link))

    def _without_census(self, fault: Unavailable, wait: bool) -> None:
        if wait:
            self._faults.append(
                f"{fault}, so its neighbourhoods are not known. Try later, or start it as one "
                f"region, with --town {self.town.code}."
            )
        else:
            self.notes.append(
                f"{fault}, so the town is one region. For its neighbourhoods, remove the scenario "
                f"and {self.weather.name} later, and run the same command again."
            )

    def _neighbourhoods(self) -> None:
        try:
            got = census.neighbourhoods(self.town)
        except Absent as fault:
            self.notes.append(
                f"{fault} for the neighbourhoods of {self.town.state}, so a town there is one "
                "region."
            )
            return
        if len(got.value) <= 1:
            self.notes.append(f"IBGE has no neighbourhoods of {self.town}, so it is one region.")
            return
        people = ibge.census_people(self.town)
        land = shapely.union_all(shapely.make_valid(read_features(self.outline).geometries))
        areas = census.with_the_rest(got.value, land, people)
        if withheld := [name for name, area in areas.items() if area.people is None]:
            self.notes.append(
                f"The census withholds the people of {', '.join(withheld)}; 0 stands in."
            )
        counted = sum(area.people or 0 for area in areas.values())
        if abs(counted / people - 1) > SAME_PEOPLE:
            self.notes.append(
                f"The neighbourhoods have {counted:,} people, and the town {people:,}."
            )
        credit = f"{ibge.CREDIT[0]}, Censo {ibge.CENSUS}", ibge.CREDIT[1]
        self._save(self.neighbourhoods, census.as_geojson(areas), got, credit)

    def land(self) -> Boundary:
        """The neighbourhoods if there are any, or else the outline."""
        if self.neighbourhoods.exists():
            return read_boundary(
                self.neighbourhoods, region_field="name", population_field="people"
            )
        return read_boundary(self.outline)

    def _middle(self) -> tuple[float, float]:
        """Of the neighbourhoods' people; or else, of the land."""
        land = self.land()
        centres = shapely.get_coordinates(shapely.centroid([*land.shapes.values()]))
        weights = [
            1e-9 + land.populations.get(name, 0) * (name != census.REST) for name in land.shapes
        ]
        assert land.origin
        longitude, latitude = to_degrees(np.average(centres, 0, weights)[None], land.origin)[0]
        return longitude, latitude

    def _weather(self, names: list[str]) -> None:
        faults = []
        point = self._middle()
        for service in (weather.SERVICES[name] for name in names):
            try:
                got = weather.daily(service, point, self.first, self.last)
            except Unavailable as fault:
                faults.append(str(fault))
                continue
            table, version = got.value
            credit, link = service.credit
            self._save(
                self.weather, table, got, (credit + f", API {version}" * bool(version), link)
            )
            self.notes += [f"{fault}, so the weather is {service.name}'s." for fault in faults]
            if service.name == "Open-Meteo":
                self.notes.append(
                    "Open-Meteo is free for non-commercial use only; --weather nasa-power is free "
                    "for any."
                )
            return
        raise Unavailable(", and ".join(faults))
