"""Does `evaluate` find nothing in the catches of traps, where nothing was done?

    python verification/evaluate_traps.py DATA

The shams are those of evaluate_shams.py, in every second week of Porto Alegre's 2021 and 2022.
Each treats the neighbourhoods that hold the 15% of traps with the highest recent catch. The data
have no map, so neighbours are controls too. No setting was chosen on them. It exits 1 if the
shams show an effect, or if their intervals hold no effect too seldom or too often.
"""

import sys
from datetime import date
from pathlib import Path

import numpy as np
from evaluate_shams import COVERAGE, LARGEST_MEDIAN_EFFECT, halving_seen, hottest, judged

from msirv_fenicsx.cli.console import table
from msirv_fenicsx.data.tables.loading import read_table
from msirv_fenicsx.data.traps.indices import catches_of
from msirv_fenicsx.data.traps.reading import readings_in
from msirv_fenicsx.evaluation.panel import Panel

LAST_WEEKS = 4  # In which no sham begins, as it could not be judged in full.


def main(data: Path) -> bool:
    readings = readings_in(read_table(data / "traps/porto_alegre_2020-2022.csv.gz"))
    names, places = np.unique([row.region for row in readings.rows], return_inverse=True)
    catches = catches_of(readings, places, len(names))
    examined = catches.tally.examined[:, :-1]
    caught = np.where(examined > 0, catches.tally.caught[:, :-1], np.nan)
    panel = Panel(catches.weeks[0], caught, examined, np.zeros((len(names), len(names))))

    weeks = range(panel.first_week_from(date(2021, 1, 1)), len(panel) - LAST_WEEKS, 2)
    shams = [one for week in weeks if (one := judged(panel, week, hottest(panel, week), "traps"))]
    rng = np.random.default_rng(0)
    effect = np.median([one.contrast.ratio for one in shams]) - 1
    holds = np.mean([one.lower <= 1 <= one.upper for one in shams])
    seen = np.mean([halving_seen(one, rng) for one in shams])
    row = [str(len(shams)), f"{effect:+.1%}", f"{holds:.0%}", f"{seen:.0%}"]
    table(["shams", "median effect", "holds 1", "halving seen"], [row])
    return bool(abs(effect) < LARGEST_MEDIAN_EFFECT and COVERAGE[0] <= holds <= COVERAGE[1])


if __name__ == "__main__":
    sys.exit(not main(Path(sys.argv[1])))
