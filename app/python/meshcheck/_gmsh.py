"""Gmsh's current model, which goes out and comes back as an MSH file."""

import contextlib
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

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


class _Part(NamedTuple):
    """The mesh of one entity."""

    tags: NDArray[np.uint64]
    points: NDArray[np.float64]
    parametrised: bool
    elements: tuple[Any, Any, Any]  # types; and for each, tags and nodes

    def has_elements_of(self, other: "_Part") -> bool:
        mine, theirs = ([own[0], *own[1], *own[2]] for own in (self.elements, other.elements))
        return len(mine) == len(theirs) and all(map(np.array_equal, mine, theirs))


def _parts(model: Any) -> dict[tuple[int, int], _Part]:
    parts = {}
    for entity in model.getEntities():
        tags, points, parameters = model.mesh.getNodes(*entity)
        elements = model.mesh.getElements(*entity)
        tags, points = np.asarray(tags, np.uint64), np.reshape(points, (-1, 3))
        parts[entity] = _Part(tags, points, len(parameters) > 0, elements)
    return parts


def _parts_in_file(gmsh: Any, path: str) -> dict[tuple[int, int], _Part]:
    current = gmsh.model.getCurrent()
    gmsh.model.add("meshcheck-mended")
    try:
        gmsh.merge(path)
        return _parts(gmsh.model)
    finally:
        gmsh.model.remove()
        gmsh.model.setCurrent(current)


def _update_nodes(model: Any, entity: tuple[int, int], old: _Part, new: _Part) -> None:
    def parameters(points: NDArray[np.float64]) -> Any:
        return model.getParametrization(*entity, points.ravel()) if old.parametrised else []

    _, was, now = np.intersect1d(old.tags, new.tags, return_indices=True)
    for i in now[(old.points[was] != new.points[now]).any(axis=1)]:
        model.mesh.setNode(int(new.tags[i]), new.points[i], parameters(new.points[i]))
    if (added := ~np.isin(new.tags, old.tags)).any():
        points = new.points[added]
        model.mesh.addNodes(*entity, new.tags[added], points.ravel(), parameters(points))


def take_mesh(path: str) -> None:
    """Makes the model's mesh that of the file, and touches only what differs.

    Merging the file instead would drop the nodes' parameters, and list each physical group twice.
    """
    with _gmsh() as gmsh:
        model = gmsh.model
        old, new = _parts(model), _parts_in_file(gmsh, path)
        changed = [entity for entity in new if not old[entity].has_elements_of(new[entity])]
        if changed and not hasattr(model.mesh, "removeElements"):  # an older Gmsh
            model.mesh.clear()
            old = {entity: part._replace(tags=part.tags[:0]) for entity, part in old.items()}
            changed = list(new)
        else:
            for entity in changed:
                model.mesh.removeElements(*entity)
        for entity, part in new.items():
            _update_nodes(model, entity, old[entity], part)
        for entity in changed:
            model.mesh.addElements(*entity, *new[entity].elements)
