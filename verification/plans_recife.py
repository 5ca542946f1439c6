"""Plans that Recife could staff, valued as of 8 May 2021.

    python verification/plans_recife.py DATA OUT

It fits the 94 neighbourhoods to the list of cases as it stood on that day, and compares the plans.
The page is OUT/plans/report.html. The prices are assumptions. A fit that is in OUT is used again.
"""

import sys
from pathlib import Path
from typing import Any

import yaml

from msirv_fenicsx import compare, fit
from msirv_fenicsx.cli import console
from msirv_fenicsx.report.plan_tables import main_table
from msirv_fenicsx.report.verdict import verdict

AS_OF = "2021-05-08"
FIVE_WEEKS = {"start": "2021-05-10", "end": "2021-06-11"}
FOGGING = {"method": "outdoor_ulv", **FIVE_WEEKS, "every": 7, "cost": 1500, "cost_per": "crew_day"}
PLANS = {
    "Four trucks": FOGGING | {"crews": 4},
    "300 agents": {
        "method": "community_clean_up",
        **FIVE_WEEKS,
        "crews": 300,
        "cost": 200,
        "cost_per": "crew_day",
    },
    "Case blocking": {
        "method": "case_blocking",
        **FIVE_WEEKS,
        "crews": 10,
        "cost": 500,
        "cost_per": "crew_day",
    },
    "Five rounds of the whole city": FOGGING,
}


def scenario(data: Path) -> dict[str, Any]:
    """From the first week of the year to the season's end."""
    folder = data.resolve() / "recife"
    weather = str(folder / "weather_2013-2022.csv")
    return {
        "name": "Recife",
        "model": "host_vector",
        "mosquito_movement": "follow_people",
        "time": {"start": "2021-01-03", "days": 273, "step": 1},
        "domain": {
            "boundary": str(folder / "bairros.geojson"),
            "region_field": "nome_bairro",
            "population_table": str(folder / "census_2022.csv"),
            "population_field": "v0001",
        },
        "weather": {"temperature": weather, "rainfall": weather},
        "cases": str(folder / "lists/dengue_2021-2022.csv.gz"),
        "currency": "R$",
        "plans": PLANS,
    }


def main(data: Path, out: Path) -> None:
    """Print what the first screen says."""
    out.mkdir(parents=True, exist_ok=True)
    (out / "recife.yaml").write_text(yaml.safe_dump(scenario(data), sort_keys=False), "utf-8")
    if not (fitted := out / "fit/fitted.yaml").exists():
        fit(out / "recife.yaml", out=fitted.parent, as_of=AS_OF)
    rows = compare(fitted, {"plans": PLANS}, out / "plans").rows
    header, *lines = main_table(rows)
    console.table(header, lines)
    print(verdict(rows))
    print(f"Cases to come if nothing is done: {rows[0]['cases_to_come']:,.0f}")


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
