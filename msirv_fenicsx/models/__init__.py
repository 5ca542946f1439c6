"""The equations: one file a model, with no I/O and no solver."""

from ..errors import InputError
from ..text import fold
from .base import Model, Movement, Parameter
from .host_vector import HOST_VECTOR
from .msir import MSIR
from .msirv import MSIRV
from .serotypes import SEROTYPES
from .wolbachia import WOLBACHIA

__all__ = ["MODELS", "Model", "Movement", "Parameter"]

MODELS: dict[str, Model] = {
    model.name: model for model in (MSIR, MSIRV, HOST_VECTOR, WOLBACHIA, SEROTYPES)
}
BUNDLED = dict(MODELS)


def register(model: Model) -> str:
    """Let scenarios name a user's model, in place of any earlier one of that name. Returns it."""
    name = fold(model.name)
    if name in (*BUNDLED, "sir") and MODELS.get(name) is not model:
        raise InputError(f"A bundled model is named {name}. Give yours a `name` of its own.")
    for names in model.fields, model.parameters:
        if alike := [one for one in names if sum(fold(one) == fold(k) for k in names) > 1]:
            raise InputError(
                f"The model {name} has {' and '.join(alike)}, which a scenario cannot tell apart, "
                "as its keys match in any letter case. Rename one."
            )
    MODELS[name] = model
    return name
