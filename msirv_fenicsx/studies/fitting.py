"""Fit a spatial model to weekly reported cases."""

from collections.abc import Iterator, Sequence
from contextlib import nullcontext
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import Any

import numpy as np
import yaml
from mpi4py import MPI

from ..data.text import parse_date
from ..errors import ComputationError, InputError
from ..geometry.triangulation import Floats
from ..interruption import Interrupted, deferred
from ..language import speaking, tr
from ..parallel import held_by_root, on_root, spread, world
from ..results.folder import FORMAT, OutputFolder
from ..runner import Progress, prepare
from ..scenario.document import Overrides
from ..scenario.schema import REPORTING, Prior, Scenario
from ..scenario.town import Town
from ..scenario.weather import Climate
from ..simulation import simulating
from . import diagnosis
from .observations import Observations, observe
from .posterior import Posterior
from .search import Found, budget, search
from .trials import trial, with_values

DRAWS = 40  # Kept in fitted.yaml, for `compare`.
FILES = ("fit.csv", "fit.json", "fitted.yaml", "report.html")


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
                trial(scenario, self.town, self.weather, signals)[0]
            )
        except (ComputationError, InputError) as error:
            return str(error)


def fit(
    scenario: str | Path,
    overrides: Overrides = (),
    out: str | Path | None = None,
    *,
    cases: str | Path,
    until: date | str | None = None,
    place: str | None = None,
    column: str | None = None,
    seed: int = 0,
    progress: Progress | None = None,
) -> Fit:
    """Fit a scenario to a file of cases. Files are written only if `out` names a folder.

    With `until`, only the weeks that end by that date are fitted, and the rest are scored.
    """
    try:
        last = parse_date(until) if isinstance(until, str) else until
    except ValueError as error:
        raise InputError(f"--until: {error}") from None
    if seed < 0:
        raise InputError(f"--seed {seed}: give a whole number from 0 up.")
    comm, (loaded, town, weather) = world(), prepare(scenario, overrides)
    folder = OutputFolder(Path(out), "fit", FILES) if out else None
    with speaking(loaded.language):
        priors = _priors(loaded)
        data = on_root(comm, lambda: observe(Path(cases), loaded, town, last, place, column))
        with simulating(loaded, town, weather, MPI.COMM_SELF) as start:  # Bad input shows here.
            notes = [*start.schedule.notes(), *data.notes]
        posterior, kept = Posterior(priors, data), []
        runs = _Runs(loaded, town, weather, posterior, progress)

        def keep(sample: Floats) -> None:
            if folder:  # A finished fit in the same folder stays whole.
                name = "fitted-so-far.yaml" if (folder.path / "fit.csv").exists() else "fitted.yaml"
                text = _as_yaml(
                    loaded,
                    _values(posterior.names, sample),
                    {},
                    "The best run of an unfinished fit.",
                )
                kept.append(on_root(comm, lambda: folder.publish_now(name, text)))

        with held_by_root(comm, folder or nullcontext()):
            try:
                found = search(posterior, runs, keep, seed)
                result = _result(loaded, town, posterior, found, runs, notes, seed)
            except KeyboardInterrupt as stop:
                if not kept:
                    raise
                raise type(stop)(f"Interrupted. The best run so far is in {kept[-1]}.") from None
            if folder:
                on_root(comm, lambda: _write(folder.stage, loaded, town, posterior, found, result))
    return result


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


def _write(
    folder: Path, scenario: Scenario, town: Town, posterior: Posterior, found: Found, result: Fit
) -> None:
    from .fit_report import write

    names = posterior.names[: posterior.size + 1]
    # Evenly spaced by the size of the outbreak, so that few draws stand for many.
    order = np.argsort(posterior.infections(found.samples).sum(axis=(1, 2)))
    chosen = np.exp(found.samples[order[(np.arange(0.5, DRAWS) * len(order) / DRAWS).astype(int)]])
    draws = {name: [float(f"{x:.5g}") for x in chosen[:, k]] for k, name in enumerate(names)}
    text = _as_yaml(
        scenario,
        _values(posterior.names, found.best),
        draws,
        "The best fit. `msirv compare` takes what `draws` lists from there instead.\n#",
    )
    (folder / "fitted.yaml").write_text(text, encoding="utf-8")
    write(folder, scenario, town, result, dict(zip(names, np.exp(found.samples).T, strict=False)))
