import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import settings

ROOT = Path(__file__).parent.parent
BIN = Path(sys.executable).parent

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")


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
