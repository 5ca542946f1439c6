"""Which of a trap file's columns holds what, and whether a table is such a file."""

from typing import Literal

from ...language import tr
from ..tables import headings
from ..tables.cells import readings_of
from ..tables.table import Table

type Kind = Literal["eggs", "adults"]

_EGGS = r"ovos?|eggs?|huevos?"
_OVITRAP = r"ovitrampas?|ovitraps?|ovt"
_FEMALES = r"femeas?|females?|hembras?|aegypti f"
_AEGYPTI = r"aeg[yi]pti"
_ADULTS = rf"{_FEMALES}|{_AEGYPTI}|aedes|adult[oa]?s|mosquito(e?s)?|catch(es)?|captura\w*"
_OTHER_INSECTS = r"albopictus|culex|anopheles|machos?|males?|aegypti m|wmel|wolbachia"
_ANY_COUNT = rf"counts?|quantidade|qtde?|cantidad|{headings.AMOUNT}"
_TRAP = r"armadilha|trap|trampa|ovitrampa|ovitrap|ovt|mosquitrap"
_SUMMARY = (
    r"(armadilhas|traps|trampas|ovitrampas|ovitraps)( \w+)?|"
    r"(n|no|num|numero|qtde?|total)( de| of)? (armadilhas|traps|trampas|ovitrampas|ovitraps)|"
    r"positivas|ipo|ido|idv|imfa"
)
_COLLECTED = r"coleta|recolh\w*|retirada|vistoria|inspe[cç]\w*|collect\w*|examined"
_NOTIFIED_CASES = rf"{headings.COUNTS}|dengue|zika|chik\w*"
_STATUS = (
    r"situacao|status|ocorrencia|pendencia|obs|observac(ao|oes)|remarks?|notes?|"
    r"examinada|examined|vistoriada|inspected|coletada"
)


def holds_traps(table: Table) -> bool:
    """Whether a table's header speaks of catches and of where they were, and not of cases."""
    if table.matching(_NOTIFIED_CASES) or table.is_sinan:
        return False
    if trap_column(table):
        return True
    # In a table with a column of cases for each region, one may be called Zona Rural.
    named = [i for i in region_column(table) if i not in table.numeric()]
    has_a_place = named or table.named(headings.REGION) or point_columns(table)
    return bool(has_a_place and _catches(table, f"{_EGGS}|{_ADULTS}"))


def _catches(table: Table, pattern: str) -> list[int]:
    others = table.matching(rf"{headings.DATE}|{headings.WEEK}|{_OTHER_INSECTS}")
    return [i for i in table.matching(pattern) if i not in others]


def count_column(table: Table, kind: Kind | None) -> int:
    """That of eggs; or of Aedes aegypti, and its females if they stand apart."""
    eggs = _catches(table, _EGGS) if kind != "adults" else []
    adults = _catches(table, _ADULTS) if kind != "eggs" else []
    adults = [i for i in adults if i not in table.matching(_EGGS)]
    for narrower in _AEGYPTI, _FEMALES:
        adults = [i for i in adults if i in table.matching(narrower)] or adults
    vague = [i for i in table.matching(_ANY_COUNT) if i not in trap_column(table)]
    columns = table.serving("count", [*eggs, *adults] or vague)
    return table.only(columns, "the catch", f"Name it with {table.settle('count', columns)}")


def kind_of(table: Table, count: int) -> Kind | None:
    """What the names of the columns say was caught."""
    if count in table.matching(_EGGS):
        return "eggs"
    if count in table.matching(_ADULTS):
        return "adults"
    return "eggs" if table.matching(_OVITRAP) else None


def kind_in_words(kind: Kind) -> str:
    """The traps that catch it."""
    return tr("Ovitraps") if kind == "eggs" else tr("Adult traps")


def collection_column(table: Table) -> list[int]:
    """That of the day on which traps were collected, where others date their setting."""
    return table.dates_called(_COLLECTED)[:1]


def trap_column(table: Table) -> list[int]:
    """That which tells the traps apart, if there is one."""
    label = r"id|cod|codigo|code|n|no|num|numero|number|nome|name"
    return table.named(rf"(({label}) (da |de |of )?)?({_TRAP})( ({label}))?")[:1]


def region_column(table: Table) -> list[int]:
    """That of the neighbourhood; or else of any other region."""
    regions = table.named(headings.NEIGHBOURHOOD) or table.matching(headings.REGION)
    return table.serving("region", regions)


def point_columns(table: Table) -> list[int]:
    """Those of the longitude and the latitude, or of x and y; or none."""
    for names in ("lon|long|lng|longitude?", "lat|latitude?"), ("^x", "^y"):
        east, north = map(table.matching, names)
        if east and north and east[0] != north[0]:
            return [east[0], north[0]]
    return []


def status_columns(table: Table) -> list[int]:
    """Those that may say that a trap was not examined."""
    return [i for i in table.matching(_STATUS) if i not in table.matching(headings.DATE)]


def refuse_other_layouts(table: Table, count: int) -> None:
    """A row must be one reading of one trap, or the indices would be wrong."""
    mend = "Give a row for each trap and reading, with its own count"
    if summaries := [i for i in table.holding(readings_of, table.named(_SUMMARY)) if i != count]:
        raise table.refuse(f"its rows add up several traps. {mend}.", column=summaries[0])
    for column in table.named(r"especie|species|sexo?"):
        if len([cell for cell in table[column].cells if cell]) > 1:
            message = f"a reading has several rows. {mend} of female Aedes aegypti."
            raise table.refuse(message, column=column)
