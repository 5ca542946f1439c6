"""Every row is accounted for, and what is stated of a column is never guessed."""

import re
import shlex
from collections import Counter
from contextlib import suppress
from datetime import date, timedelta
from pathlib import Path
from unittest.mock import patch

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from msirv_fenicsx import forecast
from msirv_fenicsx.cli import main
from msirv_fenicsx.data.cases import Choices, loading, read_cases
from msirv_fenicsx.data.weather.reading import read_weather
from msirv_fenicsx.errors import InputError

START = date(2024, 1, 7)
HEADER = "NU_NOTIFIC,DT_SIN_PRI,DT_NOTIFIC,ID_MN_RESI,ID_AGRAVO,CLASSI_FIN"
ROWS = {  # Why each is left out of the probable dengue of 359990, as of 2024-03-01.
    None: "{k},2024-01-15,2024-01-16,359990,A90,10",
    "with no onset": "{k},,2024-01-16,359990,A90,10",
    "with an onset that is no date": "{k},NaT,2024-01-16,359990,A90,10",
    "with an onset after its notification": "{k},2024-01-19,2024-01-16,359990,A90,10",
    "with an onset over a year from its notification": "{k},1961-01-19,2024-01-16,359990,A90,",
    "after the as-of date": "{k},2024-03-15,2024-03-16,359990,A90,10",
    "of another place": "{k},2024-01-15,2024-01-16,359980,A90,10",
    "of another disease": "{k},2024-01-15,2024-01-16,359990,A92.8,1",
    "proved to be chikungunya": "{k},2024-01-15,2024-01-16,359990,A90,13",
    "discarded": "{k},2024-01-15,2024-01-16,359990,A90,5",
    "a repeat": "1,2024-01-15,2024-01-16,359990,A90,10",
    "in a week before the list's period": "{k},2023-11-15,2024-01-16,359990,A90,10",
    "with more or fewer cells than the header": "{k},2024-01-15,2024-01-16,359990,A90,10,7",
    "a total, a remark or a heading": HEADER,
}


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("receipts") / "c.csv"


@given(st.lists(st.sampled_from([*ROWS]), max_size=5), st.booleans())
@settings(max_examples=150)
def test_each_row_of_a_list_is_counted_or_left_out_for_its_own_reason(path, reasons, streams):
    reasons = [None] * 20 + reasons
    lines = [ROWS[reason].format(k=k) for k, reason in enumerate(reasons, start=1)]
    path.write_text("\n".join([HEADER, *lines, ""]))
    choices = Choices(place="359990", probable=True, as_of=date(2024, 3, 1))
    with patch.object(loading, "LARGE", 0 if streams else 1e9):
        cases = read_cases(path, choices)
    (receipt,) = cases.receipts
    assert receipt.left_out == Counter(filter(None, reasons))
    assert (receipt.rows, receipt.counted) == (len(reasons), reasons.count(None))
    assert cases.total.sum() == receipt.counted


@given(
    st.lists(
        st.tuples(
            st.integers(0, 30),
            st.sampled_from(["Sul", "Norte", "Total"]),
            st.sampled_from(["F", "M", "Ambos"]),
            st.sampled_from(["dengue", "dengue", "zika"]),
        ),
        min_size=1,
        max_size=40,
    ),
    st.sampled_from([1, 7]),
    st.builds(
        Choices,
        place=st.sampled_from([None, "Sul"]),
        as_of=st.sampled_from([None, START + timedelta(20)]),
        sparse=st.booleans(),
        columns=st.just({}),
        towns=st.just({}),
    ),
)
@settings(max_examples=300)
def test_the_rows_of_any_table_add_up(path, rows, step, choices):
    """Each count is 1, or else empty, so the cases are the counted rows."""
    lines = [
        f"{START + timedelta(step * day)},{region},{sex},{disease},{1 if day % 9 else ''}"
        for day, region, sex, disease in sorted(rows)
    ]
    path.write_text("\n".join(["date,region,sex,disease,cases", *lines, "Source: invented\n"]))
    with suppress(InputError):
        cases = read_cases(path, choices)
        (receipt,) = cases.receipts
        assert receipt.rows == len(rows) + 1 == receipt.counted + receipt.left_out.total()
        assert np.nansum(cases.counts if cases.regions else cases.total) == receipt.counted


def printed_receipt(capsys, arguments):
    """The numbers of `msirv data`: all rows, the counted, and each kind left out."""
    if main(["data", *map(str, arguments)]):
        return capsys.readouterr() and None
    said = capsys.readouterr().err
    return [
        int(n.replace(",", ""))
        for n in re.findall(r"(?m)^  (?:rows|counted|left out.*): (\S+)$", said)
    ]


def check_folder(capsys, files, least):
    options = [], ["--place", "Vale Claro"], ["--place", "2611606"], ["--as-of", "2024-01-20"]
    found = {
        (file.name, *more): printed_receipt(capsys, [file, *more])
        for file in files
        for more in options
    }
    found = {key: numbers for key, numbers in found.items() if numbers is not None}
    assert len(found) >= least
    assert not [
        key for key, (rows, *parts) in found.items() if rows != sum(parts) or min(parts) < 0
    ]


def test_the_rows_of_every_sample_add_up(capsys):
    check_folder(capsys, sorted(Path(__file__).parent.glob("[!_]*/*")), least=100)


def test_the_rows_of_real_files_add_up(shared, capsys):
    patterns = "cases/*.csv", "recife/lists/*", "recife/census*", "weather/*A301*2020.CSV"
    check_folder(capsys, [file for pattern in patterns for file in shared.glob(pattern)], least=10)


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("a,b,cases\n2024-01-07,2024-02-04,3\n", ""),
        ("semana a,semana b,cases\n202402,202403,3\n", ""),
        ("ano a,ano b,semana,cases\n2024,2023,2,3\n", ""),
        ("date,notified cases,confirmed\n2024-01-07,3,2\n", ""),
        ("date,fonte,cases\n2024-01-07,A,3\n2024-01-07,B,2\n", ""),
        ("se,municipio,casos\n202402,Recife,3\n202402,Olinda,4\n", ""),
        ("date,temp a,temp b\n2024-01-07,25,26\n", ""),
        ("date,tmax\n2024-01-07,25\n", ""),
        ("a,b,chuva 1,chuva 2\n2024-01-07,2024-02-04,3,4\n", ""),
        ("name,2022,2023\nSul,5,6\n", ""),
        ("date,casos\n2024-01-07,3\n", "--column count=caso"),
        ("date,casos\n2024-01-07,3\n", "--column cuont=casos"),
        ("DT_SIN_PRI,idade\n2024-01-07,3\n", "--column idade"),
    ],
)
def test_a_refusal_about_columns_ends_with_words_that_settle_it(path, capsys, text, options):
    path.write_text(text)
    words = shlex.split(options)
    assert main(["data", str(path), *words]) == 2
    stated = []
    for _ in range(2):
        mend = re.search(r"--column ('[^']+'|\S+=\S+)\n$", capsys.readouterr().err)
        stated += shlex.split(mend[0])
        if not main(["data", str(path), *stated]):
            return
    pytest.fail(capsys.readouterr().err)


def test_every_role_of_a_list_can_be_stated_against_the_guess(path):
    header = "a,b,c,d,e,f,g,h,DT_SIN_PRI,DT_DIGITA,ID_MN_RESI,NM_BAIRRO,ID_AGRAVO,CLASSI_FIN"
    rows = [
        f"2024-01-07,2024-01-08,2024-01-10,2024-01-20,{town},{area},A90,{verdict},"
        "2020-01-05,2020-01-06,111111,X,A92.8,5"
        for town, area, verdict in [
            (359990, "Sul", 10),
            (359990, "Sé", ""),
            (359990, "Sé", 5),
            (359980, "Sé", 10),
        ]
    ]
    path.write_text("\n".join([header, *rows]))
    roles = "onset", "notified", "entered", "closed", "town", "region", "disease", "class"
    columns = dict(zip(roles, "abcdefgh", strict=True))
    cases = read_cases(path, Choices(place="359990", probable=True, columns=columns))
    assert (cases.weeks, cases.regions, cases.counts.tolist()) == (
        (START,),
        ("Sul", "Sé"),
        [[1, 1]],
    )
    assert (cases.as_of, cases.disease, cases.warnings) == (date(2024, 1, 10), "dengue", ())
    assert cases.receipts[0].roles == {role: f"'{name}'" for role, name in columns.items()}


def test_an_empty_name_says_that_no_column_has_the_role(path):
    path.write_text("onset,total,NM_BAIRRO\n2024-01-07,4,Sul\n2024-01-08,5,Sé\n")
    cases = read_cases(path, Choices(columns={"count": "", "region": ""}))
    assert (cases.total.tolist(), cases.regions) == ([2], ())


def test_python_takes_the_roles_as_a_mapping_or_as_texts(path):
    rows = (f"{START + timedelta(weeks=k)},2024-06-0{k + 1},{k + 3},9\n" for k in range(4))
    path.write_text("a,b,x,y\n" + "".join(rows))
    for column in {"date": "a", "Count": "x"}, ["date=a", "x"]:
        assert forecast(path, column=column).nowcast.reported[-1] == 6
    with pytest.raises(InputError, match="Did you mean 'date'"):
        forecast(path, column={"dat": "a"})


def test_a_scenarios_weather_is_told_the_key_that_settles_it(path):
    path.write_text("a,b,temp\n2024-01-07,2024-02-04,25\n")
    with pytest.raises(InputError, match=r"`columns: \{date: 'a'\}`$"):
        read_weather([path], "temperature")
    assert read_weather([path], "temperature", columns={"date": "b"}).start == date(2024, 2, 4)
