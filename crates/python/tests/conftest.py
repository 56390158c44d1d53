import os
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[3]
BINARY = Path(os.environ.get("CVTOPT_BIN", ROOT / "target/debug/cvtopt")).resolve()


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="session")
def command():
    """Runs the binary, which must end with the status given."""

    def run(line, status=0, cwd=None):
        done = subprocess.run([BINARY, *line.split()], capture_output=True, encoding="utf-8", timeout=120, cwd=cwd)
        assert done.returncode == status, done.stderr
        return done

    return run
