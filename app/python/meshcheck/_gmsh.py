"""Gmsh's current model, which goes out and comes back as an MSH file."""

import contextlib
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from ._core import MeshError, Source

NAME = "gmsh.model"
# Every element, as it is, in one file.
_OPTIONS = {
    "General.Verbosity": 2,
    "Mesh.Binary": 1,
    "Mesh.MshFileVersion": 4.1,
    "Mesh.PartitionSplitMeshFiles": 0,
    "Mesh.SaveAll": 1,
    "Mesh.SaveParametric": 0,
    "Mesh.ScalingFactor": 1,
}


def is_model(mesh: object) -> bool:
    return "gmsh" in sys.modules and mesh is getattr(sys.modules["gmsh"], "model", NAME)


@contextlib.contextmanager
def _gmsh() -> Iterator[Any]:
    gmsh = sys.modules["gmsh"]
    if hasattr(gmsh, "isInitialized") and not gmsh.isInitialized():
        raise MeshError(f"{NAME}: Gmsh is not initialised")
    theirs = {option: gmsh.option.getNumber(option) for option in _OPTIONS}
    try:
        for option, value in _OPTIONS.items():
            gmsh.option.setNumber(option, value)
        yield gmsh
    finally:
        for option, value in theirs.items():
            gmsh.option.setNumber(option, value)


def save(path: str) -> None:
    with _gmsh() as gmsh:
        if not any(len(gmsh.model.mesh.getElementTypes(dimension)) for dimension in (2, 3)):
            raise MeshError(f"{NAME} has no 2D or 3D elements; call gmsh.model.mesh.generate()")
        gmsh.write(path)


def source() -> Source:
    with tempfile.TemporaryDirectory(prefix="meshcheck-") as folder:
        path = Path(folder, "model.msh")
        save(str(path))
        return Source.from_bytes(NAME, path.read_bytes())


def replace_mesh(path: str) -> None:
    with _gmsh() as gmsh:
        gmsh.model.mesh.clear()
        gmsh.merge(path)
