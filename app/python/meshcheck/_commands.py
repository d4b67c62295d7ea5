"""check() and repair()."""

from __future__ import annotations

import dataclasses
import errno
import json
import logging
import os
import sys
import tempfile
from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from . import _arrays, _core, _gmsh
from ._arguments import PATH_TYPES, arguments
from ._core import MeshError, Source
from ._results import Repair, Report

if TYPE_CHECKING:
    from numpy.typing import ArrayLike
    from typing_extensions import Unpack

    from ._keywords import CheckOptions, File, RepairOptions

_LEVELS = (logging.INFO, logging.WARNING, logging.WARNING, logging.ERROR)
_logger = logging.getLogger("meshcheck")


def check(mesh: File | Any, **options: Unpack[CheckOptions]) -> Report:
    """Proves that each element is valid and that they fit together, or finds where they do not.

    `mesh` is a file's path, `gmsh.model`, a meshio.Mesh, or a grid of PyVista or VTK. The options
    are those of `meshcheck --help`, like min_ratio=0.1, strict=True, allow=["reversed"] and
    html="report.html". Raises MeshError if the mesh cannot be checked.
    """
    if isinstance(mesh, PATH_TYPES):
        return _check(mesh, None, options)
    if _gmsh.is_model(mesh):
        return _check(_gmsh.NAME, _gmsh.source(), options)
    if _is_a(mesh, "meshio", "Mesh"):
        return _check("meshio.Mesh", _arrays.from_meshio("meshio.Mesh", mesh), options)
    if _is_a(mesh, "vtkmodules.vtkCommonDataModel", "vtkDataSet"):
        name = type(mesh).__name__
        return _check(name, _arrays.from_vtk(name, mesh), options)
    raise TypeError(
        "check() takes a path, gmsh.model, a meshio.Mesh or a PyVista grid, "
        f"not {type(mesh).__name__}; for arrays, use check_arrays()"
    )


def check_arrays(
    points: ArrayLike,
    cells: ArrayLike,
    shape: Literal["triangle", "quadrilateral", "tetrahedron", "hexahedron", "prism", "pyramid"],
    order: int | None = None,
    node_order: Literal["gmsh", "vtk", "lexicographic"] = "gmsh",
    *,
    basis: Literal["equispaced", "lobatto", "bernstein"] = "equispaced",
    **options: Unpack[CheckOptions],
) -> Report:
    """check(), for elements of one type.

    `points` is [point][2 or 3]. `cells` is [element][node], and counts points from 0. Without
    `order`, the number of nodes tells it. `basis` says where an element's nodes lie.
    """
    source = _arrays.from_arrays("arrays", points, cells, shape, order, node_order, basis)
    return _check("arrays", source, options)


def repair(
    mesh: File | Any, output: File | None = None, **options: Unpack[RepairOptions]
) -> Repair:
    """Makes every element valid, moving as little as it can.

    `mesh` is a file's path, or `gmsh.model`, which is mended in place unless `output` is given.
    The options are those of `meshcheck repair --help`, like thorough=True.
    """
    if isinstance(mesh, PATH_TYPES):
        if output is None:
            raise TypeError("repair() of a file needs an output, since it never changes its input")
        return _repair(mesh, output, options)
    if not _gmsh.is_model(mesh):
        raise TypeError(f"repair() takes a path or gmsh.model, not {type(mesh).__name__}")
    with tempfile.TemporaryDirectory(prefix="meshcheck-") as folder:
        saved, mended = os.path.join(folder, "model.msh"), os.path.join(folder, "mended.msh")
        _gmsh.save(saved)
        result = _repair(saved, mended if output is None else output, options, (saved, mended))
        if output is None:
            _gmsh.take_mesh(mended)
    return result


def _is_a(mesh: object, module: str, name: str) -> bool:
    """Whoever has such an object has imported its module."""
    return isinstance(mesh, getattr(sys.modules.get(module), name, ()))


def _log(outcome: _core.Outcome, rename: Callable[[str], str] = str) -> None:
    for level, message in outcome["messages"]:
        _logger.log(_LEVELS[level], "%s", rename(message))


def _refuse_missing(path: Any) -> None:
    """Only after a failure, since a path may stand for the numbered pieces of a mesh."""
    if os.fsdecode(path) != "-" and not os.path.exists(path):
        raise FileNotFoundError(errno.ENOENT, os.strerror(errno.ENOENT), os.fspath(path)) from None


def _check(name: Any, source: Source | None, options: Mapping[str, Any]) -> Report:
    words = arguments("check", name, options)
    outcome = _core.check(words, source, False)
    meshes = json.loads(outcome["json"])["meshes"]
    if error := meshes[-1].get("error"):
        if source is None:
            _refuse_missing(name)
        raise MeshError(error)
    _log(outcome)
    columns = outcome["steps"]

    def draw() -> str:
        again = _core.check(words, source, True)
        before, now = ([own for step in run for own in step] for run in (columns, again["steps"]))
        if len(before) != len(now) or not all(map(np.array_equal, before, now)):
            raise MeshError("the mesh has changed since it was checked; check it again")
        return again["page"]

    steps = []
    for mesh, (labels, ids, verdicts, failed, ratios, *shapes) in zip(meshes, columns):
        del mesh["failures"]
        scaled, isotropy = (own.reshape(-1, 2) if own.size else None for own in shapes)
        arrays = ids, verdicts, failed.view(np.bool_), ratios, scaled, isotropy, labels or None
        steps.append(Report(mesh["passed"], outcome["text"], mesh, *arrays, _draw=draw))
    shown = next((step for step in steps if not step.passed), steps[0])
    return dataclasses.replace(shown, steps=steps)


def _repair(
    mesh: Any, output: Any, options: Mapping[str, Any], model_files: tuple[str, ...] = ()
) -> Repair:
    def rename(text: str) -> str:
        for path in model_files:
            text = text.replace(path, _gmsh.NAME)
        return text

    try:
        outcome = _core.repair(arguments("repair", mesh, {**options, "output": output}))
    except MeshError as error:
        _refuse_missing(mesh)
        raise MeshError(rename(str(error))) from None
    _log(outcome, rename)
    report = json.loads(rename(outcome["json"]))
    return Repair(report["passed"], rename(outcome["text"]), report)
