"""The tables and the map file of a town's bulletin."""

from pathlib import Path

import numpy as np

from ..place.outlines import region_shapes
from ..place.region_fields import region_codes, town_codes
from ..report.bulletin_findings import BulletinFindings, TownFindings
from ..store.bulletins import BulletinRow
from ..store.folder import write_columns
from ..store.geojson import write_geojson
from ..weekly.priorities import ranked, within_a_day
from ..weekly.quantiles import NAMES, with_interval

REGIONS = "regions.geojson"


def write_weeks(stage: Path, found: BulletinFindings) -> None:
    """A disease's nowcast and forecast."""
    found.record.nowcast.write(stage, f"nowcast{found.suffix}.csv")
    quantiles = dict(zip(NAMES, found.forecast.quantiles.T, strict=True))
    columns = {"date": found.forecast.dates, **quantiles}
    write_columns(stage / f"forecast{found.suffix}.csv", columns)


def write_regions(stage: Path, findings: TownFindings) -> None:
    """Each region with its codes and this week's figures. It has no age and no outcome."""
    lead = findings.diseases[0]
    scenario, town = lead.scenario, lead.town
    names = town.mesh.regions
    of_towns = town_codes(scenario, town)
    codes, _ = region_codes(scenario, town)
    if not codes and len(set(of_towns.values())) == len(names):  # The regions are municipalities.
        codes = of_towns
    districts = findings.districts.of_region
    columns: dict[str, list] = {
        "name": [*names],
        "code": [codes.get(name) for name in names],
        "town_code": [of_towns.get(name) or findings.code or None for name in names],
        "district": [districts.get(name) for name in names],
        "population": _whole(town.people),
        "as_of": [lead.as_of.isoformat()] * len(names),
        "rank": [None] * len(names),
        "within_a_crew_day": [None] * len(names),
    }
    if regional := findings.regional:
        reached = within_a_day(regional.to_come, town.people, lead.residents_a_day)
        order = ranked(regional.to_come, town.people, lead.residents_a_day)
        for rank, place in enumerate(order.tolist(), start=1):
            columns["rank"][place] = rank
            columns["within_a_crew_day"][place] = round(float(reached[place]), 2)
    for found in findings.diseases:
        disease = found.record.cases.disease
        columns[f"{disease}_town_level"] = [found.standing.level] * len(names)
        if found.regional:
            lower, median, upper = with_interval(found.regional.to_come)
            columns[f"{disease}_recent"] = _whole(found.regional.recent)
            columns[f"{disease}_expected"] = _whole(median)
            columns[f"{disease}_lower_90"] = _whole(lower)
            columns[f"{disease}_upper_90"] = _whole(upper)
    rows = [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]
    write_geojson(stage / REGIONS, region_shapes(scenario, town), rows)


def _whole(counts: np.ndarray) -> list[int | None]:
    return [round(count) if np.isfinite(count) else None for count in counts.tolist()]


def row_of(found: BulletinFindings, report: str, problem: str | None) -> BulletinRow:
    """For bulletins.csv."""
    now = found.standing
    answers = found.outlook.answers if found.outlook else None
    chance_of_next = found.staging.chance_of_next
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
        problem=problem,
        disease=found.record.cases.disease,
        data_until=found.record.nowcast.last_day,
        fortnight_lower_90=round(now.interval[0]),
        fortnight_upper_90=round(now.interval[1]),
        stage=found.staging.stage,
        chance_of_next_stage=None if np.isnan(chance_of_next) else chance_of_next,
        fortnight_notified=None if np.isnan(now.notified) else round(now.notified),
    )
