"""Do the pooled forecasts beat a town's own, and how do they fare months ahead and in later years?

    python verification/forecast_towns.py DATA

DATA holds `brazil/` and `recife/`. The towns are the large ones that the weights of 2020 left out.
The first figures are of 1 to 4 weeks ahead, from every week of 2021 and 2022. A rapid rise is a
fortnight of 20 cases or more, and half as many again as the one before. It exits 1 if a figure
misses its target.
"""

import sys
from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import NamedTuple

import numpy as np
from brazil import Brazil, read_brazil
from delays import AHEAD, in_rapid_rise, inside_90
from scipy.stats import gmean

from msirv_fenicsx.arrays import Floats
from msirv_fenicsx.data.cases import Choices
from msirv_fenicsx.weekly.forecasting.backtests import origins_since, replay
from msirv_fenicsx.weekly.forecasting.ensemble import Forecaster
from msirv_fenicsx.weekly.forecasting.scores import wis
from msirv_fenicsx.weekly.history import LONGEST, History
from msirv_fenicsx.weekly.record import Record, read_record

SINCE = date(2021, 1, 1)
LARGE = 100_000
SHORT = 26
SPANS = (1, 4), (5, 12), (13, 25), (26, 40), (41, 68)  # Of weeks ahead.
EVERY = 4  # Weeks between the origins of long forecasts.


class Town(NamedTuple):
    """Mean WIS by method, and whether each count lay inside the pooled forecast's 90% interval."""

    pooled: float
    alone: float
    persistence: float
    pooled_short: float
    alone_short: float
    inside: Floats
    inside_in_rises: Floats


def measure(history: History) -> Town:
    """Forecast from every week, from the whole history and from its last SHORT weeks."""
    origins = [week for week in range(len(history) - AHEAD) if history.sunday(week) >= SINCE]
    came = np.expm1(history.future[origins, :AHEAD]).round()

    def forecasts(pooling: bool, kept: int) -> dict[str, Floats]:
        forecaster = Forecaster(0, pooling)
        made = [forecaster(history[max(at + 1 - kept, 0) : at + 1], AHEAD) for at in origins]
        methods = "ensemble", "persistence"
        return {method: np.array([each[method] for each in made]) for method in methods}

    pooled = forecasts(True, len(history))
    inside = inside_90(came, pooled["ensemble"])
    rising = [in_rapid_rise(history.cases[: at + 1]) for at in origins]
    return Town(
        pooled=wis(came, pooled["ensemble"]),
        alone=wis(came, forecasts(False, len(history))["ensemble"]),
        persistence=wis(came, pooled["persistence"]),
        pooled_short=wis(came, forecasts(True, SHORT)["ensemble"]),
        alone_short=wis(came, forecasts(False, SHORT)["ensemble"]),
        inside=inside,
        inside_in_rises=inside[rising],
    )


def _recife(record: Record, pooling: bool) -> tuple[float, float]:
    """WIS over persistence, and the share inside the 90% interval; by region if there are any."""
    origins = origins_since("", record, SINCE)
    result = replay(record, origins, AHEAD, Forecaster(0, pooling))
    scores = result.region_scores or result.scores
    score = next(s for s in scores if s.method == "ensemble" and not s.horizon)
    return score.relative_wis or np.nan, score.coverage[90]


def far_ahead(history: History, year: int) -> Floats:
    """By span: the WIS over that of persistence and of the seasonal baseline, and the coverage."""
    weeks = range(0, len(history), EVERY)
    origins = [at for at in weeks if history.sunday(at).year == year and history.cases[at] >= 0]
    came = np.expm1(history.following(LONGEST)[origins]).round()
    made = [Forecaster(0)(history[: at + 1], LONGEST) for at in origins]
    ahead = np.arange(1, LONGEST + 1)
    rows = []
    for first, last in SPANS:
        scored = np.isfinite(came) & (first <= ahead) & (ahead <= last)
        ensemble, *baselines = (
            np.array([each[method] for each in made])[scored]
            for method in ("ensemble", "persistence", "seasonal")
        )
        relative = (wis(came[scored], ensemble) / wis(came[scored], each) for each in baselines)
        rows.append([*relative, inside_90(came[scored], ensemble).mean()])
    return np.array(rows)


def _years(brazil: Brazil) -> None:
    """Print a line for each year of origins, in the towns that are known throughout."""
    history = brazil.whole()
    throughout = np.isfinite(brazil.history.cases).all(axis=0)
    places = np.flatnonzero(brazil.left_out & (brazil.people > LARGE) & throughout)
    print(f"{len(places)} towns. WIS over persistence, over seasonal, and share inside 90%, by")
    print("weeks ahead:", *(f"{first} to {last:<10}" for first, last in SPANS))
    for year in range(SINCE.year, history.last.year + 1):
        towns = np.array(
            [far_ahead(replace(history, cases=history.cases[:, k]), year) for k in places]
        )
        cells = (
            f"{gmean(over_last):.2f} {gmean(over_seasonal):.2f} {inside.mean():.0%}  "
            for over_last, over_seasonal, inside in np.moveaxis(towns, 0, -1)
        )
        print(f"{year:<12}", *cells, flush=True)


def _towns(brazil: Brazil) -> bool:
    """Print a line a town and then their figures, and say whether those meet their targets."""
    history = brazil.history[: brazil.until(2022)]
    known = np.isfinite(history.cases[0])
    towns = []
    for place in np.flatnonzero(brazil.left_out & (brazil.people > LARGE) & known):
        town = measure(replace(history, cases=history.cases[:, place]))
        print(f"{brazil.names[place]:<26}{town.pooled / town.persistence:6.2f}", flush=True)
        towns.append(town)
    pooled = gmean([town.pooled / town.persistence for town in towns])
    alone = gmean([town.alone / town.persistence for town in towns])
    short = gmean([town.pooled_short / town.alone_short for town in towns])
    inside = np.concatenate([town.inside for town in towns]).mean()
    in_rises = np.concatenate([town.inside_in_rises for town in towns]).mean()
    print(f"{len(towns)} towns. WIS over persistence: pooled {pooled:.3f}, alone {alone:.3f}")
    print(f"pooled over alone: {pooled / alone:.3f} (target: 0.9); from {SHORT} weeks: {short:.3f}")
    print(f"inside the 90% interval: {inside:.1%}; in rises: {in_rises:.1%} (target: 85% to 94%)")
    return bool(pooled <= 0.9 * alone and 0.85 <= inside <= 0.94 and 0.85 <= in_rises <= 0.94)


def main(data: str) -> int:
    """Print the towns' figures, then Recife's."""
    brazil = read_brazil(Path(data))
    _years(brazil)
    met = _towns(brazil)
    for disease in "dengue", "chikungunya", "zika":
        record = read_record(Path(data, "recife/weekly_2013-2022.csv"), Choices(column=disease))
        pooled, inside = _recife(record, pooling=True)
        alone, _ = _recife(record, pooling=False)
        print(f"Recife, {disease}: pooled {pooled:.3f}, {inside:.1%} inside; alone {alone:.3f}")
    record = read_record(Path(data, "recife/dengue_by_bairro_wide_2013-2022.csv"), Choices())
    regional, inside = _recife(record, pooling=True)
    print(f"Recife's neighbourhoods: {regional:.3f} (target: 0.75), {inside:.1%} inside")
    return int(not met or regional > 0.75)


if __name__ == "__main__":
    raise SystemExit(main(*sys.argv[1:]))
