"""NumPy arrays, meshio meshes and VTK grids, as the tables that the library views."""

import operator
import re
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._core import MeshError, Source

_MESHIO_SHAPES = {
    "vertex": "point",
    "line": "segment",
    "curve": "segment",
    "quad": "quadrilateral",
    "tetra": "tetrahedron",
    "wedge": "prism",
}
# meshio has these in VTK's node order, and leaves the other types that it counts in Gmsh's.
_MESHIO_VTK_TYPES = {
    *("triangle7", "tetra10", "hexahedron20", "hexahedron24", "hexahedron27"),
    *("wedge15", "pyramid13"),
}


def _table(name: str, values: ArrayLike, kinds: str, wanted: str) -> NDArray[Any]:
    if np.ma.is_masked(values):
        raise MeshError(f"{name} has masked values")
    array = np.asarray(values)
    if array.ndim != 2:
        raise MeshError(f"{name} must have two axes, but its shape is {array.shape}")
    if array.dtype.kind not in kinds or array.itemsize > 8:
        raise TypeError(f"{name} must hold {wanted} of at most 8 bytes, not {array.dtype}")
    return array


def _with_packed_rows(array: NDArray[Any], dtype: Any) -> NDArray[Any]:
    """The array itself if the library can view it. There may be gaps between its rows."""
    row, item = array.strides
    viewable = item == array.itemsize and row >= item * array.shape[1] and row % item == 0
    return array if viewable and array.dtype == dtype else np.array(array, dtype, order="C")


def _points(values: ArrayLike) -> tuple[NDArray[Any], float]:
    """Three doubles for each point, and the relative error with which they were stored."""
    array = _table("points", values, "fiu", "real numbers")
    if array.shape[1] not in (2, 3):
        raise MeshError(f"points must have 2 or 3 columns, but its shape is {array.shape}")
    rounded = array.dtype.kind == "f" and array.itemsize < 8
    precision = float(np.finfo(array.dtype).eps) / 2 if rounded else 0.0
    if array.shape[1] == 2:
        array = np.pad(array, ((0, 0), (0, 1)))
    return _with_packed_rows(array, np.float64), precision


def _indices(name: str, values: ArrayLike) -> NDArray[Any]:
    array = _table(name, values, "iu", "integers")
    return _with_packed_rows(array, np.dtype(f"{array.dtype.kind}{max(4, array.itemsize)}"))


def from_arrays(
    name: str,
    points: ArrayLike,
    cells: ArrayLike,
    shape: str,
    order: int | None,
    node_order: str,
    basis: str,
) -> Source:
    for keyword, value in (("shape", shape), ("node_order", node_order), ("basis", basis)):
        if not isinstance(value, str):
            raise TypeError(f"{keyword} must be a string, not {value!r}")
    degree = None if order is None else operator.index(order)
    if degree is not None and abs(degree) >= 2**31:
        raise MeshError(f"no element has the order {degree}")
    block = ("cells", _indices("cells", cells), shape, degree, node_order, basis, None)
    return Source.from_blocks(name, *_points(points), [block], {})


def _meshio_listing(cell_type: str, from_gmsh: bool) -> tuple[str, str]:
    """The shape and the node order of one of meshio's cell types."""
    match = re.fullmatch(
        r"(vtk_lagrange_)?(vertex|line|curve|triangle|quad|tetra|hexahedron|wedge|pyramid)"
        r"(?:rilateral|hedron)?\d*",
        cell_type.lower(),
    )
    if match is None or cell_type in ("quad6", "wedge12"):
        raise MeshError(f"meshio's cells of type {cell_type!r} cannot be checked; try their file")
    # meshio does not reorder this one, so it lies as its file had it.
    as_vtk = match[1] or cell_type in _MESHIO_VTK_TYPES or cell_type == "wedge18" and not from_gmsh
    return _MESHIO_SHAPES.get(match[2], match[2]), "vtk" if as_vtk else "gmsh"


def from_meshio(name: str, mesh: Any) -> Source:
    for degrees in mesh.cell_data.get("HigherOrderDegrees", ()):
        u, v, w = np.transpose(degrees)
        if np.any(((v != u) & (v > 0)) | ((w != u) & (w > 1))):
            raise MeshError(f"{name}: its cells have a degree for each axis; check their file")
    from_gmsh = any(key.startswith("gmsh:") for key in (*mesh.cell_data, *mesh.point_data))
    physical = mesh.cell_data.get("gmsh:physical")
    blocks = []
    for i, block in enumerate(mesh.cells):
        place = f"cells[{i}]"
        shape, node_order = _meshio_listing(block.type, from_gmsh)
        groups = np.array(physical[i], np.int32).reshape(-1, 1) if physical else None
        nodes = _indices(place, block.data)
        blocks.append((place, nodes, shape, None, node_order, "equispaced", groups))
    names = {
        (int(value[1]), int(value[0])): str(key)
        for key, value in mesh.field_data.items()
        if physical and np.shape(value) == (2,)
    }
    return Source.from_blocks(name, *_points(mesh.points), list(blocks), names)


def from_vtk(name: str, grid: Any) -> Source:
    from vtkmodules.util.numpy_support import vtk_to_numpy
    from vtkmodules.vtkFiltersCore import vtkAppendFilter

    def table(array: Any) -> NDArray[Any]:
        values: NDArray[Any] = np.ascontiguousarray(vtk_to_numpy(array))
        return values.reshape(-1, array.GetNumberOfComponents())

    def tables(data: Any, role: str) -> dict[str, NDArray[Any]]:
        arrays = (data.GetArray(i) for i in range(data.GetNumberOfArrays()))
        named = {own.GetName(): own for own in arrays if own is not None and own.GetName()}
        if (chosen := getattr(data, "Get" + role)()) is not None:
            named[role] = chosen
        return {key: table(own) for key, own in named.items() if not own.IsA("vtkBitArray")}

    if grid.GetNumberOfCells() == 0 or grid.GetNumberOfPoints() == 0:
        raise MeshError(f"{name}: the mesh has no 2D or 3D elements to check")
    if not grid.IsA("vtkUnstructuredGrid"):
        spelled_out = vtkAppendFilter()
        spelled_out.AddInputData(grid)
        spelled_out.Update()
        grid = spelled_out.GetOutput()
    try:
        types = grid.GetCellTypes()
    except TypeError:  # before VTK 9.6
        types = grid.GetCellTypesArray()
    return Source.from_grid(
        name,
        table(grid.GetPoints().GetData()),
        table(grid.GetCells().GetConnectivityArray()),
        table(grid.GetCells().GetOffsetsArray())[1:],
        table(types),
        tables(grid.GetPointData(), "RationalWeights"),
        tables(grid.GetCellData(), "HigherOrderDegrees"),
    )
