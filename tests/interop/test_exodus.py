"""Exodus II, as the netCDF library, VTK's copy of the Exodus library, and meshio write it.

Run as a script, it writes the files in test-meshes/exodus.
"""

import itertools
import sys
from pathlib import Path

import numpy as np
import pytest

netCDF4 = pytest.importorskip("netCDF4")

from bent_cells import (  # noqa: E402
    CORNERS,
    amid,
    assert_converts,
    assert_is_map,
    bend,
    refusal_of,
    report_of,
    rows_of,
)

LAYOUTS = ["NETCDF3_CLASSIC", "NETCDF3_64BIT_OFFSET", "NETCDF3_64BIT_DATA", "NETCDF4"]

# Corners count from 1 here, as in the Exodus manual's figures.
TETRA = "1 2 3 4 12 23 31 14 24 34"
WEDGE = "1 2 3 4 5 6 12 23 31 14 25 36 45 56 64"
HEX = "1 2 3 4 5 6 7 8 12 23 34 41 15 26 37 48 56 67 78 85 17 13 57 18 27 16 38"
PYRAMID = "1 2 3 4 5 12 23 34 41 15 25 35 45 13 125 235 345 415 11133355"
TYPES = [
    *(("tri", "triangle", "1 2 3 12 23 31 123", n) for n in (3, 6, 7)),
    *(("QUAD", "quadrilateral", "1 2 3 4 12 23 34 41 13", n) for n in (4, 8, 9)),
    *(("TETRA", "tetrahedron", TETRA + " 123 234 134 124", n) for n in (4, 10, 14)),
    ("tet", "tetrahedron", TETRA + " 1234 123 234 134 124", 15),
    *(("WEDGE", "prism", WEDGE + " 15 26 34", n) for n in (6, 15, 18)),
    ("WEDGE", "prism", WEDGE + " 123456 123 456 26 34 15", 21),
    *(("pyramid", "pyramid", PYRAMID, n) for n in (5, 13, 14, 19)),
    *(("HEX", "hexahedron", HEX, n) for n in (8, 20, 27)),
]
SIDES = {
    "triangle": "12 23 31",
    "quadrilateral": "12 23 34 41",
    "tetrahedron": "124 234 143 132",
    "prism": "1254 2365 1463 132 456",
    "pyramid": "125 235 345 415 1432",
    "hexahedron": "1265 2376 3487 1584 1432 5678",
}


def write(path, points, blocks, sides=(), layout=LAYOUTS[1], real="f8", joined=False, **more):
    """`blocks` are (id, name, type, rows from 0); `sides` are (id, name, [(element, side)]).

    `more` has variables along num_elem or num_nodes, `processors`, and `zlib`.
    """
    integer = "i8" if layout in LAYOUTS[2:] else "i4"
    with netCDF4.Dataset(path, "w", format=layout) as file:

        def put(name, kind, values, *dimensions):
            for dimension, size in zip(dimensions, np.shape(values), strict=True):
                if dimension not in file.dimensions:
                    file.createDimension(dimension, size)
            variable = file.createVariable(name, kind, dimensions, zlib=more.get("zlib", False))
            variable[:] = values
            return variable

        def label(prefix, count, items):
            put(f"{prefix}_prop1", integer, [item[0] for item in items], count)
            names = np.array([item[1].encode() for item in items], dtype="S33")
            put(f"{prefix}_names", "S1", names.view("S1").reshape(-1, 33), count, "len_name")

        file.setncatts({"title": "a test", "version": np.float32(8.03)})
        file.createDimension("time_step", None)
        file.createDimension("num_dim", points.shape[1])
        file.createDimension("num_elem", sum(len(block[3]) for block in blocks))
        file.createVariable("time_whole", real, ["time_step"])[:] = [0.5]
        if joined:
            put("coord", real, points.T, "num_dim", "num_nodes")
        else:
            for axis, values in zip("xyz", points.T, strict=False):
                put(f"coord{axis}", real, values, "num_nodes")
        label("eb", "num_el_blk", blocks)
        for k, (_, _, kind, rows) in enumerate(blocks, 1):
            if len(rows) > 0:
                shape = f"num_el_in_blk{k}", f"num_nod_per_el{k}"
                put(f"connect{k}", integer, np.add(rows, 1), *shape).elem_type = kind
        if sides:
            label("ss", "num_side_sets", sides)
        for k, (_, _, pairs) in enumerate(sides, 1):
            for name, values in zip(("elem", "side"), np.transpose(pairs), strict=True):
                put(f"{name}_ss{k}", integer, values, f"num_side_ss{k}")
        label("ns", "num_node_sets", [(3, "pinned")])
        put("node_ns1", integer, [1], "num_nod_ns1")
        for name, dimension in (("elem_num_map", "num_elem"), ("node_num_map", "num_nodes")):
            if name in more:
                put(name, integer, more[name], dimension)
        if "processors" in more:
            file.createDimension("num_processors", more["processors"])
    return path


def one_element(path, name, shape, words, count, mapping, **options):
    points = mapping(amid(shape, words, base=1)[:count])
    axes = 2 if shape in ("triangle", "quadrilateral") else 3
    return write(path, points[:, :axes], [(1, "", f"{name}{count}", [range(count)])], **options)


def bar(cells=4, folded=False):
    """A row of HEX27, two wide and two high."""
    size = (2 * cells + 1, 5, 5)
    points = np.argwhere(np.ones(size)) / 2
    offsets = np.rint(2 * amid("hexahedron", HEX, base=1)).astype(int)
    starts = itertools.product(range(0, 2 * cells, 2), (0, 2), (0, 2))
    rows = np.array([np.ravel_multi_index((offsets + start).T, size) for start in starts])
    if folded:
        points[np.ravel_multi_index((3, 2, 2), size), 0] += 0.4
    return points, rows


def write_bar(path, folded=False, **options):
    points, rows = bar(2, folded)
    blocks = [(20, "steel", "HEX27", rows[:4]), (5, "", "NULL", []), (10, "", "hex", rows[4:])]
    sides = [(1, "inlet", [(e, 4) for e in (1, 2, 3, 4)]), (2, "", [(1, 4), (8, 2)])]
    return write(path, points, blocks, sides, **options)


@pytest.mark.parametrize(("name", "shape", "words", "count"), TYPES)
def test_each_type_has_its_det_j_and_its_sides(meshcheck, tmp_path, name, shape, words, count):
    def mapping(at):
        return bend(shape, at, curved=count > len(CORNERS[shape]))

    faces = SIDES[shape].split()
    sides = [(side, "", [(1, side)]) for side in range(1, len(faces) + 1)]
    path = one_element(tmp_path / "a.e", name, shape, words, count, mapping, sides=sides)
    (row,) = rows_of(meshcheck, path, "--strict", "--tagged", tmp_path / "a.msh")
    assert_is_map(row, shape, mapping)
    report = report_of(meshcheck, path)
    assert (report["fit"], report["findings"]) == ("proved", [])

    gmsh = pytest.importorskip("gmsh")
    import gmsh_meshes as sdk

    with sdk.session():
        gmsh.open(str(tmp_path / "a.msh"))
        for side, face in enumerate(faces, 1):
            dimension = 1 if len(face) == 2 else 2
            (entity,) = gmsh.model.getEntitiesForPhysicalGroup(dimension, side)
            (nodes,) = gmsh.model.mesh.getElements(dimension, entity)[2]
            found = [gmsh.model.mesh.getNode(node)[0] for node in nodes[: len(face)]]
            expected = mapping(amid(shape, " ".join(face), base=1))
            assert any(np.allclose(np.roll(found, k, 0), expected) for k in range(len(face)))


@pytest.mark.parametrize("face", range(4))
def test_tetra14_has_a_cubic_bubble_on_each_face(meshcheck, tmp_path, face):
    def mapping(at):
        weights = np.column_stack([at, 1 - np.sum(at, 1)])
        return at + np.outer(np.delete(weights, face, 1).prod(1), [0.9, -0.5, 0.3])

    words = TETRA + " 123 234 134 124"
    path = one_element(tmp_path / "a.e", "TETRA", "tetrahedron", words, 14, mapping)
    assert_is_map(*rows_of(meshcheck, path), "tetrahedron", mapping)
    assert_converts(meshcheck, path, tmp_path)


@pytest.mark.parametrize("code", [10, 12, 13, 14, 22, 23, 24])
def test_what_the_exodus_library_writes_for_vtk(meshcheck, tmp_path, code):
    module = pytest.importorskip("vtkmodules.vtkIOExodus")
    import vtk_cells

    grid = vtk_cells.make_grid([vtk_cells.Kind(code)] * 2, noise=0.05)
    writer = module.vtkExodusIIWriter()
    writer.SetStoreDoubles(1)
    writer.SetInputData(grid)
    writer.SetFileName(str(tmp_path / "a.exo"))
    writer.Write()
    least = [
        [float(row["min_upper"]) for row in rows_of(meshcheck, path)]
        for path in (tmp_path / "a.exo", vtk_cells.write_xml(grid, tmp_path / "a.vtu"))
    ]
    assert least[0] == pytest.approx(least[1], rel=1e-3)


def test_hex20_in_vtks_order_is_diagnosed(meshcheck, tmp_path):
    points, rows = bar(2)
    as_vtk = rows[:, [*range(12), *range(16, 20), *range(12, 16)]]
    result = meshcheck(write(tmp_path / "a.e", points, [(1, "", "HEX20", as_vtk)]))
    assert result.returncode == 1 and "VTK's node order" in " ".join(result.stdout.split())


def test_what_meshio_writes(meshcheck, tmp_path):
    meshio = pytest.importorskip("meshio")
    points = bend("tetrahedron", amid("tetrahedron", TETRA, base=1))
    cells = [("tetra10", [list(range(10))]), ("triangle", [[0, 2, 1]]), ("vertex", [[0]])]
    meshio.Mesh(points, cells).write(tmp_path / "a.exo")
    (row,) = rows_of(meshcheck, tmp_path / "a.exo")
    assert_is_map(row, "tetrahedron", lambda at: bend("tetrahedron", at))
    assert_converts(meshcheck, tmp_path / "a.exo", tmp_path)


@pytest.mark.parametrize("layout", LAYOUTS)
def test_ids_and_groups_in_each_layout(meshcheck, tmp_path, layout):
    ids = np.array([9, 4, 70, 2, 11, 12, 30, 5]) + (2**33 if layout in LAYOUTS[2:] else 0)
    path = write_bar(tmp_path / "a.g", layout=layout, elem_num_map=ids, zlib=layout == "NETCDF4")
    rows = rows_of(meshcheck, path)
    assert {int(row["element"]): row["group"] for row in rows} == {
        number: "steel" if k < 4 else "10" for k, number in enumerate(ids)
    }
    report = report_of(meshcheck, path)
    assert report["fit"] == "proved"
    assert [(f["kind"], f["count"]) for f in report["findings"]] == [("untagged-boundary", 19)]
    result = meshcheck(path, "--tagged", tmp_path / "a.msh")
    assert "node set 'pinned'" in result.stderr
    assert b'"inlet"' in (tmp_path / "a.msh").read_bytes()
    assert {int(row["element"]) for row in rows_of(meshcheck, tmp_path / "a.msh")} == set(ids)


def test_a_map_of_zeros_gives_way_to_positions(meshcheck, tmp_path):
    path = write_bar(tmp_path / "a.e", elem_num_map=[0] * 8)
    assert [int(row["element"]) for row in rows_of(meshcheck, path)] == list(range(1, 9))
    assert "numbered by their position" in report_of(meshcheck, path)["notes"][0]


@pytest.mark.parametrize(
    ("name", "axes", "verdict"),
    [("SHELL4", 3, "valid"), ("QUAD4", 3, "reversed"), ("SHELL4", 2, "reversed")],
)
def test_only_shells_in_space_have_no_wrong_side(meshcheck, tmp_path, name, axes, verdict):
    points = np.array(CORNERS["quadrilateral"], dtype=float)[:, :axes]
    path = write(tmp_path / "a.e", points, [(1, "", name, [[0, 3, 2, 1]])])
    assert [row["verdict"] for row in rows_of(meshcheck, path)] == [verdict]


@pytest.mark.parametrize("numbers", [(3, 4, 5), (1, 2, 3), (1, 3, 4, 5)])
def test_the_edges_of_triangles_in_space_as_writers_number_them(meshcheck, tmp_path, numbers):
    points = np.array(CORNERS["triangle"], dtype=float)
    sides = [(1, "rim", [(1, side) for side in numbers])]
    path = write(tmp_path / "a.e", points, [(1, "", "TRI3", [[0, 1, 2]])], sides)
    meshcheck(path, "--tagged", tmp_path / "a.mesh")
    assert "boundary\n3\n" in (tmp_path / "a.mesh").read_text()


@pytest.mark.parametrize(("order", "fit"), [([1, 8, 9, 2], "proved"), ([1, 8, 2, 9], "flawed")])
def test_a_shell_beside_solids_must_only_be_valid(meshcheck, tmp_path, order, fit):
    points = np.array([*CORNERS["hexahedron"], (2, 0, 0), (2, 1.5, 0)])
    blocks = [(1, "fin", "SHELL4", [order]), (2, "", "HEX8", [range(8)])]
    path = write(tmp_path / "a.e", points, blocks, [(1, "", [(2, 4), (1, 1)])])
    assert report_of(meshcheck, path, "--tagged", tmp_path / "a.msh")["fit"] == fit
    assert all(name in (tmp_path / "a.msh").read_bytes() for name in (b'"fin"', b'"side set 1"'))


def write_pieces(folder, count, global_nodes=True):
    points, rows = bar(count)
    for rank in range(count):
        used, own = np.unique(rows[4 * rank : 4 * rank + 4], return_inverse=True)
        blocks = [(b, "", "HEX", own.reshape(4, 27) if b == rank % 2 else []) for b in (0, 1)]
        write(
            folder / f"bar.e.{count}.{rank:0{len(str(count))}}",
            points[used],
            blocks,
            layout=LAYOUTS[3 if rank == 1 else 1],
            processors=count,
            elem_num_map=np.arange(4) + 100 * rank + 1,
            **({"node_num_map": used + 1} if global_nodes else {}),
        )


@pytest.mark.parametrize("global_nodes", [True, False])
def test_a_piece_the_prefix_and_the_folder_all_give_the_whole(meshcheck, tmp_path, global_nodes):
    write_pieces(tmp_path, 10, global_nodes)
    for path in (tmp_path / "bar.e.10.07", tmp_path / "bar.e", tmp_path):
        report = report_of(meshcheck, path)
        assert (report["counts"]["valid"], report["fit"]) == (40, "proved")
    assert rows_of(meshcheck, tmp_path / "bar.e")[-1]["element"] == "904"
    result = meshcheck("repair", tmp_path / "bar.e", "-o", tmp_path / "out.e")
    assert result.returncode == 2 and "epu" in result.stderr
    assert not (tmp_path / "out.e").exists()


def test_missing_pieces_are_named(meshcheck, tmp_path):
    write_pieces(tmp_path, 3)
    write_pieces(tmp_path, 2)
    assert "in 2 pieces and in 3" in refusal_of(meshcheck, tmp_path / "bar.e")
    (tmp_path / "bar.e.3.1").unlink()
    assert "bar.e.3.1: this piece is missing" in refusal_of(meshcheck, tmp_path / "bar.e.3.0")
    (tmp_path / "bar.e.3.2").unlink()
    assert "one of 3 pieces" in report_of(meshcheck, tmp_path / "bar.e.3.0")["notes"][0]


@pytest.mark.parametrize(
    "options",
    [
        *({"layout": layout} for layout in LAYOUTS),
        {"layout": "NETCDF4", "zlib": True, "joined": True},
        {"real": "f4", "joined": True},
    ],
)
def test_repair_changes_only_coordinates(meshcheck, tmp_path, options):
    path = write_bar(tmp_path / "a.e", folded=True, elem_num_map=range(8, 0, -1), **options)
    assert meshcheck(path).returncode == 1
    result = meshcheck("repair", path, "-o", tmp_path / "b.e")
    assert result.returncode == 0 and "not written" not in result.stderr, result.stderr
    assert meshcheck(tmp_path / "b.e", "--strict").returncode == 0
    with netCDF4.Dataset(path) as old, netCDF4.Dataset(tmp_path / "b.e") as new:
        assert (old.data_model, old.__dict__) == (new.data_model, new.__dict__)
        assert list(old.variables) == list(new.variables)
        changed = {
            name for name in old.variables if old[name][:].tobytes() != new[name][:].tobytes()
        }
        assert changed and all(name.startswith("coord") for name in changed)
        assert all(str(old[name]) == str(new[name]) for name in old.variables)


def test_repair_mends_folds_and_names_what_only_renumbering_would(meshcheck, tmp_path):
    path = write_bar(tmp_path / "a.e", folded=True)
    with netCDF4.Dataset(path, "a") as file:
        mirror = [0, 3, 2, 1, 4, 7, 6, 5, 11, 10, 9, 8, 12, 15, 14, 13, 19, 18, 17, 16]
        mirror += [20, 21, 22, 25, 26, 23, 24]
        listed = file["connect1"][:]
        listed[0] = listed[0][mirror[: listed.shape[1]]]
        file["connect1"][:] = listed
    result = meshcheck("repair", path, "-o", tmp_path / "b.e")
    assert result.returncode == 1 and "1 element is listed in mirrored order" in result.stdout
    assert "1 reversed, 0 invalid" in meshcheck(tmp_path / "b.e").stdout
    with netCDF4.Dataset(tmp_path / "b.e") as file:
        assert (file["connect1"][:] == listed).all()


def test_a_folded_mesh_converts(meshcheck, tmp_path):
    assert_converts(meshcheck, write_bar(tmp_path / "a.e", folded=True), tmp_path)


@pytest.mark.parametrize(
    ("name", "nodes", "sides", "cause"),
    [
        ("HEX64", range(64), [], "'HEX64' with 64 nodes"),
        ("TETRA11", range(11), [], "'TETRA11' with 11 nodes"),
        ("WEDGE20", range(20), [], "'WEDGE20' with 20 nodes"),
        ("PYRAMID18", range(18), [], "'PYRAMID18' with 18 nodes"),
        ("SUPERELEMENT", range(8), [], "'SUPERELEMENT' with 8 nodes"),
        ("BEX_HEX", range(27), [], "splines"),
        ("TETRA", [0, 1, 2, 64], [], "connect1: row 1 of 1 lists node 65"),
        ("TETRA", range(4), [(2, 1)], "elem_ss1: side set 7 lists element 2"),
        ("TETRA", range(4), [(1, 5)], "a tetrahedron has no such side"),
    ],
)
def test_refusals_name_their_cause(meshcheck, tmp_path, name, nodes, sides, cause):
    points = np.random.default_rng(1).random((64, 3))
    sets = [(7, "", sides)] if sides else []
    path = write(tmp_path / "a.e", points, [(1, "", name, [nodes])], sets)
    assert cause in refusal_of(meshcheck, path)


def test_a_file_that_is_cut_short(meshcheck, tmp_path):
    whole = write_bar(tmp_path / "a.e").read_bytes()
    for size in (100, 700, 2500, len(whole) - 400):
        (tmp_path / "a.e").write_bytes(whole[:size])
        assert "cut short" in refusal_of(meshcheck, tmp_path / "a.e")


def write_samples(folder):
    write_bar(folder / "folded-bar.e", folded=True, elem_num_map=range(80, 0, -10))
    for name, types, layout in (("plane.g", TYPES[:6], 0), ("solids.exo", TYPES[6:], 2)):
        points, blocks = np.zeros((0, 3)), []
        for k, (kind, shape, words, count) in enumerate(types, 1):
            blocks.append((k, shape, f"{kind}{count}", [np.arange(count) + len(points)]))
            cell = bend(shape, amid(shape, words, base=1)[:count]) + [2 * k, 0, 0]
            points = np.vstack([points, cell])
        sides = [(1, "wall", [(k, 2) for k in range(1, len(types) + 1)])]
        flat = {"real": "f4", "joined": True} if layout == 0 else {}
        write(folder / name, points[:, : 2 if flat else 3], blocks, sides, LAYOUTS[layout], **flat)
    tetra = ("TETRA", "tetrahedron", TETRA, 10, lambda at: bend("tetrahedron", at))
    one_element(folder / "netcdf4.e", *tetra, layout="NETCDF4")


if __name__ == "__main__":
    write_samples(Path(sys.argv[1]))
