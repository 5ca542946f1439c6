"""Which kind of table a file is taken for, and what becomes of each role that is stated."""

import random
import shlex
from datetime import date, timedelta

import pytest

from msirv_fenicsx.cli import main
from msirv_fenicsx.data.cases import Choices, loading, read_cases
from msirv_fenicsx.data.weather.reading import read_weather
from msirv_fenicsx.errors import InputError

START = date(2025, 1, 5)
DAYS = [START + timedelta(k) for k in range(28)]
WEEKS = DAYS[::7]
AREAS = "Sul", "Norte", "Leste"
TABNET = "Período:2025\nMunicípio,x,Semana 02,Semana 03,Total"
TABNET_ROWS = [("359990 AA", "q", 1, 2, 3), ("359980 BB", "r", 3, 4, 7)]


@pytest.fixture
def write(tmp_path):
    def write(header, rows):
        path = tmp_path / "c.csv"
        path.write_text("\n".join([header, *(",".join(map(str, row)) for row in rows), ""]))
        return path

    return write


def notified(n=60):
    """Onsets, each with a later day of notification."""
    draw = random.Random(1)
    onsets = draw.choices(DAYS, k=n)
    return [(onset, onset + timedelta(draw.randrange(4))) for onset in onsets]


def total(path, **choices):
    return read_cases(path, Choices(**choices)).total.sum()


def printed(capsys, path, options=""):
    assert main(["data", str(path), *shlex.split(options)]) == 0
    return capsys.readouterr()


@pytest.mark.parametrize("name", ["N°", "number", "Total", "Notificação"])
@pytest.mark.parametrize("dates", ["DT_SIN_PRI,DT_NOTIFIC", "data sintomas,data notificação"])
def test_a_column_that_numbers_a_lists_rows_counts_nothing(write, name, dates):
    rows = [(k, *days) for k, days in enumerate(notified(), start=1)]
    assert total(write(f"{name},{dates}", rows)) == 60


def test_a_column_of_patients_names_counts_nothing(write):
    rows = [("Ana", *days) for days in notified()]
    assert total(write("Pacientes,DT_SIN_PRI,DT_NOTIFIC", rows)) == 60


def test_a_number_that_may_count_a_lists_cases_must_be_stated(write):
    path = write("DT_SIN_PRI,DT_NOTIFIC,number", [(*days, 100) for days in notified()])
    with pytest.raises(InputError, match=r"--column count=number\. .* --column count=$"):
        total(path)
    assert total(path, columns={"count": ""}) == 60
    assert total(path, columns={"count": "number"}) == 6000


@pytest.mark.parametrize("name", ["n", "n_casos", "new cases"])
def test_counts_by_onset_and_report_are_added_up(write, name):
    rows = [(day, day + timedelta(k), area, 3 - k) for day in DAYS for k in (0, 1) for area in "AB"]
    assert total(write(f"DT_SIN_PRI,DT_NOTIFIC,bairro,{name}", rows)) == 280


def test_a_list_with_two_columns_of_counts_is_refused(write):
    rows = [(day, day + timedelta(k), 3, 2) for day in DAYS for k in (0, 1)]
    with pytest.raises(InputError, match=r"--column count=casos_a$"):
        total(write("DT_SIN_PRI,DT_NOTIFIC,casos_a,casos_b", rows))


@pytest.mark.parametrize(
    "header",
    [
        "data_sintomas,casos_dia",
        "data_sintomas,casos no municipio",
        "data_notificacao,número de notificações",
        "DT_SIN_PRI,casos_confirmados",
    ],
)
def test_daily_counts_by_onset_are_no_list(write, header):
    assert total(write(header, [(day, 5) for day in DAYS])) == 140


def test_a_row_for_every_day_and_sex_is_no_list(write):
    rows = [(day, sex, 1, 2, 3) for day in DAYS for sex in "MF"]
    assert total(write("data_notificacao,sexo,Sul,Norte,Leste", rows)) == 336


def test_a_list_may_count_one_on_each_row(write):
    assert total(write("DT_SIN_PRI,casos", [(onset, 1) for onset, _ in notified()])) == 60


@pytest.mark.parametrize("code", ["A92", "A92.", "U06.9"])
def test_class_2_is_discarded_under_every_code_of_zika(write, code):
    rows = [(onset, code, 1 + k % 2) for k, (onset, _) in enumerate(notified())]
    assert total(write("DT_SIN_PRI,ID_AGRAVO,CLASSI_FIN", rows), probable=True) == 30


def test_the_town_of_infection_stands_in_with_a_warning(write):
    cases = read_cases(write("DT_SIN_PRI,municipio_infeccao", [(day, 359990) for day in DAYS]))
    assert "'municipio_infeccao', stands in" in cases.warnings[0]


def test_dates_in_order_within_each_region_are_not_swapped(write):
    days = "2025-01-05", "2025-01-06", "2025-06-05", "2025-11-05"
    path = write("date,region,cases", [(day, area, 1) for area in AREAS for day in days])
    assert read_cases(path, Choices(sparse=True)).total[0] == 6


@pytest.mark.parametrize(
    "form", ["{0:%d/%m/%Y}-{1:%d/%m/%Y}", "{0:%d/%m} a {1:%d/%m/%Y}", "{0:%d%b%Y}"]
)
def test_other_ways_to_write_a_week(write, form):
    weeks = [START - timedelta(7), *WEEKS]  # The first spans New Year.
    rows = [(form.format(day, day + timedelta(6)), 5) for day in weeks]
    assert read_cases(write("semana,casos", rows)).weeks == tuple(weeks)


@pytest.mark.parametrize(
    "choices", [{"column": "se"}, {"columns": {"notified": "se"}}], ids=["plain", "notified"]
)
def test_a_column_of_weeks_that_is_named_dates_the_table(write, choices):
    cases = read_cases(write("se,casos", [(202502, 4), (202504, 5)]), Choices(**choices))
    assert (cases.weeks[0], str(cases.total), cases.warnings) == (START, "[ 4. nan  5.]", ())


def test_a_stated_class_picks_the_probable_counts_of_a_table(write):
    rows = [(day, verdict, 5) for day in DAYS for verdict in ("confirmado", "descartado")]
    assert total(write("data,x,casos", rows), probable=True, columns={"class": "x"}) == 140


def test_a_stated_region_parts_a_list_of_several_towns(write):
    rows = [(day, 359990 - 10 * (k % 2), AREAS[k % 2]) for k, day in enumerate(DAYS)]
    path = write("DT_SIN_PRI,ID_MN_RESI,x", rows)
    cases = read_cases(path, Choices(place="all", columns={"region": "x"}))
    assert (cases.regions, cases.counts.sum(axis=0).tolist()) == (("Norte", "Sul"), [14, 14])


def test_the_place_all_adds_up_the_towns_of_a_table(write):
    rows = [(week, town, 5) for week in WEEKS for town in ("Aa", "Bb")]
    assert total(write("data,municipio,casos", rows), place="all") == 40
    assert total(write(TABNET, TABNET_ROWS), place="all") == 10


def test_tabnets_receipt_names_the_column_of_the_town(write):
    cases = read_cases(write(TABNET, TABNET_ROWS), Choices(place="359990"))
    assert cases.receipts[0].roles["town"] == "'Município'"


@pytest.mark.parametrize(
    ("header", "rows", "options"),
    [
        ("DT_SIN_PRI,x", [(day, 2025) for day in DAYS], "year=x"),
        ("DT_SIN_PRI,x", [(day, day) for day in DAYS], "onset=x --column date=DT_SIN_PRI"),
        ("data,casos,x", [(day, 5, 2025) for day in WEEKS], "year=x"),
        ("data,casos,x", [(day, 5, 25) for day in WEEKS], "temperature=x --column count=casos"),
        (TABNET, TABNET_ROWS, "disease=x --place 359990"),
        ("Período:2025\nSemana,Casos,x", [("Semana 02", 5, 2), ("Semana 03", 5, 2)], "town=x"),
        ("data,tmed,x", [(day, 25, "A") for day in DAYS], "region=x"),
        ("bairro,pop,x", [(area, 900, "A") for area in AREAS], "class=x"),
    ],
)
def test_a_stated_role_that_serves_nothing_is_a_warning(write, capsys, header, rows, options):
    said = printed(capsys, write(header, rows), f"--column {options}").err
    assert f"warning: c.csv: column 'x' is stated as `{options.partition('=')[0]}`, but" in said


def test_a_scenarios_weather_warns_of_a_role_that_serves_nothing(write):
    path = write("data,tmed,x", [(day, 25, 3) for day in DAYS])
    assert not read_weather([path], "temperature", columns={"rainfall": "x"}).notes
    assert "`town`" in read_weather([path], "temperature", columns={"town": "x"}).notes[0]


@pytest.mark.parametrize(
    ("header", "row", "options", "ending"),
    [
        ("data,casos", (START, 5), "date=", "--column date=NAME"),
        ("bairro,pop", ("Sul", 5), "count=", "--column count=NAME"),
        ("data,casos,x", (START, 5, 6), "x --column count=casos", "--column ROLE=x"),
    ],
)
def test_a_role_that_is_denied_or_given_twice_is_not_guessed(
    write, capsys, header, row, options, ending
):
    assert main(["data", str(write(header, [row])), "--column", *options.split()]) == 2
    assert capsys.readouterr().err.endswith(f"{ending}\n")


@pytest.mark.parametrize(
    ("header", "options"),
    [("nome,x,qt", "region=x --column count=qt"), ("nome,x,pop", "town=x")],
)
def test_the_stated_columns_of_a_table_of_people(write, capsys, header, options):
    path = write(header, [("A", "Sul", 900), ("B", "Norte", 800)])
    assert printed(capsys, path, f"--column {options}").out.endswith("Sul,900\nNorte,800\n")


def test_daily_counts_that_only_rise_do_not_number_the_rows(write):
    assert total(write("DT_SIN_PRI,n", [(day, k) for k, day in enumerate(DAYS)])) == 378


def test_a_title_that_says_report_does_not_make_people_cases(write, capsys):
    path = write("Report for the council\nname,2023,2024", [("Sul", 900, 950), ("Norte", 8, 9)])
    assert printed(capsys, path, "--column 2024").out.endswith("Sul,950\nNorte,9\n")


def test_a_year_that_tabnet_has_in_two_columns_is_refused(write):
    path = write("Semana,2025,2025", [("Semana 02", 5, 2), ("Semana 03", 5, 2)])
    with pytest.raises(InputError, match="2025-01-05 is given twice"):
        total(path)


def test_a_group_with_no_count_is_the_only_row_said_to_have_none(write):
    rows = [(week, sex, "" if (week, sex) == (START, "F") else 5) for week in WEEKS for sex in "MF"]
    (receipt,) = read_cases(write("data,sexo,casos", rows)).receipts
    assert receipt.left_out == {"with no count": 1, "in a week that is not whole": 1}


def test_a_large_list_from_windows_keeps_the_accents_of_its_header(write, monkeypatch):
    rows = [(day, 359990, 359990 - 10 * (k % 2)) for k, day in enumerate(DAYS)]
    path = write("DT_SIN_PRI,ID_MUNICIP,Município de residência", rows)
    path.write_bytes(path.read_text().encode("cp1252"))
    monkeypatch.setattr(loading, "LARGE", 0)
    assert total(path, place="359990") == 14
    assert total(path, place="359990", columns={"town": "Município de residência"}) == 14


def test_a_large_table_with_each_row_in_quotes_has_its_columns(write, monkeypatch):
    path = write('"data,x"', [[f'"{day},5"'] for day in DAYS])
    monkeypatch.setattr(loading, "LARGE", 0)
    assert total(path, columns={"count": "x"}) == 140


def test_the_weather_of_a_large_list_is_read_to_its_end(write, monkeypatch, capsys):
    path = write("DT_SIN_PRI,x", [(START + timedelta(k), 25) for k in range(300)])
    monkeypatch.setattr(loading, "LARGE", 0)
    assert printed(capsys, path, "--column temperature=x").out.endswith("2025-10-31,25,\n")


def test_a_list_whose_counts_are_all_empty_is_refused(write):
    path = write("DT_SIN_PRI,DT_NOTIFIC,casos", [(*days, "") for days in notified()])
    with pytest.raises(InputError, match=r"column 'casos': no dated row has a count.* count=$"):
        total(path)


def test_the_place_all_adds_up_the_towns_of_a_stated_column(write):
    rows = [(week, town, 5) for week in WEEKS for town in ("Aa", "Bb")]
    assert total(write("data,x,casos", rows), place="all", columns={"town": "x"}) == 40
