"""Files at the documented limits are read. Past them, they are refused in little memory."""

import gzip
import itertools
import re
import resource
from pathlib import Path

import pytest

# MFEM's geometry code, the dimension, the corners, and how many of the axes span a simplex.
SHAPES = {
    "triangle": (2, 2, 3, 2),
    "quadrilateral": (3, 2, 4, 1),
    "hexahedron": (5, 3, 8, 1),
    "prism": (6, 3, 6, 2),
}
HIGHEST_ORDER = {2: 24, 3: 12}


def mfem_element(shape, past=0):
    """The reference element of the highest order, scaled by that order."""
    code, dimension, corners, simplex_axes = SHAPES[shape]
    order = HIGHEST_ORDER[dimension] + past
    lattice = (point[::-1] for point in itertools.product(range(order + 1), repeat=dimension))
    rows = [" ".join(map(str, point)) for point in lattice if sum(point[:simplex_axes]) <= order]
    return (
        f"MFEM mesh v1.0\ndimension {dimension}\n"
        f"elements 1 1 {code} {' '.join(map(str, range(corners)))}\n"
        f"boundary 0\nvertices {corners}\nnodes\nFiniteElementSpace\n"
        f"FiniteElementCollection: L2_T2_{dimension}D_P{order}\nVDim: {dimension}\nOrdering: 1\n"
    ) + "\n".join(rows)


@pytest.mark.parametrize("shape", ["quadrilateral", "hexahedron"])
def test_highest_order(meshcheck, shape):
    result = meshcheck("-", "--csv", "-", input=mfem_element(shape))
    assert result.returncode == 0, result.stderr
    dimension = SHAPES[shape][1]
    lower, upper = map(float, result.stdout.splitlines()[1].split(",")[5:7])
    assert lower <= HIGHEST_ORDER[dimension] ** dimension <= upper


def fuentes_pyramid(order):
    return (
        "MFEM mesh v1.0\ndimension 3\nelements 1 1 7 0 1 2 3 4\nboundary 0\nvertices 5\nnodes\n"
        f"FiniteElementSpace\nFiniteElementCollection: H1_3D_P{order}\nVDim: 3\nOrdering: 1\n"
    ) + "0 0 0\n" * (order**3 + 3 * order + 1)


def lagrange_cell(code, points):
    return (
        "# vtk DataFile Version 4.2\n\nASCII\nDATASET UNSTRUCTURED_GRID\nPOINTS 1 double\n0 0 0\n"
        f"CELLS 1 {points + 1}\n{points}{' 0' * points}\nCELL_TYPES 1\n{code}\n"
    )


MANY = 2_000_000_000
REFUSED = {
    "MFEM order in 2D": (mfem_element("triangle", past=1), "line 8: .* order 24"),
    "MFEM order in 3D": (mfem_element("prism", past=1), "line 8: .* order 12"),
    "MFEM pyramid": (fuentes_pyramid(9), "pyramid of order 9"),
    "VTK order in 2D": (lagrange_cell(70, 26**2), "line 10: cell 0 .*24"),
    "VTK order in 3D": (lagrange_cell(72, 14**3), "line 10: cell 0 .*12"),
    "XML nesting": ('<VTKFile type="UnstructuredGrid">' + "<a>" * 100_000, "line 1: .* 32 deep"),
    "MSH count": (f"$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n{MANY}\n", "line 5: .* fit"),
    "MFEM count": (f"MFEM mesh v1.0\ndimension 2\nelements {MANY}\n", "line 3: .* fit"),
    "VTK count": (lagrange_cell(70, 4).replace("POINTS 1", f"POINTS {MANY}"), "line 5: .* fit"),
    "inline mesh": (
        f"MFEM INLINE mesh v1.0\ntype = quad\nnx = {MANY}\nny = {MANY}\nsx = 1\nsy = 1\n",
        "at most 4194304",
    ),
}


def assert_refused(meshcheck, content, pattern):
    def limit_memory():
        resource.setrlimit(resource.RLIMIT_DATA, (2 << 30, 2 << 30))

    Path("big").write_bytes(content)
    result = meshcheck("big", "--threads", 2, preexec_fn=limit_memory)
    assert result.returncode == 2
    assert re.search(f"big: .*{pattern}", result.stderr), result.stderr


@pytest.mark.parametrize("case", REFUSED)
def test_past_a_limit(meshcheck, case):
    text, pattern = REFUSED[case]
    assert_refused(meshcheck, text.encode(), pattern)


def test_gzip_of_four_gigabytes(meshcheck):
    assert_refused(meshcheck, gzip.compress(b" " * (1 << 22)) * 1024, "unpacks to over")
