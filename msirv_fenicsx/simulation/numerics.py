"""What the user should know of how the steps went."""

import numpy as np

from ..language import tr
from ..models.wind import WIND
from .season import Season

OUTRUN = 2  # The cell Péclet number above which the wind's scheme adds diffusion.


def solver_notes(season: Season) -> list[str]:
    """On the first rank, which has the whole mesh."""
    notes = []
    integrator = season.integrator
    if halved := integrator.halved:
        notes.append(tr("Steps halved, to converge or to keep densities positive: {n}.", n=halved))
    if integrator.undershoot:
        notes.append(_undershoot(season))
    if unused := integrator.stepper.unused_options():
        notes.append(tr("PETSc did not use these options: {keys}.", keys=", ".join(unused)))
    return notes + _outrun(season)


def _undershoot(season: Season) -> str:
    depth = -season.integrator.undershoot
    if season.integrator.limited:
        return tr(
            "The model's own flux took a density down to {depth:.2g} per km². It was set to zero, "
            "and its field scaled to keep its total. A finer mesh and a shorter step lessen that.",
            depth=depth,
        )
    if season.integrator.guarded:
        return tr(
            "A density went negative, down to {depth:.2g} per km², because the mesh is not "
            "Delaunay. Let msirv mesh the boundary, or widen the outbreak.",
            depth=depth,
        )
    return tr(
        "A density went negative, down to {depth:.2g} per km², as the galerkin scheme "
        "does beside sharp changes. The lumped scheme does not.",
        depth=depth,
    )


def _outrun(season: Season) -> list[str]:
    """If the wind outruns diffusion across a typical cell."""
    tables = season.schedule.tables
    blown = [how for how in season.model.movement.values() if how.blown]
    if not blown:
        return []
    speed = np.hypot(*(tables[name] for name in WIND)).max()
    alpha = min(np.min(tables.get(how.diffusivity, np.inf)) for how in blown)
    if speed * season.schedule.town.mesh.typical_side <= OUTRUN * alpha:
        return []
    text = tr(
        "The wind outruns diffusion across a cell, so the mosquitoes spread more than they should. "
        "Cells of under {size:.2g} km would avoid that.",
        size=OUTRUN * alpha / speed,
    )
    return [text]
