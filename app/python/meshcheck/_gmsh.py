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


_Parts = dict[tuple[int, int], _Part]


def _parts(model: Any) -> _Parts:
    parts = {}
    for entity in model.getEntities():
        tags, points, parameters = model.mesh.getNodes(*entity)
        elements = model.mesh.getElements(*entity)
        tags, points = np.asarray(tags, np.uint64), np.reshape(points, (-1, 3))
        parts[entity] = _Part(tags, points, len(parameters) > 0, elements)
    return parts


def _parts_in_file(gmsh: Any, path: str) -> _Parts:
    current = gmsh.model.getCurrent()
    gmsh.model.add("meshcheck-mended")
    try:
        gmsh.merge(path)
        return _parts(gmsh.model)
    finally:
        gmsh.model.remove()
        gmsh.model.setCurrent(current)


def _update_nodes(model: Any, old: _Parts, new: _Parts, cleared: bool) -> None:
    """A node stays in its entity, wherever the file lists it."""
    known = np.concatenate([part.tags for part in old.values()])
    tags = np.concatenate([part.tags for part in new.values()])
    points = np.concatenate([part.points for part in new.values()])
    by_tag = np.argsort(tags)
    tags, points = tags[by_tag], points[by_tag]

    def positions(own: NDArray[np.uint64]) -> NDArray[np.intp]:
        return np.minimum(np.searchsorted(tags, own), tags.size - 1)

    def parameters(entity: tuple[int, int], at: NDArray[np.float64]) -> Any:
        return model.getParametrization(*entity, at.ravel()) if old[entity].parametrised else []

    fresh = set(np.setdiff1d(tags, known).tolist())
    for entity, part in old.items():
        added = np.fromiter(fresh.intersection(new[entity].tags.tolist()), np.uint64)
        stays = tags[positions(part.tags)] == part.tags
        kept = part.tags[stays]
        if cleared:
            added = np.concatenate([kept, added])
        else:
            now = points[positions(kept)]
            for i in np.flatnonzero((now != part.points[stays]).any(axis=1)):
                model.mesh.setNode(int(kept[i]), now[i], parameters(entity, now[i]))
        if added.size > 0:
            now = points[positions(added)]
            model.mesh.addNodes(*entity, added, now.ravel(), parameters(entity, now))


def take_mesh(path: str) -> None:
    """Makes the model's mesh that of the file, and touches only what differs.

    Merging the file instead would drop the nodes' parameters, and list each physical group twice.
    """
    with _gmsh() as gmsh:
        model = gmsh.model
        old, new = _parts(model), _parts_in_file(gmsh, path)
        changed = [entity for entity in new if not old[entity].has_elements_of(new[entity])]
        cleared = bool(changed) and not hasattr(model.mesh, "removeElements")  # an older Gmsh
        if cleared:
            model.mesh.clear()
            changed = list(new)
        else:
            for entity in changed:
                model.mesh.removeElements(*entity)
        _update_nodes(model, old, new, cleared)
        for entity in changed:
            model.mesh.addElements(*entity, *new[entity].elements)
