"""Nowcasts and forecasts from two real lists, as each stood on past Saturdays.

    python verification/nowcast_lists.py DATA [settings]

It reports the odd years, or with `settings` the even years on which the constants were chosen. A
rapid rise is a fortnight of 20 cases or more, and half as many again as the one before. It exits 1
if a figure misses its target.
"""

import sys
from collections.abc import Iterator
from dataclasses import replace
from datetime import date, timedelta
from pathlib import Path
from typing import NamedTuple

import numpy as np
from delays import AHEAD, half_of, in_rapid_rise, inside_90, new_year, persisting, standing

from msirv_fenicsx.arrays import Floats
from msirv_fenicsx.data.cases import Cases, Choices, read_cases
from msirv_fenicsx.weekly.forecasting.predictions import predict
from msirv_fenicsx.weekly.forecasting.scores import wis
from msirv_fenicsx.weekly.nowcasting.nowcast import nowcast
from msirv_fenicsx.weekly.nowcasting.triangle import tabled
from msirv_fenicsx.weekly.quantiles import MEDIAN
from msirv_fenicsx.weekly.record import record_of

LISTS = {"Rio": "rio_2010-2014.csv.gz", "Puerto Rico": "puerto_rico_1990-2010.csv.gz"}
# A tenth below the errors of another chain ladder, on all the years: the newest week's first.
TARGETS = {"Rio": [0.342, 0.198, 0.135], "Puerto Rico": [0.387, 0.252, 0.117]}
FIRST_WEEKS = 8  # Of a list, in which it is too young to be tried,
LAST_WEEKS = 12  # and at its end, whose final counts it does not show.
FIRST_OF_YEAR = 3  # The weeks that a year's rows must span.

PEER_WEEKS = 20  # The plain peer's longest delay,
PEER_RECENT = 8  # and the weeks from which it takes each factor.
PEER_HALF_TRUST = 0.15  # The completeness at which it trusts its ladder about as much as the trend.


class Origin(NamedTuple):
    """A Saturday, and the final counts of its year up to it, of its last weeks and of the next."""

    as_of: date
    of_year: Floats
    last_four: Floats
    coming: Floats


def origins(whole: Cases, half: str) -> Iterator[Origin]:
    """Those of one half of the years."""
    start = int(
        np.argmax(np.convolve(whole.total > 0, np.ones(FIRST_WEEKS), "valid") == FIRST_WEEKS)
    )
    for week in range(start + FIRST_WEEKS, len(whole.weeks) - LAST_WEEKS):
        as_of = whole.weeks[week] + timedelta(6)
        if half_of(as_of.year) == half:
            past = whole.total[: week + 1]
            of_year = past[-((as_of - new_year(as_of)).days // 7 + 1) :]
            yield Origin(as_of, of_year, past[-4:], whole.total[week + 1 :][:AHEAD])


def as_counted(cases: Cases) -> Cases:
    """As the baselines take a list: the days after its last entry had no case."""
    weeks = (cases.as_of - cases.weeks[0]).days // 7 + 1
    sundays = tuple(cases.weeks[0] + timedelta(weeks=week) for week in range(weeks))
    total = np.pad(cases.total, (0, weeks - len(cases.total)))
    return replace(cases, weeks=sundays, counts=np.empty((weeks, 0)), total=total, ends_early=None)


def chain_ladder(cases: Cases) -> Floats:
    """The plain peer's last three weeks: recent weeks' delays, shrunk towards the trend."""
    assert cases.entries
    reported = cases.total[-PEER_WEEKS:]
    week, delay, entered = tabled(cases.entries, cases.as_of, reported)
    factors = [1.0]
    for step in range(len(reported) - 1, 0, -1):
        seen = np.isin(week, week[delay == step][-PEER_RECENT:])
        after = entered[seen & (delay <= step)].sum() + 0.5
        factors.append(after / (entered[seen & (delay < step)].sum() + 0.5))
    share = 1 / np.cumprod(factors)
    final = reported / share
    for week_back in -3, -2, -1:
        growth = (final[week_back - 1] + 5) / (final[week_back - 2] + 5)
        trend = final[week_back - 1] * np.sqrt(growth.clip(0.5, 2))
        lacking = 1 - share[week_back]
        trust = share[week_back] / (share[week_back] + PEER_HALF_TRUST * lacking)
        trust *= (reported[week_back] + 1) / (reported[week_back] + 1 + 3 * lacking)
        final[week_back] = max(reported[week_back], trust * final[week_back] + (1 - trust) * trend)
    return final[-3:]


def errors(final: Floats, estimate: Floats) -> Floats:
    """Σ |error| / Σ final, for the newest week, the second and the third."""
    return (abs(estimate - final).sum(axis=0) / final.sum(axis=0))[::-1]


def nowcasts(whole: Cases, tried: list[Origin], targets: list[float]) -> bool:
    """Print the last three weeks' figures, and say whether they meet their targets."""
    assert whole.entries
    lists = [standing(whole.entries, origin.as_of) for origin in tried]
    counted = [*map(as_counted, lists)]
    final = np.array([origin.last_four[-3:] for origin in tried])
    rising = [in_rapid_rise(origin.last_four) for origin in tried]
    quantiles = np.array([nowcast(cases).quantiles[-3:] for cases in lists])
    counts_alone = [replace(cases, entries=None) for cases in counted]
    fresh = np.array([nowcast(cases, fresh=True).quantiles[-3:] for cases in counts_alone])
    estimates = {
        "as reported": np.array([cases.total[-3:] for cases in counted]),
        "plain peer": np.array([chain_ladder(cases) for cases in counted]),
        "nowcast": quantiles[..., MEDIAN],
        "counts alone, --fresh": fresh[..., MEDIAN],
    }
    for name, estimate in estimates.items():
        print(f"  {name:<22}", *(f"{error:6.1%}" for error in errors(final, estimate)))
    inside = inside_90(final, quantiles)
    coverages = inside.mean(), inside[rising].mean()
    print(
        "  inside the 90% interval: {:.1%}; in rapid rises: {:.1%};".format(*coverages),
        f"with --fresh: {inside_90(final, fresh).mean():.1%}",
    )
    close = all(errors(final, estimates["nowcast"]) <= targets)
    return bool(close and all(0.85 <= share <= 0.95 for share in coverages))


def forecasts(whole: Cases, tried: list[Origin]) -> bool:
    """Likewise for the next four weeks, given only that year's rows."""
    tried = [origin for origin in tried if len(origin.of_year) >= FIRST_OF_YEAR]
    came = np.array([origin.coming for origin in tried])
    assert whole.entries
    lists = [standing(whole.entries, origin.as_of, new_year(origin.as_of)) for origin in tried]
    counted = [*map(as_counted, lists)]
    baseline = wis(came, np.array([persisting(origin.of_year) for origin in tried]))
    given = {
        "as reported": [replace(cases, entries=None) for cases in counted],
        "from the nowcast": lists,
        "from the final counts": [
            replace(cases, entries=None, total=origin.of_year[-len(cases.total) :])
            for cases, origin in zip(counted, tried, strict=True)
        ],
    }
    ratios = {}
    for name, files in given.items():
        made = np.array([predict(record_of(cases), AHEAD, 0).quantiles for cases in files])
        ratios[name] = wis(came, made) / baseline
        print(
            f"  next four weeks, {name}: WIS {ratios[name]:.2f} of persistence from the final "
            f"counts, {inside_90(came, made).mean():.1%} inside"
        )
    return ratios["from the nowcast"] <= 0.85


def main(data: str, half: str = "reported") -> int:
    """Print each list's figures."""
    met = []
    for name, file in LISTS.items():
        path = Path(data, "delays", file)
        whole = read_cases(path)
        tried = list(origins(whole, half))
        day = tried[len(tried) // 4].as_of
        as_read = nowcast(read_cases(path, Choices(as_of=day)))
        assert whole.entries
        assert np.array_equal(as_read.draws, nowcast(standing(whole.entries, day)).draws)
        print(f"{name}, {len(tried)} Saturdays. Errors of the newest, second and third week:")
        met += [nowcasts(whole, tried, TARGETS[name]), forecasts(whole, tried)]
    return int(not all(met))


if __name__ == "__main__":
    raise SystemExit(main(*sys.argv[1:]))
