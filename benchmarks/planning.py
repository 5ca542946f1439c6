"""How long does a planner wait, from a city's cases to a placing?

    python benchmarks/planning.py DATA [--as-of DATE] [--ranks 2]

DATA holds `recife/`. A year of its 94 neighbourhoods is fitted as of a day; three plans from that
day on are compared; and a clean-up is placed for a fifth of the people. Then four trucks get a
calendar of twelve weeks. Each is a whole command, with its files, figures and page. Run it twice on
a new machine, as the first run compiles. It exits 1 if the first three take over 150 times the
import that any DOLFINx program pays.
"""

import argparse
import json
import sys
from datetime import date, timedelta
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from scale import BIN, measure

from msirv_fenicsx.cli.console import table

CASES = "dengue_by_bairro_wide_2013-2022.csv"
PEOPLE = 300_000
CAMPAIGN = timedelta(weeks=12)
MOST_IMPORTS = 150


def scenario(recife: Path, as_of: date) -> dict[str, Any]:
    """The year that holds a day, with plans from that day on."""
    weather = recife / "weather_2013-2022.csv"
    campaign = {"start": as_of, "end": as_of + CAMPAIGN}
    return {
        "model": "host_vector",
        "mosquito_movement": "follow_people",
        "time": {"start": date(as_of.year, 1, 1), "days": 364},
        "domain": {
            "boundary": recife / "bairros.geojson",
            "region_field": "nome_bairro",
            "population_table": recife / "census_2022.csv",
            "population_field": "v0001",
            "mesh_size": 1,
        },
        "weather": {"temperature": weather, "rainfall": weather},
        "cases": recife / CASES,
        "plans": {
            "clean-up": {"kind": "container_removal", "start": as_of, "share": 0.3},
            "spraying": {"kind": "spraying", "every": 7, "kill": 0.4} | campaign,
            "vaccination": {"kind": "vaccination", "doses": 100_000} | campaign,
        },
    }


def main() -> int:
    """Print each command's time. The import is timed before each, and its least time is taken."""
    parser = argparse.ArgumentParser()
    parser.add_argument("data", type=Path)
    parser.add_argument("--as-of", type=date.fromisoformat, default=date(2019, 4, 15))
    parser.add_argument("--ranks", type=int, default=2)
    args = parser.parse_args()
    imports = []
    seconds = {}
    with TemporaryDirectory() as scratch:
        town = Path(scratch, "recife.yaml")
        stated = scenario(args.data.resolve() / "recife", args.as_of)
        town.write_text(json.dumps(stated, default=str), encoding="utf-8")
        fitted = Path(scratch, "fit/fitted.yaml")
        trucks = {"method": "outdoor_ulv", "crews": {"count": 4, "order": "best"}}
        trucks |= {key: str(stated["plans"]["spraying"][key]) for key in ("start", "end")}
        commands: dict[str, list[object]] = {
            "fit": [town, "--as-of", args.as_of],
            "compare": [fitted],
            "target": [fitted, "--plan", "clean-up", "--budget", PEOPLE],
            "target by week": [
                fitted,
                "--plan",
                "trucks",
                f"--set=plans.trucks={json.dumps(trucks)}",
            ],
        }
        for job, words in commands.items():
            imports += [measure(sys.executable, "-c", "import dolfinx.fem.petsc") for _ in range(3)]
            command = BIN / "msirv", job.split()[0], *words, "--out", Path(scratch, job)
            seconds[job] = measure(BIN / "mpirun", "-n", args.ranks, *command).seconds
    seconds["all three"] = sum(seconds[job] for job in ("fit", "compare", "target"))
    unit = min(each.seconds for each in imports)
    table(
        ["command", "seconds", f"over the import's {unit:.2f} s"],
        [[job, f"{time:.1f}", f"{time / unit:.0f}"] for job, time in seconds.items()],
    )
    return int(seconds["all three"] > MOST_IMPORTS * unit)


if __name__ == "__main__":
    raise SystemExit(main())
