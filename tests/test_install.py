"""The environment and the public names. .ci/pip installs the built package."""

import subprocess

import pytest
from conftest import BIN

import msirv_fenicsx


def test_the_environment_can_be_activated():
    if not (BIN / "activate").exists():
        pytest.skip("this environment was not made by install.sh")
    script = f'. "{BIN}/activate" && command -v msirv mpirun python && deactivate'
    found = subprocess.check_output(["bash", "-c", script], text=True).split("\n")
    assert found[:3] == [str(BIN / name) for name in ("msirv", "mpirun", "python")]


def test_every_public_name_is_there_and_documented():
    assert all(getattr(msirv_fenicsx, name).__doc__ for name in msirv_fenicsx.__all__)
