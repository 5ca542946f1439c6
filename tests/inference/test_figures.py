"""What a fit reports, from posteriors that are given."""

from datetime import date, timedelta
from types import SimpleNamespace

import numpy as np
import pytest
from observed import SUNDAY, observed
from pytest import approx
from scipy import stats

from msirv_fenicsx import InputError
from msirv_fenicsx.fitted.draws import Factors
from msirv_fenicsx.inference import cautions, estimates, priors
from msirv_fenicsx.inference.bands import draw_counts, model_bands
from msirv_fenicsx.inference.likelihood import Overdispersion
from msirv_fenicsx.inference.observations import observe
from msirv_fenicsx.inference.placed import Placed
from msirv_fenicsx.scenario.document import load
from msirv_fenicsx.scenario.fitted import Prior
from msirv_fenicsx.scenario.schema import Scenario, Time

TOWN = SimpleNamespace(people=np.array([100.0, 300]), mesh=SimpleNamespace(regions=("a", "b")))
POISSON = Overdispersion(1e9, 2, 1e9)


def scenario(name="seropedica-climate", **keys):
    return load(name, Scenario, keys)


def band(observed, pred, low=0, high=0):
    columns = np.broadcast_arrays(*map(np.atleast_1d, (observed, pred, low, high)))
    return dict(
        zip(("observed", "pred", "lower_90", "upper_90"), np.array(columns, float), strict=True)
    )


def test_an_interval():
    found = estimates.interval(np.arange(101.0) ** 2, "x", "x_")
    assert found == approx({"x": 2500, "x_lower_90": 25, "x_upper_90": 9025})


def bands_of(data, expected, overdispersions, rng):
    counts = draw_counts(data, expected, overdispersions, None, rng)
    return model_bands(data, TOWN, expected, np.median(expected, axis=0), counts.model)


def test_bands_are_the_quantiles_of_the_counts_to_the_runs_end(sample_seed):
    data = observed([[7, 30], [np.nan, 20]], edges=[0, 7, 14, 21])
    expected = np.tile([100.0, 300], (3, 3, 1))
    bands = bands_of(data, expected, [POISSON] * 3, np.random.default_rng(sample_seed))
    for name, mean in ("a", 100), ("b", 300), ("all", 400):
        low, high = stats.poisson.ppf([0.05, 0.95], mean)
        assert bands[name]["pred"] == approx([mean] * 3)
        assert bands[name]["lower_90"] == approx([low] * 3, abs=0.25 * mean**0.5)
        assert bands[name]["upper_90"] == approx([high] * 3, abs=0.25 * mean**0.5)
    assert bands["b"]["observed"] == approx([30, 20, np.nan], nan_ok=True)
    assert bands["all"]["observed"] == approx([37, np.nan, np.nan], nan_ok=True)


@pytest.mark.parametrize(("covered", "city"), [([False, True], 300), ([True, True], 400)])
def test_the_city_is_the_regions_that_its_totals_cover(covered, city):
    data = observed([[np.nan, 30]], covered=np.array([covered]))
    rng = np.random.default_rng(0)
    bands = bands_of(data, np.array([[[100.0, 300]]]), [POISSON], rng)
    assert [*bands] == ["b", "all"] and bands["all"]["pred"] == city
    assert bands["all"]["lower_90"] < city < bands["all"]["upper_90"]


def test_weekly_means():
    data = observed([[1, 1]], edges=[2, 9, 16])
    assert estimates.weekly_means(data, np.arange(20.0)[None]).tolist() == [[5, 12]]


def test_relative_risk_and_transmission_are_of_the_fitted_weeks():
    data = observed([[4, 1], [5, np.nan], [0, 99]], fitted=2)
    expected = np.array([[[1.0, 1], [5, 1], [0, 50]]])
    transmission = Factors(np.array([0.0, 14, 21]), np.log([[[1.0, 1], [9, 1], [50, 1]]]))
    risks = estimates.risks(data, TOWN, expected, transmission)
    assert risks["relative_risk"] == approx([3, 1 / 3]) and [*risks["observed"]] == [9, 1]
    assert risks["transmission"] == approx([2.5, 0.5])
    assert not estimates.risks(observed([[4, np.nan]]), TOWN, expected, transmission)


def test_scores_count_an_incomplete_week_by_its_share():
    data = observed([[1, 9], [8, 12], [4, 4]], completeness=np.array([1, 1, 0.5]), fitted=1)
    bands = {
        "a": band([1, 8, 4], 10, 8, 12),
        "b": band([9, 12, 4], 10, 9, 11),
        "all": band([10, 20, 8], [0, 26, 18], [0, 21, 16], [0, 30, 20]),
    }
    scores = estimates.scores(bands, data, TOWN, slice(1, 3))
    assert scores.pop("by_region") == {
        "observed": 28,
        "expected": 30,
        "coverage_90": 0.75,
        "error": 1.5,
        "model_shares_error": approx(1),
        "population_shares_error": approx(2.5),
    }
    assert scores == {
        "weeks": 2,
        "observed": 28,
        "expected": 35,
        "coverage_90": 0.5,
        "error": 3.5,
        "persistence_error": 6.5,
    }


@pytest.mark.parametrize(
    ("counts", "pred", "named"),
    [
        ([1014, 60], [1, 3], "a, b"),
        ([1014, 60], [17, 1], None),
        ([10, 2], [1, 1], None),  # Chance could do that.
        ([12_000, 8_000], [1, 1], None),  # No chance, but near enough.
        ([0, 1000], [1, 20], "of a."),
    ],
)
def test_regions_whose_totals_are_not_followed_are_named(counts, pred, named):
    bands = {name: band(0, mean) for name, mean in zip("ab", pred, strict=True)}
    alerts = cautions.unfollowed_regions(observed([counts]), TOWN, bands)
    assert (named in alerts[0]) if named else not alerts


@pytest.mark.parametrize(
    ("coverage", "expected", "error", "follows"),
    [
        (0.75, 500, 0, True),
        (0.74, 400, 0, False),
        (1, 299, 0, False),
        (1, 501, 0, False),
        (1, 400, 50, True),  # Chance gives 10 of a week's 100 cases, and 40 more are allowed.
        (1, 400, 51, False),
    ],
)
def test_whether_a_fit_follows_its_cases(coverage, expected, error, follows):
    scores = {"coverage_90": coverage, "expected": expected, "observed": 400, "error": error}
    town = {"observed": np.array([100, 100, np.nan, 100, 100, 9999])}
    assert cautions.follows_cases(scores, town, weeks=5) is follows


@pytest.mark.parametrize(("coverage", "warnings"), [(0.6, 0), (0.59, 1)])
def test_a_fit_that_misses_the_weeks_left_out_warns(coverage, warnings):
    assert len(cautions.poor_scores({"held_out": {"coverage_90": coverage}})) == warnings


@pytest.mark.parametrize(
    ("low", "high", "given", "said"),
    [
        (0.1, 9.9, True, "say little"),
        (0.1, 9.9, False, None),
        (4, 6, True, None),
        (8, 9.9, False, "bound of 2.2e+04"),
        (0.1, 5, True, "bound of 1,"),
        (0.1, 5, False, None),
        (1, 3, True, None),
    ],
)
def test_a_bound_that_settles_a_parameter_is_named(low, high, given, said):
    prior = {"capacity": Prior(min=1, max=np.exp(10))}
    samples = {"capacity": np.exp(np.linspace(low, high, 101))}
    texts = cautions.limited_by_bounds(
        scenario(fit={"capacity": [1, 9]} if given else {}), prior, samples
    )
    assert (said in texts[0]) if said else not texts


@pytest.mark.parametrize(("correlation", "count"), [(-0.85, 1), (0.85, 1), (0.75, 0)])
def test_confounded_parameters_are_named(correlation, count):
    one, other = np.array([[1.0, -1, 0, 0], [0, 0, 1, -1]])
    mixed = correlation * one + np.sqrt(1 - correlation**2) * other
    samples = {"capacity": np.exp(one), "reporting": np.exp(mixed), "immunity": np.ones(4)}
    assert len(cautions.confounded(scenario(), samples)) == count


def test_what_is_free_by_default():
    keys = {"parameters": {"immunity": 0.4, "capacity": {"default": 2, "2024-01-01": 3}}}
    free = priors.free_priors(scenario(**keys, initial={"I": 0.5}))
    assert free["immunity"] == Prior(median=0.4, factor=1.5, max=0.7) and "capacity" not in free
    assert free["initial_I"] == Prior(median=0.5, factor=30, max=5) and "outbreaks" not in free
    assert priors.free_priors(scenario(parameters={"immunity": 0}))["immunity"].bounds == (
        0.05,
        0.8,
    )
    free = priors.free_priors(scenario(fit={"immunity": {"median": 0.5}, "drift": "off"}))
    assert free["immunity"].max == 1 and "capacity" not in free
    assert free["weather_effect"].bounds == approx((1, 1), 1e-3)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"fit": {"capacity": "off"}}, "can be off"),
        ({"fit": {"outbreaks": [1, 2]}}, "none to fit"),
        ({"fit": {"reporting": [0.1, 2]}}, "a share"),
        ({"fit": {"immunity": {"median": 10}}}, "a share"),
        ({"fit": {"initial_I": [1, 2]}, "initial": {"I": {"Region 1": 1}}}, "varies"),
    ],
)
def test_a_prior_that_cannot_be_used(keys, message):
    with pytest.raises(InputError, match=message):
        priors.free_priors(scenario(**keys))


@pytest.mark.parametrize(
    ("keys", "regional", "informs"),
    [
        ({}, True, False),
        ({"alpha_h": [0.001, 1]}, True, True),
        ({"regional_exposure": "off", "regional_drift": "off", "drift": "off"}, True, False),
        (
            dict.fromkeys([f"regional_{k}" for k in ("exposure", "drift", "transmission")], "off"),
            False,
            True,
        ),
    ],
)
def test_what_the_split_among_regions_informs(keys, regional, informs):
    given = scenario(fit=keys)
    assert priors.has_regional_risk(given) == regional
    assert priors.split_informs_the_town(given) == informs


def lined_up(start, days, until=None, completeness=(1, 0.5, 0.01)):
    """Ten weeks, of 0 to 9 cases, as of the Tuesday of the last."""
    weeks = tuple(SUNDAY + timedelta(weeks=k) for k in range(10))
    cases = SimpleNamespace(weeks=weeks, as_of=weeks[-1] + timedelta(2), notes=())
    placed = Placed(np.arange(10.0), np.arange(10.0)[:, None], np.ones((10, 1), bool))
    now = SimpleNamespace(
        weeks=weeks[-3:], completeness=completeness, completeness_spread=(0, 0.2, 1), notes=("x",)
    )
    now.reported = np.array([7.0, 8, 9])
    now.excess = np.ones(3)
    now.draws = np.array([[7.0, 14, 700], [7, 19, 900]])
    return observe("c.csv", cases, placed, now, Time(start=start, days=days), until)


def test_the_weeks_are_lined_up_with_the_run():
    data = lined_up(date(2024, 1, 18), 80)
    assert [*data.totals] == [2, 3, 4, 5, 6, 7, 8] and data.earlier.tolist() == [[0], [1]]
    assert data.finals[:, -4:].tolist() == [[6, 7, 14, 700], [6, 7, 19, 900]]
    assert data.edges == [*range(3, 81, 7)] and data.notes == ("x",)
    assert [*data.completeness[-2:]] == [1, 0.5] and [*data.completeness_spread[-2:]] == [0, 0.2]
    assert (data.until, data.as_of) == (date(2024, 3, 9), date(2024, 3, 12))
    assert lined_up(SUNDAY, 80, completeness=(1, 0.5, 0.02)).until == date(2024, 3, 12)
    assert [len(lined_up(SUNDAY, days).weeks) for days in (21, 27, 28)] == [3, 3, 4]
    assert not lined_up(SUNDAY, 28).notes


def test_until_leaves_later_weeks_to_score():
    data = lined_up(SUNDAY, 80, date(2024, 2, 2))
    assert (data.fitted, len(data.weeks), data.as_of) == (3, 9, date(2024, 1, 27))
    assert lined_up(SUNDAY, 80, date(2024, 2, 3)).fitted == 4
    with pytest.raises(
        InputError, match=r"2 weeks to fit and 7 to score.* 2024-01-27 to 2024-03-03"
    ):
        lined_up(SUNDAY, 80, date(2024, 1, 26))
    with pytest.raises(InputError, match=r"c\.csv: 2 whole weeks"):
        lined_up(SUNDAY, 20)
