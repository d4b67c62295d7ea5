"""Grids made by VTK, and det J as VTK's own shape functions give it.

Run as a script, it writes the files in test-meshes/vtk.
"""

import sys
from pathlib import Path
from typing import NamedTuple

import numpy as np
from vtkmodules import vtkCommonCore as core
from vtkmodules import vtkCommonDataModel as model
from vtkmodules import vtkIOLegacy, vtkIOXML
from vtkmodules.util.numpy_support import numpy_to_vtk, vtk_to_numpy


class Kind(NamedTuple):
    code: int
    points: int = 0  # of a Lagrange or Bezier cell
    degrees: tuple = (0, 0, 0)


PLANAR = [
    *(Kind(code) for code in (5, 8, 9, 22, 23, 28, 30, 34)),
    *(Kind(69, points) for points in (3, 6, 7, 10, 15, 36)),
    *(Kind(76, points) for points in (3, 6, 21)),
    *(Kind(code, (p + 1) ** 2, (p, p, 0)) for code in (70, 77) for p in (1, 2, 5)),
]
SOLID = [
    *(Kind(code) for code in (10, 11, 12, 13, 14, 24, 25, 26, 27, 29, 31, 32, 33, 37)),
    *(Kind(71, points) for points in (4, 10, 15, 20, 35, 56, 165)),
    *(Kind(78, points) for points in (4, 10, 56)),
    *(Kind(code, (p + 1) ** 3, (p, p, p)) for code in (72, 79) for p in (1, 2, 3)),
    *(
        Kind(code, n, (p, p, p))
        for code in (73, 80)
        for p, n in ((1, 6), (2, 18), (2, 21), (4, 75))
    ),
]
PLANAR_PER_AXIS = [Kind(code, 20, (4, 3, 0)) for code in (70, 77)]
SOLID_PER_AXIS = [
    *(Kind(code, 60, (3, 4, 2)) for code in (72, 79)),
    *(Kind(code, 50, (3, 3, 4)) for code in (73, 80)),
]
CUBIC_HEXAHEDRON = Kind(72, 64, (3, 3, 3))
PYRAMIDS = (14, 27, 37)
BEZIER = (76, 77, 78, 79, 80)


def reference_points(kind):
    """Where a cell's points lie in the unit reference element."""
    generic = model.vtkGenericCell()
    generic.SetCellType(kind.code)
    cell = generic.GetRepresentativeCell()
    if kind.points:
        cell.GetPointIds().SetNumberOfIds(kind.points)
        cell.GetPoints().SetNumberOfPoints(kind.points)
        if kind.code in (70, 77):
            cell.SetOrder(*kind.degrees[:2])
        elif kind.code in (72, 79):
            cell.SetOrder(*kind.degrees)
        elif kind.code in (73, 80):
            cell.SetOrder(*kind.degrees, kind.points)
        cell.Initialize()
    points = np.reshape(cell.GetParametricCoords()[: 3 * cell.GetNumberOfPoints()], (-1, 3))
    if kind.code == 37:
        points[:, 2] = 2 * points[:, 2] - 1
        points[:, :2] -= points[:, 2:] / 2
    elif kind.code in PYRAMIDS:
        points[:, :2] *= 1 - points[:, 2:]
    return points


def named(values, name):
    array = numpy_to_vtk(np.ascontiguousarray(values), deep=True)
    array.SetName(name)
    return array


def make_grid(kinds, noise=0.02, seed=1, degrees=False, rational=False):
    """A row of separate unit cells, their points shuffled and moved by `noise` of their spacing."""
    random = np.random.default_rng(seed)
    cells = [reference_points(kind) for kind in kinds]
    for position, (kind, cell) in enumerate(zip(kinds, cells, strict=True)):
        axes = 3 if cell[:, 2].any() else 2
        if kind.code not in (8, 11):
            spacing = len(cell) ** (-1 / axes)
            cell[:, :axes] += noise * spacing * random.uniform(-1, 1, (len(cell), axes))
        cell[:, 0] += 2 * position
    coordinates = np.vstack(cells)
    numbers = random.permutation(len(coordinates))

    grid = model.vtkUnstructuredGrid()
    grid.SetPoints(core.vtkPoints())
    grid.GetPoints().SetData(named(coordinates[np.argsort(numbers)], "Points"))
    ends = np.cumsum([len(cell) for cell in cells])
    for kind, row in zip(kinds, np.split(numbers, ends[:-1]), strict=True):
        grid.InsertNextCell(kind.code, len(row), row.tolist())
    grid.GetCellData().AddArray(named(np.arange(len(kinds), dtype=np.int32) % 3 + 1, "material"))
    grid.GetPointData().AddArray(named(points_of(grid)[:, 1] ** 2, "y squared"))
    if degrees:
        stated = np.array([kind.degrees for kind in kinds], dtype=np.int32)
        grid.GetCellData().SetHigherOrderDegrees(named(stated, "orders"))
    if rational:
        weights = random.uniform(0.8, 1.25, len(coordinates))
        grid.GetPointData().SetRationalWeights(named(weights, "weights"))
    return grid


def points_of(grid):
    return vtk_to_numpy(grid.GetPoints().GetData())


def write_xml(grid, path, mode="Appended", codec="ZLib", raw=False, wide=False, swapped=False):
    writer = {
        ".vtu": vtkIOXML.vtkXMLUnstructuredGridWriter,
        ".vtp": vtkIOXML.vtkXMLPolyDataWriter,
        ".vts": vtkIOXML.vtkXMLStructuredGridWriter,
    }[path.suffix]()
    getattr(writer, f"SetDataModeTo{mode}")()
    getattr(writer, f"SetCompressorTypeTo{codec}")()
    writer.SetEncodeAppendedData(not raw)
    writer.SetHeaderType(64 if wide else 32)
    writer.SetByteOrder(0 if swapped else 1)
    writer.SetBlockSize(1024)
    return write_with(writer, grid, path)


def write_legacy(grid, path, binary=False, version=51):
    writer = vtkIOLegacy.vtkDataSetWriter()
    if grid.IsA("vtkUnstructuredGrid"):
        writer = vtkIOLegacy.vtkUnstructuredGridWriter()
    writer.SetFileType(2 if binary else 1)
    writer.SetFileVersion(version)
    return write_with(writer, grid, path)


def write_with(writer, grid, path):
    writer.SetInputData(grid)
    writer.SetFileName(str(path))
    assert writer.Write() == 1
    return path


def write_parallel(pieces, path):
    sources = [write_xml(grid, path.with_suffix(f".{i}.vtu")).name for i, grid in enumerate(pieces)]
    path.write_text(
        '<VTKFile type="PUnstructuredGrid" version="2.2">\n<PUnstructuredGrid GhostLevel="0">\n'
        '<PPoints><PDataArray type="Float64" NumberOfComponents="3"/></PPoints>\n'
        + "".join(f'<Piece Source="{source}"/>\n' for source in sources)
        + "</PUnstructuredGrid>\n</VTKFile>\n"
    )
    return path


def read(path):
    legacy = path.suffix == ".vtk"
    reader = vtkIOLegacy.vtkDataSetReader() if legacy else vtkIOXML.vtkXMLGenericDataObjectReader()
    errors = []
    reader.AddObserver("ErrorEvent", lambda *_: errors.append(path))
    reader.SetFileName(str(path))
    reader.Update()
    assert not errors
    return reader.GetOutput()


class CellMap:
    """A cell's map from the unit reference element."""

    def __init__(self, grid, index):
        self.cell = model.vtkGenericCell()
        grid.GetCell(index, self.cell)
        self.code = self.cell.GetCellType()
        self.dimension = self.cell.GetCellDimension()
        self.ids = [self.cell.GetPointId(i) for i in range(self.cell.GetNumberOfPoints())]
        self.points = np.array([grid.GetPoint(i) for i in self.ids])

    def functions(self, at):
        u, v, w = at
        if self.code == 37:
            u, v, w = u + w / 2, v + w / 2, (1 + w) / 2
        elif self.code in PYRAMIDS and w != 1:
            u, v = u / (1 - w), v / (1 - w)
        values = [0.0] * len(self.ids)
        self.cell.InterpolateFunctions([u, v, w], values)
        return np.array(values)

    def position(self, at):
        return self.functions(at) @ self.points

    def det(self, at, step=1e-5):
        """By central differences; in 2D, against +z."""
        steps = step * np.eye(3)[: self.dimension]
        slopes = np.array([self.functions(at + h) - self.functions(at - h) for h in steps])
        return np.linalg.det((slopes @ (self.points - self.points[0]))[:, : len(steps)] / 2 / step)


def write_samples(folder):
    kinds = [Kind(code) for code in (10, 13, 27, 25, 37)] + [
        CUBIC_HEXAHEDRON,
        Kind(78, 10),
        Kind(5),
    ]
    solids = make_grid(kinds)
    # Few digits, so that every encoding holds the same numbers.
    points_of(solids)[:] = np.round(points_of(solids) * 256) / 256
    vtk_to_numpy(solids.GetPointData().GetArray(0))[:] = points_of(solids)[:, 1] ** 2
    write_xml(solids, folder / "solids.vtu")
    write_xml(solids, folder / "solids.ascii.vtu", "Ascii")
    write_xml(solids, folder / "solids.inline.vtu", "Binary", "None", wide=True)
    write_xml(solids, folder / "solids.raw.vtu", codec="None", raw=True)
    write_xml(solids, folder / "solids.lz4-big-endian.vtu", codec="LZ4", raw=True, swapped=True)
    write_xml(solids, folder / "solids.lzma.vtu", "Binary", "LZMA")
    write_legacy(solids, folder / "solids.ascii.vtk")
    write_legacy(solids, folder / "solids.binary.vtk", binary=True)
    write_legacy(make_grid(PLANAR[:8]), folder / "planar.v42.vtk", binary=True, version=42)
    write_xml(make_grid(PLANAR_PER_AXIS, degrees=True, rational=True), folder / "rational.vtu")
    write_xml(make_grid([Kind(28)] * 4, noise=0.5), folder / "folded.vtu")
    pieces = [make_grid([Kind(29), Kind(24)], seed=seed) for seed in (1, 2)]
    pieces[0].GetCellData().AddArray(named(np.array([0, 1], dtype=np.uint8), "vtkGhostType"))
    write_parallel(pieces, folder / "ghost.pvtu")


if __name__ == "__main__":
    write_samples(Path(sys.argv[1]))
