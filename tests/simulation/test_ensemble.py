"""The runner that `fit`, `compare` and `target` share."""

import numpy as np
import pytest
from pytest import approx

from msirv_fenicsx import ComputationError
from msirv_fenicsx.fitted.draws import stored_draws
from msirv_fenicsx.place.problem import prepare
from msirv_fenicsx.simulation import ensemble
from msirv_fenicsx.simulation.ensemble import Request, Sweeper, mesh_ratio
from msirv_fenicsx.simulation.epidemic import INFECTED


@pytest.fixture
def sweeper(town):
    return Sweeper(prepare(town(draws={"beta": np.linspace(1e-5, 6e-5, 6).tolist()}), ()))


@pytest.fixture
def six_runs(sweeper):
    scenario, town, _ = sweeper.problem
    return Request(stored_draws(scenario, town), [0, 4, 9], INFECTED)


@pytest.mark.parametrize(("group", "sizes"), [(1, [1] * 6), (2, [2, 2, 2]), (6, [6])])
def test_a_group_stays_in_one_sweep(sweeper, six_runs, monkeypatch, group, sizes):
    monkeypatch.setattr(ensemble, "MOST_NODES", 1)
    shared = []

    def share(requests):
        shared.extend(len(request.draws) for request in requests)
        return [*map(sweeper, requests)]

    assert sweeper.run(share, six_runs, group).cases == approx(sweeper(six_runs).cases, 5e-3)
    assert shared == sizes


def test_a_run_that_may_fail_spares_the_others(sweeper, six_runs, monkeypatch):
    whole = sweeper(six_runs).cases
    sweep = ensemble.sweep

    def failing_at_the_last(problem, patches, draws, *rest):
        if draws.values["beta"].max() > 5.5e-5:
            raise ComputationError("Diverged.")
        return sweep(problem, patches, draws, *rest)

    monkeypatch.setattr(ensemble, "sweep", failing_at_the_last)
    cases = sweeper(six_runs._replace(may_fail=True)).cases
    assert cases[:5] == approx(whole[:5], 5e-3) and np.isnan(cases[5]).all()
    with pytest.raises(ComputationError):
        sweeper(six_runs)


def test_the_correction_is_a_ratio_of_sums_and_1_where_patches_have_nothing():
    on_mesh = np.array([[1.0, 5, 2], [11, 5, 2]])
    on_patches = np.array([[2.0, 0, 1e-12], [6, 0, 0]])
    assert list(mesh_ratio(on_mesh, on_patches)) == [1.5, 1, 1]
