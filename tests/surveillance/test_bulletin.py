"""`bulletin`, as a health department runs it week after week."""

import json
import re
import shutil
import subprocess
import time
from datetime import date, timedelta
from unittest.mock import patch

import pytest
import yaml
from conftest import command, read_csv

from msirv_fenicsx import InputError, bulletin, forecast
from msirv_fenicsx.cli import main
from msirv_fenicsx.jobs import town_bulletin
from msirv_fenicsx.report.bulletin import page_of
from msirv_fenicsx.scenario.document import load
from msirv_fenicsx.scenario.schema import Scenario, Time
from msirv_fenicsx.scenario.seasons import around, plans_from

pytestmark = pytest.mark.xdist_group("bulletin")
AS_OF = "2024-02-10"
PEOPLE = {"=Alto": 10_000, "<i>Baixo</i>": 40_000}
QUESTIONS = [
    "How do we stand?",
    "Is that unusual?",
    "What comes?",
    "Where?",
    "What would help?",
    "What changed?",
]


def write_town(path, last_weeks=(1, 1, 1, 1), years=5, west=-44.0, **keys):
    """Two neighbourhoods. A case a week falls in the second, and these last ones up to AS_OF."""
    path.parent.mkdir(exist_ok=True)
    features = [
        {
            "type": "Feature",
            "properties": {"name": name, "people": people},
            "geometry": {"type": "Polygon", "coordinates": [ring]},
        }
        for (name, people), x in zip(PEOPLE.items(), (west, west + 0.02), strict=True)
        for ring in [[[x, -20], [x + 0.02, -20], [x + 0.02, -19.98], [x, -19.98], [x, -20]]]
    ]
    land = path.with_suffix(".geojson")
    land.write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    totals = [1] * (52 * years + 20 - len(last_weeks)) + [*last_weeks]
    lines = ["date,region,cases"]
    for back, total in enumerate(reversed(totals)):
        sunday = date(2024, 2, 4) - timedelta(weeks=back)
        counts = zip(PEOPLE, (total // 2, total - total // 2), strict=True)
        lines += [f"{sunday},{name},{count}" for name, count in counts]
    path.with_suffix(".csv").write_text("\n".join(lines), "utf-8")
    scenario = {
        "model": "host_vector",
        "time": {"start": "2023-12-03", "days": 140, "step": 1},
        "domain": {
            "boundary": land.name,
            "region_field": "name",
            "population_field": "people",
            "mesh_size": 1,
        },
        "weather": {"temperature": 27},
        "cases": path.with_suffix(".csv").name,
        **keys,
    }
    path.write_text(yaml.safe_dump(scenario, allow_unicode=True), "utf-8")
    return path


def answers(page):
    return dict(
        zip(
            *(page.locator(f"#summary {tag}").all_inner_texts() for tag in ("dt", "dd")),
            strict=True,
        )
    )


def editions(folder):
    return [one["as_of"] for one in json.loads((folder / "bulletin.json").read_text())["editions"]]


def without_fits():
    return patch.object(town_bulletin, "FEWEST_CASES", 10**6)


@pytest.fixture(scope="module")
def outbreak(tmp_path_factory):
    """The second bulletin, in Portuguese, of a town whose plan is dated last season.

    The folder `en` beside it has the same findings in English.
    """
    folder = tmp_path_factory.mktemp("outbreak")
    plan = {"kind": "spraying", "start": "2023-01-01", "end": "2023-01-22", "every": 7, "kill": 0.4}
    rising = 2, 3, 4, 6, 9, 13, 19, 28, 40, 56
    keys = {"name": "<b>Ipê</b>", "language": "pt", "plans": {"spray": plan}}
    path = write_town(folder / "town.yaml", rising, **keys)
    with without_fits():
        bulletin(path, out=folder, as_of="2024-01-20")
    with patch.object(town_bulletin, "page_of", wraps=page_of) as writer:
        bulletin(path, out=folder, as_of=AS_OF)
    (folder / "en").mkdir()
    page_of(*writer.call_args.args).write(folder / "en")
    return folder / "town"


@pytest.mark.parametrize("folder", ["town", "en"])
def test_the_six_answers_fill_one_screen_and_one_sheet(opened, outbreak, folder):
    page = opened(outbreak.with_name(folder))
    page.set_viewport_size({"width": 360, "height": 740})
    page.wait_for_function("document.querySelector('.plot canvas').clientWidth < 360")
    assert page.locator("#summary dt a").count() == 6
    box = page.locator("#summary dl").bounding_box()
    assert box["y"] + box["height"] <= 740
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    page.click("#summary dt >> nth=3 >> a")
    assert 0 <= round(page.locator("#question-4").bounding_box()["y"]) < 60
    assert page.inner_text("h1") == "<b>Ipê</b>" and not page.locator("main i, h1 b").count()
    words = re.split(r"\W", page.inner_text("main"))

    def sheets():
        return len(re.findall(rb"/Type /Page\b", page.pdf(prefer_css_page_size=True)))

    assert 2 <= sheets() <= 6
    page.add_style_tag(content="#summary ~ *, footer { display: none }")
    assert sheets() == 1
    if folder == "town":
        assert "Epidemia" in words and not {"the", "of", "cases"} & set(words)
    else:
        assert [*answers(page)] == QUESTIONS and "not the Ministry's" in page.inner_text(".level")


def test_the_answers_are_those_of_the_other_jobs(opened, outbreak):
    (row,) = read_csv(outbreak.parent / "bulletins.csv")
    assert [*row.values()][:8] == [
        "<b>Ipê</b>",
        AS_OF,
        "epidemic",
        "alert",
        "50000",
        "96",
        "192.0",
        "2.0",
    ]
    alone = forecast(outbreak.with_suffix(".csv"), as_of=AS_OF)
    assert [float(week["pred"]) for week in read_csv(outbreak / "forecast.csv")] == [*alone.median]
    outlook = json.loads((outbreak / "fit/fit.json").read_text("utf-8"))["outlook"]
    assert float(row["cases_to_come"]) == outlook["cases_to_come"]["median"]

    page = opened(outbreak)
    _, _, _, where, plans, changes = answers(page).values()
    assert where.endswith(": =Alto.") and "spray" in plans and changes.endswith(" 3.")
    assert page.locator("tr[data-region] td:last-child").all_inner_texts() == ["71", "72"]
    assert "estimadas em 32 casos, e agora em 32" in changes
    page.click(".alone button")
    assert page.locator(".more a").count() == 3
    for link in page.locator(".more a").all():
        assert (outbreak / link.get_attribute("href")).exists()
    (moved,) = load(outbreak / "fit/fitted.yaml", Scenario).plan("spray")
    assert (moved.start, moved.end) == (date(2024, 2, 11), date(2024, 3, 3))
    assert float(read_csv(outbreak / "plans/comparison.csv")[1]["cases_averted"]) > 0


def test_a_part_that_lacks_its_data_says_what_to_bring(opened, tmp_path):
    path = write_town(tmp_path / "town.yaml", (0, 1, 4, 6), years=1)
    (row,) = bulletin(path, out=tmp_path).rows
    assert (row["level"], row["as_of"], row["problem"]) == ("watch", date(2024, 2, 10), None)
    page = opened(tmp_path / "town")
    said = answers(page)
    assert "incidence and growth alone" in said["Is that unusual?"]
    assert "needs 50 cases to go by, and it has 17" in said["What comes?"]
    assert "No plans" in said["What would help?"] and "first" in said["What changed?"]
    assert "Add plans to" in page.text_content("main") and "Add plans" not in page.inner_text(
        "main"
    )
    assert "no bulletin of today" in page.inner_text(".alert")


def test_a_failed_fit_costs_its_parts_and_the_status_but_not_the_level(opened, tmp_path, capsys):
    (tmp_path / "heat.csv").write_text("date,temperature\n2024-01-01,hot\n")
    path = write_town(tmp_path / "town.yaml", [30] * 6, weather={"temperature": "heat.csv"})
    assert main(["bulletin", str(path), "--out", str(tmp_path)]) == 2
    (row,) = read_csv(tmp_path / "bulletins.csv")
    assert row["level"] == "alert" and "heat.csv" in row["problem"]
    assert "heat.csv" in capsys.readouterr().err
    assert "The fit failed" in answers(opened(tmp_path / "town"))["What comes?"]


def test_a_stale_file_is_flagged_and_then_refused_and_the_last_page_stays(tmp_path):
    path = write_town(tmp_path / "town.yaml", [30] * 6)
    (row,) = bulletin(path, out=tmp_path, as_of="2024-03-16").rows
    assert "nothing of the last 5 weeks" in row["warning"] and not (tmp_path / "town/fit").exists()
    page = (tmp_path / "town/report.html").read_bytes()
    (row,) = bulletin(path, out=tmp_path, as_of="2024-06-01").rows
    assert row["level"] is None and "Bring a newer file" in row["problem"]
    assert (tmp_path / "town/report.html").read_bytes() == page


@without_fits()
def test_a_last_week_that_seems_cut_short_is_flagged(tmp_path):
    path = write_town(tmp_path / "town.yaml", (40, 50, 60, 4))
    for as_of in AS_OF, "2024-02-13":  # The second leaves a week under way.
        assert "--fresh" in bulletin(path, as_of=as_of).rows[0]["warning"]
    (row,) = bulletin(path, as_of=AS_OF, fresh=True).rows
    assert row["warning"] is None and row["fortnight_cases"] > 80


@without_fits()
def test_a_list_of_many_towns_is_refused_until_one_is_picked(tmp_path):
    path = write_town(tmp_path / "town.yaml")
    days = [date(2024, 2, 10) - timedelta(back) for back in range(70)]
    rows = [f"{day},{code}" for day in days for code in (330455, 330455, 330555)]
    path.with_suffix(".csv").write_text("\n".join(["DT_SIN_PRI,ID_MN_RESI", *rows]))
    (row,) = bulletin(path, as_of=AS_OF).rows
    assert row["level"] is None and row["problem"].endswith("--place CODE")
    assert bulletin(path, as_of=AS_OF, place="all").rows[0]["fortnight_cases"] == 42
    (row,) = bulletin(path, as_of=AS_OF, place="330555").rows
    assert (row["fortnight_cases"], row["warning"]) == (14, None)


@pytest.mark.parametrize(
    ("counts", "level"),
    [
        (["90"], None),
        (["90"] * 2, "epidemic"),
        (["0"] * 200, "normal"),
        (["9"] * 3 + ["", "9"], "watch"),
    ],
)
def test_the_barest_counts_still_give_a_level(tmp_path, counts, level):
    path = write_town(tmp_path / "town.yaml")
    rows = [f"{date(2024, 2, 4) - timedelta(weeks=k)},{n}" for k, n in enumerate(counts[::-1])]
    path.with_suffix(".csv").write_text("\n".join(["date,cases", *rows]))
    (row,) = bulletin(path, as_of=AS_OF).rows
    assert row["level"] == level
    assert not row["problem"] if level else "two weeks" in row["problem"]


def test_a_week_has_one_edition_and_looks_back_only(tmp_path):
    path = write_town(tmp_path / "town.yaml", (1, 1, 6, 6))

    def before(as_of):
        return bulletin(path, out=tmp_path, as_of=as_of).rows[0]["previous_level"]

    assert [*map(before, ["2024-02-09", AS_OF, "2024-01-27", AS_OF])] == [*[None] * 3, "normal"]
    assert editions(tmp_path / "town") == ["2024-01-27", AS_OF]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("{", "Restore it"),
        ("[]", "Restore it"),
        ('{"format": 1}', "Restore it"),
        ('{"format": 2}', "Upgrade"),
    ],
)
def test_a_record_that_cannot_be_read_is_not_overwritten(tmp_path, content, message):
    path = write_town(tmp_path / "town.yaml")
    bulletin(path, out=tmp_path)
    (tmp_path / "town/bulletin.json").write_text(content)
    assert message in bulletin(path, out=tmp_path).rows[0]["problem"]
    assert (tmp_path / "town/bulletin.json").read_text() == content


def test_only_what_changed_is_made_again(tmp_path):
    paths = [write_town(tmp_path / f"{name}.yaml") for name in "ab"]

    def reused(**options):
        return bulletin(paths, out=tmp_path / "out", **{"as_of": AS_OF, **options}).reused

    assert [reused(), reused()] == [0, 2]
    write_town(paths[0], (1, 1, 1, 2))
    assert reused() == 1
    (tmp_path / "out/b/report.html").unlink()
    assert [reused(), reused(as_of="2024-02-03"), reused(overrides="language=pt")] == [1, 0, 0]


def test_namesakes_get_a_folder_each_and_never_share_a_history(tmp_path):
    first = write_town(tmp_path / "x/town.yaml")
    second = write_town(tmp_path / "y/town.yaml", west=-50)
    rows = bulletin([first, second, first], out=tmp_path / "both").rows
    assert len({row["report"] for row in rows}) == len(rows) == 2
    assert bulletin([second, first], out=tmp_path / "both").reused == 2
    bulletin(first, out=tmp_path / "one")
    assert "another town" in bulletin(second, out=tmp_path / "one").rows[0]["problem"]
    with pytest.raises(InputError, match="no scenario"):
        bulletin([])


def test_ranks_share_the_towns_and_a_bad_file_costs_its_row(msirv, opened, tmp_path):
    towns = [
        write_town(tmp_path / "broken.yaml"),
        write_town(tmp_path / "quiet #1.yaml", name="=1+1"),
        write_town(tmp_path / "busy.yaml", [5, 8, 12, 18, 27, 40], west=-43.9, name="<b>Busy</b>"),
        write_town(tmp_path / "bare.yaml", cases=None),
        write_town(tmp_path / "warm.yaml", [1, 1, 5, 5], west=-43.8),
        "absent.yaml",
    ]
    (tmp_path / "broken.csv").write_text("date,cases\n2024-01-07,many\n")
    done = msirv("bulletin", *towns, "--as-of", AS_OF, "--out", "out", ranks=2, status=2)
    assert "3 of 6 town(s) had a problem" in done.stderr
    rows = read_csv(tmp_path / "out/bulletins.csv")
    assert [(row["town"], row["level"]) for row in rows] == [
        ("<b>Busy</b>", "alert"),
        ("warm", "watch"),
        ("'=1+1", "normal"),
        *((name, "") for name in ("broken", "bare", "absent")),
    ]
    assert rows[0]["cases_to_come"] and "broken.csv" in rows[3]["problem"]
    assert "name a file of weekly cases" in opened(tmp_path / "out/bare").inner_text(".alert")

    page = opened(tmp_path / "out")
    fills = page.locator(".fills path").evaluate_all("all => all.map(p => p.getAttribute('fill'))")
    assert len(set(fills[:3])) == 3 and "broken.csv" in page.text_content(".terms")
    page.goto((tmp_path / "out/report.html").as_uri())
    page.click("tbody a >> nth=2")
    assert page.inner_text("h1") == "=1+1"


def test_after_a_kill_the_finished_towns_stand(tmp_path):
    towns = [write_town(tmp_path / "a.yaml"), write_town(tmp_path / "b.yaml", [12] * 6)]
    arguments = "bulletin", *towns, "--as-of", AS_OF, "--out", tmp_path / "out"
    with subprocess.Popen(command(*arguments)) as process:
        while process.poll() is None and not (tmp_path / "out/b/fit").exists():
            time.sleep(0.02)
        process.kill()
    assert not (tmp_path / "out/b/report.html").exists()
    moved = shutil.move(tmp_path / "out", tmp_path / "moved")
    with without_fits():
        found = bulletin(towns, out=moved, as_of=AS_OF)
    assert found.reused == 1 and [row["level"] for row in found.rows] == ["watch", "normal"]


@pytest.mark.parametrize(
    ("start", "days", "first", "last"),
    [
        ("2023-12-03", 200, "2023-12-03", "2024-06-19"),
        ("2023-12-03", 70, "2023-12-03", "2024-09-28"),
        ("2022-10-02", 364, "2023-10-01", "2024-09-28"),
        ("2024-02-01", 200, "2023-10-01", "2024-09-28"),
        ("2026-10-04", 364, "2023-10-01", "2024-09-28"),
    ],
)
def test_a_scenario_keeps_its_dates_as_far_as_they_hold_the_day(start, days, first, last):
    moved = around(Time(start=start, days=days), date(2024, 2, 10))
    assert (str(moved.start), str(moved.on(moved.days - 1))) == (first, last)


def test_any_day_has_weeks_behind_it_and_ahead():
    for day in (date(2020, 1, 1) + timedelta(k) for k in range(0, 2200, 3)):
        moved = around(Time(start="2022-10-02", days=364), day)
        assert 28 <= (day - moved.start).days < moved.days - 56


def test_a_plan_moves_whole_unless_it_is_still_to_come(town):
    spray = {"kind": "spraying", "kill": {"low": 0.2, "high": 0.5}}
    plans = {
        "past": [spray, spray | {"start": "2024-01-11"}],
        "ahead": spray | {"start": "2024-02-20"},
        "swept": {"interventions": spray, "sweep": {"kill": [0.1, 0.3]}},
    }
    path = town("host_vector", plans=plans)
    moved = plans_from(load(path, Scenario), date(2024, 2, 11), date(2024, 3, 1))
    again = load(path, Scenario, {"plans": moved}).plans
    assert {name: [m.start.day for m in plan.interventions] for name, plan in again.items()} == {
        "past": [11, 21],
        "ahead": [20],
        "swept, kill 0.1": [11],
        "swept, kill 0.3": [11],
    }
    assert again["past"].interventions[0].kill.high == 0.5
