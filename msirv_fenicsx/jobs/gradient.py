"""`gradient`: a total at a run's end, and all its derivatives."""

from ..adjoint.derivatives import Gradient, gradient_of
from ..models import Model
from ..scenario.document import Given, Overrides
from ..simulation.stepping import Simulation


def gradient(
    scenario: Given,
    overrides: Overrides = (),
    of: str = "infections",
    *,
    model: Model | None = None,
    plan: str | None = None,
) -> Gradient:
    """Differentiate a run's total, by the adjoint of its steps.

    Args:
        scenario: Its path, its bundled name, or a mapping of its keys.
        overrides: Dotted keys, as a mapping or as "KEY=VALUE" texts.
        of: A tally, such as "infections" or a fit's "cases"; or a field, as it ends.
        model: A model of your own, in place of the scenario's.
        plan: The name of one of its plans, whose measures then follow the interventions.

    Example:
        gradient("seropedica", {"time.days": 60}).parameters["beta"]
    """
    simulation = Simulation(scenario, overrides, model=model)
    problem = simulation._problem = simulation._problem.with_plan(plan)
    if problem.town.mesh.degree > 1:
        raise problem.scenario.refuse(
            ("solver", "degree"), "the adjoint is for degree 1. Use that."
        )
    with simulation:
        return gradient_of(simulation._problem, simulation._totals.season, of)
