"""Would the pooled networks gain by knowing a town's size, and how much of it was ill of late?

    python verification/try_population.py DATA YEAR

Dense networks learn from the weeks to the end of YEAR, with and without those features. They are
scored on the next two years, in the large towns that they did not learn from.
"""

import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
from brazil import read_brazil
from scipy.stats import gmean
from train_forecasts import Examples, examples, train

from msirv_fenicsx.arrays import Floats
from msirv_fenicsx.weekly.forecasting.features import Features, features
from msirv_fenicsx.weekly.forecasting.networks import changes
from msirv_fenicsx.weekly.forecasting.statistical import expected_error
from msirv_fenicsx.weekly.history import YEAR, History
from msirv_fenicsx.weekly.quantiles import LEVELS
from msirv_fenicsx.weekly.smoothing import running_mean

LARGE = 100_000
SEEDS = 2
SPANS = {"1 to 4": slice(0, 4), "5 to 12": slice(4, 12), "13 to 25": slice(12, 25)}
ADDED = 3
"""Features: the size, and the yearly attack rate with a memory of one year and of three."""


def with_population(history: History, people: Floats) -> Features:
    """The networks' features, with the added ones last."""
    usual = features(history)
    size = np.broadcast_to(np.log(people / LARGE) / 2, usual.level.shape)
    rates = [YEAR * running_mean(history.cases, years * YEAR) / people for years in (1, 3)]
    added = np.stack([size, *(np.log(rate + 1e-4) / 2 + 3 for rate in rates)], axis=-1)
    return usual._replace(context=np.concatenate([usual.context, added], axis=-1))


def main(data: str, year: str) -> None:
    """Print the score with the features over that without, by year and weeks ahead."""
    brazil = read_brazil(Path(data))
    whole = brazil.whole()
    known = np.isfinite(brazil.history.cases).all(axis=0) & (brazil.people > 0)
    taught = known & ~brazil.left_out
    past = replace(whole, cases=whole.cases[:, taught])[: brazil.until(int(year))]
    people = brazil.people[taught].astype(float)
    rows = examples(past, np.random.default_rng(0), lambda h, k: with_population(h, people[k]))

    tried = known & brazil.left_out & (brazil.people > LARGE)
    history = replace(whole, cases=whole.cases[:, tried])
    recent, context, level = with_population(history, brazil.people[tried].astype(float))
    level = level[..., None, None]
    scores = []
    for columns in slice(None), slice(-ADDED):
        given = Examples(rows.recent, rows.context[:, columns], rows.after)
        networks = [train("dense", given, np.random.default_rng(seed)) for seed in range(SEEDS)]
        change = np.mean([changes(np, each, recent, context[..., columns]) for each in networks], 0)
        logs = level + expected_error(level[..., 0])[..., None] * change
        errors = np.expm1(history.future)[..., None] - np.expm1(logs.clip(0))
        scores.append(np.nan_to_num(np.maximum(LEVELS * errors, (LEVELS - 1) * errors).mean(-1)))

    print("WIS with the features over that without. Weeks ahead", *SPANS, sep="; ")
    for later in int(year) + 1, int(year) + 2:
        origins = slice(brazil.until(later - 1), brazil.until(later) - 1)
        for span in SPANS.values():
            with_them, without = (each[origins, :, span].sum(axis=(0, 2)) for each in scores)
            print(later, f"{gmean(with_them / without):.3f}", end="; ")
        print()


if __name__ == "__main__":
    main(*sys.argv[1:])
