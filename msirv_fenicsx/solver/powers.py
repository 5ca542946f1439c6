"""Fractional powers of a density, as in the flux −uᵐ ∇u, kept defined at a front.

There Newton's iterates pass through zero, where such a power or its slope is not a number.
"""

from collections.abc import Iterable

import ufl
from ufl import classes
from ufl.corealg.traversal import unique_pre_traversal

from ..models.base import Expr

LEAST_BASE = 1e-30


def _is_fractional(part: Expr) -> bool:
    """A coefficient in the exponent may have any value."""
    if not isinstance(part, classes.Power):
        return isinstance(part, classes.Sqrt)
    exponent = part.ufl_operands[1]
    return not (isinstance(exponent, classes.RealValue) and float(exponent).is_integer())


def with_safe_powers(flux: Expr, densities: Iterable[Expr]) -> Expr:
    """Under such powers, a density counts as at least LEAST_BASE."""
    floored = {density: ufl.max_value(density, LEAST_BASE) for density in densities}
    powers = filter(_is_fractional, unique_pre_traversal(flux))
    return ufl.replace(flux, {power: ufl.replace(power, floored) for power in powers})
