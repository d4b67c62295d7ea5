"""SU2, as Gmsh and meshio write it, and in the high-order layout of SU2's own solver.

Run as a script, it writes the files in test-meshes/su2.
"""

import itertools
import sys
from pathlib import Path

import numpy as np
import pytest
from bent_cells import assert_converts, assert_is_map, bend, refusal_of, report_of, rows_of

CODES = {"triangle": 5, "quadrilateral": 9, "tetrahedron": 10}
CODES |= {"hexahedron": 12, "prism": 13, "pyramid": 14}
SQUARE = """% two triangles, with NELEM= 2
NDIME= 2
NELEM= 2
5 0 1 2 0
5 0 2 3
NPOIN= 4 4
0 0 0
1.0 0 1
1 1e0 2
0 1 3
% markers
NMARK= 2
MARKER_TAG= Wand_außen
MARKER_ELEMS= 2
3 0 1
3 1 2
MARKER_TAG=far
MARKER_ELEMS=1
3\t2\t3
FFD_NBOX= 1
FFD_CORNER_POINTS= 1
0.5 0.5
"""


def lattice(shape, p):
    """In SU2's order."""
    has = {
        "triangle": lambda i, j, k: i + j <= p and k == 0,
        "quadrilateral": lambda i, j, k: k == 0,
        "tetrahedron": lambda i, j, k: i + j + k <= p,
        "hexahedron": lambda i, j, k: True,
        "prism": lambda i, j, k: i + j <= p,
        "pyramid": lambda i, j, k: max(i, j) <= p - k,
    }[shape]
    indices = itertools.product(range(p + 1), repeat=3)
    return np.array([(i, j, k) for k, j, i in indices if has(i, j, k)]) / p


def bent(cells, axes):
    """The text of separate elements, each a (shape, degree)."""
    rows, points = [], []
    for k, (shape, p) in enumerate(cells):
        own = bend(shape, lattice(shape, p)) + [2 * k, 0, 0]
        numbers = range(len(points), len(points) + len(own))
        rows.append(
            f"{CODES[shape] + 100 * (p - 1) + 50000 * (k % 2)} " + " ".join(map(str, numbers))
        )
        points += [" ".join(map(str, point[:axes].tolist())) for point in own]
    lines = [f"NDIME= {axes}", f"NELEM= {len(rows)}", *rows, f"NPOIN= {len(points)}", *points]
    return "\n".join([*lines, "NMARK= 0\n"])


def saved(folder, text):
    (folder / "a.su2").write_text(text)
    return folder / "a.su2"


@pytest.mark.parametrize(("shapes", "axes"), [(list(CODES)[:2], 2), (list(CODES)[2:], 3)])
def test_each_shape_and_degree_has_its_det_j(meshcheck, tmp_path, shapes, axes):
    cells = [(shape, p) for p in (4, 2, 3) for shape in shapes]
    rows = rows_of(meshcheck, saved(tmp_path, bent(cells, axes)))
    assert len(rows) == len(cells)
    for row in rows:
        k = int(row["element"])
        shape, p = cells[k]
        assert int(row["order"]) == p
        assert_is_map(row, shape, lambda at, s=shape, k=k: bend(s, at) + [2 * k, 0, 0])


def test_what_gmsh_writes(meshcheck, tmp_path):
    pytest.importorskip("gmsh")
    import gmsh_meshes as sdk

    with sdk.session():
        sdk.add_perturbed_elements([4, 5, 6, 7])
        paths = [sdk.save(tmp_path / name) for name in ("a.su2", "a.msh")]
    found, expected = (
        sorted(float(row["min_upper"]) for row in rows_of(meshcheck, path)) for path in paths
    )
    assert found == pytest.approx(expected)
    assert_converts(meshcheck, paths[0], tmp_path)


def test_a_long_mixed_file_keeps_its_order(meshcheck, tmp_path):
    n, reversed_row = 30000, 41234
    points = [f"{i} {j}" for i in range(n + 1) for j in (0, 1)]
    rows = []
    for a in range(0, 2 * n, 2):
        halves = [f"5 {a} {a + 2} {a + 3}", f"5 {a} {a + 3} {a + 1}"]
        rows += halves if a % 4 else [f"9 {a} {a + 2} {a + 3} {a + 1}"]
    code, *nodes = rows[reversed_row].split()
    rows[reversed_row] = " ".join([code, *reversed(nodes)])
    lines = ["NDIME= 2", f"NPOIN= {len(points)}", *points, f"NELEM= {len(rows)}", *rows, "NMARK= 0"]
    found = rows_of(meshcheck, saved(tmp_path, "\n".join(lines)), "--elements-only")
    assert len(found) == len(rows)
    assert [int(row["element"]) for row in found if row["verdict"] != "valid"] == [reversed_row]


@pytest.mark.parametrize(
    "data",
    [
        SQUARE.encode(),
        SQUARE.replace("\n", " \r\n\r\n").encode("latin-1"),
        SQUARE.replace("\n", "\r").encode("utf-8-sig"),
        SQUARE.replace("NPOIN=", "npoin =").encode("utf-16"),
    ],
    ids=["plain", "crlf", "cr", "utf-16"],
)
def test_markers_however_the_file_is_saved(meshcheck, tmp_path, data):
    (tmp_path / "a.su2").write_bytes(data)
    report = report_of(meshcheck, tmp_path / "a.su2", "--tagged", tmp_path / "a.msh")
    assert (report["counts"]["valid"], report["fit"]) == (2, "proved")
    assert [(f["kind"], f["count"]) for f in report["findings"]] == [("untagged-boundary", 1)]
    assert '"Wand_außen"'.encode() in (tmp_path / "a.msh").read_bytes()


def two_zones():
    above = SQUARE.replace("0 0 0\n1.0 0 1\n1 1e0 2\n0 1 3", "0 1\n1 1\n1 2\n0 2")
    return f"NZONE= 2\nIZONE= 1\n{SQUARE}IZONE= 2\n{above}"


def test_zones_are_groups_and_meet_without_sharing_points(meshcheck, tmp_path):
    path = saved(tmp_path, two_zones())
    assert [row["group"] for row in rows_of(meshcheck, path)] == ["zone1"] * 2 + ["zone2"] * 2
    assert report_of(meshcheck, path)["fit"] == "proved"
    assert_converts(meshcheck, path, tmp_path)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("5 0 2 3", "22 0 1 2 3 0 1", "line 5: SU2 has no element type 22; Gmsh writes"),
        ("5 0 2 3", "5 0 1 2 3 0 1", "line 5: type 5 has 3 points, but this row has more"),
        ("5 0 2 3", "105 0 2 3", "line 5: type 105 has 6 points, but this row has 3"),
        ("5 0 2 3", "5 0 2 4", "line 5: there is no point 4"),
        ("5 0 2 3", "10 0 1 2 3", "NDIME allows only 2D"),
        ("5 0 2 3", "9905 0 1 2", "order 100"),
        ("\nNELEM= 2", "\nNELEM= 1", "line 3: NELEM is 1, but 2 rows follow"),
        ("NPOIN= 4 4", "NPOIN= 99999999999", "cut short"),
        ("0 1 3", "0", "line 10: NDIME is 2, but this point has 1"),
        ("0 1 3", "0 nan", "not a finite number"),
        ("NMARK= 2", "NMARK= 3", "NMARK is 3, but only 2 follow"),
    ],
)
def test_refusals_name_their_cause(meshcheck, tmp_path, old, new, cause):
    assert cause in refusal_of(meshcheck, saved(tmp_path, SQUARE.replace(old, new)))


def write_samples(folder):
    (folder / "two-zones.su2").write_text(two_zones())
    (folder / "plane.su2").write_text(bent([("triangle", 4), ("quadrilateral", 3)], 2))
    (folder / "solids.su2").write_text(bent([(shape, 2) for shape in list(CODES)[2:]], 3))


if __name__ == "__main__":
    write_samples(Path(sys.argv[1]))
