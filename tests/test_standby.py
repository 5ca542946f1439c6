"""Copies of the command write its report. They may save time, and must change nothing else."""

import os
import subprocess
import sys
import time
from pathlib import Path

import pytest

from msirv_fenicsx import run
from msirv_fenicsx.runtime import standby
from msirv_fenicsx.runtime.standby import MAY_FORK, Standby

pytestmark = pytest.mark.skipif(
    sys.platform != "linux" or len(os.sched_getaffinity(0)) < 2, reason="No copy is made here."
)
HERE = os.getpid()


@pytest.fixture
def forking():
    token = MAY_FORK.set(True)
    yield
    MAY_FORK.reset(token)


def signing(name, before=lambda: None):
    """Loads a job that adds its process's number to a file."""

    def sign(folder):
        before()
        with (folder / name).open("a") as file:
            print(os.getpid(), file=file)

    return lambda: sign


def signers(folder, loaders):
    with Standby(loaders) as jobs:
        jobs.do(folder)
    return [int(path.read_text()) for path in sorted(folder.iterdir())]


def test_each_job_is_done_once_by_its_own_copy(forking, tmp_path):
    assert len({HERE, *signers(tmp_path, [signing(name) for name in "abc"])}) == 4


def test_a_callers_process_is_never_copied(tmp_path):
    assert signers(tmp_path, [signing("a"), signing("b")]) == [HERE, HERE]


@pytest.mark.parametrize("mishap", [lambda: os._exit(3), lambda: 1 / 0, lambda: time.sleep(600)])
def test_the_job_of_a_copy_that_dies_fails_or_hangs_is_done_here(
    forking, tmp_path, monkeypatch, mishap
):
    monkeypatch.setattr(standby, "PATIENCE", 3)
    unlucky = signing("b", lambda: os.getpid() == HERE or mishap())
    first, second = signers(tmp_path, [signing("a"), unlucky])
    assert first != HERE == second


def test_a_job_raises_its_own_error(forking, tmp_path):
    with pytest.raises(FileNotFoundError, match="absent"):
        signers(tmp_path / "absent", [signing("a")])


def test_the_copies_end_at_once_with_a_command_that_is_killed():
    script = """import os, time; from msirv_fenicsx.runtime.standby import *
def kill(command): os.kill(command, 9); time.sleep(60)
def work(_): time.sleep(60)
MAY_FORK.set(True)
with Standby([lambda: work, lambda: kill]) as jobs: jobs.do(os.getpid())"""
    # The output ends only when every process that shares it has ended.
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, timeout=30)
    assert (done.returncode, done.stderr) == (-9, b"")


@pytest.mark.parametrize("hook", ["before", "after_in_parent"])
def test_ctrl_c_at_the_instant_of_the_fork_stops_the_command_and_its_copy(hook):
    script = f"""import os, signal; from msirv_fenicsx.runtime.standby import *
signal.signal(signal.SIGINT, signal.default_int_handler)
os.register_at_fork({hook}=lambda: signal.raise_signal(signal.SIGINT))
MAY_FORK.set(True)
jobs = Standby([lambda: print])
try:
    with jobs: print("went on")
except KeyboardInterrupt:
    print("stopped; copy:", jobs.first_copy)"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, timeout=30)
    assert (done.stdout, done.stderr) == (b"stopped; copy: 0\n", b"")


def test_the_command_writes_the_same_report_as_the_function(msirv, tmp_path):
    settings = ["time.days=20", "language=pt"]
    msirv("run", "seropedica", *(f"--set={key}" for key in settings), "--out=command")
    run("seropedica", settings, tmp_path / "function")
    figures = [path.name for path in (tmp_path / "function/figures").iterdir()]
    assert len(figures) == 6
    for name in "report.html", *(Path("figures", name) for name in figures):
        ours, theirs = (tmp_path / folder / name for folder in ("command", "function"))
        assert ours.read_bytes() == theirs.read_bytes(), name
