"""A million linear hexahedra in the formats of solvers, beside the same in MSH."""

from collections.abc import Callable, Iterator
from functools import cache, partial
from pathlib import Path

import gmsh_meshes
import make_mesh
import numpy as np
from make_mesh import Grid
from measure import Bench, mb, ms, print_table
from meshes import Lattice


def write_exodus(path: Path, grid: Grid, layout: str) -> None:
    import netCDF4

    with netCDF4.Dataset(path, "w", format=layout) as file:
        sizes = {"num_dim": 3, "num_nodes": len(grid.points), "num_el_blk": 1}
        sizes |= {"num_elem": len(grid.elements), "num_el_in_blk1": len(grid.elements)}
        for name, size in (sizes | {"num_nod_per_el1": 8}).items():
            file.createDimension(name, size)
        file.createVariable("eb_prop1", "i4", "num_el_blk")[:] = 1
        for axis, values in zip("xyz", grid.points.T):
            file.createVariable(f"coord{axis}", "f8", "num_nodes")[:] = values
        block = file.createVariable("connect1", "i4", ("num_el_in_blk1", "num_nod_per_el1"))
        block.elem_type = "HEX8"
        block[:] = grid.elements + 1


def write_hopr(path: Path, grid: Grid) -> None:
    import h5py

    count = len(grid.elements)
    cells = round(count ** (1 / 3))
    rows = np.arange(count)
    sides = np.zeros((count, 6, 5), "i4")
    sides[..., 0] = 14
    for side, (axis, way) in enumerate([(2, -1), (1, -1), (0, 1), (1, 1), (0, -1), (2, 1)]):
        place = rows // cells**axis % cells + way
        inner = (place >= 0) & (place < cells)
        sides[:, side, 2] = inner * (rows + 1 + way * cells**axis)
        sides[:, side, 4] = ~inner
    nodes = grid.elements[:, [0, 1, 3, 2, 4, 5, 7, 6]].ravel()
    ranges = [6 * rows, 6 * rows + 6, 8 * rows, 8 * rows + 8]
    with h5py.File(path, "w") as file:
        file.attrs.update(Ngeo=1, nElems=count, nSides=6 * count, nNodes=8 * count, nBCs=1)
        file.attrs.update(nUniqueNodes=len(grid.points))
        file["ElemInfo"] = np.column_stack([[118] * count, [1] * count, *ranges]).astype("i4")
        file["SideInfo"] = sides.reshape(-1, 5)
        file["NodeCoords"] = grid.points[nodes]
        file["GlobalNodeIDs"] = (nodes + 1).astype("i4")
        file["BCNames"] = np.array([b"wall"], "S255")
        file["BCType"] = np.array([[4, 0, 0, 0]], "i4")


def write_re2(path: Path, grid: Grid) -> None:
    count = len(grid.elements)
    corners = grid.points[grid.elements].transpose(0, 2, 1).reshape(count, 24)
    with open(path, "wb") as out:
        out.write(f"#v002{count:9}{3:3}{count:9}".ljust(80).encode())
        out.write(np.float32(6.54321).tobytes())
        np.column_stack([np.zeros(count), corners]).tofile(out)
        np.zeros(2).tofile(out)  # no curves, and no boundary conditions


def write_raw_vtu(path: Path, grid: Grid) -> None:
    import vtkmodules.vtkIOXML as xml
    from vtkmodules.util.numpy_support import numpy_to_vtk
    from vtkmodules.vtkCommonCore import vtkPoints
    from vtkmodules.vtkCommonDataModel import VTK_HEXAHEDRON, vtkCellArray, vtkUnstructuredGrid

    mesh, points, cells = vtkUnstructuredGrid(), vtkPoints(), vtkCellArray()
    points.SetData(numpy_to_vtk(grid.points, deep=True))
    cells.SetData(8, numpy_to_vtk(grid.elements.astype("i8").ravel(), deep=True))
    mesh.SetPoints(points)
    mesh.SetCells(VTK_HEXAHEDRON, cells)
    writer = xml.vtkXMLUnstructuredGridWriter()
    writer.SetFileName(str(path))
    writer.SetInputData(mesh)
    writer.SetEncodeAppendedData(False)
    writer.SetCompressorTypeToNone()
    writer.Write()


def write_text(path: Path, *tables: tuple[str, str, np.ndarray], end: str = "") -> None:
    """Each table is a heading, the format of a row, and the rows."""
    with open(path, "w") as out:
        for heading, row, values in tables:
            out.write(heading + "\n" + (row + "\n") * len(values) % tuple(values.ravel().tolist()))
        out.write(end)


def numbered(rows: np.ndarray) -> np.ndarray:
    return np.column_stack([np.arange(len(rows)) + 1, rows])


def write_abaqus(path: Path, grid: Grid) -> None:
    nodes = ("*NODE", "%d" + ", %.13g" * 3, numbered(grid.points))
    write_text(path, nodes, ("*ELEMENT, TYPE=C3D8", "%d" + ", %d" * 8, numbered(grid.elements + 1)))


def write_su2(path: Path, grid: Grid) -> None:
    elements = (f"NDIME= 3\nNELEM= {len(grid.elements)}", "12" + " %d" * 8, grid.elements)
    points = (f"NPOIN= {len(grid.points)}", "%.16g %.16g %.16g", grid.points)
    write_text(path, elements, points, end="NMARK= 0\n")


def write_medit(path: Path, grid: Grid) -> None:
    heading = f"MeshVersionFormatted 2\nDimension 3\nVertices\n{len(grid.points)}"
    elements = (f"Hexahedra\n{len(grid.elements)}", "%d " * 8 + "1", grid.elements + 1)
    write_text(path, (heading, "%.16g " * 3 + "0", grid.points), elements, end="End\n")


MILLION = Lattice("hex", 1, 100)


def keeper(bench: Bench) -> Callable[[str, Callable[[Path, Grid], None]], Path]:
    """Gives MILLION in the file with some suffix, which is written if the store lacks it."""
    recipe = bench.store.scaled(MILLION)
    stem = bench.store.lattice(recipe).stem
    grid = cache(lambda: make_mesh.pipe_bend(3, 1, recipe.cells))
    return lambda suffix, write: bench.store.keep(stem + suffix, lambda path: write(path, grid()))


def solvers(bench: Bench) -> None:
    """A million hexahedra in the formats of solvers, per byte."""
    store = bench.store
    binary = store.lattice(store.scaled(MILLION))
    kept = keeper(bench)

    def rows(files: dict[str, Path]) -> Iterator[list[str]]:
        """Each relative to the first."""
        first: list[float] = []
        for name, path in files.items():
            size = path.stat().st_size
            times = [bench.phases(path, "--elements-only")["read"]]
            times += [bench.seconds(path, "--elements-only"), bench.seconds(path)]
            first = first or [time / size for time in times]
            cells = [f"{ms(time)} ({time / size / own:.1f})" for time, own in zip(times, first)]
            yield [name, mb(size), *cells]

    binaries = {
        "MSH, binary": binary,
        "Exodus, classic": kept(".e", partial(write_exodus, layout="NETCDF3_64BIT_OFFSET")),
        "Exodus, netCDF-4": kept("-4.e", partial(write_exodus, layout="NETCDF4")),
        "HOPR": kept("_mesh.h5", write_hopr),
        "`.re2`": kept(".re2", write_re2),
    }
    texts = {
        "MSH, ASCII": store.keep(
            binary.stem + "-text.msh", lambda path: gmsh_meshes.save_as_text(binary, path, 4.1)
        ),
        "Abaqus": kept(".inp", write_abaqus),
        "SU2": kept(".su2", write_su2),
        "Medit": kept("-medit.mesh", write_medit),
    }
    header = ["Format", "File", "Read", "Elements", "Whole mesh"]
    title = "The formats of solvers, with the time per byte relative to MSH"
    print_table(title, header, (row for files in (binaries, texts) for row in rows(files)))
