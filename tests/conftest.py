"""Fixtures for every pytest suite."""

import os
import subprocess
from collections.abc import Callable
from pathlib import Path
from typing import Any

import pytest

ROOT = Path(__file__).resolve().parents[1]


@pytest.fixture(scope="session")
def binary() -> Path:
    """The program under test: $MESHCHECK, or the one in build/."""
    path = Path(os.environ.get("MESHCHECK", ROOT / "build" / "meshcheck")).resolve()
    if not path.is_file():
        pytest.exit(f"{path} does not exist: run ./dev build, or set MESHCHECK", returncode=2)
    return path


@pytest.fixture(scope="session")
def test_meshes() -> Path:
    """The folder of committed meshes."""
    return ROOT / "test-meshes"


@pytest.fixture(scope="session")
def meshcheck(binary: Path) -> Callable[..., subprocess.CompletedProcess[Any]]:
    """Runs the program. Output is captured as text unless the keywords say otherwise."""

    def run(*args: object, **options: Any) -> subprocess.CompletedProcess[Any]:
        defaults = {
            "stdout": subprocess.PIPE,
            "stderr": subprocess.PIPE,
            "text": not isinstance(options.get("input"), bytes),
            "timeout": 120,
        }
        options.pop("capture_output", None)
        return subprocess.run([binary, *map(str, args)], **(defaults | options))

    return run


@pytest.fixture
def folded_as(meshcheck, test_meshes, tmp_path):
    """Gives a folded boundary layer in the format of a suffix."""

    def convert(suffix):
        source = test_meshes / "repair/folded-layers.msh"
        if suffix == ".msh":
            return source
        meshcheck(source, "--tagged", path := tmp_path / f"folded{suffix}")
        if suffix == ".mesh":  # the attribute of the failing elements would make an interface
            path.write_text(path.read_text().replace("\n11 3 ", "\n1 3 "))
        return path

    return convert
