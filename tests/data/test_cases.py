"""Case files read to the totals that their publishers give."""

from collections import Counter
from datetime import date, timedelta

import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy import nan
from numpy.testing import assert_array_equal

from msirv_fenicsx.data.cases import Choices, read_cases
from msirv_fenicsx.errors import InputError

TABNET = """Casos Prováveis por Município e Semana epidem.
Período:2021
"Município de residência";"Em Branco/ign";"Semana 01";"Semana 02";"Semana 04";"Semana 53";"Total"
"100001 SÃO BENTO";-;1;-;3;-;4
"200002 SÃO BENTO";-;5;6;7;-;18
"300003 VILA NOVA";2;1;1;1;1;6
"Total";2;7;7;11;1;28
 Fonte: Ministério da Saúde
 Dados de 2021 atualizados em 12/07/2022, sujeitos a revisão.
"""


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("cases") / "c.csv"

    def read(text, **choices):
        path.write_text(text, encoding="utf-8")
        return read_cases(path, Choices(**choices))

    return read


@pytest.mark.parametrize(
    ("name", "place", "weeks", "total"),
    [
        ("cases/infodengue_sao_paulo.csv", None, 73, 778_223),
        ("cases/tabnet_2022.csv", "2611606", 52, 2239),
        ("cases/tabnet_2022.csv", "261160", 52, 2239),
        ("cases/tabnet_2022.csv", "Seropédica", 52, 122),
        ("cases/sinan_rj_2025.csv", None, 7, 5979),
    ],
)
def test_published_totals(shared, name, place, weeks, total):
    cases = read_cases(shared / name, Choices(place=place))
    assert (len(cases.weeks), cases.total.sum(), cases.regions) == (weeks, total, ())
    assert {week.isoweekday() for week in cases.weeks} == {7}


def test_infodengue_is_dated_by_its_week(shared):
    cases = read_cases(shared / "seropedica/infodengue.csv", Choices(place="3305554"))
    first = cases.weeks.index(date(2023, 12, 3))
    last = cases.weeks.index(date(2024, 3, 24))
    assert (len(cases.weeks), cases.total[first : last + 1].sum(), cases.notes) == (752, 198, ())


def test_recife(shared):
    areas = read_cases(shared / "recife/dengue_by_bairro_2021-2022.csv")
    assert areas.counts.shape == (104, 94)
    assert (areas.total[:52].sum(), areas.total[52:].sum()) == (10_891, 2876)
    with pytest.raises(InputError, match="'chikungunya', 'dengue', 'zika', 'total'"):
        read_cases(shared / "recife/weekly_2013-2022.csv")
    city = read_cases(shared / "recife/weekly_2013-2022.csv", Choices(column="Dengue"))
    assert len(city.weeks) == 522
    assert_array_equal(city.total[-104:], areas.total)


@pytest.mark.parametrize(
    "text",
    [
        "date,cases\n2021-01-03,3\n2020-12-27,2\n2020-12-20,1\n",
        "SE,casos\n202052,1\n202053,2\n202101,3\n",
        "week,n\n2020-W52,1\n2020-W53,2\n2021-W01,3\n",
        "Semana;Dengue\n52/2020;1\n53/2020;2\n01/2021;3\n",
        "ano,semana,notificados,temp\n2020,52,1,25\n2020,53,2,25\n2021,1,3,25\n",
        "week ending,cases\n26/12/2020,1\n02/01/2021,2\n09/01/2021,3\n",
        "date,cases\n2020-12-20,1\n2020-12-27,2\n2020-12-27,2\n2021-01-03,3\n",
        "bairro,202052,202053,202101\nSul,1,2,3\n",
    ],
)
def test_ways_to_write_the_weeks_around_a_53rd(read, text):
    cases = read(text)
    assert cases.weeks == (date(2020, 12, 20), date(2020, 12, 27), date(2021, 1, 3))
    assert cases.total.tolist() == [1, 2, 3]


@pytest.mark.parametrize("row", ["", "2024-01-14,\n", "2024-01-14,NA\n", "2024-01-14,-\n"])
def test_a_missing_week_is_not_zero(read, row):
    cases = read(f"date,cases\n2024-01-07,1\n{row}2024-01-21,0\n2024-01-28,4\n")
    assert_array_equal(cases.total, [1, nan, 0, 4])
    assert "missing, not zero: 2024-01-14." in cases.notes[0]


@given(st.dates(date(2000, 1, 1), date(2030, 1, 1)), st.lists(st.integers(0, 5000), min_size=13))
def test_days_add_up_to_whole_weeks(read, start, counts):
    days = {start + timedelta(i): n for i, n in enumerate(counts)}
    cases = read("date,cases\n" + "".join(f"{day},{n}\n" for day, n in days.items()))
    whole = [day for day in days if day.weekday() == 6 and day + timedelta(6) in days]
    assert list(cases.weeks) == whole
    assert cases.total.tolist() == [sum(days[w + timedelta(i)] for i in range(7)) for w in whole]
    assert bool(cases.notes) == (7 * len(whole) != len(days))


@pytest.mark.parametrize(
    "text",
    [
        "date,Sé,Cidade de Deus,Total\n2024-03-03,1,2,3\n2024-03-10,3,,3\n",
        "date,region,cases\n2024-03-03,Sé,1\n2024-03-03,Cidade de Deus,2\n2024-03-03,all,3\n"
        "2024-03-10,SE,3\n",
    ],
)
def test_regions_long_and_wide(read, text):
    cases = read(text)
    assert cases.regions == ("Sé", "Cidade de Deus")
    assert_array_equal(cases.counts, [[1, 2], [3, nan]])
    assert_array_equal(cases.total, [3, nan])
    assert "missing, not zero, in Cidade de Deus" in " ".join(cases.notes)
    assert read(text, place="se").total.tolist() == [1, 3]


def test_tabnet(read):
    cases = read(TABNET, place="1000019")
    assert (cases.weeks[0], cases.total.tolist()) == (date(2021, 1, 3), [1, 0, 0, 3])
    assert "zero, by its total: 2021-01-17" in cases.notes[0]
    cases = read(TABNET, place="vila nova")
    assert_array_equal(cases.total, [1, 1, nan, 1])
    assert "total differs by 3" in cases.notes[0]


def test_tabnet_with_weeks_as_rows(read):
    text = 'Período:2021\n"Semana epidem.";"Casos"\n"Semana 01";4\n"Semana 02";-\n"Total";4\n'
    assert read(text).total.tolist() == [4, 0]


@given(st.lists(st.tuples(st.integers(0, 60), st.booleans()), max_size=30))
def test_notifications_count_by_onset_and_residence(read, people):
    people = [(20, True), *people]
    start = date(2023, 12, 31)
    text = "DT_NOTIFIC,DT_SIN_PRI,ID_MUNICIP,ID_MN_RESI\n"
    text += "2024-03-30,1961-05-05,330555,330555\n2024-03-30,,330555,330555\n"
    for day, local in people:
        text += f"2024-03-30,{start + timedelta(day)},330555,{330555 if local else 330455}\n"
    cases = read(text, place="3305554")
    expected = Counter(start + timedelta(weeks=day // 7) for day, local in people if local)
    assert Counter(dict(zip(cases.weeks, cases.total, strict=True))) == expected
    assert "2 notifications are left out" in cases.notes[0]


@pytest.mark.parametrize(
    ("text", "choices", "message"),
    [
        (TABNET, {}, r"3 places: 100001 SÃO BENTO.*Pick one with --place\.$"),
        (TABNET, {"place": "sao bento"}, "100001 SÃO BENTO, 200002 SÃO BENTO"),
        (TABNET, {"place": "Vila Nuva"}, "Did you mean 'VILA NOVA'"),
        (TABNET.replace(":2021", ":2020-2021"), {"place": "100001"}, "one year at a time"),
        (TABNET.replace("Período:2021", ""), {"place": "100001"}, "has no year"),
        ("se,casos\n202152,1\n202153,2\n", {}, "line 3.*2021 has no epidemiological week 53"),
        ("se,casos\n202101,1\n", {"column": "caso"}, "Did you mean 'casos'"),
        ("se,casos\n202101,1\n", {"place": "Recife"}, "names no places"),
        ("se,fonte,casos\n202101,A,1\n202101,B,1\n", {}, "line 3.*twice.*differ in 'fonte'"),
        ("se,geocode,casos\n202101,2611606,1\n202102,3305554,1\n", {}, "2 places"),
        ("semana,2021,2022\n202101,1,2\n", {}, "'2021', '2022'"),
        ("date,cases\n2024-01-01,1\n2024-02-01,2\n2024-03-01,2\n", {}, "a month or more apart"),
        ("date,cases\n2024-01-01,1\n2024-01-02,2\n", {}, "no whole week"),
        ("date,temperature\n2024-01-07,25\n", {}, "no column for the cases"),
        ("2024-01-07,1\n2024-01-14,2\n", {}, "Add a header"),
    ],
)
def test_refusals(read, text, choices, message):
    with pytest.raises(InputError, match=f"c.csv.*{message}"):
        read(text, **choices)


def test_each_mend_for_a_table_of_several_towns_works(read):
    rows = "202101,Recife,3\n202101,Olinda,4\n202102,Recife,5\n202102,Olinda,6\n"
    with pytest.raises(InputError, match=r"Pick one with --place.*--column region=municipio$"):
        read("se,municipio,casos\n" + rows)
    assert_array_equal(read("se,municipio,casos\n" + rows, place="Olinda").total, [4, 6])
    both = read("se,municipio,casos\n" + rows, columns={"region": "municipio"})
    assert set(both.regions) == {"Recife", "Olinda"}
    assert_array_equal(both.total, [7, 11])

    coded = rows.replace("Recife", "Recife,2611606").replace("Olinda", "Olinda,2609600")
    with pytest.raises(InputError, match=r"column 'municipio'.*--column region=municipio$"):
        read("se,municipio,geocode,casos\n" + coded)
    both = read("se,municipio,geocode,casos\n" + coded, columns={"region": "municipio"})
    assert_array_equal(both.total, [7, 11])


def test_a_town_is_picked_from_a_column_named_code(read):
    text = "code,se,casos\n2611606,202101,3\n2609600,202101,4\n2609600,202102,6\n"
    assert_array_equal(read(text, place="260960").total, [4, 6])
