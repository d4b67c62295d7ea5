"""Every command-line test starts in an empty folder, outside any CI system."""

import os
import re
import subprocess
from collections.abc import Callable
from pathlib import Path
from typing import Any

import pytest
from strips import write_msh


@pytest.fixture(autouse=True)
def _isolated(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.chdir(tmp_path)
    for variable in ("GITHUB_ACTIONS", "GITHUB_STEP_SUMMARY", "GITHUB_WORKSPACE", "NO_COLOR"):
        monkeypatch.delenv(variable, raising=False)


@pytest.fixture
def paste(binary: Path) -> Callable[[str], int]:
    """Runs in a shell the first command that a text quotes, and returns its exit code."""

    def run(advice: str) -> int:
        command = re.findall(r"`(meshcheck .*?)`", advice)[0]
        environment = os.environ | {"PATH": f"{binary.parent}:{os.environ['PATH']}"}
        return subprocess.run(command, shell=True, env=environment, timeout=120).returncode

    return run


@pytest.fixture
def strip() -> Callable[..., Path]:
    """Writes a strip (see strips.py) as a .msh file named after its letters, or `name`."""

    def write(letters: str, name: str | None = None, **options: Any) -> Path:
        path = Path(name or f"{letters}.msh")
        path.parent.mkdir(parents=True, exist_ok=True)
        return write_msh(path, letters, **options)

    return write
