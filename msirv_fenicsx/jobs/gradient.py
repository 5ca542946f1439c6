"""`gradient`: a total at a run's end, and all its derivatives."""

from ..adjoint.derivatives import gradient_of
from ..adjoint.result import Gradient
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
    simulation._problem = simulation._problem.with_plan(plan)
    with simulation:
        return gradient_of(simulation._problem, simulation._totals.season, of)
