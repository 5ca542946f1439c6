"""Fit a spatial model to weekly reported cases."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import yaml

from ..arrays import Floats
from ..errors import ComputationError, InputError
from ..interruption import Interrupted, deferred
from ..language import tr
from ..parallel import Progress, spread, world
from ..scenario.schema import REPORTING, Prior, Scenario
from ..simulation.climate import Climate
from ..simulation.setting import Setting
from ..simulation.town import Town
from ..simulation.trials import trial, with_values
from ..store.folder import FORMAT
from . import diagnosis
from .observations import Observations
from .posterior import Posterior
from .search import Found, budget


@dataclass(frozen=True)
class Fit:
    """A finished fit."""

    bands: dict[str, diagnosis.Band]
    """The columns of fit.csv by week, as in `bands["all"]["pred"]`."""
    summary: dict[str, Any]
    """The content of fit.json."""


def _priors(scenario: Scenario) -> dict[str, Prior]:
    """The simulator's free parameters, then those of reporting."""
    model, given = scenario.equations, scenario.fit
    varying = {name for name, value in scenario.parameters.items() if isinstance(value, dict)}
    varying |= {f"initial_{k}" for k, value in scenario.initial.items() if isinstance(value, dict)}
    priors = {name: prior for name, prior in given.items() if name not in REPORTING}
    if not priors:
        priors = {k: Prior(min=a, max=b) for k, (a, b) in model.fitted.items() if k not in varying}
    priors |= {
        name: given.get(name) or Prior.model_validate(prior) for name, prior in REPORTING.items()
    }
    for name, prior in priors.items():
        if name in varying:
            raise scenario.refuse(
                ("fit", name), "this varies by place or date. Make it one number."
            )
        if name == "outbreaks" and not scenario.outbreaks:
            raise scenario.refuse(
                ("fit", name), "there are none to fit. Add one under `outbreaks`."
            )
        if name == "reporting" or (name in model.parameters and model.parameters[name].most == 1):
            if (prior.max or 1) > 1 or prior.bounds[0] >= 1:
                raise scenario.refuse(("fit", name), "this is a share. Keep its bounds within 1.")
            priors[name] = prior.model_copy(update={"max": min(prior.bounds[1], 1)})
    return priors


def _values(names: Sequence[str], logs: Floats) -> dict[str, float]:
    return dict(zip(names, np.exp(logs).tolist(), strict=False))


def _as_yaml(
    scenario: Scenario, best: dict[str, float], draws: dict[str, Any], heading: str
) -> str:
    data = with_values(scenario, best).resolved() | {"name": scenario.title, "draws": draws}
    data = {key: value for key, value in data.items() if value}
    text = yaml.safe_dump(data, allow_unicode=True, sort_keys=False, default_flow_style=None)
    return f"# {heading} Share of infections reported: {best['reporting']:.3g}.\n{text}"


class _Runs:
    """Does a fit's runs, spread over the ranks, and counts them."""

    def __init__(
        self,
        scenario: Scenario,
        town: Town,
        weather: Climate | None,
        posterior: Posterior,
        progress: Progress | None,
    ) -> None:
        self.scenario, self.town, self.weather = scenario, town, weather
        self.posterior, self.progress, self.done = posterior, progress, 0

    def __call__(self, points: Sequence[Floats]) -> Iterator[Floats | str]:
        first, each = budget(self.posterior.size)
        total = max(self.done + len(points), first + 3 * each)
        with deferred() as signals:
            for output in spread(world(), lambda point: self._one(point, signals), points):
                self.done += 1
                if self.progress:
                    self.progress(self.done, total)
                yield output
            if world().allreduce(len(signals)):
                raise Interrupted("Interrupted.")

    def _one(self, point: Floats, signals: list[int]) -> Floats | str:
        scenario = with_values(self.scenario, _values(self.posterior.names, point))
        try:
            return self.posterior.data.infections(
                trial(Setting(scenario, self.town, self.weather), signals)[0]
            )
        except (ComputationError, InputError) as error:
            return str(error)


def _result(
    scenario: Scenario,
    town: Town,
    posterior: Posterior,
    found: Found,
    runs: _Runs,
    notes: list[str],
    seed: int,
) -> Fit:
    data: Observations = posterior.data
    size, bands = posterior.size, diagnosis.bands(posterior, found, seed)
    lowered = [found.best[:size] + np.log(0.9) * row for row in np.eye(size)]
    effects = [
        None
        if isinstance(output, str)
        else float(output.sum() / max(found.infections.sum(), 1e-300) - 1)
        for output in runs(lowered)
    ] + [-0.1 if name == "reporting" else None for name in REPORTING]
    low, high = np.exp(np.quantile(found.samples, [0.05, 0.95], axis=0)).tolist()
    rows = zip(posterior.names, np.exp(found.best).tolist(), low, high, effects, strict=True)
    columns = "best", "lower_90", "upper_90", "effect_of_10_percent_less"
    parameters = {name: dict(zip(columns, row, strict=True)) for name, *row in rows}
    if not data.regions:
        del parameters["split_dispersion"]
    if failed := len(posterior.failures):
        notes.append(
            tr("{failed} of {runs} runs failed, and were left out.", failed=failed, runs=runs.done)
        )
    summary: dict[str, Any] = {
        "format": FORMAT,
        "language": scenario.language,
        "weeks": [week.isoformat() for week in data.weeks],
        "parameters": parameters,
        "fitted": diagnosis.scores(bands, data, town, slice(0, data.fitted)),
    }
    if data.fitted < len(data.weeks):
        summary["held_out"] = diagnosis.scores(bands, data, town, slice(data.fitted, None))
    return Fit(bands, summary | {
        "runs": runs.done,
        "failed_runs": failed,
        "emulator_error": min(found.disagreement, 1e9),
        "warnings": diagnosis.warnings(posterior, found, summary),
        "notes": notes,
    })  # fmt: skip
