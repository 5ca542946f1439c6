"""`--model FILE.py`: the one way in which a command runs a user's code."""

import runpy
import sys
import traceback
from pathlib import Path

from ..errors import InputError
from ..models import BUNDLED, MODELS, Model, register
from ..text import fold


def load_models(given: str) -> list[str]:
    """Run a file, register the models that it defines, and name them. A bundled name serves too."""
    if fold(given) in BUNDLED:
        return [fold(given)]
    path = Path(given)
    if not path.is_file() or path.suffix.lower() != ".py":
        raise InputError(
            f"--model {given}: there is no such Python file. Name one that ends in .py."
        )
    before = dict(MODELS)
    defined = [value for value in _run(path).values() if isinstance(value, Model)]
    defined += [model for name, model in MODELS.items() if before.get(name) is not model]
    try:
        names = [register(model) for model in defined if model not in BUNDLED.values()]
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    if not names:
        raise InputError(
            f"{path} defines no model. Add one at its top level, as MINE = Model(...)."
        )
    return [*dict.fromkeys(names)]


def _run(path: Path) -> dict[str, object]:
    """As an import would, so that what lies under `if __name__ == "__main__"` does not run."""
    sys.path.append(str(path.resolve().parent))  # For the modules beside it.
    try:
        return runpy.run_path(str(path), run_name=path.stem)
    except Exception as error:
        frames = traceback.extract_tb(error.__traceback__)
        lines = [frame.lineno for frame in frames if frame.filename == str(path)]
        place = f"{path}, line {lines[-1]}" if lines else path
        raise InputError(f"{place}: {type(error).__name__}: {error}") from None
