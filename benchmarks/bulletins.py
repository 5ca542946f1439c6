"""How long do the bulletins of many towns take?

    python benchmarks/bulletins.py DATA [RANKS]

DATA holds `towns/`. Each town gets the scenario that `msirv init` would write for it: its outline,
its years of weekly cases and temperature, and three plans. All are in a season on the as-of date,
so all are fitted. The command runs for four of the towns, for all twelve, and for those again, on
two ranks by default. Processor time is given too, as it holds on a busy machine.
"""

import csv
import json
import resource
import subprocess
import sys
import time
from collections import defaultdict
from datetime import date
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from msirv_fenicsx.cli.console import say, table
from msirv_fenicsx.gis.boundary import read_boundary
from msirv_fenicsx.jobs.start import mesh_size

TOWNS = 12
AS_OF = date(2022, 3, 26)
MUNICIPALITIES = 5570
END = "2022-04-24"
PLANS = {
    "spraying": {"method": "outdoor_ulv", "start": "2022-03-27", "end": END, "every": 7},
    "clean-up": {"method": "community_clean_up"},
    "vaccination": {"method": "qdenga", "start": "2022-03-27", "end": END, "doses": 5000},
}


class Timing(NamedTuple):
    """In seconds."""

    wall: float
    processor: float


def read_rows(path: Path) -> list[dict[str, str]]:
    """By the header's names."""
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def scenarios(data: Path, folder: Path) -> list[Path]:
    """Of the first towns, by code, that have 100 cases or more since October."""
    weeks = defaultdict(list)
    for row in read_rows(next((data / "towns").glob("weekly*.csv"))):
        weeks[row.pop("code")].append(row)
    towns = {row["code"]: row for row in read_rows(data / "towns/seasons.csv")}
    outlines = data.resolve() / "towns/outlines.geojson"
    paths: list[Path] = []
    for code, rows in sorted(weeks.items()):
        season = (row for row in rows if "2021-10-03" <= row["date"] <= str(AS_OF))
        if sum(float(row["cases"] or 0) for row in season) < 100 or len(paths) == TOWNS:
            continue
        lines = [",".join(rows[0]), *(",".join(row.values()) for row in rows)]
        (folder / f"{code}.csv").write_text("\n".join(lines), encoding="utf-8")
        select = {"code": code}
        size = mesh_size(read_boundary(outlines, select=select))
        scenario = {
            "name": towns[code]["name"],
            "model": "host_vector",
            "mosquito_movement": "follow_people",
            "time": {"start": "2021-10-03", "days": 364},
            "domain": {"boundary": str(outlines), "select": select, "mesh_size": size},
            "regions": {"town": {"population": towns[code]["population"]}},
            "weather": {"temperature": f"{code}.csv"},
            "cases": f"{code}.csv",
            "parameters": {"importation": 1e-5},
            "plans": PLANS,
        }
        paths.append(folder / f"{code}.yaml")
        paths[-1].write_text(json.dumps(scenario, ensure_ascii=False), encoding="utf-8")
    return paths


def timed(paths: list[Path], out: Path, ranks: str, as_of: date = AS_OF) -> Timing:
    """One run of the command."""
    programs = Path(sys.executable).parent
    launcher = [programs / "mpirun", "-n", ranks, programs / "msirv"]
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    start = time.perf_counter()
    command = [*launcher, "bulletin", *paths, "--as-of", as_of, "--out", out]
    subprocess.run([*map(str, command)], check=True, capture_output=True)
    wall = time.perf_counter() - start
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return Timing(wall, after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime)


def main(data: str, ranks: str = "2") -> None:
    """Print each run, and what all of Brazil would take at that pace."""
    with TemporaryDirectory() as scratch:
        folder = Path(scratch)
        paths = scenarios(Path(data), folder)
        runs = {
            "4": (4, timed(paths[:4], folder / "few", ranks)),
            f"{TOWNS}": (TOWNS, every := timed(paths, folder / "all", ranks)),
            f"{TOWNS}, again": (TOWNS, timed(paths, folder / "all", ranks)),
        }
        fitted = sum(bool(row["cases_to_come"]) for row in read_rows(folder / "all/bulletins.csv"))
    table(
        ["towns", "wall, s", "processor, s", "processor, s a town"],
        [
            [name, f"{run.wall:.0f}", f"{run.processor:.0f}", f"{run.processor / count:.1f}"]
            for name, (count, run) in runs.items()
        ],
    )
    hours = MUNICIPALITIES * every.processor / TOWNS / 3600
    say(f"{fitted} of {TOWNS} were fitted. {MUNICIPALITIES:,} would take {hours:.0f} core-hours.")


if __name__ == "__main__":
    main(*sys.argv[1:])
