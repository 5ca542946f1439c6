import csv
import shutil
import subprocess
import sys
import threading
from pathlib import Path
from unittest.mock import patch

import numpy as np
import pytest
import yaml
from hypothesis import settings

from msirv_fenicsx.mesh.msh import write_msh
from msirv_fenicsx.mesh.triangulation import Triangulation
from msirv_fenicsx.models import MODELS

ROOT = Path(__file__).parent.parent
BIN = Path(sys.executable).parent

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")


def pytest_addoption(parser):
    text = "run only the tests of sampled figures, each with N other seeds"
    parser.addoption("--seeds", type=int, default=0, metavar="N", help=text)


def pytest_generate_tests(metafunc):
    """A test that holds a sampled figure to a bound takes all its randomness from `sample_seed`."""
    if "sample_seed" in metafunc.fixturenames:
        others = range(1, metafunc.config.getoption("seeds") + 1)
        metafunc.parametrize("sample_seed", others or [0], scope="session")


def pytest_collection_modifyitems(config, items):
    if config.getoption("seeds"):
        items[:] = [item for item in items if "sample_seed" in item.fixturenames]


@pytest.fixture(scope="session")
def shared():
    """The real data, which the project does not ship."""
    folder = ROOT.parent / "shared" / "data"
    if not folder.is_dir():
        pytest.skip("the real data in ../shared/data are absent")
    return folder


def command(*arguments, ranks=0):
    launcher = [BIN / "mpirun", "-n", ranks] if ranks else []
    return [str(word) for word in (*launcher, BIN / "msirv", *arguments)]


@pytest.fixture
def msirv(tmp_path):
    """Run the installed command in a scratch folder, under mpirun if `ranks` is given."""

    def run(*arguments, ranks=0, status=0, **options):
        done = subprocess.run(
            command(*arguments, ranks=ranks),
            **{"cwd": tmp_path, "capture_output": True, "text": True, "timeout": 600, **options},
        )
        assert done.returncode == status, done.stdout + done.stderr
        assert "Traceback" not in done.stderr
        return done

    return run


@pytest.fixture(autouse=True)
def no_network(monkeypatch):
    """No test can reach a public service: without `services`, any download is refused."""
    monkeypatch.setenv("MSIRV_SERVICES", "none")


@pytest.fixture
def services(no_network, monkeypatch, tmp_path):
    """A server of our own in place of the public ones, and an empty cache of downloads."""
    from services import Services

    from msirv_fenicsx.sources import client

    with Services() as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        monkeypatch.setenv("MSIRV_SERVICES", f"http://127.0.0.1:{server.server_port}")
        monkeypatch.setattr(client, "cache_folder", lambda: tmp_path)
        monkeypatch.setattr(client, "BACK_OFF", 0.01)
        yield server
        server.shutdown()


def read_csv(path):
    with Path(path).open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def totals_of(folder):
    """The numbers of a run's totals.csv, a row a line."""
    rows = read_csv(Path(folder) / "totals.csv")
    return np.array([[float(cell) for cell in list(row.values())[3:]] for row in rows])


def strip(cells_across=40, width=4.0, height=1.0):
    """A rectangle of right triangles, with the regions west and east."""
    rows = max(2, round(cells_across * height / width))
    x, y = np.meshgrid(np.linspace(0, width, cells_across + 1), np.linspace(0, height, rows + 1))
    index = np.arange(x.size).reshape(x.shape)
    a, b, c, d = (
        k.ravel() for k in (index[:-1, :-1], index[:-1, 1:], index[1:, 1:], index[1:, :-1])
    )
    cells = np.vstack([np.column_stack([a, b, c]), np.column_stack([a, c, d])])
    points = np.column_stack([x.ravel(), y.ravel()])
    east = points[cells, 0].mean(axis=1) > width / 2
    return Triangulation(points, cells, east.astype(int), ("west", "east"))


@pytest.fixture
def town(tmp_path):
    """Write a scenario on a strip of 4 km by 1, with 1,000 people in each half."""

    def write(model="msirv", mesh=None, **sections):
        write_msh(mesh or strip(16), tmp_path / "strip.msh")
        scenario = {
            "model": model,
            "time": {"start": "2024-01-01", "days": 60},
            "domain": {"mesh": "strip.msh"},
            "regions": {"west": {"population": 1000}, "east": {"population": 1000}},
            "initial": {"I": 1},
            **({"weather": {"temperature": 28}} if model == "host_vector" else {}),
            **sections,
        }
        path = tmp_path / "town.yaml"
        path.write_text(yaml.safe_dump(scenario, allow_unicode=True, sort_keys=False), "utf-8")
        return path

    return write


@pytest.fixture(autouse=True)
def only_bundled_models():
    """A model that a test registers goes with it."""
    with patch.dict(MODELS):
        yield


QUIET = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
]


@pytest.fixture
def opened(tmp_path):
    """Open a report offline; any script error or request for another file fails the test."""
    from playwright.sync_api import sync_playwright

    browser = next(
        filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None
    )
    if not browser:
        pytest.skip("no Chromium on PATH")
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=browser, args=QUIET).new_page(
            offline=True
        )
        faults = []
        page.on("pageerror", faults.append)
        page.on("console", lambda message: message.type == "error" and faults.append(message.text))
        page.on(
            "request",
            lambda r: r.url.startswith(("file:", "data:", "blob:")) or faults.append(r.url),
        )

        def open_(folder):
            alone = shutil.copy(folder / "report.html", tmp_path / "alone.html")
            page.goto(alone.as_uri())
            page.wait_for_function("!document.querySelector('.map:not([data-ready])')")
            return page

        yield open_
        assert not faults
