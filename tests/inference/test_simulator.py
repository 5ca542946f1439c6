"""What the fit asks of the solver, on a town whose cases are in proportion to `reporting`."""

import numpy as np
import pytest
from observed import SUNDAY, observed, weekly_onsets
from pytest import approx

from msirv_fenicsx import run
from msirv_fenicsx.inference import fitting, regions
from msirv_fenicsx.inference.priors import quantile
from msirv_fenicsx.inference.simulator import Simulator
from msirv_fenicsx.place.problem import prepare
from msirv_fenicsx.scenario.fitted import Fitted
from msirv_fenicsx.simulation.ensemble import Sweeper

COUNTS = np.tile([3000.0, 1000], (4, 1))


@pytest.fixture
def problem(town):
    path = town(
        "host_vector",
        mosquito_movement="follow_people",
        initial={},
        time={"start": SUNDAY, "days": 28},
        parameters={"importation": 1e-4},
        fit={"capacity": [1, 4]},
    )
    return prepare(path, ()).changed(fitted=Fitted(reporting=1))


def simulator_of(problem, crowding=1.0):
    sweeper = Sweeper(problem, ())
    return Simulator(sweeper, observed(COUNTS), lambda batches: [*map(sweeper, batches)], crowding)


def test_corrected_cases_are_those_of_a_run_over_the_crowding(problem):
    simulator = simulator_of(problem, crowding=1.25)
    draw = simulator.unknowns.draws(np.zeros((1, simulator.unknowns.size)))
    simulator.correct(draw)
    onsets = weekly_onsets(run(problem.scenario.path).totals["west"])
    expected = draw.values["reporting"] * onsets / 1.25
    assert simulator.run(draw).cases[0, :, 0] == approx(expected, 1e-3)
    assert (simulator.runs, simulator.failed) == (3, 0)


@pytest.mark.parametrize("most_nodes", [6000, 1])
def test_the_jacobian_is_the_same_in_one_sweep_or_several(problem, monkeypatch, most_nodes):
    monkeypatch.setattr("msirv_fenicsx.inference.simulator.MOST_NODES", most_nodes)
    monkeypatch.setattr("msirv_fenicsx.simulation.ensemble.MOST_NODES", most_nodes)
    monkeypatch.setattr("msirv_fenicsx.inference.simulator.FEWEST_NUDGES", 3)
    simulator = simulator_of(problem)
    points = np.random.default_rng(0).normal(0, 0.3, (2, simulator.unknowns.size))
    log_means, jacobians = simulator.linearise(points)
    assert log_means == approx(simulator.log_means(points), abs=1e-3)
    prior = simulator.unknowns.parameters["reporting"]
    slopes = np.log(quantile(prior, points[:, 1] + 1e-3) / quantile(prior, points[:, 1])) / 1e-3
    assert jacobians.shape == (2, 4, 8)
    assert jacobians[:, :, 1] / slopes[:, None] == approx(1, 1e-3)
    assert not np.isclose(jacobians[:, -1, 3:], 0).any()


def test_crowding_is_the_incidence_where_the_typical_case_lives(problem):
    """Three cases in four live at 1.5 times the town's incidence, and the fourth at half."""
    rng = np.random.default_rng(0)
    data = observed(COUNTS)
    risks = regions.learn_risks(problem, data, None, rng)
    assert regions.crowding(problem, data, risks, rng) == approx(1.25, 0.01)
    assert regions.crowding(problem.changed(initial={"I": 1.0}), data, risks, rng) == 1


def test_risk_is_what_the_model_does_not_expect(problem):
    rng = np.random.default_rng(0)
    risks = regions.learn_risks(problem, observed(COUNTS), COUNTS / 7, rng)
    ratios = regions._relative_risks(problem, observed(COUNTS), risks, 20, rng)
    assert ratios.mean(axis=0) == approx(np.ones((4, 2)), abs=0.01)


def test_an_unfinished_fit_is_scaled_to_the_town(problem):
    unknowns = simulator_of(problem).unknowns
    best = unknowns.draws(np.zeros((1, unknowns.size)))
    fitted = fitting._unfinished(problem, best, 1.25).fitted
    assert fitted.exposure == {"west": 0.8, "east": 0.8} and not fitted.converged


def test_the_split_moves_what_the_equations_leave(problem):
    simulator = simulator_of(problem)
    best = simulator.unknowns.draws(np.zeros((1, simulator.unknowns.size)))
    split, curve, moved = regions._split(simulator, best, COUNTS)
    assert [*split.knots] == [3, 10, 17, 24] and moved == approx(0.25, 1e-3)
    assert curve == approx(simulator.on_mesh(best) * [1.5, 0.5], 1e-3)
