"""XDMF as meshio, FEniCS and ParaView write it. Run as a script, it writes test-meshes/xdmf."""

import json
import sys
from pathlib import Path

import numpy as np
import pytest

gmsh = pytest.importorskip("gmsh")
h5py = pytest.importorskip("h5py")
meshio = pytest.importorskip("meshio")

import gmsh_meshes as sdk  # noqa: E402

SQUARE = np.array([[0, 0], [1, 0], [1, 1], [0, 1], [0.5, 0.5]])
FAN = np.array([[0, 1, 4], [1, 2, 4], [2, 3, 4], [3, 0, 4]])


def item(values, more=""):
    values = np.asarray(values)
    shape, text = " ".join(map(str, values.shape)), " ".join(map(str, values.ravel()))
    return f'<DataItem Dimensions="{shape}" {more}>{text}</DataItem>\n'


def topology(cells=FAN, kind="Triangle", more=""):
    content = cells if isinstance(cells, str) else item(cells, 'NumberType="Int"')
    return f'<Topology TopologyType="{kind}" {more}>\n{content}</Topology>\n'


def geometry(points=SQUARE, kind="XY"):
    content = points if isinstance(points, str) else item(points)
    return f'<Geometry GeometryType="{kind}">\n{content}</Geometry>\n'


def grid(*content, more=""):
    return f"<Grid {more}>\n{''.join(content)}</Grid>\n"


def series(*steps):
    timed = [grid(f'<Time Value="{0.5 * i}"/>', step) for i, step in enumerate(steps)]
    return grid(*timed, more='GridType="Collection" CollectionType="Temporal"')


def document(*grids, entities=""):
    head = f'<?xml version="1.0"?>\n<!DOCTYPE Xdmf SYSTEM "Xdmf.dtd" [{entities}]>\n'
    return f'{head}<Xdmf Version="3.0">\n<Domain>\n{"".join(grids)}</Domain>\n</Xdmf>\n'


def tags(cells, kind, values):
    """As DOLFINx writes them."""
    shared = '<xi:include xpointer="xpointer(/Xdmf/Domain/Grid/Geometry)"/>\n'
    attribute = f'<Attribute Name="tags" Center="Cell">{item(values)}</Attribute>\n'
    return grid(shared, topology(cells, kind), attribute)


def tagged_fan():
    return document(
        grid(topology(), geometry()),
        tags([[4, 3, 2], [0, 1, 4]], "Triangle", [7, 8]),
        tags([[0, 1], [2, 1], [2, 3]], "PolyLine", [1, 2, 2]),
    )


def moving_fan():
    folded = np.vstack([SQUARE[:4], [0.5, -0.1]])
    mixed = topology(np.insert(FAN, 0, 4, axis=1).ravel(), "Mixed", 'NumberOfElements="4"')
    shared = '<xi:include xpointer="element(/1/1/1/1/2)"/>\n'
    return document(series(mixed + geometry(), shared + geometry(folded)))


def structured():
    z, y, x = np.mgrid[:2, :3, :4]
    axes = item(x + 0.1 * y**2) + item(y) + item(z)
    cells = '<Topology TopologyType="3DSMesh" Dimensions="&size;"/>\n'
    return document(grid(cells, geometry(axes, "X_Y_Z")), entities='<!ENTITY size "2 3 4">')


@pytest.fixture
def path(tmp_path):
    return tmp_path / "a.xdmf"


@pytest.fixture
def check(meshcheck, path):
    """The JSON reports of a text's steps."""

    def run(text):
        path.write_text(text)
        result = meshcheck(path, "--json", "-")
        assert result.returncode in (0, 1), result.stderr
        return json.loads(result.stdout)["meshes"]

    return run


@pytest.mark.parametrize(
    ("kinds", "storage"),
    [([2, 3, 9, 10, 16], "XML"), ([4, 5, 6, 7, 11, 12, 17], "HDF"), ([12], "Binary")],
)
def test_what_meshio_writes_has_gmshs_jacobian(meshcheck, path, kinds, storage):
    with sdk.session():
        sdk.add_perturbed_elements(kinds)
        mesh = meshio.read(sdk.save(path.with_suffix(".msh")))
        meshio.Mesh(mesh.points, mesh.cells).write(path, data_format=storage)
        sdk.assert_brackets_hold(sdk.rows_of(meshcheck(path, "--csv", "-")), shift=1)


@pytest.mark.parametrize(
    ("name", "code", "nodes"),
    [("Triangle_10", 69, 10), ("Quadrilateral_16", 70, 16), ("Tetrahedron_20", 71, 20)]
    + [("Pyramid_13", 27, 13), ("Wedge_15", 26, 15), ("Wedge_18", 32, 18), ("Hex_24", 33, 24)],
)
def test_other_types_are_vtks(meshcheck, path, name, code, nodes):
    cells = pytest.importorskip("vtk_cells")
    made = cells.make_grid([cells.Kind(code, nodes if code > 60 else 0, (3, 3, 0))])
    cells.write_xml(made, twin := path.with_suffix(".vtu"))
    rows = np.reshape([made.GetCell(0).GetPointId(i) for i in range(nodes)], (1, nodes))
    path.write_text(document(grid(topology(rows, name), geometry(cells.points_of(made), "XYZ"))))
    own, vtks = (sdk.rows_of(meshcheck(each, "--csv", "-"))[0] for each in (path, twin))
    assert own["verdict"] == "valid" and {**own, "group": ""} == {**vtks, "group": ""}


def test_tags_are_groups_and_not_more_cells(meshcheck, check, path):
    (report,) = check(tagged_fan())
    assert (report["elements"], report["boundary_elements"], report["fit"]) == (4, 3, "proved")
    rows = sdk.rows_of(meshcheck(path, "--csv", "-"))
    assert [row["group"] for row in rows.values()] == ["8", "0", "7", "0"]


def test_a_curved_cell_is_no_repeat_of_a_straight_one(check):
    points = np.vstack([SQUARE, [[0.5, 0.9], [0.75, 0.25], [0.25, 0.25]]])
    curved = tags([[0, 1, 4, 5, 6, 7]], "Tri_6", [1])
    (report,) = check(document(grid(topology(), geometry(points)), curved))
    assert (report["elements"], report["passed"]) == (5, False)


def test_each_step_of_a_moving_mesh_is_checked(meshcheck, path):
    path.write_text(moving_fan())
    result = meshcheck(path)
    assert result.returncode == 1 and "step 1 (time 0.5)\nFAILED: 1 of 2" in result.stdout


def test_a_still_mesh_is_checked_once(meshcheck, path, monkeypatch):
    monkeypatch.chdir(path.parent)
    with meshio.xdmf.TimeSeriesWriter(path) as writer:
        writer.write_points_cells(SQUARE, [("triangle", FAN)])
        for time in range(3):
            writer.write_data(time, point_data={"u": np.full(5, np.nan)})
    (report,) = json.loads(meshcheck(path, "--json", "-").stdout)["meshes"]
    assert (report["elements"], report["fit"]) == (4, "proved")


def test_pieces_are_joined(check):
    halves = [grid(topology(), geometry(SQUARE + [shift, 0])) for shift in (0, 1)]
    (report,) = check(document(grid(*halves, more='GridType="Collection"')))
    assert (report["elements"], report["fit"], report["findings"]) == (8, "proved", [])


def test_structured_grids_and_entities(check):
    (report,) = check(structured())
    assert (report["elements"], report["fit"]) == (6, "proved")


def test_slabs_references_and_raw_files(meshcheck, check, path):
    with h5py.File(path.with_suffix(".h5"), "w") as file:
        file["x"] = np.stack([np.zeros((5, 2)), SQUARE])
    # It starts like UTF-16 text.
    path.with_suffix(".bin").write_bytes(b"\xff\xfe\0" + (FAN + 1).astype(">i2").tobytes())
    raw = 'Format="Binary" NumberType="Int" Precision="2" Endian="Big" Seek="3" Dimensions="4 3"'
    cells = topology(f"<DataItem {raw}>a.bin</DataItem>", more='BaseOffset="1"')
    whole = '<DataItem Name="x" Format="HDF" Dimensions="2 5 2">a.h5:/x</DataItem>'
    reference = '<DataItem Reference="XML">/Xdmf/Domain/DataItem[@Name="x"]</DataItem>'
    slab = item([[1, 0, 0], [1, 1, 1], [1, 5, 2]]) + reference
    for points in (
        f'<DataItem ItemType="HyperSlab" Dimensions="5 2">{slab}</DataItem>',
        '<DataItem Format="HDF" Dimensions="5 2">a.h5:/x|1 0 0:1 1 1:1 5 2:2 5 2</DataItem>',
    ):
        (report,) = check(document(whole, grid(cells, geometry(points))))
        assert (report["elements"], report["fit"]) == (4, "proved")
    result = meshcheck(path.parent, "--json", "-")
    assert [each["passed"] for each in json.loads(result.stdout)["meshes"]] == [True]
    assert "a.h5" not in result.stderr and "a.bin" not in result.stderr


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (topology(np.zeros((2, 6), int)) + geometry(), "line 6: a triangle has 3 nodes, but these"),
        (topology(FAN + 1) + geometry(), "uses point 5"),
        (topology(kind="Hexahedron_64") + geometry(), "hexahedra above order 2"),
        (topology([16, 4], "Mixed") + geometry(), "polyhedra"),
        (topology([4, 0, 1], "Mixed") + geometry(), "ends within cell 0"),
        (topology([3, 5, 0, 1, 2, 3, 4], "Mixed") + geometry(), "polygon"),
        (topology(more='Order="0 2 1"') + geometry(), "Order"),
        (topology(more='NumberOfElements="5"') + geometry(), "declares 5 cells, but lists 4"),
        (topology() + geometry(np.zeros((6, 2)), "XYZ"), "not points of 3 coordinates"),
        (topology() + geometry('<DataItem ItemType="Function"/>'), "'function' are not read"),
        (topology() + geometry('<DataItem Format="HDF">b.h5:/x</DataItem>'), "b.h5, which is miss"),
        (topology() + geometry('<DataItem Reference="//Geometry/DataItem"/>'), "circle"),
        ('<xi:include xpointer="xpointer(//Grid)"/>', "holds itself"),
        ('<xi:include href="b.xdmf"/>', "'b.xdmf'"),
    ],
)
def test_what_cannot_be_checked_is_named(meshcheck, path, content, cause):
    path.write_text(document(grid(content)))
    result = meshcheck(path)
    assert result.returncode == 2 and cause in result.stderr, result.stderr


@pytest.mark.parametrize("suffix", [".msh", ".vtu", ".mesh"])
def test_conversions_keep_the_verdicts(meshcheck, path, suffix):
    path.write_text(tagged_fan().replace("0.5 0.5", "0.5 -0.1"))
    meshcheck(path, "--tagged", path.with_suffix(suffix))
    rows = sdk.rows_of(meshcheck(path.with_suffix(suffix), "--csv", "-")).values()
    assert sorted(row["verdict"] for row in rows) == ["reversed"] + ["valid"] * 3


if __name__ == "__main__":
    Path(sys.argv[1]).mkdir(exist_ok=True)
    for make in (tagged_fan, moving_fan, structured):
        Path(sys.argv[1], make.__name__.replace("_", "-") + ".xdmf").write_text(make())
