"""A spatial scenario. docs/scenario.md explains every key."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import (
    BeforeValidator,
    Field,
    PrivateAttr,
    ValidationInfo,
    field_validator,
    model_validator,
)

from ..data.credits import Credit, read_credits
from ..errors import listed, suggest
from ..limits import enforce
from ..models import MODELS, Model, Parameter, register, shelter
from ..models.base import following_people, with_commuting
from ..models.diseases import PERIODS, with_disease
from ..models.shelter import SHELTERED, with_shelter
from ..models.wind import WIND, with_wind
from ..text import fold
from .bulletin import BulletinKeys
from .cases import CaseFiles
from .commuting import Commuting
from .conditions import BoundaryCondition
from .crews import RESIDENTS_PER_PREMISES, USUAL_RESIDENTS
from .document import File, Keys, Mistake, Section
from .fitted import ALWAYS_FREE, Fitted, Prior
from .interventions import Intervention
from .measure import Measure
from .mesh_size import GradedSize
from .plans import PARAMETERS, Plan
from .sections import FOLDED, Domain, Outbreak, Output, Region, Solver, Time, Weather
from .sources import AnySource, VaryingSource
from .spatial import Spatial
from .traps import TrapFile
from .values import (
    Amount,
    ByRegion,
    Several,
    Varying,
    Velocity,
    a_number,
    as_list,
    numbers,
    unit,
)

FORMAT = 4
"""Of the scenarios that this release writes. 3 and 4 only added keys."""
MORTALITY = "field_mortality"
"""The assumption that a fit frees, and that plans draw, unless the scenario states it."""
_list = BeforeValidator(as_list)
MOST_OFFSET = 15.0
"""°C. A larger one is more likely a temperature than a difference from the town's."""
_BY_NAME = "parameters", "initial", "boundary_conditions", "fit", "draws"
"""The sections whose keys are the model's own names."""


@cache
def _taking_as_known(model: Model, name: str) -> Model:
    """The model of which a fit does not free that parameter unasked."""
    return replace(model, fitted={key: prior for key, prior in model.fitted.items() if key != name})


def _language(text: Any) -> str:
    return fold(str(text)).replace("_", "-").split("-")[0]


def _model_name(given: Any) -> Any:
    """From Python, the model itself may be given."""
    if isinstance(given, Model):
        return register(given)
    return fold(given) if isinstance(given, str) else given


class Scenario(Section):
    format: Annotated[Literal["1", "2", "3", "4"], BeforeValidator(str)] = "2"
    written_in: str | None = Field(default=None, exclude=True)
    name: str = ""
    language: Annotated[Literal["en", "pt"], BeforeValidator(_language)] = "en"
    model: Annotated[str, BeforeValidator(_model_name)]
    disease: Annotated[Literal["dengue", "chikungunya", "zika"] | None, FOLDED] = None
    mosquito_movement: Annotated[Literal["diffuse", "follow_people"], FOLDED] = "diffuse"
    commuting: Commuting | None = None
    wind: Velocity = unit("km/day", default=None)
    time: Time
    domain: Domain
    regions: dict[str, Region] = Field(default_factory=dict)
    parameters: dict[str, Varying] = Field(default_factory=dict)
    initial: dict[str, ByRegion] = unit("per km²", default_factory=dict)
    boundary_conditions: dict[str, Several[BoundaryCondition]] | None = None
    outbreaks: Annotated[list[Outbreak], _list] = Field(default_factory=list)
    weather: Weather = Field(default_factory=Weather)
    sources: Annotated[list[AnySource], _list] = Field(default_factory=list)
    interventions: Annotated[list[Intervention], _list] = Field(default_factory=list)
    plans: dict[str, Plan] = Field(default_factory=dict)
    currency: str | None = Field(default=None, max_length=12)
    solver: Solver = Field(default_factory=Solver)
    output: Output = Field(default_factory=Output)
    cases: Several[CaseFiles] | None = None
    traps: Several[TrapFile] | None = None
    bulletin: BulletinKeys | None = None
    neighbourhoods: File | None = None
    credits: File | None = None
    fit: dict[str, Prior] = Field(default_factory=dict)
    pooled_forecast: bool | None = None
    fitted: Fitted | None = None
    draws: dict[str, list[Amount]] = Field(default_factory=dict)
    _awaits_measures: bool = PrivateAttr(False)

    @property
    def equations(self) -> Model:
        """The model that `model` names, with its shelter, commuting, wind and way of moving."""
        model = MODELS[self.model]
        if self.disease in PERIODS:
            model = with_disease(model, self.disease)
        # A value at the default says nothing, as every scenario that a job writes has it.
        stated = [
            name
            for name, parameter in model.parameters.items()
            if self.parameters.get(name, parameter.default) != parameter.default
        ]
        if MORTALITY in stated:
            model = _taking_as_known(model, MORTALITY)
        if model.idle_in_a_fit:
            model = _taking_as_known(model, model.idle_in_a_fit(stated))
        if self._needs_shelter:
            model = with_shelter(model)
        if self.commutes:
            model = with_commuting(model)
        if any(any(numbers(part)) for part in self.drifts.values()):
            model = with_wind(model)
        return following_people(model) if self.mosquito_movement == "follow_people" else model

    @property
    def drifts(self) -> dict[str, Any]:
        """The wind's two coefficients, each a number or a table of dates; with no wind, none."""
        if isinstance(self.wind, dict):
            return {name: {k: v[i] for k, v in self.wind.items()} for i, name in enumerate(WIND)}
        return dict(zip(WIND, self.wind, strict=True)) if self.wind else {}

    def conditions(self) -> Iterator[tuple[Keys, str, BoundaryCondition]]:
        """Each boundary condition, with its key and its field."""
        for name, stated in (self.boundary_conditions or {}).items():
            for k, condition in enumerate(stated):
                yield ("boundary_conditions", name, *[k] * (len(stated) > 1)), name, condition

    def spatial_values(self) -> dict[Keys, Spatial]:
        """Every formula, raster and function, by its key; but for that of the population."""
        values: dict[Keys, Any] = {
            ("weather", "temperature_offset"): self.weather.temperature_offset
        }
        for section in "parameters", "initial":
            values |= {(section, name): value for name, value in getattr(self, section).items()}
        for keys, _, condition in self.conditions():
            values |= {(*keys, name): value for name, value in condition}
        for k, source in enumerate(self.sources):
            if isinstance(source, VaryingSource):
                values["sources", k, source.key] = source.pattern
        return {keys: value for keys, value in values.items() if isinstance(value, Spatial)}

    @property
    def _needs_shelter(self) -> bool:
        """With no measure, one population of mosquitoes gives what the two would."""
        stated = self.parameters.get(SHELTERED, 0)
        if not (isinstance(stated, Spatial) or any(numbers(stated))):
            return False
        return self._awaits_measures or any(measure.held_back for _, measure in self.in_force())

    def awaiting_measures(self, awaits: bool = True) -> Self:
        """The scenario of a run to which measures will be added."""
        scenario = self.model_copy()
        scenario._awaits_measures = awaits
        return scenario

    @property
    def names_fieldwork(self) -> bool:
        """Whether any measure against mosquitoes has a method or crews."""
        return any(measure.is_fieldwork for _, measure in self.measures())

    @property
    def fitted_a_measure(self) -> bool:
        """Whether its fit saw one that shelter holds back, and so rests on `sheltered`."""
        return any(measure.held_back and self.began(measure) for _, measure in self.in_force())

    @property
    def residents_per_premises(self) -> float:
        """As stated under `parameters`."""
        return self.parameters.get(RESIDENTS_PER_PREMISES, USUAL_RESIDENTS)

    @property
    def commutes(self) -> bool:
        """Whether anyone leaves home in the biting hours."""
        return bool(self.commuting and self.commuting.away)

    @property
    def title(self) -> str:
        """The name, or else the file's."""
        return self.name or self.path.stem

    @property
    def is_first_fit(self) -> bool:
        """Whether a fit wrote this in format 1. An unfinished one has no draws, but all keys."""
        parts = self.solver, self.output
        in_full = {"petsc", "checkpoint"} <= {k for part in parts for k in part.model_fields_set}
        return self.format == "1" and bool(self.draws or in_full)

    def with_usual_rainfall(self, usual: float) -> Self:
        """With P̄ written down."""
        weather = self.weather.model_copy(update={"usual_rainfall": usual})
        return self.model_copy(update={"weather": weather})

    def credited(self) -> list[Credit]:
        """What the file `credits` records of the files in use."""
        files = [self.domain.boundary, self.domain.population_table]
        files += [file for entry in self.cases or () for file in entry.file]
        files += [file for series in self.weather.series for file in series.file]
        names = {file.name for file in files if file}
        record = read_credits(self.credits) if self.credits else {}
        return [credit for name, credit in record.items() if name in names]

    def began(self, measure: Measure) -> bool:
        """Whether it starts before the day that a fit stands on. With no date, the run's serves."""
        day = self.fitted.stands_on if self.fitted else None
        return day is not None and (measure.start or self.time.start) < day

    def in_force(self) -> Iterator[tuple[Keys, Measure]]:
        """The sources and interventions of a run, each with its key."""
        for section in "sources", "interventions":
            yield from (((section, k), m) for k, m in enumerate(getattr(self, section)))

    def measures(self) -> Iterator[tuple[Keys, Measure]]:
        """Those in force, and those of every plan."""
        yield from self.in_force()
        for name, plan in self.plans.items():
            for variant in plan.variants().values():
                yield from ((("plans", name), measure) for measure in variant)

    def settings(self) -> dict[str, dict[str, float]]:
        """The value that each plan of a swept parameter gives it, by its name in `compare`."""
        model = MODELS[self.model]
        parameters = (with_shelter(model) if model.aquatic else model).parameters
        known = {fold(name): name for name in parameters}
        settings = {}
        for title, plan in self.plans.items():
            if not (typed := plan.swept_parameter):
                continue
            keys = "plans", title, "sweep", typed
            if not (name := known.get(fold(typed).removeprefix(PARAMETERS))):
                mend = suggest(typed, [*plan.keys, *parameters])
                raise Mistake(keys, f"no intervention has it, and it is no parameter. {mend}")
            for label, value in plan.swept_values.items():
                number = a_number(value, keys)
                _check_bounds(keys, parameters[name], number)
                settings[f"{title}, {label}"] = {name: number}
        return settings

    def plan(self, name: str) -> list[Measure]:
        """A plan as written, or one of its swept values by its name in `compare`."""
        if fold(name) in map(fold, self.settings()):
            why = f"'{name}' also sets a parameter. Name the plan alone, and set that with --set."
            raise self.refuse(("plans",), why)
        plans = {key: plan.interventions for key, plan in self.plans.items()}
        for key, plan in self.plans.items():
            plans |= {f"{key}, {value}": part for value, part in plan.variants().items() if value}
        if found := [plans[key] for key in plans if fold(key) == fold(name)]:
            return found[0]
        mend = suggest(name, plans) if plans else "Add it."
        raise self.refuse(("plans",), f"there is no plan '{name}'. {mend}")

    def resolved(self, home: Path | None = None) -> dict[str, Any]:
        """Plain data that loads as this scenario, with every default written out.

        If `home` lies in the scenario's folder, that folder's files are named from `home`, so
        that the folder can be moved. Other paths are absolute.
        """
        folder = self.path.resolve().parent
        land = self.domain.boundary or self.domain.mesh
        if self.fitted and land and land.parent in folder.parents:  # A fit lies below its files.
            folder = land.parent
        context = home and {"home": home.resolve(), "folder": folder}
        defaults = {name: p.default for name, p in self.equations.parameters.items()}
        data = self.model_dump(mode="json", exclude_none=True, context=context)
        return data | {"format": FORMAT, "parameters": defaults | data["parameters"]}

    @model_validator(mode="before")
    @classmethod
    def _spatial(cls, data: Any) -> Any:
        if isinstance(data, dict) and data.get("model") == "sir":
            raise Mistake(("model",), "this model has no map. Run it with `msirv sir`.")
        return data

    @field_validator("model")
    @classmethod
    def _known_model(cls, name: str) -> str:
        if name not in MODELS:
            own = "A model of your own needs --model FILE.py."
            raise ValueError(f"unknown model. {suggest(name, MODELS)} {own}")
        return name

    @field_validator(*_BY_NAME, "plans", "regions", mode="before")
    @classmethod
    def _without_empty_keys(cls, given: Any) -> Any:
        return (
            {k: v for k, v in given.items() if v is not None} if isinstance(given, dict) else given
        )

    @field_validator(*_BY_NAME)
    @classmethod
    def _known_names(cls, given: dict[str, Any], info: ValidationInfo) -> dict[str, Any]:
        if not (model := MODELS.get(info.data.get("model", ""))):
            return given
        if info.field_name == "boundary_conditions":
            return _respelt(given, model.fields, model)
        starts = [field for field in model.fields if field != model.susceptible or not model.people]
        if info.field_name == "initial":
            if model.people and fold(rest := model.susceptible) in map(fold, given):
                mend = "Set the region's population."
                raise Mistake((rest,), f"{rest} is the people who remain. {mend}")
            return _respelt(given, starts, model)
        if info.field_name == "parameters":
            if SHELTERED in map(fold, given) and not model.aquatic:
                able = listed(name for name, other in MODELS.items() if other.aquatic)
                raise Mistake((SHELTERED,), f"this is for {able}, not {model.name}. Remove it.")
            return _respelt(given, [*model.parameters, SHELTERED, RESIDENTS_PER_PREMISES], model)
        more = [*ALWAYS_FREE, "outbreaks", *(f"initial_{field}" for field in starts)]
        return _respelt(given, [*model.parameters, *more], model)

    @model_validator(mode="after")
    def _fits_the_model(self) -> Self:
        if self.commuting and not MODELS[self.model].trips:
            able = listed(name for name, other in MODELS.items() if other.trips)
            raise Mistake(("commuting",), f"this is for {able}, not {self.model}. Remove it.")
        model = MODELS[self.model]
        if model.aquatic and self.names_fieldwork and not self.fitted_a_measure:
            self.parameters.setdefault(SHELTERED, shelter.PARAMETER.default)
        self._check_parameters(with_shelter(model) if model.aquatic else model)
        self._check_serotypes(model)
        self._check_fields_in_space(model)
        if len({len(draws) for draws in self.draws.values()}) > 1 or [] in self.draws.values():
            raise Mistake(("draws",), "the lists differ in length. Fit again, or remove `draws`.")
        count = max(map(len, self.draws.values()), default=0)
        if self.fitted and any(len(column) < count for column in self.fitted.columns()):
            raise Mistake(("fitted", "draws"), "a list is too short. Fit again, or remove `draws`.")
        for keys, measure in self.measures():
            self.check_measure(keys, measure)
        if isinstance(size := self.domain.mesh_size, GradedSize):
            size.default_to([*self.outbreaks, *(measure for _, measure in self.measures())])
        if model.traits and self.weather.temperature is None:
            raise Mistake(("weather",), "add `temperature`: a number, 12 monthly means or a file.")
        return self

    def _check_parameters(self, model: Model) -> None:
        for section in "parameters", "draws":
            for name, value in getattr(self, section).items():
                if not (parameter := model.parameters.get(name)):
                    continue
                for number in value if section == "draws" else numbers(value):
                    _check_bounds((section, name), parameter, number)
        self.settings()
        residents = self.residents_per_premises
        if isinstance(residents, dict) or residents <= 0:
            raise Mistake(("parameters", RESIDENTS_PER_PREMISES), "give one number, above 0.")
        if freed := [name for name in self.fit if name in model.kept]:
            raise Mistake(("fit", freed[0]), "cases cannot tell this. State it under `parameters`.")

    def _check_fields_in_space(self, model: Model) -> None:
        if self.outbreaks and not model.people:
            raise Mistake(("outbreaks",), f"{model.name} has no people. Use `initial`.")
        if model.flux and isinstance(self.parameters.get(SHELTERED), dict):
            raise Mistake(("parameters", SHELTERED), "beside a `flux`, give one number.")
        keys = "weather", "temperature_offset"
        offset = self.weather.temperature_offset
        if isinstance(offset, Spatial) and offset.timed:
            raise Mistake(keys, "this cannot change with time. Leave out t.")
        if any(abs(degrees) > MOST_OFFSET for degrees in numbers(offset or 0)):
            mend = f"Keep it within {MOST_OFFSET:g} °C."
            raise Mistake(keys, f"this is added to the town's temperature. {mend}")

    def _check_serotypes(self, model: Model) -> None:
        for k, outbreak in enumerate(self.outbreaks):
            if model.serotypes and outbreak.serotype not in model.serotypes:
                known = listed(map(str, model.serotypes))
                raise Mistake(("outbreaks", k), f"give its `serotype`, one of {known}.")
            if outbreak.serotype is not None and not model.serotypes:
                able = listed(name for name, other in MODELS.items() if other.serotypes)
                why = f"this is for the model {able}, not {model.name}. Remove it."
                raise Mistake(("outbreaks", k, "serotype"), why)

    def check_measure(self, keys: Keys, measure: Measure) -> None:
        """Raise a `Mistake` if the model cannot take a measure."""
        model = MODELS[self.model]
        if measure.control not in model.controls:
            able = (name for name, other in MODELS.items() if measure.control in other.controls)
            raise Mistake(
                keys, f"this does nothing in {model.name}. Use {listed(able)} as the `model`."
            )
        if model.at_rest[measure.control] and measure.level() > 1:
            raise Mistake(keys, f"this removes a share of {measure.control}. Keep it within 1.")

    def check_size(self) -> None:
        """Refuse a run of too many steps."""
        steps = self.time.days / self.time.step
        problem = str(self.refuse(("time", "step"), f"this makes {steps:,.0f} steps"))
        enforce("STEPS", steps, problem, "Take a longer step")


def _check_bounds(keys: Keys, parameter: Parameter, number: float) -> None:
    if number > parameter.most:
        what = "a share" if parameter.most == 1 else "too large"
        raise Mistake(keys, f"this is {what}. Keep it within {parameter.most:g}.")
    if number < parameter.least == 0:
        raise Mistake(keys, f"this cannot be negative or infinite, but it is {number:g}.")
    if number < parameter.least:
        raise Mistake(keys, f"this is in {parameter.unit}. Make it {parameter.least:g} or more.")


def _respelt(given: dict[str, Any], valid: Iterable[str], model: Model) -> dict[str, Any]:
    names = {fold(name): name for name in valid}
    for key in given:
        if fold(key) not in names:
            if parts := [name for name in names.values() if _is_part(name, key, model)]:
                why = f"{model.name} has this in parts. Name one of {listed(parts)}."
                raise Mistake((key,), why)
            if owners := [m.name for m in MODELS.values() if key in (*m.parameters, *m.fields)]:
                raise Mistake((key,), f"this is for {listed(owners)}, not {model.name}. Remove it.")
            raise Mistake((key,), f"{model.name} has no such name. {suggest(key, names.values())}")
    return {names[fold(key)]: value for key, value in given.items()}


def _is_part(name: str, whole: str, model: Model) -> bool:
    """Whether a name belongs to a group, or is another name with a serotype's number."""
    numbered = (f"{fold(whole)}_{number}" for number in model.serotypes)
    return name in model.groups.get(whole, ()) or fold(name) in numbered
