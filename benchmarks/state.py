"""How long do the bulletins of a state's 92 towns take, from one list?

    python benchmarks/state.py DATA [AS_OF] [RANKS]

DATA holds `brazil/`. The list has a row for each real case of Alagoas from 2015 to
the as-of date, with invented days, delays, ages and outcomes. A town is the land nearest to its
real point, and picks its cases by its map's code. Every town with enough cases is fitted. There
are no plans: `bulletins.py` times those.
"""

import csv
import gzip
import json
import sys
from datetime import date, timedelta
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import shapely
from bulletins import read_rows, timed

from msirv_fenicsx.cli.console import say
from msirv_fenicsx.gis.boundary import read_boundary
from msirv_fenicsx.jobs.start import mesh_size

STATE = "27"
TOWNS = 92  # As many as Rio de Janeiro state has, whose cases DATA lacks.
REACH = 0.2  # Degrees from its point, beyond which no town has land.
TEMPERATURES = [27, 27, 26, 25, 23, 22, 21, 22, 23, 24, 25, 26]
COLUMNS = "DT_SIN_PRI", "DT_DIGITA", "ID_MN_RESI", "CLASSI_FIN", "NU_IDADE_N", "HOSPITALIZ"


def write_list(data: Path, path: Path, as_of: date) -> int:
    """Returns its number of rows."""
    rng = np.random.default_rng(0)
    rows = []
    with gzip.open(data / "brazil/weekly_2015-2022.csv.gz", "rt") as file:
        for week in csv.DictReader(file):
            for _ in range(int(week["cases"]) if week["code"].startswith(STATE) else 0):
                onset = date.fromisoformat(week["date"]) + timedelta(int(rng.integers(7)))
                entered = onset + timedelta(int(rng.gamma(2, 5)))
                admitted = 1 if rng.random() < 0.04 else 2
                if entered <= as_of:
                    rows.append(
                        [onset, entered, week["code"][:6], 10, rng.integers(4001, 4090), admitted]
                    )
    with path.open("w", newline="") as file:
        csv.writer(file).writerows([COLUMNS, *rows])
    return len(rows)


def write_scenarios(data: Path, folder: Path) -> list[Path]:
    """One for each of the first towns, all with one map and one list."""
    towns = read_rows(data / "brazil/municipalities.csv")
    towns = [town for town in towns if town["code"].startswith(STATE)][:TOWNS]
    points = shapely.points([(float(town["lon"]), float(town["lat"])) for town in towns])
    cells = shapely.voronoi_polygons(shapely.MultiPoint(points), ordered=True).geoms
    features = [
        {
            "type": "Feature",
            "properties": {"CD_MUN": town["code"]},
            "geometry": cell.intersection(point.buffer(REACH)).__geo_interface__,
        }
        for town, point, cell in zip(towns, points, cells, strict=True)
    ]
    land = folder / "state.geojson"
    land.write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    paths = []
    for town in towns:
        size = mesh_size(read_boundary(land, select=town["code"]))
        scenario = {
            "name": town["name"],
            "model": "host_vector",
            "mosquito_movement": "follow_people",
            "time": {"start": "2014-10-05", "days": 364},
            "domain": {"boundary": land.name, "select": town["code"], "mesh_size": size},
            "regions": {"town": {"population": town["population"]}},
            "weather": {"temperature": TEMPERATURES},
            "cases": "state.csv",
        }
        paths.append(folder / f"{town['code']}.yaml")
        paths[-1].write_text(json.dumps(scenario, ensure_ascii=False), encoding="utf-8")
    return paths


def main(data: str, as_of: str = "2022-05-14", ranks: str = "2") -> None:
    """Print the time of one run of the command."""
    day = date.fromisoformat(as_of)
    with TemporaryDirectory() as scratch:
        folder = Path(scratch)
        cases = write_list(Path(data), folder / "state.csv", day)
        run = timed(write_scenarios(Path(data), folder), folder / "out", ranks, day)
        rows = read_rows(folder / "out/bulletins.csv")
        fitted = len([*folder.glob("out/*/fit/fit.json")])
    say(f"{len(rows)} towns from {cases:,} rows; {fitted} were fitted.")
    say(f"{run.wall:.0f} s on {ranks} ranks, and {run.processor:.0f} s of processor time.")


if __name__ == "__main__":
    main(*sys.argv[1:])
