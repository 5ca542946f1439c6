"""`fit`: a scenario fitted to reported cases."""

from contextlib import nullcontext
from datetime import date
from pathlib import Path

import numpy as np
from mpi4py import MPI

from ..arrays import Floats
from ..errors import InputError
from ..fit.fitting import Fit, _as_yaml, _priors, _result, _Runs, _values
from ..fit.observations import observe
from ..fit.posterior import Posterior
from ..fit.search import Found, search
from ..language import speaking
from ..parallel import Progress, held_by_root, on_root, world
from ..scenario.document import Overrides
from ..scenario.schema import Scenario
from ..simulation.season import under_way
from ..simulation.setting import Setting, prepare
from ..simulation.town import Town
from ..solver.space import space_for
from ..store.folder import OutputFolder
from ..text import parse_date

DRAWS = 40  # Kept in fitted.yaml, for `compare`.


FILES = ("fit.csv", "fit.json", "fitted.yaml", "report.html")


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
        with under_way(
            Setting(loaded, town, weather), space_for(town.mesh, MPI.COMM_SELF)
        ) as start:  # Bad input shows here.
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


def _write(
    folder: Path, scenario: Scenario, town: Town, posterior: Posterior, found: Found, result: Fit
) -> None:
    from ..report.fit import write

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
