"""MSIR, of Cabral and Fontes Junior (2025): every mosquito infects."""

from .base import Model, Movement, Names, Parameter, Terms

MOVEMENT_PARAMETERS = {
    "alpha_h": Parameter(0.01, "km²/day", "diffusivity of people"),
    "alpha_m": Parameter(0.001, "km²/day", "diffusivity of adult mosquitoes"),
}


def reaction(u: Names, p: Names) -> Terms:
    """With no intervention, habitat is 1, and adult_mortality and emergence are 0."""
    infections = p.beta * u.M * u.S
    return {
        "M": (p.nu * p.habitat - p.mu - p.adult_mortality) * u.M + p.emergence,
        "S": -infections,
        "I": infections - p.sigma * u.I,
        "R": p.sigma * u.I,
        "infections": infections,
    }


MSIR = Model(
    name="msir",
    fields=("M", "S", "I", "R"),
    people=("S", "I", "R"),
    movement={"M": Movement("alpha_m"), **dict.fromkeys("SIR", Movement("alpha_h"))},
    parameters={
        **MOVEMENT_PARAMETERS,
        "beta": Parameter(2e-5, "km²/day", "infection rate per mosquito"),
        "nu": Parameter(0.04, "1/day", "birth rate of mosquitoes"),
        "mu": Parameter(0.03, "1/day", "death rate of mosquitoes"),
        "sigma": Parameter(0.14, "1/day", "recovery rate"),
    },
    controls=("adult_mortality", "habitat", "emergence"),
    reaction=reaction,
    fitted={"beta": (1e-9, 1e-4), "nu": (1e-3, 0.1)},
    start=lambda p: {"M": 300.0},
)
