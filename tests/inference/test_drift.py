"""The drift's prior and its future, against the algebra of a Gaussian process."""

from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest
from pytest import approx

from msirv_fenicsx.fitted.draws import Draws, Factors
from msirv_fenicsx.inference import posterior
from msirv_fenicsx.inference.drift import Drift, Kernel
from msirv_fenicsx.inference.priors import quantile
from msirv_fenicsx.inference.simulator import Expectation
from msirv_fenicsx.inference.unknowns import Unknowns
from msirv_fenicsx.scenario.fitted import ALWAYS_FREE, Prior
from msirv_fenicsx.simulation.season import Reproduction

DAYS = np.arange(71)
PRIORS = {name: Prior.model_validate(prior) for name, prior in ALWAYS_FREE.items()}


def test_the_kernel_is_the_manuals():
    apart = np.array([0, 1, 16.5])
    expected = 0.54**2 * np.exp(-apart / 8.8) * [1, np.cos(2 * np.pi / 33), -1]
    assert Kernel().covariance(apart)[0] == approx(expected + 0.01 * np.exp(-apart / 1.5))


@pytest.mark.parametrize(("end", "days", "first", "last"), [(35, 70, 0, 70), (38, 70, -4, 73)])
def test_the_knots_begin_the_weeks_and_hold_the_run(end, days, first, last):
    drift = Drift(end, days, None)
    assert [*drift.knots] == [*range(first, last + 1, 7)] and drift.knots[drift.past][-1] == end


def test_the_past_has_the_kernels_covariance_about_its_mean():
    drift = Drift(35, 70, None)
    logs = drift.fitted(np.eye(6), np.ones(6)).logs[..., 0]
    centring = np.eye(6) - 1 / 6
    assert logs.T @ logs == approx(centring @ Kernel().covariance(np.arange(6.0)) @ centring)


def test_the_drift_takes_back_what_the_weather_does_not_show_and_sees_no_later_weather():
    basic = np.exp(0.01 * DAYS)
    entries = np.zeros((1, 6))
    logs = Drift(35, 70, basic).fitted(entries, np.array([0.25])).logs.ravel()
    assert np.diff(logs)[1:4] == approx(-0.75 * 0.07) and logs.mean() == approx(0)
    other = Drift(35, 70, np.where(DAYS < 34, basic, 500))
    assert (other.fitted(entries, np.array([0.25])).logs.ravel() == logs).all()


def test_a_cold_week_counts_as_a_twentieth_of_the_best():
    assert np.ptp(Drift(35, 70, np.where(DAYS < 20, 0, 3.0)).response) == approx(np.log(20))


def test_the_future_is_the_process_conditioned_on_its_past():
    drift = Drift(35, 70, np.exp(0.01 * DAYS))
    rng = np.random.default_rng(0)
    past = rng.normal(size=6)
    undrifted = rng.normal(size=11)
    noise = np.vstack([np.zeros(5), np.eye(5)])
    fitted = Factors(drift.knots[:6], np.tile(past, (6, 1))[..., None])
    logs = drift.continued(fitted, undrifted[None], np.full(6, 0.4), noise).logs[..., 0]

    usual = -0.1 + 0.4 * drift.response
    covariance = Kernel().covariance(np.arange(11.0))
    regression = covariance[6:, :6] @ np.linalg.inv(covariance[:6, :6])
    log_r = usual[6:] + regression @ (past + undrifted[:6] - usual[:6])
    assert logs[0] == approx(np.r_[past, log_r - undrifted[6:]])
    spread = (logs[1:] - logs[0])[:, 6:]
    assert spread.T @ spread == approx(covariance[6:, 6:] - regression @ covariance[:6, 6:])


def test_the_undrifted_number_scales_with_a_draws_own_and_with_those_at_risk():
    drift = Drift(35, 70, np.full(71, 2.0))
    log_r = drift.undrifted_log_r(np.full((1, 36), 3.0), np.full((1, 71), 0.5))
    assert np.exp(log_r) == approx(np.full((1, 11), 1.5))
    assert Drift(35, 70, None).undrifted_log_r(DAYS[None], DAYS[None]) == approx(np.full(11, -0.1))


@pytest.mark.parametrize(("left", "made_up"), [(0.8, 1 / 0.8), (0.2, 2)])
def test_the_future_makes_up_for_the_susceptible_that_it_uses_up_to_twofold(left, made_up):
    def run(draws, weeks=None, **_):
        days = DAYS[: 36 if weeks else 71]
        basic = np.full((len(draws), len(days)), 2.0)
        return Expectation(None, Reproduction(basic, basic * np.where(days > 45, share, 1)))

    unknowns = Unknowns(PRIORS, Drift(35, 70, np.full(71, 2.0)), 1)
    data = SimpleNamespace(fitted=5, edges=DAYS[::7])
    simulator = SimpleNamespace(unknowns=unknowns, data=data, run=run)
    last = []
    for share in 1, left:  # noqa: B007
        draws = posterior.continued(simulator, np.zeros((1, unknowns.size)), np.zeros((1, 5)))
        last.append(draws.drift.logs[0, -1, 0])
    assert np.exp(last[1] - last[0]) == approx(made_up)


def test_a_point_is_the_parameters_quantiles_then_the_drift():
    priors = {"capacity": Prior(min=1, max=100)} | PRIORS
    unknowns = Unknowns(priors, Drift(14, 70, None), 2)
    assert [*unknowns.parameters] == ["capacity", "reporting", "weather_effect"]
    draws = unknowns.draws(np.array([[0, 0, 0, 1, 0, 0.0]]))
    assert draws.values["capacity"] == approx(10) and not draws.regional
    assert draws.drift.logs.ravel() == approx(unknowns.drift.shape[:, 0])
    hyperparameters = np.array([0, 0, 0, 1.96])
    assert unknowns.prior_sd(hyperparameters) == approx([1, 1, 1, 2, 2, 2], 0.001)
    assert unknowns.overdispersion(hyperparameters) == approx((30, 2**0.5, 1000))


def test_a_priors_quantiles():
    normal = np.array([-1.96, 0, 1.96])
    assert quantile(Prior(median=2, factor=3), normal) == approx([2 / 3, 2, 6], 1e-3)
    assert np.log10(quantile(Prior(min=1, max=10), normal)) == approx([0.025, 0.5, 0.975], 1e-3)
    # Cut at its median, its own median is the lower quartile of the whole.
    halved = quantile(Prior(median=2, factor=3, max=2), normal[1:2])
    assert halved == approx(2 * 3 ** (-0.6745 / 1.96), 1e-3)


@pytest.mark.parametrize(
    ("settled", "members", "disagreement", "converged"),
    [
        (True, 80, 0.149, True),
        (False, 100, 0, False),
        (True, 79, 0, False),
        (True, 99, 0.151, False),
    ],
)
def test_convergence_takes_the_mode_the_members_and_the_mesh(
    settled, members, disagreement, converged
):
    found = posterior.Posterior(SimpleNamespace(converged=settled), *[None] * 7)
    assert replace(found, members=members, members_tried=100).converged(disagreement) == converged


def test_the_disagreement_is_the_mean_miss_of_three_draws_in_the_fitted_weeks():
    ones = Factors.ones(4, 1)
    draws = Draws({"size": np.array([1.1, 0.8, 1.3, 9])}, ones, ones, ones)
    simulator = SimpleNamespace(
        data=SimpleNamespace(fitted=2),
        sweeper=SimpleNamespace(patches_for=lambda _: SimpleNamespace(exact=False)),
        on_mesh=lambda draw, weeks: np.full((weeks, 2), 5 * draw.values["size"]),
    )
    assert posterior.disagreement(simulator, draws, np.full((4, 3, 2), 5.0)) == approx(0.2)
