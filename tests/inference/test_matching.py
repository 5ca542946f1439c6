"""Matching, on regions whose cases have a closed form."""

from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest
from pytest import approx

from msirv_fenicsx.fitted.draws import Draws, Factors
from msirv_fenicsx.inference import matching
from msirv_fenicsx.inference.matching import Target
from msirv_fenicsx.inference.regions import knots_for
from msirv_fenicsx.scenario.fitted import Prior

KNOTS = np.array([0.0, 3, 7])
WEIGHTS = Factors.ones(1, 1, KNOTS).weights(np.arange(8.0))
PEOPLE = np.array([10.0, 20, 70])


def run(draws):
    """Each week's cases are half of the last week's in logs, times the factor."""
    memory = np.tril(0.5 ** np.abs(np.subtract.outer(range(8), range(8))))
    return PEOPLE * np.exp(memory @ WEIGHTS @ draws.transmission.logs)


def with_logs(logs):
    ones = Factors.ones(len(logs), 1)
    return Draws({}, ones, Factors(KNOTS, logs), ones)


def simulator_of(cases):
    return SimpleNamespace(
        run=lambda draws, group: SimpleNamespace(cases=cases(draws)),
        sweeper=SimpleNamespace(patches_for=lambda _: SimpleNamespace(areas=PEOPLE)),
        problem=SimpleNamespace(scenario=None),
    )


@pytest.fixture
def matched(monkeypatch):
    """The log factors that are found, where a region's may have so large a spread."""
    monkeypatch.setattr(matching, "RESTING_GAIN", 1e-7)

    def find(wanted, spread=1.0, shares=True, cases=run):
        priors = {"regional_transmission": Prior(min=spread / 2, max=spread)}
        monkeypatch.setattr(matching, "free_priors", lambda _: priors)
        start = with_logs(np.zeros((len(wanted), 3, 3)))
        return matching.to_regions(simulator_of(cases), start, wanted, shares).transmission.logs

    return find


def test_the_jacobians_are_each_regions_slopes():
    draws = with_logs(np.random.default_rng(0).normal(size=(2, 3, 3)))
    reached = np.log(run(draws)).mT
    target = Target(lambda some, _: np.log(run(some)).mT, reached, 1, "transmission", np.eye(3))
    slopes = matching._jacobians(simulator_of(run), target, draws, np.zeros((2, 3, 3)), reached)
    assert slopes.shape == (2, 3, 8, 3)
    assert slopes[1, 2, :2] == approx(np.array([[1, 0, 0], [2 / 3 + 0.5, 1 / 3, 0]]))


def test_factors_that_give_the_cases_are_found(matched):
    logs = np.random.default_rng(0).normal(0, 0.6, (4, 3, 3))
    assert matched(run(with_logs(logs)), spread=100) == approx(logs, abs=1e-3)


@pytest.mark.parametrize("options", [{"shares": False}, {"spread": 1e-9}])
def test_regions_that_may_not_differ_still_keep_the_total(matched, options):
    wanted = run(with_logs(np.full((1, 3, 3), 0.4)))[..., ::-1]
    assert matched(wanted, **options) == approx(np.full((1, 3, 3), 0.4), abs=2e-3)


@pytest.mark.parametrize("factor", ["drift", "transmission"])
def test_each_place_weighs_its_target_against_the_prior(factor):
    """In one week, with a slope of 1, it is a mean by precisions."""
    wanted = np.array([[[0.4], [-0.2]]])
    precisions = np.array([[4.0], [12]])
    shapes = np.full((1, 1), 0.5)
    target = Target(lambda d, _: getattr(d, factor).logs.mT, wanted, precisions, factor, shapes)
    ones = Factors.ones(1, 2)
    found = matching.match(simulator_of(run), Draws({}, ones, ones, ones), target)
    assert getattr(found, factor).logs.ravel() == approx([0.4 / 2, -0.2 * 3 / 4])


def test_a_step_whose_run_fails_is_halved(matched, monkeypatch):
    def failing(draws):
        fails = draws.transmission.logs.max(axis=(1, 2), keepdims=True) > 0.3
        return np.where(fails, np.nan, run(draws))

    monkeypatch.setattr(matching, "MOST_ROUNDS", 1)
    wanted = run(with_logs(np.full((1, 3, 3), 0.4)))
    assert matched(wanted, shares=False, cases=failing) == approx(0.2, abs=0.005)


@pytest.mark.parametrize("regions", [1, 4, 94, 300, 2000])
@pytest.mark.parametrize("fitted", [3, 20, 52])
def test_the_knots_fit_their_budget_and_crowd_about_the_last_fitted_week(regions, fitted):
    edges = list(range(4, 7 * 53, 7))
    knots = knots_for(edges, fitted, regions)
    assert edges[fitted] in knots and len(knots) <= max(min(24, 1200 // regions), 5)
    if regions < 100:
        assert {edges[0], edges[fitted - 2], edges[-1]} <= {*knots} and len(knots) >= 10


def test_weights_share_each_days_cases_out_and_keep_their_total():
    split = Factors(np.array([0.5, 2.5]), np.log([[[1.0, 1], [3, 1]]]))
    cases = np.array([[10.0, 10], [10, 10], [0, 0], [10, 10]])
    assert split.shared_out(cases)[:, 0] == approx([10, 40 / 3, 0, 15])
    assert split.shared_out(cases[3:], 3) == approx(np.array([[15, 5]]))
    assert not replace(split, logs=0 * split.logs).shared_out(0 * cases).any()
