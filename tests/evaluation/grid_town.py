"""A town of 5 by 4 square regions, whose counts the tests make up."""

import json
from datetime import date, timedelta

import numpy as np
import yaml

COLUMNS, ROWS = 5, 4
NAMES = [f"{letter}{row + 1}" for row in range(ROWS) for letter in "ABCDE"]
SIDE = 0.01  # Degrees.
FIRST = date(2023, 1, 1)
START = 60
"""The week in which the work begins."""
WEEKS = START + 8
TREATED = ["A1", "B1"]
BESIDE = ["C1", "A2", "B2"]
SPRAYING = {"kind": "spraying", "kill": 0.6, "start": FIRST + timedelta(weeks=START)}


def places(names):
    return [NAMES.index(name) for name in names]


def sunday(week):
    return FIRST + timedelta(weeks=week)


def corner(name):
    row, column = divmod(NAMES.index(name), COLUMNS)
    return -44 + SIDE * column, -20 + SIDE * row


def steady(each=100, weeks=WEEKS):
    """The same count in every week and region."""
    return np.full((weeks, len(NAMES)), each)


def write_cases(folder, counts):
    lines = (",".join(map(str, [sunday(week), *row])) for week, row in enumerate(counts))
    (folder / "cases.csv").write_text("\n".join([",".join(["date", *NAMES]), *lines]))


def write_town(folder, counts=None, **keys):
    """By default with a spraying of TREATED, and with equations that give no cases."""
    features = [
        {
            "type": "Feature",
            "properties": {"name": name, "people": 50_000},
            "geometry": {"type": "Polygon", "coordinates": [ring]},
        }
        for name in NAMES
        for x, y in [corner(name)]
        for east, north in [(round(x + SIDE, 6), round(y + SIDE, 6))]
        for ring in [[[x, y], [east, y], [east, north], [x, north], [x, y]]]
    ]
    (folder / "map.json").write_text(
        json.dumps({"type": "FeatureCollection", "features": features})
    )
    write_cases(folder, steady() if counts is None else counts)
    domain = {"region_field": "name", "population_field": "people", "mesh_size": 1}
    scenario = {
        "model": "host_vector",
        "time": {"start": sunday(START - 4), "days": 84, "step": 1},
        "domain": {"boundary": "map.json", **domain},
        "weather": {"temperature": 27},
        "cases": "cases.csv",
        "interventions": [SPRAYING | {"regions": TREATED}],
        **keys,
    }
    (folder / "town.yaml").write_text(yaml.safe_dump(scenario, allow_unicode=True), "utf-8")
    return folder / "town.yaml"
