"""Does the fit see a rise in a list that is still being typed in?

    python verification/fit_rio.py DATA [YEAR ...]

DATA holds `delays/` and `boundaries/`. On every other Saturday from December to April, Rio's list
is fitted as it stood, and so are the counts that its weeks came to in the end. The baseline takes
the list's weeks as whole. The nowcast's settings were chosen on even years, so seasons that end in
odd ones are reported. It exits 1 if the fit sees under 85% of the rises.
"""

import sys
from datetime import date, timedelta
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from msirv_fenicsx import fit
from msirv_fenicsx.data.cases import Cases, Choices, read_cases
from msirv_fenicsx.data.weeks import sunday

LIST = "delays/rio_2010-2014.csv.gz"
PEOPLE = 6_320_446  # IBGE's census of 2010.
REPORTED_YEARS = 2011, 2013
WEEKS = range(9, 30, 2)  # Of a season that starts in October.


def last_r(data: Path, cases: Path, start: date, as_of: date) -> float:
    """The effective reproduction number in the last fitted week."""
    overrides = {
        "time": {"start": start, "days": (as_of - start).days + 1},
        "domain": {
            "boundary": data / "boundaries/rio_bairros/Limite_de_Bairros.shp",
            "mesh_size": 8,
        },
        "regions": {"town": {"population": PEOPLE}},
        "parameters": {},
        "initial": {},
    }
    summary = fit("seropedica-climate", overrides, cases=cases, as_of=as_of).summary
    return summary["last_week"]["reproduction"]


def as_table(cases: Cases, path: Path) -> Path:
    """Weekly counts, which tell nothing of their delay."""
    rows = zip(cases.weeks, cases.total, strict=True)
    path.write_text("date,cases\n" + "".join(f"{week},{n:.0f}\n" for week, n in rows if n >= 0))
    return path


def main(folder: str, *years: str) -> int:
    """Print R by each of the three on each day, then how often each sees a rise."""
    data = Path(folder)
    rows = []
    print("as of        final  as it stood  taken as whole")
    with TemporaryDirectory() as scratch:
        final = as_table(read_cases(data / LIST), Path(scratch, "final.csv"))
        for year in [*map(int, years)] or REPORTED_YEARS:
            start = sunday(date(year - 1, 10, 7))
            for as_of in (start + timedelta(weeks=week, days=-1) for week in WEEKS):
                stood = read_cases(data / LIST, Choices(as_of=as_of))
                files = final, data / LIST, as_table(stood, Path(scratch, "whole.csv"))
                rows.append([last_r(data, file, start, as_of) for file in files])
                print(as_of, *(f"{r:9.2f}" for r in rows[-1]), flush=True)
    in_the_end, ours, baseline = np.transpose(rows) > 1
    for name, days in ("above", in_the_end), ("below", ~in_the_end):
        agree = [(r == in_the_end)[days].sum() for r in (ours, baseline)]
        print(
            f"R {name} 1 on {days.sum()} days: we agree on {agree[0]}, the baseline on {agree[1]}"
        )
    return int(ours[in_the_end].mean() < 0.85)


if __name__ == "__main__":
    raise SystemExit(main(*sys.argv[1:]))
