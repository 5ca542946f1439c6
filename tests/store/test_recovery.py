"""Stored files that were emptied, cut short, misshapen, or restored without the ledger."""

import json
import re
import shutil
from datetime import date, timedelta
from unittest.mock import patch

import numpy as np
import pytest
import yaml

from msirv_fenicsx import InputError, bulletin, fit, run, view
from msirv_fenicsx.jobs.fit import SUMMARY
from msirv_fenicsx.store.folder import OutputFolder, is_whole, published

DAMAGES = {
    "emptied": lambda content: b"",
    "cut": lambda content: content[: len(content) // 2],
    "zeroed": lambda content: bytes(len(content)),
    "a list": lambda content: b"[]",
    "null": lambda content: b"null",
    "only a format": lambda content: b'{"format": 1}',
    "no format": lambda content: b'{"format": null, "files": {}}',
    "wrong entries": lambda content: b'{"format": 1, "files": {"a": []}}',
}
each_damage = pytest.mark.parametrize("damage", DAMAGES.values(), ids=DAMAGES)


def spoil(path, damage):
    path.write_bytes(damage(path.read_bytes()))


def publish(folder, job, **files):
    with OutputFolder(folder, job, list(files)) as held:
        for name, text in files.items():
            (held.stage / name).write_text(text)


def texts(folder):
    files = (path for path in folder.rglob("*") if path.is_file() and ".msirv" not in path.parts)
    return {path.relative_to(folder).as_posix(): path.read_text() for path in files}


@each_damage
def test_a_damaged_ledger_costs_no_file(tmp_path, damage, caplog):
    publish(tmp_path, "run", a="page 1", b="same", c="outdated")
    publish(tmp_path, "compare", a="page 2", d="table 1")
    (tmp_path / "notes").write_text("mine")
    spoil(tmp_path / ".msirv/files.json", damage)
    assert not is_whole(tmp_path, "run") and published(tmp_path, "run", "a") == tmp_path / "a"

    publish(tmp_path, "run", a="page 3", b="same")
    assert "recovered-1" in caplog.text and is_whole(tmp_path, "run")
    publish(tmp_path, "compare", a="page 4", d="table 2")
    publish(tmp_path, "run", a="page 5", b="same")
    assert texts(tmp_path) == {
        "a": "page 5",
        "b": "same",
        "c": "outdated",
        "a-compare": "page 4",
        "d": "table 2",
        "notes": "mine",
        "recovered-1/a": "page 1",
        "recovered-2/a-compare": "page 2",
        "recovered-2/d": "table 1",
    }


def test_a_users_file_stays_in_its_place_though_the_ledger_is_damaged(tmp_path):
    publish(tmp_path, "run", a="page 1")
    (tmp_path / "b").write_text("mine")
    (tmp_path / ".msirv/files.json").write_text("")
    with pytest.raises(InputError, match="b was not written by msirv"):
        publish(tmp_path, "run", a="page 2", b="table")
    with (
        pytest.raises(InputError, match="b was not written by msirv"),
        OutputFolder(tmp_path, "fit", []) as held,
        held.ahead("b") as draft,
    ):
        draft.write_text("table")
    assert texts(tmp_path) == {"a": "page 1", "b": "mine"}


def test_the_ledger_of_a_later_release_is_left_alone(tmp_path):
    publish(tmp_path, "run", a="page 1")
    (tmp_path / ".msirv/files.json").write_text('{"format": 2}')
    with pytest.raises(InputError, match="Upgrade"):
        publish(tmp_path, "run", a="page 2")


@each_damage
def test_a_publishing_whose_list_is_damaged_is_finished(tmp_path, damage):
    publish(tmp_path, "run", a="old", b="old")
    with patch.object(OutputFolder, "_publish"):
        publish(tmp_path, "run", a="new", b="new")
    finished = tmp_path / ".msirv/run.done"
    (finished / ".listing").write_bytes(damage(b'["a", "b"]'))
    (finished / "a").replace(tmp_path / "a")
    publish(tmp_path, "compare")
    assert texts(tmp_path) == {"a": "new", "b": "new"} and is_whole(tmp_path, "run")


def interrupt(path, out):
    def stop(day, _):
        if day == 3:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        run(path, out=out, progress=stop)
    return out / ".msirv/run.partial"


@pytest.fixture
def short(town):
    output = {"checkpoint": 1e-9, "figures": False}
    return town(time={"start": "2024-01-01", "days": 5}, output=output)


def test_resuming_names_a_damaged_file_and_starting_over_works(short, tmp_path):
    out = tmp_path / "out"
    stage = interrupt(short, out)

    def refused(path):
        with pytest.raises(InputError, match=rf"{path} is \w+. Run without --resume"):
            run(short, out=out, resume=True)

    checkpoint = stage / ".checkpoint.npz"
    for path in checkpoint, stage / "fields/day_00003.npy":
        whole = path.read_bytes()
        for damage in DAMAGES.values():
            path.write_bytes(damage(whole))
            refused(path)
        path.write_bytes(whole)
    arrays = dict(np.load(checkpoint))
    without = [{k: v for k, v in arrays.items() if k != key} for key in ("format", "state")]
    for misshapen in *without, arrays | {"inputs": "[]"}, arrays | {"state": arrays["state"][:3]}:
        np.savez(checkpoint, **misshapen)
        refused(checkpoint)
    run(short, out=out)


def test_view_names_a_damaged_file(short, tmp_path):
    out = tmp_path / "out"
    run(short, out=out)
    for name in "summary.json", "fields.xdmf", "fields/day_00002.npy", "fields/cells.npy":
        whole = (out / name).read_bytes()
        for damage in DAMAGES.values():
            (out / name).write_bytes(damage(whole))
            with pytest.raises(InputError, match=f"{re.escape(name)} is damaged.*Restore it"):
                view(out, day=2, out=tmp_path / "x.png")
        (out / name).write_bytes(whole)


def test_a_refit_goes_on_over_a_damaged_fit_and_keeps_its_scenario(town, tmp_path):
    cases = tmp_path / "c.csv"
    cases.write_text("date,cases\n2024-01-07,3\n2024-01-14,8\n2024-01-21,9\n")
    path = town(time={"start": "2024-01-01", "days": 28}, output={"figures": False})
    out = tmp_path / "out"
    fit(path, out=out, cases=cases)
    for name in "fitted.yaml", SUMMARY, ".msirv/files.json":
        spoil(out / name, DAMAGES["cut"])
    cut = (out / "fitted.yaml").read_bytes()
    fit(path, out=out, cases=cases)
    assert is_whole(out, "fit") and (out / "fitted-edited-1.yaml").read_bytes() == cut


@pytest.fixture(scope="module")
def backup(tmp_path_factory):
    """A town's scenario, and its bulletins of two weeks. The second has a fit."""
    home = tmp_path_factory.mktemp("backup")
    ring = [[-44, -20], [-43.98, -20], [-43.98, -19.98], [-44, -19.98], [-44, -20]]
    (home / "land.geojson").write_text(json.dumps({"type": "Polygon", "coordinates": [ring]}))
    counts = [1] * 20 + [2, 3, 4, 6, 9, 13, 19, 28, 40, 56]
    rows = (f"{date(2023, 7, 16) + timedelta(weeks=k)},{n}" for k, n in enumerate(counts))
    (home / "cases.csv").write_text("\n".join(["date,cases", *rows]))
    scenario = {
        "model": "host_vector",
        "time": {"start": "2023-12-03", "days": 140, "step": 1},
        "domain": {"boundary": "land.geojson", "mesh_size": 1},
        "regions": {"Centro": {"population": 50_000}},
        "weather": {"temperature": 27},
        "cases": "cases.csv",
    }
    (home / "town.yaml").write_text(yaml.safe_dump(scenario))
    for as_of in "2023-12-16", "2024-02-03":
        assert not bulletin(home / "town.yaml", out=home / "out", as_of=as_of).rows[0]["problem"]
    assert (home / "out/town/fit/fit.csv").exists()
    return home


@pytest.mark.parametrize(
    ("restored", "as_of"),
    [
        ("town/bulletin.json", "2023-12-23"),
        ("town/bulletin.json", "2024-02-03"),
        ("town", "2023-12-23"),
        (".", "2024-02-10"),
    ],
)
def test_a_restored_history_is_carried_on(backup, tmp_path, restored, as_of):
    source, copy = backup / "out" / restored, tmp_path / restored
    if source.is_file():
        copy.parent.mkdir()
        shutil.copy(source, copy)
    else:
        shutil.copytree(source, copy, ignore=shutil.ignore_patterns(".*"), dirs_exist_ok=True)
    (tmp_path / "town/notes.txt").write_text("mine")

    assert not bulletin(backup / "town.yaml", out=tmp_path, as_of=as_of).rows[0]["problem"]
    editions = json.loads((tmp_path / "town/bulletin.json").read_text())["editions"]
    assert {one["as_of"] for one in editions} == {"2023-12-16", "2024-02-03", as_of}
    assert (tmp_path / "town/report.html").exists()
    assert (tmp_path / "town/notes.txt").read_text() == "mine"
    assert (tmp_path / "town/recovered-1").exists() == source.is_dir()
    assert bulletin(backup / "town.yaml", out=tmp_path, as_of=as_of).reused == 1


def test_a_history_restored_after_a_failed_bulletin_gets_a_page_of_its_own(backup, tmp_path):
    path = backup / "town.yaml"
    assert bulletin(path, out=tmp_path, as_of="2025-01-04").rows[0]["problem"]
    shutil.copy(backup / "out/town/bulletin.json", tmp_path / "town")
    done = bulletin(path, out=tmp_path, as_of="2024-02-03")
    assert not done.reused and not done.rows[0]["problem"]
