"""Fixtures for every pytest suite."""

import os
import shutil
import subprocess
from collections.abc import Callable
from pathlib import Path
from typing import Any

import pytest

ROOT = Path(__file__).resolve().parents[1]
LOCAL_ONLY = {
    "OMPI_ALLOW_RUN_AS_ROOT": "1",
    "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
    "OMPI_MCA_rmaps_base_oversubscribe": "1",
    "OMPI_MCA_pml": "ob1",
    "OMPI_MCA_btl": "self,vader",
    "OMPI_MCA_btl_vader_single_copy_mechanism": "none",
    "OMPI_MCA_oob_tcp_if_include": "lo",
    "OMPI_MCA_plm": "isolated",
    "OMPI_MCA_odls_base_sigkill_timeout": "0",
}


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
def mpirun(binary):
    """Runs meshcheck-mpi on so many ranks, all on this machine."""
    program = binary.with_name("meshcheck-mpi")
    if not (program.exists() and shutil.which("mpirun")):
        pytest.skip("built without MPI")

    def run(ranks, *arguments, **options):
        return subprocess.run(
            ["mpirun", "-q", "-n", str(ranks), program, *arguments],
            env=os.environ | LOCAL_ONLY,
            capture_output=True,
            text=True,
            timeout=120,
            **({} if "input" in options else {"stdin": subprocess.DEVNULL}),
            **options,
        )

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
