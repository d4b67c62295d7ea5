"""The Python module on NumPy arrays."""

import itertools
import signal
import threading

import numpy as np
import pytest

mc = pytest.importorskip("meshcheck", reason="configure with -DMESHCHECK_BUILD_PYTHON=ON")

SQUARE = np.array([[0.0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0]])
ONE = np.array([[0, 1, 2, 3]])


def cube(n, order=1):
    """The unit cube as n^3 hexahedra, in lexicographic node order."""
    m = n * order + 1
    points = np.indices((m, m, m)).reshape(3, -1)[::-1].T / (m - 1)
    index = np.arange(m**3).reshape(m, m, m)
    first = index[:-1:order, :-1:order, :-1:order].reshape(-1, 1)
    return points.copy(), first + index[: order + 1, : order + 1, : order + 1].ravel()


def test_verdicts_and_ratios_are_the_analytic_ones():
    # With its third corner at (t, t), the square has det J from 2 t - 1 to 1.
    corners = [0.75, 0.5, 0.2]
    points = np.vstack([[[0, 0], [1, 0], [t, t], [0, 1]] for t in [*corners, 1]])
    cells = np.arange(16).reshape(4, 4)
    cells[3] = cells[3, ::-1].copy()
    report = mc.check_arrays(points, cells, "quadrilateral", elements_only=True)
    kinds = mc.Verdict
    assert report.verdicts.tolist() == [
        kinds.VALID,
        kinds.DEGENERATE,
        kinds.INVALID,
        kinds.REVERSED,
    ]
    assert report.ratios == pytest.approx([0.5, 0, -0.6, -1], abs=2e-3)
    assert report.ids[report.failed].tolist() == [1, 2, 3]


def test_the_basis_says_where_the_nodes_lie():
    inner = (1 - 5**-0.5) / 2
    points = [(x, y) for y, x in itertools.product([0, inner, 1 - inner, 1], repeat=2)]
    element = (points, [range(16)], "quadrilateral", 3, "lexicographic")
    assert mc.check_arrays(*element, basis="lobatto").ratios[0] == pytest.approx(1, abs=2e-3)
    assert mc.check_arrays(*element).ratios[0] < 0.9


def test_the_diagnosis_names_the_node_order_that_was_meant():
    points, cells = cube(2, order=2)
    assert "lexicographic" in str(mc.check_arrays(points, cells, "hexahedron", 2, "gmsh"))
    assert "Gmsh's node order" in str(
        mc.check_arrays(SQUARE, ONE, "quadrilateral", 1, "lexicographic")
    )


def unaligned(array):
    copy = np.frombuffer(bytearray(array.nbytes + 1), array.dtype, offset=1).reshape(array.shape)
    copy[:] = array
    return copy


LAYOUTS = {
    "lists": lambda a: a.tolist(),
    "column-major": np.asfortranarray,
    "padded": lambda a: np.pad(a, ((0, 0), (1, 2)))[:, 1:-2],
    "backwards": lambda a: a[::-1].copy()[::-1],
    "big-endian": lambda a: a.astype(a.dtype.newbyteorder(">")),
    "four bytes": lambda a: a.astype(f"{a.dtype.kind}4"),
    "two bytes": lambda a: a.astype(f"{a.dtype.kind}2"),
    "unsigned": lambda a: a.astype(np.uint64) if a.dtype.kind == "i" else a,
    "unaligned": unaligned,
    "read-only": lambda a: np.frombuffer(a.tobytes(), a.dtype).reshape(a.shape),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_the_layout_does_not_matter(layout):
    points, cells = cube(2, order=2)
    points += np.random.default_rng(1).integers(-3, 4, points.shape) / 64
    expected = mc.check_arrays(points, cells, "hexahedron", node_order="lexicographic")
    assert 0 < expected.counts["invalid"] < 8
    arrays = map(LAYOUTS[layout], (points, cells))
    report = mc.check_arrays(*arrays, "hexahedron", node_order="lexicographic")
    assert report.ratios.tolist() == expected.ratios.tolist()


@pytest.mark.parametrize("index", [np.int32, np.int64])
@pytest.mark.parametrize("changed", [0, 1])
def test_arrays_are_viewed_and_not_copied(index, changed):
    arrays = [LAYOUTS["padded"](array) for array in (SQUARE, ONE.astype(index))]
    report = mc.check_arrays(*arrays, "quadrilateral")
    assert "<canvas" in report.html()
    arrays[changed][0, 0] = 99
    with pytest.raises(mc.MeshError, match="changed"):
        report.html()


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"cells": [[0, 1, 2, 4]]}, "row 0 lists point 4, but there are 4"),
        ({"cells": np.int32([[0, 1, 2, 3], [0, 1, 2, -1]])}, "row 1 lists point -1"),
        ({"cells": [[0, 1, 2, 2**32 + 3]]}, "lists point 4294967299"),
        ({"cells": ONE * 1.0}, "must hold integers"),
        ({"cells": ONE[0]}, "two axes"),
        ({"cells": ONE[:0]}, "no 2D or 3D elements"),
        ({"cells": ONE[:, :0]}, "has 0 nodes"),
        ({"cells": ONE[:, :3]}, "has 3 nodes"),
        ({"cells": None}, "two axes"),
        ({"points": SQUARE[:0]}, "there are 0 points"),
        ({"points": SQUARE.T}, "2 or 3 columns"),
        ({"points": SQUARE + [0, np.nan, 0]}, "row 0 .* not finite"),
        ({"points": SQUARE + [0, 0, np.inf]}, "not finite"),
        ({"points": SQUARE * 1j}, "real numbers"),
        ({"points": SQUARE.astype(object)}, "real numbers"),
        ({"points": np.ma.masked_equal(SQUARE, 1)}, "masked"),
        ({"order": 2}, "has 9 or 8 nodes, but each row has 4"),
        ({"order": 0}, "from 1 to 24"),
        ({"order": 10**30}, "order"),
        ({"order": 1.5}, "integer"),
        ({"shape": "cube"}, "none of triangle"),
        ({"shape": "segment"}, "no 2D or 3D elements"),
        ({"shape": 3}, "must be a string"),
        ({"node_order": "mine"}, "none of gmsh"),
        ({"basis": "mine"}, "none of equispaced"),
    ],
)
def test_bad_arrays_raise(change, words):
    with pytest.raises((mc.MeshError, TypeError), match=words):
        mc.check_arrays(**{"points": SQUARE, "cells": ONE, "shape": "quadrilateral"} | change)


def test_any_rows_give_a_report_or_an_error():
    random = np.random.default_rng(7)
    shapes = ["triangle", "quadrilateral", "tetrahedron", "hexahedron", "prism", "pyramid"]
    reports = 0
    for shape, listing in itertools.product(shapes, ["gmsh", "vtk", "lexicographic"]):
        for nodes in range(1, 16):
            points = random.normal(size=(20, 3)) * random.choice([0, 1e-300, 1, 1e300])
            cells = random.integers(0, 20, (2, nodes))
            try:
                reports += mc.check_arrays(points, cells, shape, None, listing).ids.size == 2
            except mc.MeshError as error:
                assert f"has {nodes} nodes" in str(error)
    assert reports > 40


def test_ctrl_c_ends_a_check_while_other_threads_run(tmp_path):
    points, cells = cube(1, order=8)
    cells = np.repeat(cells, 20_000, axis=0)  # hours of work in integers
    main = threading.main_thread().ident
    threading.Timer(0.3, signal.pthread_kill, (main, signal.SIGINT)).start()
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            mc.check_arrays(
                points, cells, "hexahedron", 8, "lexicographic", method="exact", csv=tmp_path / "a"
            )
    finally:
        signal.signal(signal.SIGINT, previous)
    assert list(tmp_path.iterdir()) == []
    assert mc.check_arrays(SQUARE, ONE, "quadrilateral")
