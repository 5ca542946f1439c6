"""Text, names, numbers and dates on their own."""

from datetime import date

import pytest
from hypothesis import given
from hypothesis import strategies as st

from msirv_fenicsx.errors import InputError
from msirv_fenicsx.text import fold, parse_date, parse_number, read_text


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_every_encoding_gives_the_same_text(tmp_path, encoding, end):
    text = "name: Seropédica – verão\nsize: 5 km²\n"
    (tmp_path / "a").write_bytes(text.replace("\n", end).encode(encoding))
    assert read_text(tmp_path / "a") == text


def test_files_that_cannot_be_read_are_named(tmp_path, monkeypatch):
    (tmp_path / "a.png").write_bytes(b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + b"\x90" * 2000)
    for name, message in [("a.png", "not a text file"), ("b", "no such file"), ("", "cannot read")]:
        with pytest.raises(InputError, match=f"{name}.*{message}"):
            read_text(tmp_path / name)
    monkeypatch.setenv("MSIRV_MAX_FILE_MB", "0.001")
    with pytest.raises(InputError, match="MSIRV_MAX_FILE_MB"):
        read_text(tmp_path / "a.png")


def test_fold():
    assert fold("  SÃO \xa0José_D’Oeste ") == fold("Sa\u0303o jose_d'oeste") == "sao jose_d'oeste"


@pytest.mark.parametrize(
    ("text", "value"),
    {
        "2e-5": 2e-5,
        "0,5": 0.5,
        "0,005": 0.005,
        "1.234,5": 1234.5,
        "1,234.5": 1234.5,
        "1.488.920": 1488920,
        "20 000": 20000,
        "-43.637": -43.637,
        "−1,5E3": -1500,
    }.items(),
)
def test_numbers(text, value):
    assert parse_number(text) == value


@pytest.mark.parametrize(("text", "mend"), [("1,000", "1000 or 1"), ("20.000", "20000 or 20")])
def test_an_ambiguous_number_gets_both_readings(text, mend):
    with pytest.raises(ValueError, match=f"ambiguous.*Write {mend}"):
        parse_number(text)


@pytest.mark.parametrize("text", ["nan", "inf", "1e999", "", "1_0", "1,2,3", "12 5", "5%"])
def test_what_is_not_a_number(text):
    with pytest.raises(ValueError, match="Write one like"):
        parse_number(text)


@given(st.floats(allow_nan=False, allow_infinity=False))
def test_any_float_comes_back(value):
    assert parse_number(repr(value)) == value


@given(
    st.dates(date(1900, 1, 1), date(2099, 12, 31)),
    st.sampled_from(["%F", "%d/%m/%Y", "%d.%m.%Y", "%Y/%m/%d", "%Y%m%d", "%FT03:00Z", "%d-%b-%Y"]),
)
def test_any_date_comes_back(day, form):
    assert parse_date(day.strftime(form)) == day


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("12/31/2023", "day first"),
        ("2023-02-29", "not in the calendar"),
        ("01/02/23", "four-digit year"),
        ("45298", "day number"),
        ("0224-01-01", "Correct the year"),
    ],
)
def test_what_is_not_a_date(text, message):
    with pytest.raises(ValueError, match=message):
        parse_date(text)


def test_a_file_that_mixes_encodings_is_refused_and_not_garbled(tmp_path):
    (tmp_path / "mixed.csv").write_bytes("São José\n".encode() + "Várzea\n".encode("cp1252"))
    with pytest.raises(InputError, match="line 2"):
        read_text(tmp_path / "mixed.csv")
