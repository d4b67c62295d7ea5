"""The Python module on the objects of Gmsh, meshio and VTK."""

import gzip

import numpy as np
import pytest

mc = pytest.importorskip("meshcheck", reason="configure with -DMESHCHECK_BUILD_PYTHON=ON")

SHAPES = ["triangle", "quadrilateral", "tetrahedron", "hexahedron", "prism", "pyramid"]


@pytest.fixture
def gmsh():
    try:
        module = pytest.importorskip("gmsh")
    except OSError as error:  # PyPI's Gmsh links libraries that it does not bring
        pytest.skip(str(error))
    module.initialize()
    module.option.setNumber("General.Verbosity", 1)
    yield module
    module.finalize()


def curved_element(gmsh, family, order, incomplete=False):
    """Adds the reference element under a map that it holds, and gives its points."""
    kind = gmsh.model.mesh.getElementType(family, order, incomplete)
    _, dimension, _, count, places, *_ = gmsh.model.mesh.getElementProperties(kind)
    points = np.pad(np.reshape(places, (count, dimension)), ((0, 0), (0, 3 - dimension)))
    points[:, 0] += 0.1 * points[:, 0] ** 2
    entity = gmsh.model.addDiscreteEntity(dimension)
    gmsh.model.mesh.addNodes(dimension, entity, range(1, count + 1), points.ravel())
    gmsh.model.mesh.addElementsByType(entity, kind, [1], range(1, count + 1))
    return points


@pytest.mark.parametrize(("order", "incomplete"), [(1, False), (2, False), (2, True), (3, False)])
@pytest.mark.parametrize("shape", SHAPES)
def test_every_source_has_its_node_order(gmsh, tmp_path, shape, order, incomplete):
    meshio = pytest.importorskip("meshio")
    if (shape, order) == ("prism", 3):
        pytest.skip("Gmsh does not tell where the nodes of this element lie")
    points = curved_element(gmsh, shape.replace("rilateral", "rangle"), order, incomplete)
    # det J is 1 + 0.2 u, unless the element is linear.
    least_u = 0 if shape in ("triangle", "tetrahedron", "prism") else -1
    ratio = pytest.approx((1 + 0.2 * least_u) / 1.2, abs=3e-3)
    report = mc.check(gmsh.model)
    assert report and (order == 1 or report.ratios[0] == ratio)
    ratio = pytest.approx(report.ratios[0], abs=3e-3)
    assert mc.check_arrays(points, [range(len(points))], shape, order).ratios[0] == ratio

    if shape != "pyramid" or order == 1:  # VTK's other pyramids are other elements
        mc.check(gmsh.model, tagged=tmp_path / "a.vtu")
        grid = read_grid(tmp_path / "a.vtu")
        assert mc.check(grid).ratios[0] == ratio
        cell = grid.GetCell(0).GetPoints()
        listed = [cell.GetPoint(i) for i in range(len(points))]
        assert mc.check_arrays(listed, [range(len(points))], shape, order, "vtk").ratios[0] == ratio
    gmsh.write(str(tmp_path / "a.msh"))
    try:
        mesh = meshio.read(tmp_path / "a.msh", "gmsh")
    except KeyError:  # meshio lacks this type
        assert shape in ("prism", "pyramid") and order > 1
    else:
        assert mc.check(mesh).ratios[0] == ratio


def read_grid(path):
    reader = pytest.importorskip("vtkmodules.vtkIOXML").vtkXMLUnstructuredGridReader()
    reader.SetFileName(str(path))
    reader.Update()
    return reader.GetOutput()


@pytest.mark.parametrize("name", ["folded.vtu", "rational.vtu", "ghost.0.vtu", "mfem.vtu"])
def test_a_grid_is_checked_as_its_file(test_meshes, name):
    path = test_meshes / "vtk" / name
    report, expected = mc.check(read_grid(path)), mc.check(path)
    assert report.ratios.tolist() == expected.ratios.tolist()
    assert (report.ids.tolist(), report.fit) == (expected.ids.tolist(), expected.fit)


def test_a_damaged_grid_raises(test_meshes):
    grid = read_grid(test_meshes / "vtk/folded.vtu")
    grid.GetCells().GetConnectivityArray().SetTuple1(1, 10**6)
    with pytest.raises(mc.MeshError, match="connectivity: cell 0 uses point 1000000"):
        mc.check(grid)
    offsets = grid.GetCells().GetOffsetsArray()
    offsets.SetTuple1(offsets.GetNumberOfTuples() - 1, 10**6)
    with pytest.raises(mc.MeshError, match="do not agree"):
        mc.check(grid)


def test_pyvistas_other_grids_are_spelled_out():
    pyvista = pytest.importorskip("pyvista")
    assert mc.check(pyvista.ImageData(dimensions=(3, 4, 5))).counts["valid"] == 24
    assert mc.check(sphere := pyvista.Sphere()).counts["valid"] == sphere.n_cells
    with pytest.raises(mc.MeshError, match="no 2D or 3D"):
        mc.check(pyvista.UnstructuredGrid())


def test_meshio_keeps_groups_and_refuses_polygons(test_meshes):
    meshio = pytest.importorskip("meshio")
    path = test_meshes / "repair/folded-layers.msh"
    mesh = meshio.read(path, "gmsh")
    report = mc.check(mesh)
    assert report.json["groups"] == mc.check(path).json["groups"]
    before = sum(len(block.data) for block in mesh.cells if block.type == "line3")
    assert report.ids.tolist() == list(range(before, before + 72))
    with pytest.raises(mc.MeshError, match="polygon"):
        mc.check(meshio.Mesh(mesh.points, [("polygon", np.array([[0, 1, 2, 3, 4]]))]))


def folded_plate(gmsh):
    """A plate with a hole, whose first element has a middle node far out of place."""
    model = gmsh.model
    model.add("plate")
    model.occ.cut(
        [(2, model.occ.addRectangle(0, 0, 0, 1, 1))],
        [(2, model.occ.addDisk(0.5, 0.5, 0, 0.2, 0.2))],
    )
    model.occ.synchronize()
    model.setPhysicalName(2, model.addPhysicalGroup(2, [1]), "steel")
    model.mesh.generate(2)
    model.mesh.setOrder(2)
    inner = set(model.mesh.getNodes(2, 1)[0])
    row = next(
        own for own in model.mesh.getElementsByType(9)[1].reshape(-1, 6) if inner >= set(own)
    )
    model.mesh.setNode(int(row[3]), model.mesh.getNode(int(row[2]))[0], [0, 0])
    return int(row[3])


def test_a_model_is_mended_in_place(gmsh):
    node, model = folded_plate(gmsh), gmsh.model
    model.add("another")
    model.setCurrent("plate")
    models, tags = model.list(), model.mesh.getNodes()[0].tolist()
    before = mc.check(model)
    assert not before and "steel" in str(before)

    result = mc.repair(model)
    assert result and "meshcheck-" not in str(result) + str(result.json)
    assert mc.check(model, min_ratio=0.09).ids.tolist() == before.ids.tolist()
    assert mc.check(model, min_ratio=0.09, strict=True)
    assert (model.list(), model.getCurrent()) == (models, "plate")
    assert model.mesh.getNodes()[0].tolist() == tags
    assert list(model.getPhysicalGroupsForEntity(2, 1)) == [1]
    point, parameters, *_ = model.mesh.getNode(node)
    assert model.getValue(2, 1, parameters) == pytest.approx(point)
    assert gmsh.option.getNumber("Mesh.Binary") == gmsh.option.getNumber("Mesh.SaveAll") == 0
    assert "<canvas" in before.html()


def test_with_an_output_the_model_is_left_alone(gmsh, tmp_path):
    folded_plate(gmsh)
    assert mc.repair(gmsh.model, tmp_path / "mended.msh") and mc.check(tmp_path / "mended.msh")
    assert not mc.check(gmsh.model)


@pytest.mark.parametrize("name", ["gmsh/clockwise.msh", "repair/ring.msh.gz"])
def test_new_and_renumbered_elements_reach_the_model(gmsh, test_meshes, tmp_path, name):
    path = tmp_path / "given.msh"
    content = (test_meshes / name).read_bytes()
    path.write_bytes(gzip.decompress(content) if name.endswith(".gz") else content)
    gmsh.open(str(path))
    on_curves = set(gmsh.model.mesh.getNodes(1)[0])
    result = mc.repair(gmsh.model, thorough=True)
    assert set(gmsh.model.mesh.getNodes(1)[0]) >= on_curves
    assert result.json["renumbered"] + result.json["elements_added"] > 0
    report = mc.check(gmsh.model)
    assert report and (report.counts, report.fit) == (result.counts, result.fit)


def test_a_model_without_a_mesh_raises(gmsh):
    with pytest.raises(mc.MeshError, match="generate"):
        mc.check(gmsh.model)
