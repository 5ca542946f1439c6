"""Modules that our libraries import and then leave unused, which would cost a tenth of a run."""

import sys
from importlib import util

UNUSED = (
    "fontTools.agl",  # By Matplotlib, for text that TeX has set.
    "fontTools.subset",  # By Matplotlib's PDF writer, for a user who sets `pdf.fonttype` to 42.
    "numpy.f2py",  # These two by SciPy, as it copies NumPy's names.
    "numpy.testing",
)


def defer_imports() -> None:
    """Have each load only when something in it is asked for."""
    for name in UNUSED:
        if name not in sys.modules and (spec := util.find_spec(name)) and spec.loader:
            package, _, part = name.rpartition(".")
            spec.loader = util.LazyLoader(spec.loader)
            module = sys.modules[name] = util.module_from_spec(spec)
            setattr(sys.modules[package], part, module)
            spec.loader.exec_module(module)
