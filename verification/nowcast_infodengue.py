"""Nowcasts and forecasts from InfoDengue's files, as they stood in every other week of a year.

    python verification/nowcast_infodengue.py DATA [settings]

It reports the towns of odd code, or with `settings` those on which the constants were chosen. The
plain forecast leaves the incomplete weeks out, and forecasts across them. A town's WIS is over
that of persistence from `casos_est`, and towns are joined by the geometric mean. It exits 1 if a
figure misses its target.
"""

import sys
from collections import defaultdict
from pathlib import Path
from typing import NamedTuple

import numpy as np
from delays import AHEAD, STALLING_STATE, Vintage, half_of, inside_90, persisting, vintages

from msirv_fenicsx.arrays import Floats
from msirv_fenicsx.weekly.forecasting.ensemble import Forecaster
from msirv_fenicsx.weekly.forecasting.predictions import predict
from msirv_fenicsx.weekly.forecasting.scores import wis
from msirv_fenicsx.weekly.history import History
from msirv_fenicsx.weekly.quantiles import MEDIAN
from msirv_fenicsx.weekly.record import record_of

# For the plain forecast, the incomplete weeks begin with the first of the last LATE_WEEKS whose
# estimate is over UNFINISHED times its count, plus 1.
LATE_WEEKS = 12
UNFINISHED = 1.1


class Trial(NamedTuple):
    """One vintage's last three weeks and its next four, as they ended and as they were foreseen."""

    final: Floats
    estimate: Floats
    nowcast: Floats
    came: Floats
    forecast: Floats
    plain: Floats
    from_estimate: Floats
    persistence: Floats


def plain_forecast(vintage: Vintage, counts: Floats, left_out: int) -> Floats:
    """The weeks AHEAD of a vintage, from counts that are taken as whole but for the last few."""
    history = History(vintage.sundays[0], counts, np.full((len(counts), 2), np.nan))
    return Forecaster(0)(history[: len(counts) - left_out])["ensemble"][left_out:][:AHEAD]


def trial(vintage: Vintage) -> Trial:
    """Nowcast and forecast one vintage."""
    record = record_of(vintage.cases())
    late = (vintage.estimate > UNFINISHED * vintage.reported + 1)[-LATE_WEEKS:]
    left_out = len(late) - int(np.argmax(late)) if late.any() else 0
    return Trial(
        final=vintage.final[:-AHEAD][-3:],
        estimate=vintage.estimate[-3:],
        nowcast=record.nowcast.quantiles[-3:],
        came=vintage.final[-AHEAD:],
        forecast=predict(record, AHEAD, 0).quantiles,
        plain=plain_forecast(vintage, vintage.reported, left_out),
        from_estimate=plain_forecast(vintage, vintage.estimate, 0),
        persistence=persisting(vintage.estimate),
    )


def joined(trials: list[Trial]) -> Trial:
    """With the vintages along a first axis."""
    return Trial(*map(np.array, zip(*trials, strict=True)))


def report(name: str, towns: list[list[Trial]]) -> bool:
    """Print some towns' figures, and say whether they meet their targets."""
    every = joined([each for town in towns for each in town])
    coverage = inside_90(every.final, every.nowcast).mean()
    print(f"{name}: {len(towns)} towns, {len(every.final)} vintages")
    print(f"  last three weeks inside the 90% interval: {coverage:.1%}")
    for label, estimate in ("casos_est", every.estimate), ("nowcast", every.nowcast[..., MEDIAN]):
        errors = abs(estimate - every.final).sum(axis=0) / every.final.sum(axis=0)
        print(f"  error of {label}, newest week first:", *(f"{e:.0%}" for e in errors[::-1]))
    relative = {}
    for method in "plain", "from_estimate", "forecast":
        ratios = [
            wis(town.came, getattr(town, method)) / wis(town.came, town.persistence)
            for town in map(joined, towns)
            if town.came.any()
        ]
        relative[method] = np.exp(np.mean(np.log(ratios)))
        inside = inside_90(every.came, getattr(every, method)).mean()
        print(f"  next four weeks, {method}: WIS {relative[method]:.2f}, {inside:.1%} inside")
    return bool(0.85 <= coverage <= 0.95 and relative["forecast"] <= 0.9 * relative["plain"])


def main(data: str, half: str = "reported") -> int:
    """Print the figures of all the towns, and of those whose feed seldom stalled."""
    towns = defaultdict(list)
    for vintage in vintages(Path(data)):
        ended = np.isfinite(vintage.final[-AHEAD - 3 :]).all()
        if half_of(int(vintage.code)) == half and ended and vintage.sundays[-1].toordinal() % 14:
            towns[vintage.code].append(trial(vintage))
    steady = [trials for code, trials in towns.items() if not code.startswith(STALLING_STATE)]
    met = [report("All", list(towns.values())), report("Outside Espírito Santo", steady)]
    return int(not all(met))


if __name__ == "__main__":
    raise SystemExit(main(*sys.argv[1:]))
