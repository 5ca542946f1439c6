"""Modules that our libraries import and then leave unused, which would cost a tenth of a run."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import util

UNUSED = (
    "fontTools.agl",  # By Matplotlib, for text that TeX has set.
    "fontTools.subset",  # By Matplotlib's PDF writer, for a user who sets `pdf.fonttype` to 42.
    "numpy.f2py",  # These two by SciPy, as it copies NumPy's names.
    "numpy.testing",
)


@contextmanager
def hidden(name: str) -> Iterator[None]:
    """As if a library that is not yet loaded were not installed."""
    sys.modules.setdefault(name, None)  # type: ignore[arg-type]
    try:
        yield
    finally:
        if sys.modules.get(name) is None:
            sys.modules.pop(name, None)


def defer_imports() -> None:
    """Have each load only when something in it is asked for."""
    for name in UNUSED:
        if name not in sys.modules and (spec := util.find_spec(name)) and spec.loader:
            package, _, part = name.rpartition(".")
            spec.loader = util.LazyLoader(spec.loader)
            module = sys.modules[name] = util.module_from_spec(spec)
            setattr(sys.modules[package], part, module)
            spec.loader.exec_module(module)
