"""IBGE: a municipality by its name, its outline and its people."""

import json
import re
from contextlib import suppress
from difflib import get_close_matches
from typing import Any, NamedTuple

import shapely

from ..errors import InputError, listed
from ..text import fold
from .client import Empty, Fetched, Unavailable, fetch

API = "https://servicodados.ibge.gov.br/api"
CREDIT = "IBGE, Instituto Brasileiro de Geografia e Estatística", "https://www.ibge.gov.br"
CENSUS = 2022
_LIST = f"{API}/v1/localidades/municipios"
_CENSUS_TABLE = f"4709/periodos/{CENSUS}/variaveis/93"  # SIDRA's table and variable of residents,
_ESTIMATES_TABLE = "6579/periodos/all/variaveis/9324"  # and those of the yearly estimates.
_COUNT = re.compile("[1-9][0-9]*")  # No municipality is without people.
_LISTER = "IBGE's list of municipalities"
_STATES = {
    int(code): letters
    for code, letters in re.findall(
        r"(\d\d)(\w\w)",
        "11RO 12AC 13AM 14RR 15PA 16AP 17TO 21MA 22PI 23CE 24RN 25PB 26PE 27AL 28SE 29BA "
        "31MG 32ES 33RJ 35SP 41PR 42SC 43RS 50MS 51MT 52GO 53DF",
    )
}


class Municipality(NamedTuple):
    """`code` has seven digits, and `state` two capitals."""

    code: str
    name: str
    state: str

    def __str__(self) -> str:
        return f"{self.name}, {self.state}"

    @property
    def slug(self) -> str:
        """For the names of its files."""
        return "-".join(re.findall("[a-z0-9]+", fold(str(self))))


def _municipality(entry: Any) -> Municipality:
    code = int(entry["id"])
    with suppress(TypeError, KeyError):  # A new municipality has no microrregiao.
        state = entry["regiao-imediata"]["regiao-intermediaria"]["UF"]["sigla"]
        if re.fullmatch("[A-Z]{2}", state):
            return Municipality(str(code), str(entry["nome"]), state)
    return Municipality(str(code), str(entry["nome"]), _STATES[code // 100_000])


def _municipalities(body: bytes) -> list[Municipality]:
    """An unknown code gives an empty array in place of an object."""
    entries = json.loads(body)
    if entries == []:
        raise Empty("it has no municipality")
    return [*map(_municipality, [entries] if isinstance(entries, dict) else entries)]


def _key(name: str) -> str:
    return "".join(re.findall(r"\w", fold(name)))


def find(text: str) -> Municipality:
    """By its IBGE code, or by its name in any accents, with or without its state."""
    typed = text.strip()
    if re.fullmatch(r"[0-9]{7}", typed):
        try:
            towns = fetch(_LISTER, f"{_LIST}/{typed}", {}, _municipalities).value
        except Empty:
            towns = []
    else:
        towns = fetch(_LISTER, _LIST, {}, _municipalities).value
    if typed.isdecimal():
        found = [town for town in towns if typed in (town.code, town.code[:6])]
        if not found:
            raise InputError(f"--town {typed}: no municipality has this IBGE code. Give its name.")
        return found[0]
    return _by_name(typed, towns)


def towns_of(state: str) -> list[Municipality]:
    """By its two letters, or its code."""
    typed = state.strip().upper()
    letters = _STATES.get(int(typed)) if typed.isdecimal() else typed
    if letters not in _STATES.values():
        raise InputError(f"--state {state}: give one of {listed(sorted(_STATES.values()), 27)}.")

    def of_the_state(body: bytes) -> list[Municipality]:
        if towns := [town for town in _municipalities(body) if town.state == letters]:
            return towns
        raise ValueError(f"it has none of {letters}")

    return fetch(_LISTER, _LIST, {}, of_the_state).value


def _by_name(typed: str, towns: list[Municipality]) -> Municipality:
    """The one of this name; namesakes and near misses are listed in an error."""
    split = re.fullmatch(r"(.+?)[\s,/(–-]+(\w\w)\)?", typed)
    name = typed
    state = None
    if split and split[2].upper() in {town.state for town in towns} | {*_STATES.values()}:
        name = split[1]
        state = split[2].upper()
    found = [
        town for town in towns if _key(town.name) == _key(name) and state in (None, town.state)
    ]
    found = found or [town for town in towns if _key(town.name) == _key(typed)]
    if len(found) == 1:
        return found[0]
    if found:
        choices = "".join(f'\n  --town "{town}"  ({town.code})' for town in found)
        raise InputError(
            f"--town: {len(found)} municipalities are called '{typed}'. Choose one:{choices}"
        )
    near = get_close_matches(_key(name), {_key(town.name) for town in towns}, 5)
    ranked = sorted(
        (t for t in towns if _key(t.name) in near),
        key=lambda t: (near.index(_key(t.name)), t.state != state),
    )
    mend = (
        f"The nearest are {listed((f'"{town}"' for town in ranked), 6)}."
        if near
        else "Give its IBGE code."
    )
    raise InputError(f"--town: there is no municipality '{typed}'. {mend}")


def outline(town: Municipality) -> Fetched[bytes]:
    """As GeoJSON."""

    def checked(body: bytes) -> bytes:
        shapes = [shapely.geometry.shape(f["geometry"]) for f in json.loads(body)["features"]]
        if not shapely.area(shapes).any():
            raise Empty("it has no outline of this municipality")
        return body

    query = {"formato": "application/vnd.geo+json", "qualidade": "maxima"}
    return fetch("IBGE's maps", f"{API}/v3/malhas/municipios/{town.code}", query, checked)


def _by_year(body: bytes) -> dict[int, int]:
    series = [
        row["serie"] for variable in json.loads(body) for row in variable["resultados"][0]["series"]
    ]
    if people := {
        int(year): int(n) for row in series for year, n in row.items() if _COUNT.fullmatch(str(n))
    }:
        return people
    raise Empty("it has no count of this municipality")


def _counts(town: Municipality, table: str) -> list[Fetched[tuple[int, int]]]:
    """Each year of a table, with its count."""
    query = {"localidades": f"N6[{town.code}]"}
    reply = fetch("IBGE's tables of people", f"{API}/v3/agregados/{table}", query, _by_year)
    return [Fetched(pair, reply.address, reply.day) for pair in reply.value.items()]


def census_people(town: Municipality) -> int:
    """As the census counted them. No estimate stands in."""
    _, count = _counts(town, _CENSUS_TABLE)[0].value
    return count


def people(town: Municipality, year: int) -> Fetched[tuple[int, int]]:
    """The year nearest to `year` that has a count, and that count. The census wins a tie.

    If a table fails, the other serves only where it is sure to hold the nearest year.
    """
    found = []
    faults = {}
    for table in _CENSUS_TABLE, _ESTIMATES_TABLE:
        try:
            found += _counts(town, table)
        except Unavailable as fault:
            faults[table] = fault
    if not found:
        raise faults[_CENSUS_TABLE]
    nearest = min(found, key=lambda one: abs(one.value[0] - year))
    years_off = abs(nearest.value[0] - year)
    may_be_nearer = {
        _CENSUS_TABLE: abs(CENSUS - year) <= years_off,
        _ESTIMATES_TABLE: years_off > 0,
    }
    for table, failure in faults.items():
        if may_be_nearer[table] and not isinstance(failure, Empty):
            raise failure
    return nearest
