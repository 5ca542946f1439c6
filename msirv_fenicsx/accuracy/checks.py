"""The verification driver: solve every study, and judge it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import pairwise

import numpy as np

from ..arrays import Floats
from ..errors import ComputationError, InputError, suggest
from ..models import Model
from ..runtime.parallel import Progress, world
from ..solver.form import QUADRATURE
from ..solver.space import Space, space_for
from .exact import PAPER_A, PAPER_B, Study, printed_sources, studies, study_of
from .fronts import TOO_SMALL, disc, discs, fronts
from .manufactured import Errors, solve
from .references import (
    Figure,
    Peak,
    four_serotypes,
    islands,
    paper_scenario,
    regional_peaks,
    warm_town,
)
from .spreading import fronts_in_wind, porous_medium, thresholds

ORDER_WITHIN = 0.15  # Of the elements' order, on the finest pair of levels.
BARENBLATT = 0.01  # The relative L1 error that is allowed.
CONSERVED = 1e-9  # And the relative change in mass.
ROUND_OFF = 1e-13  # An error this small has no order.


@dataclass(frozen=True)
class Check:
    """One verdict."""

    study: str
    scheme: str
    claim: str
    found: str
    passed: bool


@dataclass(frozen=True)
class Verification:
    """All that the driver measured."""

    errors: list[tuple[Study, str, list[Errors]]] = field(default_factory=list)
    """Each study, by scheme, with its errors at each level."""
    figures: dict[str, list[Figure]] = field(default_factory=dict)
    peaks: dict[str, list[Peak]] = field(default_factory=dict)
    checks: list[Check] = field(default_factory=list)
    fronts: list[Figure] = field(default_factory=list)
    spreading: list[Figure] = field(default_factory=list)


def verdicts(checks: list[Check]) -> list[list[str]]:
    """The checks in words, under a header."""
    rows = ([c.study, c.scheme, c.claim, c.found, "pass" if c.passed else "FAIL"] for c in checks)
    return [["Study", "Scheme", "Claim", "Found", ""], *rows]


def orders(coarse: Errors, fine: Errors) -> Floats:
    """The observed order of each field's L2 error; NaN where that is round-off."""
    return np.log2(coarse.l2 / np.where(fine.l2 > ROUND_OFF, fine.l2, np.nan))


def judge(study: Study, scheme: str, levels: list[Errors]) -> Iterator[Check]:
    """The verdicts on one study."""

    def check(claim: str, found: str, passed: object) -> Check:
        return Check(study.name, scheme, claim, found, bool(passed))

    if study.halving:
        seen = orders(*levels[-2:])
        claim = f"order within {ORDER_WITHIN} of {study.order}"
        found = f"{np.nanmin(seen):.2f} to {np.nanmax(seen):.2f}"
        yield check(claim, found, np.nanmax(abs(seen - study.order)) <= ORDER_WITHIN)
    if study.name == "A":
        pairs = pairwise(levels) if scheme == "galerkin" else [(levels[0], levels[-1])]
        ratio = max((fine.largest / coarse.largest).max() for coarse, fine in pairs)
        yield check("every error falls", f"× {ratio:.2f} at most", ratio < 1)
    if scheme == "galerkin" and study.name in ("A", "B"):
        if study.name == "A":
            ratio = (np.array([e.largest for e in levels]) / list(PAPER_A.values())).max()
        else:
            paper = zip(levels, PAPER_B.values(), strict=False)
            ratio = max(np.linalg.norm(errors.l2) / theirs for errors, theirs in paper)
        yield check("errors below the paper's", f"× {ratio:.2f} at most", ratio <= 1)


def _diverged(study: str, scheme: str) -> Check:
    return Check(study, scheme, "Newton converges", "it does not", False)


def _sources(study: Study, space: Space) -> Check:
    fields = study.problem.model.fields
    derived = space.sampler(study.problem.sources, fields)(0.3)  # Any time would do.
    printed = space.sampler(printed_sources, fields)(0.3)
    gap = float(space.largest(np.abs(derived - printed).max(axis=0, initial=0)).max())
    return Check("A", "both", "sources are the printed ones", f"{gap:.0e} apart", gap < 1e-10)


def _carriers(figures: list[Figure]) -> Iterator[Check]:
    """The verdicts on Wolbachia's spread. What they rest on is added to `figures`."""
    try:
        for claim, study in ("fronts move within 3%", fronts), ("discs grow within 5%", discs):
            yield _met("wolbachia", claim, [*study()], figures)
        remaining = disc(TOO_SMALL)[-1] / TOO_SMALL
        claim = "the smallest disc dies"
        yield Check("wolbachia", "lumped", claim, f"{remaining:.0e} left", remaining < 0.01)
    except ComputationError:
        yield _diverged("wolbachia", "lumped")


def _spreading(figures: list[Figure]) -> Iterator[Check]:
    """The verdicts on a flux, the wind and the threshold. Their figures are added to `figures`."""
    try:
        error, lost = porous_medium(0.04)
        check = partial(Check, "barenblatt", "lumped")
        yield check("L1 error under 1%", f"{error:.2%}", error < BARENBLATT)
        yield check("mass is kept", f"{lost:.0e}", abs(lost) < CONSERVED)
        yield _met("wind", "fronts move within 1%", [*fronts_in_wind()], figures)
        yield _met("threshold", "within 0.1%", [*thresholds()], figures)
    except ComputationError:
        yield _diverged("spreading", "lumped")


def _met(study: str, claim: str, measured: list[Figure], figures: list[Figure]) -> Check:
    figures += measured
    gap = max(abs(figure.ours / figure.reference - 1) for figure in measured)
    return Check(study, "lumped", claim, f"{gap:.2%}", all(figure.met for figure in measured))


def _solved(every_study: list[Study], progress: Progress | None) -> Verification:
    comm = world()
    found = Verification()
    cases = [(study, scheme) for study in every_study for scheme in study.schemes]
    for done, (study, scheme) in enumerate(cases):
        if progress:
            progress(done, len(cases) + 1)
        try:
            levels = [
                solve(study.problem, scheme, space_for(mesh, comm), step)
                for mesh, step in study.levels
            ]
        except ComputationError:
            found.checks.append(_diverged(study.name, scheme))
            continue
        found.errors.append((study, scheme, levels))
        found.checks.extend(judge(study, scheme, levels))
    return found


def examine_alone(
    quick: bool, progress: Progress | None, models: Sequence[Model], name: str | None
) -> Verification:
    """Solve and judge the studies of some models, and the one that has a name."""
    chosen = [study_of(model, quick) for model in models]
    if name:
        by_name = {study.name: study for study in studies(quick)}
        if name not in by_name:
            raise InputError(f"There is no study '{name}'. {suggest(name, by_name)}")
        chosen.append(by_name[name])
    return _solved(chosen, progress)


def examine(quick: bool, progress: Progress | None) -> Verification:
    """Solve and judge every study."""
    size = 1.0 if quick else 0.5
    every_study = studies(quick)
    study_a = every_study[0]
    found = _solved(every_study, progress)
    found.checks.insert(0, _sources(study_a, space_for(study_a.levels[0].mesh, world())))
    for scheme in QUADRATURE:
        try:
            figures = paper_scenario(scheme, size) + warm_town(scheme) + islands(scheme)
            figures += four_serotypes(scheme)
        except ComputationError:
            found.checks.append(_diverged("runs", scheme))
            return found
        found.figures[scheme] = figures
        met = sum(figure.met for figure in figures)
        claim = "meet the ODE references"
        found.checks.append(
            Check("runs", scheme, claim, f"{met} of {len(figures)}", met == len(figures))
        )
    found.checks.extend(_carriers(found.fronts))
    found.checks.extend(_spreading(found.spreading))
    found.peaks.update(regional_peaks(size))
    moved = max(abs(fine.height / coarse.height - 1) for coarse, fine in found.peaks.values())
    claim = "halving moves peaks under 1%"
    found.checks.append(Check("runs", "lumped", claim, f"{moved:.2%}", bool(moved < 0.01)))
    return found
