"""The built package holds all that it needs, away from the checkout."""

import os
import shutil
import subprocess
import sys

import pytest
from conftest import BIN, ROOT

import msirv_fenicsx


def test_an_installed_wheel_runs_the_bundled_scenario(tmp_path):
    if not (uv := shutil.which("uv", path=BIN)):
        pytest.skip("uv builds the wheel, and is not in this environment")
    target = tmp_path / "site"
    install = ["pip", "install", "--python", sys.executable, "--no-deps", "--target", target, ROOT]
    subprocess.run([uv, *install], check=True)
    script = (
        "import msirv_fenicsx as m; m.run('seropedica', ['time.days=2'], 'out'); print(m.__file__)"
    )
    done = subprocess.run(
        [sys.executable, "-c", script],
        cwd=tmp_path,
        env=os.environ | {"PYTHONPATH": str(target)},
        capture_output=True,
        text=True,
    )
    assert done.stdout.startswith(str(target)), done.stderr
    assert (tmp_path / "out/report.html").is_file()
    assert (target / "msirv_fenicsx/verification/verify.py").is_file()


def test_every_public_name_is_there_and_documented():
    assert all(getattr(msirv_fenicsx, name).__doc__ for name in msirv_fenicsx.__all__)
