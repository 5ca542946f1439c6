"""Numbers and dates as a report says them."""

from collections.abc import Callable, Mapping
from datetime import date
from math import isfinite, nan
from typing import Any, Self

from ..data.cases.diseases import disease_in_words
from ..language import LANGUAGE, tr
from ..models.base import Model
from ..scenario.names import meaning
from ..scenario.schema import Scenario
from ..text import PER

NONE = "–"

type Tile = tuple[str, str]
"""A key number, and its meaning."""


class Cell(str):
    """A text with the number that a table sorts it by."""

    value: float

    def __new__(cls, text: str, value: float) -> Self:
        cell = super().__new__(cls, text)
        cell.value = float(value)
        return cell


BLANK = Cell(NONE, nan)
"""Where a number is unknown, or has no meaning."""


class RegionName(str):
    """A name that chooses its region on the map."""

    place: int

    def __new__(cls, text: str, place: int) -> Self:
        name = super().__new__(cls, text)
        name.place = place
        return name


class Link(str):
    """A text that leads to an address. With a `place`, its row goes with that region of the map."""

    address: str
    place: int

    def __new__(cls, text: str, address: str, place: int | None = None) -> Self:
        link = super().__new__(cls, text)
        link.address = address
        if place is not None:
            link.place = place
        return link


def level_word(level: str) -> str:
    """A bulletin's level."""
    return {
        "normal": tr("Normal"),
        "watch": tr("Watch"),
        "alert": tr("Alert"),
        "epidemic": tr("Epidemic"),
    }[level]


def counted_in_words(disease: str, probable: bool = False) -> str:
    """What was counted, to begin a sentence or to fill a cell."""
    name = disease_in_words(disease)
    name = name[:1].upper() + name[1:]
    return tr("{disease}, probable cases", disease=name) if probable else name


def caution() -> str:
    """What every reader of a simulation's report must know."""
    return tr(
        "This is a scenario, not a prediction: it shows what follows from the model's assumptions."
    )


def plain(value: float, *_: object) -> str:
    """A number in full, in the report's language. It also serves as an axis's formatter."""
    return tr("{y:,.10g}", y=value)


def people(count: float) -> Cell:
    """A number of people: whole, but for small fractions. Adding 0.0 turns −0 into 0."""
    if not isfinite(count):
        return BLANK
    if abs(count) >= 9.95 or count == round(count):
        return Cell(tr("{n:,.0f}", n=count + 0.0), count)
    return Cell(tr("{n:,.1f}", n=round(count, 1) + 0.0), count)


def money(amount: float | None) -> Cell:
    """In the unit of the scenario's costs: whole, or to three digits."""
    if amount is None or not isfinite(amount):
        return BLANK
    return people(amount) if abs(amount) >= 100 else significant(amount)


def ratio(value: float | None) -> Cell:
    """A number near 1."""
    if value is None or not isfinite(value):
        return BLANK
    return Cell(tr("{y:,.2f}", y=value), value)


def significant(value: float | None) -> Cell:
    """To three digits."""
    if value is None:
        return BLANK
    return Cell(plain(float(f"{value:.3g}")), value)


def percent(part: float | None, whole: float = 1) -> Cell:
    """A share, or a dash where it has no meaning."""
    if part is None or not whole > 1e-9:
        return BLANK
    share = part / whole
    if 5e-6 <= abs(share) < 1e-3:  # One decimal would show it as nothing, and three do not.
        return Cell(tr("{share:.3%}", share=share), share)
    return Cell(tr("{share:.1%}", share=round(share, 3) + 0.0), share)


def incidence(count: float, residents: float) -> Cell:
    """For each 100,000 residents."""
    return people(PER * count / residents if residents > 1e-9 else nan)


def on(day: date) -> Cell:
    """A date."""
    return Cell(tr("{date}", date=day), day.toordinal())


def between(low: float, high: float, form: Callable[[float], Cell] = people) -> str:
    """An interval."""
    return tr("{low} to {high}", low=form(low), high=form(high))


def ends_of(columns: Mapping[str, Any], name: str) -> tuple[Any, Any, Any]:
    """A figure between the ends of its 90% interval, which may have no width."""
    low, high = (columns.get(f"{name}_{end}_90", columns[name]) for end in ("lower", "upper"))
    return low, columns[name], high


def with_range(
    low: float, value: float, high: float, form: Callable[[float], Cell] = people
) -> Cell:
    """A value, with its interval if that has any width."""
    return Cell(f"{form(value)} ({between(low, high, form)})", value) if low < high else form(value)


def tile(
    meaning: str, low: float, value: float, high: float, form: Callable[[float], Cell] = people
) -> Tile:
    """A key number, with its interval if that has any width."""
    return form(value), meaning + interval_note(low, high, form)


def parameter(model: Model, key: str) -> str:
    """A parameter's meaning, with its key in English."""
    words = meaning(model, key)
    words = words[:1].upper() + words[1:]
    return f"{words} ({key})" if LANGUAGE.get() == "en" else words


def subtitle(scenario: Scenario, population: float) -> str:
    """The line under a report's title."""
    model = scenario.equations
    return tr(
        "{people} people, from {first} to {last}. Model: {model}.",
        people=people(population),
        first=scenario.time.start,
        last=scenario.time.on(scenario.time.days),
        model=tr(model.title) or model.name.upper(),
    )


def key_numbers(city: Mapping[str, Any]) -> list[Tile]:
    """The figures that lead a run's report and close its command, from its summary.

    A fitted run names no peak, as it is one course of many. The fit's outlook has the season's.
    """
    peak = city["peak"]
    infected = people(city["infections"])
    if cases := city.get("reported_cases"):
        low, best, high = cases.values()
        least, share, most = city["reporting"].values()
        numbers = [
            tile(tr("reported cases"), low, best, high),
            (incidence(best, city["population"]), tr("reported cases per 100,000 residents")),
            tile(tr("of infections are reported"), least, share, most, percent),
            (infected, tr("people infected, reported or not; far less certain")),
        ]
    else:
        twice = "serotypes" in city  # Then a person can be infected twice.
        numbers = [
            (infected, tr("infections, first or second") if twice else tr("people infected")),
            (percent(city["infections"], city["population"]), tr("of the population")),
            (on(date.fromisoformat(peak["date"])), tr("is the peak, day {day}", **peak)),
            (people(peak["infectious"]), tr("infectious at the peak")),
        ]
    if "hospital_stays" in city:
        numbers.append((people(city["hospital_stays"]), tr("hospital stays, at the assumed risks")))
    if (carriers := city.get("carriers")) and carriers["trend"] != "none":
        numbers.insert(0, (percent(carriers["share"]), tr("of mosquitoes are carriers at the end")))
    if city["doses_given"] > 0:
        numbers.append((people(city["doses_given"]), tr("doses of vaccine given")))
    return numbers


def trend_word(trend: str) -> str:
    """A trend of `carriers.trend`."""
    return {
        "none": NONE,
        "releasing": tr("still being released"),
        "complete": tr("taken over"),
        "gone": tr("shrunk to nothing"),
        "growing": tr("growing"),
        "shrinking": tr("shrinking"),
        "steady": tr("steady"),
    }[trend]


def trend_in_words(trend: str) -> str:
    """Whether a release takes hold."""
    if trend == "none":
        return tr("There are no carriers. Add a `release`, or run a plan that has one.")
    if trend == "releasing":
        return tr("Releases go on into the last month. Run on past them to see if they take hold.")
    return tr("The release at the end: {trend}.", trend=trend_word(trend))


def interval_note(low: float, high: float, form: Callable[[float], Cell] = people) -> str:
    """To follow a figure's meaning."""
    return " " + tr("(90% interval: {range})", range=between(low, high, form)) if low < high else ""


def price(amount: float | None, currency: str | None) -> Cell:
    """With the scenario's currency, if it names one."""
    plain_amount = money(amount)
    if not currency or plain_amount is BLANK:
        return plain_amount
    return Cell(f"{currency}\N{NO-BREAK SPACE}{plain_amount}", plain_amount.value)
