"""Train the pooled networks on every municipality of Brazil.

    python verification/train_forecasts.py DATA YEAR FOLDER [all]

It learns from the weeks to the end of YEAR, and saves them in FOLDER under the last one's date.
Without `all`, the towns on which verification/forecast_towns.py reports are left out.
"""

import sys
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
import optax
from brazil import read_brazil

from msirv_fenicsx.arrays import Floats, Ints
from msirv_fenicsx.weekly.forecasting.features import Features, features
from msirv_fenicsx.weekly.forecasting.networks import Weights, changes
from msirv_fenicsx.weekly.forecasting.statistical import expected_error
from msirv_fenicsx.weekly.history import AHEAD, HORIZON, YEAR, History
from msirv_fenicsx.weekly.quantiles import LEVELS

CREDIT = "Learned from probable dengue cases by municipality: Ministério da Saúde, SINAN."
# Networks that also learn from districts do better in large cities, and worse in small towns.
OF_TOWNS = "dense0", "lstm"
WITH_DISTRICTS = "dense1", "lstm1"
UNITS = 96
CELLS = 24
EXAMPLES = 500_000
UPDATES = 5000
BATCH = 256
EMPHASIS = 0.45  # A week is drawn as its cases to this power: errors cost most in outbreaks.
TOP_LEVEL = 6  # Above it, no week is drawn more often.
THINNING = 3  # To save memory, weeks of less emphasis than this are thinned before they are drawn.
GAPS = 0.02  # The share of weeks that a damaged series lacks.
JITTER = 0.4  # On the context, so that no network can recognise a given year,
STEADY_FEATURES = 3  # but for its first features, which are the level and the growth.
NEAR_WEEKS = 4  # Further weeks ahead count less in the loss.
DISTRICTS = 500  # Sums of nearby towns stand in for large cities and states, which are few.
DISTRICT_TOWNS = 3, 90


class Examples(NamedTuple):
    """Some weeks' features, and the changes that followed in expected errors."""

    recent: Any
    context: Any
    after: Any


def districts(cases: Floats, points: Floats, rng: np.random.Generator) -> Floats:
    """By week, the cases of some random towns, each summed with its nearest neighbours."""
    known_weeks = np.isfinite(cases).sum(axis=0)
    reporting = known_weeks == known_weeks.max()
    cases, points = cases[:, reporting], points[reporting]
    fewest, most = np.log(DISTRICT_TOWNS)
    sizes = np.exp(rng.uniform(fewest, most, DISTRICTS)).astype(int)
    sums = []
    for centre, size in zip(rng.choice(points, DISTRICTS), sizes, strict=True):
        nearest = np.linalg.norm(points - centre, axis=1).argsort()[:size]
        sums.append(cases[:, nearest].sum(axis=1))
    return np.column_stack(sums)


def _emphasis(level: Floats) -> Floats:
    cases = np.expm1(level.clip(0, TOP_LEVEL)) + 0.02  # Weeks without any must show too.
    return cases**EMPHASIS


def _balance(history: History) -> Floats:
    """By week, the factor that keeps a season from counting more than the median one.

    Towns rise and fall together, so one great epidemic is one lesson, however many weeks show it.
    """
    by_week = _emphasis(np.nan_to_num(history.logs)).mean(axis=1)
    season = ((np.arange(len(history)) + 0.5) / YEAR).astype(int)  # The weeks start in October.
    by_season = np.bincount(season, by_week) / np.bincount(season)
    return np.minimum(np.median(by_season) / by_season, 1)[season]


def examples(
    history: History,
    rng: np.random.Generator,
    features_of: Callable[[History, Ints], Features] = lambda series, _: features(series),
) -> Examples:
    """Half come from a series that was cut short at a random start, and has gaps.

    `features_of` is given some towns' series, and their positions.
    """
    parts = []
    weights = []
    weeks = np.arange(len(history))[:, None]
    balance = _balance(history)
    for towns in np.array_split(np.arange(history.cases.shape[1]), 10):
        whole = replace(history, cases=history.cases[:, towns])
        before_start = weeks < rng.integers(len(history), size=len(towns))
        lost = before_start | (rng.random(whole.cases.shape) < GAPS)
        for series in whole, replace(whole, cases=np.where(lost, np.nan, whole.cases)):
            recent, context, level = features_of(series, towns)
            emphasis = _emphasis(level) * balance[:, None] * np.isfinite(series.cases)
            kept = rng.random(emphasis.shape) < emphasis / THINNING
            after = (whole.future[kept] - level[kept, None]) / expected_error(level[kept, None])
            parts.append([column.astype("f4") for column in (recent[kept], context[kept], after)])
            weights.append(emphasis[kept].clip(THINNING).astype("f4"))
    weight = np.concatenate(weights)
    picks = rng.choice(len(weight), EXAMPLES, p=weight / weight.sum(dtype=float))
    return Examples(*(np.concatenate(column)[picks] for column in zip(*parts, strict=True)))


def _loss(weights: Weights, recent: Any, context: Any, after: Any) -> Any:
    """The quantile score, which the WIS is. Near weeks count most."""
    errors = jnp.nan_to_num(after)[..., None] - changes(jnp, weights, recent, context)
    scores = jnp.maximum(LEVELS * errors, (LEVELS - 1) * errors).mean(axis=-1)
    return (scores * ~jnp.isnan(after) / np.maximum(AHEAD + 1 - NEAR_WEEKS, 1)).sum(axis=-1).mean()


def _untrained(name: str, data: Examples, rng: np.random.Generator) -> Weights:
    """Random weights and no bias. The last layer's are small, so it starts near Student's t."""
    shapes = {}
    recent = data.recent.shape[1]
    if name.startswith("lstm"):
        shapes["gates"] = 2 + CELLS, 4 * CELLS
        recent = CELLS
    shapes["first"] = recent + data.context.shape[1], UNITS
    shapes["second"] = UNITS, UNITS
    shapes["last"] = UNITS, HORIZON * len(LEVELS)
    weights = {}
    for layer, (inputs, outputs) in shapes.items():
        scale = (0.1 if layer == "last" else 1) / inputs**0.5
        matrix = rng.normal(0, scale, (inputs, outputs))
        weights[layer] = np.vstack([matrix, np.zeros(outputs)]).astype("f4")
    return weights


def train(name: str, data: Examples, rng: np.random.Generator) -> Weights:
    """One network."""
    weights = _untrained(name, data, rng)
    pace = optax.warmup_cosine_decay_schedule(0, 4e-3, 100, UPDATES)
    optimiser = optax.chain(optax.clip_by_global_norm(2), optax.adamw(pace, weight_decay=0.05))

    @jax.jit
    def update(weights: Weights, state: Any, *batch: Any) -> tuple[Any, Any]:
        steps, state = optimiser.update(jax.grad(_loss)(weights, *batch), state, weights)
        return optax.apply_updates(weights, steps), state

    state = optimiser.init(weights)
    for picks in rng.integers(EXAMPLES, size=(UPDATES, BATCH)):
        recent, context, after = (column[picks] for column in data)
        jittered = context[:, STEADY_FEATURES:]
        jittered += JITTER * rng.standard_normal(jittered.shape, "f4")
        weights, state = update(weights, state, recent, context, after)
    return weights


def main(data: str, year: str, folder: str, towns: str = "") -> None:
    """Train every member, and save them in one file of plain arrays."""
    brazil = read_brazil(Path(data))
    rng = np.random.default_rng(0)
    history = brazil.whole()[: brazil.until(int(year))]
    used = (~brazil.left_out | (towns == "all")) & (np.nansum(history.cases, axis=0) > 0)
    cases = history.cases[:, used]
    with_districts = np.column_stack([cases, districts(cases, brazil.points[used], rng)])
    arrays: dict[str, Any] = {}
    for members, places in (OF_TOWNS, cases), (WITH_DISTRICTS, with_districts):
        rows = examples(replace(history, cases=places), rng)
        for name in members:
            for layer, matrix in train(name, rows, rng).items():
                arrays[f"{name}/{layer}"] = np.asarray(matrix, "f2")
    path = Path(folder, f"{history.sunday(len(history) - 1)}.npz")
    np.savez_compressed(path, format=1, credit=CREDIT, towns=used.sum(), **arrays)
    print(path)


if __name__ == "__main__":
    main(*sys.argv[1:])
