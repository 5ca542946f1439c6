"""What four trials that counted cases say of `sheltered` and `away`.

    python verification/field_trials.py CACHE

Each trial of trial_towns.py runs on its mesh at the points of a Sobol' sequence, which spans all
that is not known of it. Radial basis functions interpolate those runs. The posterior is then found
by importance sampling from the prior, with a normal likelihood for each published log rate ratio.
As in a random-effects meta-analysis, each town has its own two shares, whose logits are normal
about a common centre. What the package draws from is their predictive distribution in a new town.

Each trial is left out in turn, and predicted from the others. The script also weighs a rival
explanation: that a measure, like the weather, has only a part of the effect that the model gives
it. It exits 1 if the package's distributions are not those that it finds. CACHE keeps the runs.
"""

import sys
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.interpolate import RBFInterpolator
from scipy.special import expit, logit, ndtri
from scipy.stats import norm, qmc
from trial_towns import Circumstances, Trial, station_rate, trials

from msirv_fenicsx.arrays import Floats
from msirv_fenicsx.models.shelter import PARAMETER
from msirv_fenicsx.plans.escape import POSTERIOR, LogitNormal
from msirv_fenicsx.scenario.methods import METHODS
from msirv_fenicsx.scenario.ranges import Range

RUNS = 256
SAMPLES = 400_000
FOLDS = 8
LEVELS = 0.05, 0.5, 0.95
TOLERANCE = 0.05

# The priors are flat up to the first two, and in the logarithm between the ends of the others.
# All are assumptions.
MOST_AWAY = 0.8
MOST_FALL = 0.97
ALPHA_M = 2.5e-4, 1e-3  # The defaults of `wolbachia`, and of `host_vector`.
ATTACK_RATE = 0.02, 0.15
IMPORTED = 0.02, 0.3
BETWEEN_TOWNS = 1.0
"""The scale of the half-normal prior on a logit's standard deviation between towns."""
WEATHER_EFFECT = 0.3
"""The share of the model's response to weather that fits find in the cases."""


class Finding(NamedTuple):
    """A trial's rate ratio within its 95% interval; and the quantile function of its `fall`."""

    ratio: tuple[float, float, float]
    fall: Callable[[Floats], Floats]

    @property
    def standard_error(self) -> float:
        """Of the log ratio."""
        low, _, high = self.ratio
        return float(np.log(high / low) / (2 * ndtri(0.975)))


def _between(low: float, middle: float, high: float) -> Callable[[Floats], Floats]:
    """From a 90% range."""
    return lambda levels: Range(low=low, middle=middle, high=high).at(ndtri(levels), MOST_FALL)


FINDINGS = {
    # Andersson et al. 2015. The fall is that of the pupae.
    "clean-up": Finding((0.447, 0.705, 0.962), _between(0.387, 0.517, 0.722)),
    # Dean et al. 2025. The fall is that of the adults indoors.
    "Mérida": Finding((0.733, 0.961, 1.281), _between(0.523, 0.59, 0.64)),
    # doi:10.1016/S1473-3099(24)00492-4. No mosquitoes were counted, so any fall is as likely.
    "Belo Horizonte": Finding((0.64, 0.712, 0.792), lambda levels: MOST_FALL * levels),
    # Utarini et al. 2021. The fall is `blocking`, from Rio and Niterói alone: see wmel_rio.py.
    "Yogyakarta": Finding((0.151, 0.229, 0.347), _between(0.3, 0.6, 0.95)),
}
BELT = 0.786
"""Belo Horizonte's ratio beside its area. It is not used, as no mosquito here carries larvicide."""


def circumstances(point: Floats) -> Circumstances:
    """From a point of the unit cube."""
    sheltered, away, alpha_m, fall, attack_rate, imported = point.tolist()

    def geometric(ends: tuple[float, float], level: float) -> float:
        return ends[0] * (ends[1] / ends[0]) ** level

    return Circumstances(
        sheltered,
        MOST_AWAY * away,
        geometric(ALPHA_M, alpha_m),
        MOST_FALL * fall,
        geometric(ATTACK_RATE, attack_rate),
        geometric(IMPORTED, imported),
    )


def emulator(trial: Trial, cache: Path) -> Callable[[Floats], Floats]:
    """From points of the unit cube to the trial's ratios. It prints its cross-validated error."""
    points = qmc.Sobol(len(Circumstances._fields), rng=np.random.default_rng(0)).random(RUNS)
    kept = cache / f"{trial.name}.npy"
    ratios = [*np.load(kept)] if kept.exists() else []
    ratios += [trial.ratios(circumstances(point)) for point in points[len(ratios) :]]
    np.save(kept, ratios)
    logs = np.log(ratios)

    def through(rows: NDArray[np.bool_]) -> Callable[[Floats], Floats]:
        """The roots of the ratios vary more evenly than either they or their logarithms do."""
        roots = RBFInterpolator(points[rows], np.exp(logs[rows] / 2), kernel="cubic", degree=3)
        return lambda at: roots(at).clip(0.05) ** 2

    folds = np.arange(RUNS) % FOLDS
    errors = [
        through(folds != k)(points[folds == k]) - np.exp(logs[folds == k]) for k in range(FOLDS)
    ]
    print(f"{trial.name}: the emulator's error is {np.concatenate(errors)[:, 0].std():.3f}")
    return through(folds >= 0)


class Sample(NamedTuple):
    """Draws from the prior: of a new town's shares; and by trial, of its fall and its ratios."""

    sheltered: Floats
    away: Floats
    falls: dict[str, Floats]
    ratios: dict[str, Floats]

    def likelihood(self, names: Iterable[str]) -> Floats:
        """Of those trials' findings, for each draw."""
        densities = [
            norm.pdf(
                np.log(FINDINGS[name].ratio[1]),
                np.log(self.ratios[name][:, 0]),
                FINDINGS[name].standard_error,
            )
            for name in names
        ]
        return np.prod(densities, axis=0)


def sample(
    emulators: dict[str, Callable[[Floats], Floats]],
    shelter: bool = True,
    effect: float = 1,
    between_towns: float = BETWEEN_TOWNS,
) -> Sample:
    """A measure has the share `effect` of its effect on the logarithm of transmission."""
    generator = np.random.default_rng(0)
    centres = generator.logistic(size=(2, SAMPLES))  # The logits of flat shares.
    deviations = between_towns * abs(generator.normal(size=centres.shape))

    def in_a_town() -> Floats:
        return expit(generator.normal(centres, deviations)) * [[shelter], [1]]

    alpha_m = generator.random(SAMPLES)
    falls = {}
    ratios = {}
    for name, emulated in emulators.items():
        level, attack_rate, imported = generator.random((3, SAMPLES))
        falls[name] = FINDINGS[name].fall(level)
        felt = (1 - (1 - falls[name]) ** effect) / MOST_FALL
        ratios[name] = emulated(
            np.column_stack([*in_a_town(), alpha_m, felt, attack_rate, imported])
        )
    sheltered, away = in_a_town()
    return Sample(sheltered, MOST_AWAY * away, falls, ratios)


def quantiles(values: Floats, weights: Floats) -> Floats:
    """The median, within its 90% interval."""
    return np.quantile(values, LEVELS, weights=weights, method="inverted_cdf")


def _falls(ratios: Floats) -> str:
    most, middle, least = 1 - ratios
    return f"{middle:.0%} ({least:.0%} to {most:.0%})"


def leave_each_out(drawn: Sample) -> None:
    """Print each trial's fall as the others predict it, without and with its own sampling error."""
    for name, finding in FINDINGS.items():
        weights = drawn.likelihood(FINDINGS.keys() - {name})
        ratios = drawn.ratios[name][:, 0]
        errors = np.random.default_rng(1).normal(0, finding.standard_error, SAMPLES)
        said = [f"{name}: published {1 - finding.ratio[1]:.1%}"]
        for label, values in ("true", ratios), ("as measured", ratios * np.exp(errors)):
            interval = quantiles(values, weights)
            inside = interval[0] <= finding.ratio[1] <= interval[-1]
            said.append(f"{label} {_falls(interval)}, {'inside' if inside else 'OUTSIDE'}")
        print("; ".join(said))


def weigh_rivals(emulators: dict[str, Callable[[Floats], Floats]], drawn: Sample) -> None:
    """Print each explanation's marginal likelihood, over that of shelter alone."""
    rivals = {
        "all towns alike": sample(emulators, between_towns=0),
        "no shelter": sample(emulators, shelter=False),
        "no shelter, and a part of the effect": sample(emulators, False, WEATHER_EFFECT),
        "shelter, and a part of the effect": sample(emulators, True, WEATHER_EFFECT),
    }
    for name, rival in rivals.items():
        factors = [
            rival.likelihood(names).mean() / drawn.likelihood(names).mean()
            for names in (FINDINGS, FINDINGS.keys() - {"Yogyakarta"})
        ]
        print(f"{name}: Bayes factor {factors[0]:.2g}; without Yogyakarta, {factors[1]:.2g}")


def logit_normal(drawn: Sample, weights: Floats) -> LogitNormal:
    """With the posterior's medians, the widths of its 90% intervals, and its correlation."""
    logits = logit([drawn.sheltered, drawn.away])
    low, medians, high = np.transpose([quantiles(each, weights) for each in logits])
    covariance = np.cov(logits, aweights=weights)
    correlation = covariance[0, 1] / np.sqrt(covariance.diagonal().prod())
    deviations = (high - low) / (2 * ndtri(LEVELS[-1]))
    return LogitNormal(tuple(medians.round(2)), tuple(deviations.round(2)), round(correlation, 2))


def check_the_short_cut(towns: Iterable[Trial]) -> None:
    """Print a typical fall under `commuting`, under measures/travellers.py, and with no trips."""
    typical = Circumstances(PARAMETER.default, 0.3, ALPHA_M[1], 0.55, 0.05, 0.1)
    for trial in (trial for trial in towns if trial.measure):
        ratios = trial.ratios(typical), trial.ratios(typical, commuting=False)
        at_home = trial.ratios(typical._replace(away=0))
        falls = (f"{1 - each[0]:.1%}" for each in (*ratios, at_home))
        print(f"{trial.name}: with commuting, with the short cut, and with no trips:", *falls)


def main(cache: Path) -> int:
    """Print the posterior, and then the checks on it."""
    cache.mkdir(parents=True, exist_ok=True)
    emulators = {trial.name: emulator(trial, cache) for trial in trials(cache)}
    drawn = sample(emulators)
    weights = drawn.likelihood(FINDINGS)
    print(f"effective sample size: {weights.sum() ** 2 / (weights**2).sum():,.0f}")
    sheltered = quantiles(drawn.sheltered, weights)
    print(f"sheltered: {sheltered.round(3)}; away: {quantiles(drawn.away, weights).round(3)}")
    found = logit_normal(drawn, weights)
    print(f"as a logit-normal distribution: {np.hstack(found)}; it has {np.hstack(POSTERIOR)}")
    rates = station_rate(quantiles(drawn.falls["Belo Horizonte"], weights))
    shipped = METHODS["pyriproxyfen_stations"].keys["rate"]
    assert isinstance(shipped, Range)
    print(f"the stations' rate: {rates.round(2)}; it has {shipped}")
    for name, ratios in drawn.ratios.items():
        print(f"{name}, fitted:", *(_falls(quantiles(each, weights)) for each in ratios.T))
    print(f"The second of Belo Horizonte's is its belt, where cases fell by {1 - BELT:.1%}.")
    leave_each_out(drawn)
    print("With the same shares in all towns:")
    leave_each_out(sample(emulators, between_towns=0))
    weigh_rivals(emulators, drawn)
    check_the_short_cut(trials(cache))
    agree = (
        np.allclose(np.hstack(found), np.hstack(POSTERIOR), rtol=0, atol=TOLERANCE)
        and np.allclose(rates, [shipped.low, shipped.median, shipped.high], rtol=TOLERANCE)
        and abs(sheltered[1] - PARAMETER.default) < TOLERANCE / 5
    )
    return int(not agree)


if __name__ == "__main__":
    raise SystemExit(main(Path(sys.argv[1])))
