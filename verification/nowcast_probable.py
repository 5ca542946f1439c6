"""How many of a fresh list's probable cases remain, once their investigations are closed?

    python verification/nowcast_probable.py DATA

DATA holds `recife/lists`. Each list is read with --probable as of every other Saturday, and its
last two weeks are set against what remained of them in the end. The baseline is the nowcast that
takes open cases as final. It exits 1 if under 80% of the 90% intervals hold.
"""

import sys
from dataclasses import replace
from datetime import timedelta
from pathlib import Path

import numpy as np

from msirv_fenicsx.cli.console import table
from msirv_fenicsx.data.cases import Choices, read_cases
from msirv_fenicsx.weekly.nowcasting.nowcast import nowcast

FIRST_WEEKS = 4  # Of a list, in which it is too young to be tried,
LAST_WEEKS = 12  # and at its end, whose final counts it does not show.
LEAST_HELD = 0.8


def figures(path: Path) -> tuple[int, float, float, float, float]:
    """The Saturdays; then the error and the share of intervals that hold, without and with."""
    whole = read_cases(path, Choices(probable=True))
    came = []
    quantiles = []
    for week in range(FIRST_WEEKS, len(whole.weeks) - LAST_WEEKS, 2):
        as_of = whole.weeks[week] + timedelta(6)
        cases = read_cases(path, Choices(probable=True, as_of=as_of))
        both = nowcast(replace(cases, investigations=None)), nowcast(cases)
        fortnights = [now.draws[:, -2:].sum(axis=1) for now in both]
        quantiles.append(np.quantile(fortnights, [0.05, 0.5, 0.95], axis=1, method="inverted_cdf"))
        came.append(whole.total[week - 1 : week + 1].sum())
    lower, median, upper = np.transpose(quantiles, (1, 2, 0))
    errors = abs(median - came).sum(axis=1) / np.sum(came)
    held = ((lower <= came) & (came <= upper)).mean(axis=1)
    return len(came), errors[0], held[0], errors[1], held[1]


def main(data: str) -> int:
    """Print a row for each list."""
    names = "dengue_2021-2022", "chikungunya_2022", "zika_2021-2022"
    found = {name: figures(Path(data, "recife/lists", f"{name}.csv.gz")) for name in names}
    table(
        ["list", "Saturdays", "open as final: error", "inside 90%", "nowcast: error", "inside 90%"],
        [[name, str(n), *(f"{x:.0%}" for x in rest)] for name, (n, *rest) in found.items()],
    )
    return int(any(row[-1] < LEAST_HELD for row in found.values()))


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
