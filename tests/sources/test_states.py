"""`msirv init --state` and `--update`, against a server of our own."""

import json
import re
import time
from datetime import date, timedelta
from urllib.parse import parse_qsl, urlsplit

import pytest
import services as mock
from conftest import read_csv

from msirv_fenicsx.cli import main
from msirv_fenicsx.sources import client, weather

DATES = "--from", "2023-10-01", "--to", "2024-05-25"


@pytest.fixture
def init(services, tmp_path, capsys, monkeypatch):
    """Run the command on something in the folder `rj`, and return its messages."""
    monkeypatch.setattr(client, "PAUSE", 0)

    def call(name, *options, status=0):
        assert main(["init", str(tmp_path / "rj" / name), *options]) == status
        return capsys.readouterr().err

    return call


@pytest.fixture
def fetched(init, tmp_path):
    """The cases and the weather of a town whose season is past."""
    init("town.yaml", "--town", "Pedra Alva", *DATES)
    return [next(tmp_path.glob(f"rj/*-{kind}-*.csv")) for kind in ("dengue", "weather")]


def asked(services, part):
    return sum(part in path for path in services.asked)


def test_a_state_goes_on_past_a_bad_town_and_a_second_run_asks_only_for_that(
    init, services, tmp_path
):
    services.faults["geocode=3399901"] = [(200, b"[EE] error_message: down")]
    assert "tres-ipes-rj.yaml: InfoDengue" in init("", "--state", "rj", *DATES, status=1)
    assert asked(services, "bairros") == 1 and not asked(services, "/v1/archive")
    edited = tmp_path / "rj/seropedica-rj.yaml"
    edited.write_text(edited.read_text() + "# Mine.\n")
    services.asked.clear()
    init("", "--state", "33", *DATES)
    assert len(services.asked) == 1 and edited.read_text().endswith("# Mine.\n")
    assert len([*tmp_path.glob("rj/*.yaml")]) == 2


def test_requests_are_spaced_and_a_service_that_fails_is_left_alone(init, services, monkeypatch):
    for k in range(5):
        monkeypatch.setitem(mock.TOWNS, 5199910 + k, (f"Vila {k}", "MT", 0.1, 5000))
    monkeypatch.setattr(client, "PAUSE", 0.2)
    times = []

    def refuse(handler):
        times.append(time.monotonic())
        handler.send_error(403)

    services.faults |= {"alertcity": refuse, "bairros": (404, b"")}
    assert "was not asked again" in init("", "--state", "MT", *DATES, status=1)
    assert len(times) == 3 and times[2] - times[0] >= 0.4 and asked(services, "bairros") == 1


@pytest.fixture
def six_towns(monkeypatch):
    """Of MT. Their middles differ, but lie in one cell of NASA POWER."""
    for k in range(5):
        monkeypatch.setitem(mock.TOWNS, 5199910 + k, (f"Vila {k}", "MT", 0.11 + k / 100, 5000))


def test_the_towns_of_one_cell_share_one_request(init, services, six_towns, tmp_path):
    init("", "--state", "MT", *DATES)
    assert asked(services, "daily/point") == 1
    assert asked(services, "latitude=-20.000&longitude=-43.750") == 1
    assert len([*tmp_path.glob("rj/*-weather-*.csv")]) == 6
    init("", "--update")
    assert asked(services, "daily/point") == 2


def test_a_cell_is_not_asked_again_after_a_reply_of_no_use(init, services, six_towns):
    services.faults["daily/point"] = 200, {"messages": ["down"]}
    assert init("", "--state", "MT", *DATES, status=1).count("NASA POWER gave a reply") == 6
    assert asked(services, "daily/point") == 1


def test_sao_paulo_lies_in_87_cells(shared):
    towns = [row for row in read_csv(shared / "brazil/municipalities.csv") if row["state"] == "SP"]
    points = [(float(town["lon"]), float(town["lat"])) for town in towns]
    cells = {
        name: len({weather.point_to_ask(service, point) for point in points})
        for name, service in weather.SERVICES.items()
    }
    assert cells == {"nasa-power": 87, "open-meteo": 645}


@pytest.mark.parametrize(
    ("part", "body"),
    [
        ("alertcity", b"[EE] error_message: down"),
        ("alertcity", b""),
        ("alertcity", b"SE,casos\n202401,\n"),
        ("alertcity", b"SE,casos\n202401,NA\n"),
        ("alertcity", b"SE,casos\n" + b"x" * 200_000),
        ("malhas", b"<html>Blocked</html>"),
        ("malhas", {"features": [{"geometry": {"type": "Error", "coordinates": [1]}}]}),
        ("agregados", {"message": "down"}),
    ],
    ids=range(8),
)
def test_errors_under_http_200_count_as_failures(init, services, six_towns, part, body):
    services.faults[part] = 200, body
    init("", "--state", "MT", *DATES, status=1)
    assert asked(services, part) == 3


def test_towns_that_a_service_has_nothing_on_do_not_stop_the_rest(
    init, services, six_towns, tmp_path
):
    services.faults["alertcity"] = [(200, b"data_iniSE,SE,casos\n")] * 4
    init("", "--state", "MT", *DATES, status=1)
    assert len([*tmp_path.glob("rj/*.yaml")]) == 2


@pytest.mark.parametrize(
    ("part", "reply"),
    [
        ("bairros", (503, b"")),
        ("bairros", (200, b"<html>Blocked</html>")),
        ("bairros", (200, b"junk")),
        ("agregados/4709", (500, b"")),
        ("agregados/4709", (404, b"")),
    ],
)
def test_a_census_outage_is_mended_by_the_next_run(init, services, tmp_path, part, reply):
    services.faults[part] = reply
    assert "neighbourhoods are not known" in init("", "--state", "RJ", *DATES, status=1)
    assert not [*tmp_path.glob("rj/tres-ipes-rj.yaml"), *tmp_path.glob("rj/tres*-weather-*")]
    services.faults.clear()
    init("", "--state", "RJ", *DATES)
    assert "region_field" in (tmp_path / "rj/tres-ipes-rj.yaml").read_text()
    areas = json.loads((tmp_path / "rj/tres-ipes-rj-neighbourhoods.geojson").read_text())
    assert sum(area["properties"]["people"] for area in areas["features"]) == 250_000


@pytest.mark.parametrize(
    ("table", "reply", "year", "people"),
    [
        ("6579", (500, b""), 2024, None),
        ("4709", (500, b""), 2022, None),
        ("6579", (500, b""), 2022, "5000"),
        ("4709", (500, b""), 2024, "5007"),
        ("4709", (200, []), 2022, "10000"),
    ],
)
def test_an_outage_leaves_no_other_years_people(
    init, services, tmp_path, table, reply, year, people
):
    services.faults[f"agregados/{table}"] = reply
    dates = "--from", f"{year}-01-01", "--to", f"{year}-06-30"
    init("", "--state", "MT", *dates, status=0 if people else 1)
    saved = [read_csv(path)[0]["population"] for path in tmp_path.glob("rj/*-people-*")]
    assert saved == ([people] if people else [])


def test_a_list_that_lacks_the_state_is_not_cached(init, services):
    services.faults["localidades/municipios"] = [(200, [mock.entry(3305554)])]
    assert "has none of MT" in init("", "--state", "MT", *DATES, status=1)
    init("", "--state", "MT", *DATES)


@pytest.mark.parametrize("service", ["open-meteo", "nasa-power"])
def test_an_update_reaches_today_and_leaves_the_scenario(init, services, tmp_path, service):
    init("town.yaml", "--town", "Pedra Alva", *DATES, "--weather", service)
    scenario = (tmp_path / "rj/town.yaml").read_bytes()
    cases, days = (next(tmp_path.glob(f"rj/*-{kind}-*.csv")) for kind in ("dengue", "weather"))
    before = read_csv(cases), read_csv(days)
    services.asked.clear()
    assert not init("", "--update") and len(services.asked) == 2
    recently = str(date.today() - timedelta(8))
    assert read_csv(cases)[0]["data_iniSE"] >= recently <= read_csv(days)[-1]["date"]
    assert read_csv(cases)[-1] == before[0][-1] and read_csv(days)[0] == before[1][0]
    assert (tmp_path / "rj/town.yaml").read_bytes() == scenario
    assert not init("town.yaml", "--update")


def test_an_edited_file_stays_until_it_is_removed(init, fetched):
    cases, days = fetched
    cases.write_text("date,cases\n2024-01-07,3\n")
    size = days.stat().st_size
    assert "was edited" in init("town.yaml", "--update")
    assert len(read_csv(cases)) == 1 and days.stat().st_size > size
    cases.unlink()
    init("town.yaml", "--update")
    assert len(read_csv(cases)) > 520


@pytest.mark.parametrize("reply", [(500, b""), (200, b"SE,casos\n202401,3\n")])
def test_a_poor_reply_replaces_nothing(init, services, fetched, reply):
    cases, _ = fetched
    before = cases.read_bytes()
    services.faults["alertcity"] = reply
    assert "stays as it was" in init("town.yaml", "--update", status=1)
    assert cases.read_bytes() == before


def spoiled(pattern, replacement):
    """The usual reply, with some of it replaced."""

    def answer(handler):
        address = urlsplit(handler.path)
        _, body = mock.reply(address.path, dict(parse_qsl(address.query)))
        text = body.decode() if isinstance(body, bytes) else json.dumps(body)
        handler.send_response(200)
        handler.end_headers()
        handler.wfile.write(re.sub(pattern, replacement, text).encode())

    return answer


@pytest.mark.parametrize(
    ("part", "pattern", "replacement", "said"),
    [
        (
            "alertcity",
            r"(,2019\d\d,[\d.]+,)\d+",
            r"\1",
            "52 count(s) of the file, from week 201901",
        ),
        ("alertcity", r"(,202410,[\d.]+,)\d+", r"\1NaN", "1 count(s) of the file"),
        ("alertcity", r".*,201507,.*\n", "", "from week 201507"),
        ("alertcity", r"\n.*,201\d{3},.*", "", "from week 201301"),
        ("archive", r'(mean": \[)[\d.]+', r"\1null", "1 value(s) of the file, from 2013-01-01"),
        ("archive", r'(sum": \[)[\d.]+', r"\1null", "1 value(s) of the file, from 2013-01-01"),
    ],
    ids=range(6),
)
def test_a_reply_that_loses_a_value_is_neither_used_nor_cached(
    init, services, fetched, part, pattern, replacement, said
):
    path = fetched[part == "archive"]
    before = path.read_bytes()
    services.faults[part] = [spoiled(pattern, replacement)]
    assert said in init("town.yaml", "--update", status=1) and path.read_bytes() == before
    init("town.yaml", "--update")
    assert len(path.read_bytes()) > len(before)


def test_a_revised_count_is_taken(init, services, fetched):
    services.faults["alertcity"] = spoiled(r"(,202410,[\d.]+,)\d+", r"\g<1>0")
    init("town.yaml", "--update")
    assert [row["casos"] for row in read_csv(fetched[0]) if row["SE"] == "202410"] == ["0"]


def test_a_file_that_an_earlier_release_fetched_is_copied_first(init, fetched, tmp_path):
    record = tmp_path / "rj/town-sources.json"
    stored = json.loads(record.read_text())
    for entry in stored["files"].values():
        del entry["checksums"]
    record.write_text(json.dumps(stored))
    cases, _ = fetched
    before = cases.read_bytes()
    assert "is kept as" in init("town.yaml", "--update")
    assert (
        cases.with_stem(f"{cases.stem}-before-update").read_bytes() == before != cases.read_bytes()
    )


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("", ("--state", "Rio"), "give one of AC, AL"),
        ("a.yaml", ("--state", "RJ"), "Name a folder"),
        ("", ("--state", "RJ", "--update"), "do not go together"),
        ("a.yaml", ("--update",), "no scenario to update"),
    ],
)
def test_what_cannot_be_asked_of_many(init, name, options, message):
    assert message in init(name, *options, status=2)
