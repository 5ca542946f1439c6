"""MSIRV, of Cabral and Fontes Junior (2026): MSIR with vaccination at the rate λ(t).

∂S/∂t − ∇·(α_H ∇S) = −β M S − λ S
∂V/∂t − ∇·(α_H ∇V) =  λ S
"""

from dataclasses import replace

from . import msir
from .base import Movement, Names, Terms


def reaction(u: Names, p: Names) -> Terms:
    """MSIR's terms, and a flow λ S from S to V."""
    terms = msir.reaction(u, p)
    vaccinations = p.vaccination * u.S
    return {**terms, "S": terms["S"] - vaccinations, "V": vaccinations}


MSIRV = replace(
    msir.MSIR,
    name="msirv",
    fields=("M", "S", "I", "R", "V"),
    people=("S", "I", "R", "V"),
    movement={**msir.MSIR.movement, "V": Movement("alpha_h")},
    controls=(*msir.MSIR.controls, "vaccination"),
    reaction=reaction,
)
