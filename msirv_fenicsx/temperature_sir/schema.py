"""The scenario of `msirv sir`. Time is in days and compartments are in people."""

from datetime import date
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, ValidationInfo, model_validator

from ..scenario.document import Day, Mistake, Number, Section
from ..scenario.weather import WeatherFiles, weather_from
from ..text import fold

Amount = Annotated[Number, Field(ge=0)]
Positive = Annotated[Number, Field(gt=0)]
Celsius = Annotated[Number, Field(ge=-50, le=60)]
Word = BeforeValidator(lambda value: fold(str(value)))


def _temperature(value: Any, info: ValidationInfo) -> Any:
    return "paper" if fold(str(value)) == "paper" else weather_from(value, info)


class SirTime(Section):
    """When the run starts, how long it lasts, and the longest step of RK4."""

    start: Day
    days: Annotated[int, Field(ge=1)]
    step: Positive = 0.25

    @model_validator(mode="after")
    def _within_the_calendar(self) -> Self:
        if self.days >= (date.max - self.start).days:
            raise Mistake(("days",), "the run would end after the year 9999. Shorten it.")
        return self


class Parameters(Section):
    """The rates a day at the reference temperature; each °C above it multiplies both by e^k."""

    beta: Amount
    gamma: Amount
    k: Number = 1
    reference_temperature: Celsius | None = None


class Initial(Section):
    """People on the first day. The rest are susceptible."""

    i: Amount
    r: Amount = 0


class SirWeather(Section):
    """The temperature; with `sinusoids`, a curve fitted to the file stands in for it."""

    temperature: Annotated[Any, BeforeValidator(_temperature)]
    column: str | None = None
    sinusoids: Annotated[int, Field(ge=1, le=6)] | None = None

    @model_validator(mode="after")
    def _options_of_a_file(self) -> Self:
        for key in ("column", "sinusoids"):
            if getattr(self, key) and not isinstance(self.temperature, WeatherFiles):
                raise Mistake((key,), "this needs a file as the temperature. Give one or drop it.")
        return self


class SirScenario(Section):
    """A whole scenario. Without `weather` it is the classic SIR."""

    format: Annotated[Literal["1"], Word] = "1"
    name: str = "SIR"
    language: Annotated[Literal["en", "pt"], Word] = "en"
    model: Annotated[Literal["sir"], Word]
    time: SirTime
    population: Positive
    parameters: Parameters
    initial: Initial
    weather: SirWeather | None = None

    @model_validator(mode="before")
    @classmethod
    def _needs_no_mesh(cls, data: Any) -> Any:
        keys = {fold(key): fold(str(value)) for key, value in data.items()}
        if "domain" in keys or keys.get("model") in ("msir", "msirv", "host_vector"):
            raise Mistake(
                ("model",),
                "this is a spatial scenario, so run it with `msirv run`. `msirv sir` takes "
                "scenarios with `model: sir` and no `domain`, such as recife-sir.",
            )
        return data

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if (people := self.initial.i + self.initial.r) > self.population:
            raise Mistake(
                ("initial",),
                f"I and R are {people:,.10g} people, in a population of {self.population:,.10g}. "
                "Lower them, or raise the population.",
            )
        if self.weather and self.parameters.reference_temperature is None:
            raise Mistake(
                ("parameters", "reference_temperature"),
                "this is missing. Add the temperature, in °C, at which beta and gamma hold.",
            )
        return self
