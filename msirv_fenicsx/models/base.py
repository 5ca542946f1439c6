"""What a model is: ∂X/∂t = movement − ∇·flux + reaction, for each of its fields X."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field, replace
from functools import cache, cached_property
from types import SimpleNamespace
from typing import Any

from ..arrays import Floats, Nodal
from .symbols import symbol, with_place

Terms = Mapping[str, Any]
"""UFL expressions, numbers or arrays, by name."""
Expr = Any
"""A UFL expression, which is written as a number would be. UFL ships no types."""
Names = SimpleNamespace
"""Fields or coefficients by name: `u.S`, `p.beta`."""

CONTROLS = {
    "vaccination": 0.0,  # share of the susceptible vaccinated, per day
    "adult_mortality": 0.0,  # extra deaths of adult mosquitoes, per day
    "larval_mortality": 0.0,  # extra deaths in the water, per day
    "habitat": 1.0,  # share of the breeding sites that remain
    "emergence": 0.0,  # adults from sources, per km² per day
}
"""The controls that the standard measures move, at their values when nothing is done."""

INFECTIONS = "infections"
AT_RISK = "susceptible_days"
STAYING = "staying"
"""Under commuting, the coefficient for the share of the biting hours that is spent at home."""
PRESENT = "present"
"""And that for the people at a place in those hours, for each of its residents."""


def cumulative(tally: str) -> str:
    """The name of a tally's column."""
    return f"cumulative_{tally}"


@dataclass(frozen=True)
class Parameter:
    """A number that a scenario may set, between `least` and `most`."""

    default: float
    unit: str = ""
    meaning: str = ""
    most: float = float("inf")
    least: float = 0.0


def _parameter(default: float) -> Parameter:
    """One whose default is negative may have either sign."""
    return Parameter(float(default), least=0.0 if default >= 0 else -float("inf"))


@dataclass(frozen=True)
class Movement:
    """∇·(α ∇X), where `diffusivity` names α.

    With `mixing` it is ∇·(α N ∇(X/N)), which leaves the census density N where it is.
    """

    diffusivity: str
    mixing: bool = False
    blown: bool = False
    """Whether a wind carries it too. `with_wind` sets this."""


@dataclass(frozen=True)
class Invasion:
    """Carriers: a kind of mosquito that may replace the rest, behind a front."""

    adults: tuple[str, ...]
    share: str
    """The name in `derived` of their share of all adults."""
    tally: str
    """The tally of that share times the residents. Unlike a count of adults, it has no season."""
    established: float
    """The share from which they count as having taken hold."""
    front: Callable[[Names], Nodal]
    """The front's width in km, which a mesh must resolve."""


@dataclass(frozen=True)
class Serotype:
    """One of several kinds of the virus, which an outbreak names and a report tells apart."""

    title: str
    seeded: str
    """The field that its outbreaks add to."""
    infectious: str
    """The group of all who are infectious with it."""
    first: str
    second: str
    """The tallies of the first and of the second infections that it causes."""


@dataclass(frozen=True)
class Vaccine:
    """A method of vaccination whose efficacy differs between groups of people."""

    efficacies: Mapping[str, float]
    """As its trial found them. Each group is named by the coefficient that holds its excess over
    the parameter `efficacy`, and that is 0 for a vaccine with no method."""
    note: str
    """Those findings in words, with what is assumed beyond them."""


@dataclass(frozen=True)
class Trips:
    """What commuting carries between regions: further coefficients, each from a density.

    A density is plain arithmetic on the fields and the coefficients, as it is taken of arrays.
    """

    brought: Mapping[str, Callable[[Names, Names], Floats]]
    """How many of some people visit a place, for each of its residents."""
    met: Mapping[str, Callable[[Names, Names], Floats]]
    """What a resident meets on trips, of a rate whose density is that rate times the census."""


def commuted(p: Names, name: str, at_home: float) -> Expr:
    """A coefficient that only commuting brings; or its value where nobody commutes."""
    return vars(p).get(name, at_home)


def _nothing(*_: Names) -> Terms:
    return {}


@dataclass(frozen=True, eq=False)
class Model:
    """A model's one definition. Weak forms, Jacobians, kernels and manufactured sources derive
    from `reaction` and `flux`, which return UFL; the other functions work on numbers and arrays.

    Each function takes the fields `u` and the coefficients `p` by name. `p.x` is the place in km,
    and `p.t` the time in days.
    """

    name: str
    fields: tuple[str, ...]
    people: tuple[str, ...] = ()
    """The fields that count people, if any do. They sum to the population."""
    movement: Mapping[str, Movement] = field(default_factory=dict)
    """How each field diffuses. The name of a diffusivity stands for its `Movement`."""
    parameters: Mapping[str, Parameter] = field(default_factory=dict)
    """A number stands for the `Parameter` with that default."""
    controls: tuple[str, ...] = ()
    """The coefficients that measures move. One that is not in CONTROLS is a kind of measure."""
    reaction: Callable[[Names, Names], Terms] = _nothing
    """The reaction term of each field, and of each tally; with people, "infections" is one."""
    fitted: Mapping[str, tuple[float, float] | Mapping[str, float]] = field(default_factory=dict)
    """The parameters that a fit frees by default, with bounds or a prior as under `fit`."""
    is_of_dengue: bool = True
    """Whether its infections are of dengue, which is all that a vaccine prevents."""
    traits: Callable[[Names], Terms] | None = None
    """Coefficients that follow from the weather; None if the model ignores weather."""
    start: Callable[[Names], Terms] = _nothing
    """Initial values where the scenario gives none; the rest are 0."""
    derived: Callable[[Names, Names], Terms] = _nothing
    """Further quantities to map, from the fields and the coefficients."""
    groups: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    """Sums of fields, or of tallies' columns. Results have them too, and `derived` reads them."""
    susceptible: str = "S"
    """The people who remain when the others are placed."""
    infectious: str = "I"
    """The field or group whose peak is reported. With no `serotypes`, `outbreaks` add to it."""
    serotypes: Mapping[int, Serotype] = field(default_factory=dict)
    eligible: str = ""
    """The group that doses reach, which `reaction` also sums; by default the susceptible."""
    vaccines: Mapping[str, Vaccine] = field(default_factory=dict)
    """By the name of their method."""
    vectors: tuple[str, ...] = ()
    """The adult mosquitoes; by default, the fields that move and are not people."""
    aquatic: tuple[str, ...] = ()
    """Their young. A model that has any can take `sheltered`."""
    without_shelter: "Model | None" = None
    """Of a model that `with_shelter` made, the one that it was made from."""
    idle: Mapping[str, float] = field(default_factory=dict)
    """Controls that are not 0 when nothing is done. Measures scale these, and add to the rest."""
    tallies: tuple[str, ...] = ()
    """Further rates in `reaction` to add up, each into a column `cumulative_<name>`."""
    severe: str = ""
    """The one of them that counts hospital stays, if any does."""
    onsets: str = INFECTIONS
    """The rate in `reaction` at which people fall ill, and so can be reported."""
    drifting: str = ""
    """The coefficient that a fit scales by week and region; by default, the first of `fitted`."""
    seeding: tuple[str, ...] = ()
    """The parameters that bring infection in from outside, which a fit scales by region."""
    idle_in_a_fit: Callable[[Collection[str]], str] | None = None
    """The one of `fitted` that has nothing to do, given the parameters that a scenario states."""
    kept: tuple[str, ...] = ()
    why_kept: str = ""
    """The parameters that cases cannot inform, so that no fit frees them; and that in words."""
    reproduction: str = "R0"
    """The name in `derived` of the basic reproduction number, if there is one."""
    breakthrough: Callable[[Names, Names], Nodal] | None = None
    """The others who can be infected, each counted by their risk against the susceptible."""
    invasion: Invasion | None = None
    trips: Trips | None = None
    """None if the model cannot take `commuting`."""
    charted: tuple[str, ...] = ()
    """The fields or groups of people that a report draws; by default, all the fields."""
    stored: tuple[str, ...] = ()
    """What a run saves at the nodes, beside infections and cases; by default, everything."""
    labels: Mapping[str, str] = field(default_factory=dict)
    """Fields and derived quantities in words."""
    title: str = ""
    """The model in words; by default its name."""
    caution: str = ""
    """What every reader of this model's results must know."""
    flux: Callable[[Names, Names], Terms] | None = None
    """For any of the fields, a UFL vector J. That field's equation gains −∇·J."""
    infected: tuple[str, ...] = ()
    """The fields that carry the infection, for the threshold. By default `reaction` shows them."""

    def __post_init__(self) -> None:
        """Spell out the short forms."""
        movement = {
            name: Movement(how) if isinstance(how, str) else how
            for name, how in self.movement.items()
        }
        parameters = {
            name: _parameter(given) if isinstance(given, int | float) else given
            for name, given in self.parameters.items()
        }
        object.__setattr__(self, "movement", movement)
        object.__setattr__(self, "parameters", parameters)
        for key in "fields", "people", "controls":
            names = getattr(self, key)
            object.__setattr__(self, key, (names,) if isinstance(names, str) else tuple(names))
        if self.reaction is _nothing:
            object.__setattr__(self, "reaction", lambda u, p: dict.fromkeys(vars(u), 0))

    @cached_property
    def with_flux(self) -> tuple[str, ...]:
        """The fields that `flux` moves."""
        if not self.flux:
            return ()
        u = Names(**{name: symbol() for name in self.fields})
        return tuple(self.flux(u, with_place(symbol, self.parameters)))

    @cached_property
    def counts_infections(self) -> bool:
        """A model with no people need not."""
        u = Names(**{name: symbol() for name in self.fields})
        p = with_place(symbol, self.parameters)
        return bool(self.people) or INFECTIONS in self.reaction(u, p)

    @property
    def settled(self) -> bool:
        """Whether people stay where the census puts them."""
        how = self.movement.get(self.susceptible)
        return (how is None or how.mixing) and not set(self.with_flux) & set(self.people)

    @property
    def adults(self) -> tuple[str, ...]:
        """The fields that count adult mosquitoes."""
        moving = dict.fromkeys((*self.movement, *self.with_flux))
        return self.vectors or tuple(name for name in moving if name not in self.people)

    @property
    def whole(self) -> "Model":
        """The model whose fields a scenario names: that with one population of mosquitoes."""
        return self.without_shelter or self

    @property
    def at_rest(self) -> dict[str, float]:
        """Every control's value when nothing is done."""
        standard = {name: value for name, value in CONTROLS.items() if name not in self.parameters}
        excesses = [name for vaccine in self.vaccines.values() for name in vaccine.efficacies]
        return dict.fromkeys((*self.controls, *excesses), 0.0) | standard | dict(self.idle)

    @property
    def at_risk(self) -> str:
        """The integral that gives the doses, when multiplied by the rate of vaccination."""
        return self.eligible or AT_RISK

    @property
    def integrals(self) -> tuple[str, ...]:
        """The rates that a step integrates."""
        return tuple(dict.fromkeys((INFECTIONS, *self.tallies, self.onsets, self.at_risk)))

    def with_groups(self, columns: Terms) -> dict[str, Any]:
        """The values of the fields and tallies, by the names of their columns; then the groups'."""
        sums = {name: sum(columns[k] for k in parts) for name, parts in self.groups.items()}
        return {**columns, **sums}


@cache
def following_people(model: Model) -> Model:
    """The model in which mosquitoes move as people mix, and so keep to where people live."""
    movement = {
        name: how if name in model.people else replace(how, mixing=True)
        for name, how in model.movement.items()
    }
    return replace(model, movement=movement)


@cache
def with_commuting(model: Model) -> Model:
    """The model whose reaction reads the coefficients of its `trips`."""
    assert model.trips
    names = STAYING, PRESENT, *model.trips.brought, *model.trips.met

    def reaction(u: Names, p: Names) -> Terms:
        for name in names:
            getattr(p, name)  # The solver makes a coefficient when it is first named.
        return model.reaction(u, p)

    return replace(model, reaction=reaction)
