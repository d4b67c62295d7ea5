"""Ranks that each read a range of a HOPR, Exodus, .re2 or .vtu file write the serial reports."""

import json

import numpy as np
import pytest

pytest.importorskip("h5py")
pytest.importorskip("netCDF4")

import nek_meshes as nek  # noqa: E402
import test_exodus as exodus  # noqa: E402
from dg_meshes import Box, edit, folded, put, write_hopr  # noqa: E402

REPORTS = ["--csv=r.csv", "--json=r.json", "--vtu=r.vtu", "--findings=r.f.vtu", "--strict"]


@pytest.fixture
def divided(meshcheck, mpirun, tmp_path):
    """Each mesh's fit and findings, or its error, once the ranks have agreed on every byte."""

    def outcome(run):
        files = {path.name: path.read_bytes() for path in tmp_path.glob("r[.-]*")}
        for name in files:
            (tmp_path / name).unlink()
        return run.returncode, run.stdout, run.stderr, files

    def check(*meshes, options=()):
        arguments = [*meshes, *REPORTS, *options]
        serial = outcome(meshcheck(*arguments, cwd=tmp_path))
        # With no more ranks than meshes, each would be dealt out whole.
        assert outcome(mpirun(len(meshes) + 1, *arguments, cwd=tmp_path)) == serial
        return [
            mesh.get("error") or " ".join([mesh["fit"], *(f["kind"] for f in mesh["findings"])])
            for mesh in json.loads(serial[3]["r.json"])["meshes"]
        ]

    return check


def test_hopr_boxes_are_periodic_across_the_cuts(divided, tmp_path):
    hexes = write_hopr(tmp_path / "hexes.h5", Box(["hex"], 2, (4, 4, 4)))
    mixed = Box(["pri", "hex", "pri"], 2, (3, 2, 3))
    mixed = write_hopr(tmp_path / "mixed.h5", mixed, "i8", compression="gzip")
    assert divided(hexes) == ["proved"]
    edit(hexes, "NodeCoords", put((12, 0), 0.03))
    assert divided(hexes, mixed) == ["flawed periodic-mismatch", "proved"]


def test_hopr_mortars_and_folds(divided, tmp_path, test_meshes):
    found = divided(
        test_meshes / "hopr/mortars_mesh.h5", write_hopr(tmp_path / "a.h5", folded(["tet"]))
    )
    assert found[0] == "proved" and found[1] != "proved"


def test_hopr_labels_that_fail_only_across_a_cut(divided, tmp_path):
    def strayed(name, by):
        path = write_hopr(tmp_path / name, Box(["hex"], 2, (2, 1, 3), bend=0))
        return edit(path, "NodeCoords", put((2 * 27 + 4, 2), 1 + by))  # towards the first element

    near, far = strayed("near.h5", 1e-15), strayed("far.h5", 0.01)
    assert divided(near, far) == ["proved", "flawed mismatched-face"]


def test_hopr_labels_of_no_use(divided, tmp_path):
    box = Box(["pri", "hex"], 2, (2, 2, 2))
    negative = edit(write_hopr(tmp_path / "a.h5", box), "GlobalNodeIDs", put(0, -1))
    distinct = edit(
        write_hopr(tmp_path / "b.h5", box), "GlobalNodeIDs", lambda a: np.arange(len(a))
    )
    assert divided(negative, distinct) == ["proved", "proved"]


def test_re2_is_periodic_across_the_cuts(divided, tmp_path):
    mesh = nek.channel()
    mesh.solid = 3
    mesh.corners[6:][mesh.corners[6:] == 0] = -0.0
    mesh.conditions[0] = [
        (13 - e, s, [13 - v[0], *v[1:]] if c == "P" else v, c) for e, s, v, c in mesh.conditions[0]
    ]
    mesh.corners = mesh.corners[::-1]
    sound = mesh.save(tmp_path / "a.re2")
    mesh.corners[(mesh.corners == (3, 1, 1)).all(-1)] += (0, 0.1, 0)
    skewed = mesh.save(tmp_path / "b.re2", version=1, order=">")
    assert divided(sound, skewed) == ["proved", "flawed periodic-mismatch"]


def test_re2_of_several_orders_and_with_a_repeat(divided, tmp_path):
    ring = nek.ring(nek.cells((3, 4, 2)))
    ring.curves = [curve for curve in ring.curves if abs(curve[2][0]) == 1]
    ring.curves.append((3, 10, [2.01, 0, 0.25], "m"))
    ring.conditions = [[(1, 1, [10, 3], "P"), (10, 3, [1, 1], "P"), (2, 1, [], "W")]]
    cells = nek.cells((9, 9))
    twice = nek.Re2(np.concatenate([cells, cells[10:11]]))
    found = divided(
        ring.save(tmp_path / "a.re2"), twice.save(tmp_path / "b.re2"), options=["--nek-order=3"]
    )
    assert found == ["proved untagged-boundary", "flawed overlap duplicate-element"]


def test_exodus_sets_ids_and_unused_nodes(divided, tmp_path):
    ids = [80, 3, 50, 7, 9, 11, 2, 1]
    folded_bar = exodus.write_bar(tmp_path / "a.e", True, elem_num_map=ids, real="f4")
    points, rows = exodus.bar(6)
    blocks = [
        (3, "skin", "SHELL4", rows[:2, :4]),
        (1, "", "HEX27", rows[:8]),
        (4, "", "BAR2", rows[:1, :2]),
    ]
    blocks.append((2, "", "HEX27", rows[12:]))
    sides = [(3, "inlet", [(e, 4) for e in (3, 4, 5, 6)]), (7, "", [(23, 2), (3, 4)])]
    gap = exodus.write(tmp_path / "b.e", points, blocks, sides, layout="NETCDF4", joined=True)
    found = divided(folded_bar, gap)
    assert not found[0].startswith("proved") and found[1].endswith("disconnected unused-nodes")


def test_fewer_elements_than_ranks(divided, tmp_path):
    points, rows = exodus.bar(1, folded=False)
    one = exodus.write(tmp_path / "a.e", points, [(1, "", "HEX27", rows[:1])], [(2, "", [(1, 1)])])
    single = write_hopr(tmp_path / "a.h5", Box(["hex"], 2, (1, 1, 1)))
    cell = nek.Re2(nek.cells((1, 1))).save(tmp_path / "a.re2")
    assert divided(one, single, cell) == [
        "proved untagged-boundary unused-nodes",
        "proved",
        "proved",
    ]


def test_exodus_shells_and_pieces(divided, tmp_path):
    points = np.argwhere(np.ones((4, 2, 1))).astype(float)
    rows = [(0, 1, 3, 2), (2, 3, 5, 4), (4, 6, 7, 5)]
    shells = exodus.write(tmp_path / "a.e", points, [(1, "", "SHELL4", rows)])
    exodus.write_pieces(tmp_path, 2)
    assert divided(shells, min(tmp_path.glob("*.2.0"))) == ["flawed flipped-normal", "proved"]


def write_vtu(path, points, cells, real="<f8"):
    """`cells` are (VTK's type, points). Each has its type for its material."""
    types = [code for code, _ in cells]
    arrays = {
        "points": np.array(points, real),
        "connectivity": np.concatenate([row for _, row in cells]).astype("<i8"),
        "offsets": np.cumsum([len(row) for _, row in cells], dtype="<i8"),
        "types": np.array(types, "u1"),
        "material": np.array(types, "<i4"),
    }
    tags, data = {}, b""
    for name, array in arrays.items():
        kind = {"f": "Float", "i": "Int", "u": "UInt"}[array.dtype.kind] + str(8 * array.itemsize)
        tags[name] = (
            f'<DataArray Name="{name}" type="{kind}" NumberOfComponents="{array[0].size}" '
            f'format="appended" offset="{len(data)}"/>'
        )
        data += array.nbytes.to_bytes(4, "little") + array.tobytes()
    head = (
        '<VTKFile type="UnstructuredGrid" version="2.2" byte_order="LittleEndian">'
        f'<UnstructuredGrid><Piece NumberOfPoints="{len(points)}" NumberOfCells="{len(cells)}">'
        "<Points>{points}</Points><Cells>{connectivity}{offsets}{types}</Cells>"
        "<CellData>{material}</CellData></Piece></UnstructuredGrid>"
        '<AppendedData encoding="raw">_'
    ).format(**tags)
    path.write_bytes(head.encode() + data + b"</AppendedData></VTKFile>")
    return path


def test_vtu_with_mixed_cells_and_with_wedges(divided, tmp_path):
    points = np.argwhere(np.ones((8, 8, 1)))
    cells = [(3, [8, 16])]
    for k in (8 * i + j for i in range(7) for j in range(7)):
        square = [k, k + 8, k + 9, k + 1]
        cells += [(9, square)] if k % 2 else [(5, square[:3]), (5, [*square[2:], k])]
    mixed = write_vtu(tmp_path / "a.vtu", [*points, (9, 9, 0)], cells, "<f4")
    points = [(x, y, z) for z in range(4) for x, y in [(0, 0), (0, 1), (1, 0)]]
    wedges = write_vtu(tmp_path / "b.vtu", points, [(13, range(k, k + 6)) for k in (0, 3, 6)])
    assert divided(mixed, wedges) == ["proved untagged-boundary unused-nodes", "proved"]


def test_vtu_cells_are_joined_only_if_none_share_a_point(divided, tmp_path):
    points = [(x + i, y, 0) for i in range(3) for x, y in [(0, 0), (1, 0), (1, 1), (0, 1)]]
    cells = [(9, range(k, k + 4)) for k in (0, 4, 8)]
    apart = write_vtu(tmp_path / "a.vtu", points, cells)
    partly = write_vtu(tmp_path / "b.vtu", points, [*cells[:2], (9, [5, 9, 10, 6])])
    assert divided(apart, partly) == ["proved", "flawed unmerged-nodes unused-nodes"]


def test_damage_in_one_range_is_named_as_in_the_whole(divided, tmp_path):
    box = write_hopr(tmp_path / "a.h5", Box(["hex"], 1, (6, 1, 1)))
    points, rows = exodus.bar(3)
    unused = np.vstack([points, [(0, np.nan, 0)]])
    square = [(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0)]
    found = divided(
        edit(box, "NodeCoords", put((30, 1), np.inf)),
        exodus.write(tmp_path / "a.e", unused, [(1, "", "HEX27", rows)]),
        write_vtu(tmp_path / "a.vtu", square, [(5, [0, 1, 2]), (5, [0, 2, 4])]),
    )
    for error, words in zip(found, ["point 31 of 48", "point 176 of", "cell 1 uses"], strict=True):
        assert words in error


def test_each_format_is_divided(mpirun, tmp_path, test_meshes):
    raw = write_vtu(tmp_path / "a.vtu", np.eye(3), [(5, [0, 1, 2])])
    names = ["hopr/mortars_mesh.h5", "exodus/plane.g", "nek/ring.re2"]
    run = mpirun(5, raw, *(test_meshes / name for name in names), "--html=r.html", cwd=tmp_path)
    assert run.stderr.count("need the whole mesh") == 4
