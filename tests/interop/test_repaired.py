"""Each format's own library reads what `repair` and `optimize` write, and finds it valid."""

import json

import numpy as np
import pytest

GRID = [(u, v) for u in np.linspace(0, 1, 9) for v in np.linspace(0, 1, 9)]


@pytest.fixture(params=["repair", "optimize"])
def adjusted(request, meshcheck, folded_as, tmp_path):
    """Gives the folded mesh in a format, and what the command makes of it."""

    def make(suffix):
        source = folded_as(suffix)
        done = meshcheck(request.param, source, "-o", output := tmp_path / f"out{suffix}")
        assert done.returncode == 0, done.stdout + done.stderr
        return str(source), str(output)

    return make


def test_gmsh_finds_the_same_elements_groups_and_boundary(adjusted):
    gmsh = pytest.importorskip("gmsh")

    def load(path):
        gmsh.initialize(readConfigFiles=False)
        gmsh.option.setNumber("General.Terminal", 0)
        gmsh.open(path)
        mesh = gmsh.model.mesh
        elements = [[list(part) for part in parts] for parts in mesh.getElements()[1:]]
        groups = [
            (*group, gmsh.model.getPhysicalName(*group)) for group in gmsh.model.getPhysicalGroups()
        ]
        wall = [list(mesh.getNode(tag)[0]) for tag in mesh.getElementsByType(8)[1]]
        points = [c for u, v in GRID for c in (2 * u - 1, 2 * v - 1, 0)]
        j = np.reshape(mesh.getJacobians(10, points)[0], (-1, 3, 3))
        gmsh.finalize()
        return (elements, groups, wall), np.linalg.det(j[:, :2, :2]).min()

    (kept_before, least_before), (kept_after, least_after) = map(load, adjusted(".msh"))
    assert kept_after == kept_before
    assert least_before < 0 < least_after


def test_vtk_finds_every_cell_valid(adjusted):
    vtk = pytest.importorskip("vtk")

    def least_det(path):
        reader = vtk.vtkXMLUnstructuredGridReader()
        reader.SetFileName(path)
        reader.Update()
        grid, dets = reader.GetOutput(), []
        for cell in map(grid.GetCell, range(grid.GetNumberOfCells())):
            if cell.GetCellDimension() < 2:
                continue
            nodes = np.array([cell.GetPoints().GetPoint(i)[:2] for i in range(9)])

            def at(u, v, cell=cell, nodes=nodes):
                weights = [0.0] * 9
                cell.InterpolateFunctions((u, v, 0), weights)
                return weights @ nodes

            # Central differences are exact for quadratics.
            for u, v in GRID[::4]:
                dets.append(
                    np.linalg.det(
                        [at(u + 0.1, v) - at(u - 0.1, v), at(u, v + 0.1) - at(u, v - 0.1)]
                    )
                )
        return min(dets)

    before, after = map(least_det, adjusted(".vtu"))
    assert before < 0 < after


def test_mfem_finds_every_element_valid_and_the_area_kept(adjusted):
    mfem = pytest.importorskip("mfem.ser", reason="needs PyMFEM")

    def load(path):
        mesh, point, dets = mfem.Mesh(path, 1, 0, False), mfem.IntegrationPoint(), []
        for element in range(mesh.GetNE()):
            transformation = mesh.GetElementTransformation(element)
            for u, v in GRID:
                point.Set2(u, v)
                transformation.SetIntPoint(point)
                dets.append(transformation.Jacobian().Det())
        return min(dets), sum(map(mesh.GetElementVolume, range(mesh.GetNE())))

    (least_before, area_before), (least_after, area_after) = map(load, adjusted(".mesh"))
    assert least_before < 0 < least_after
    assert area_after == pytest.approx(area_before, rel=1e-12)


@pytest.mark.parametrize("command", [["repair"], ["optimize", "--slide", "--iterations", 10]])
def test_sliding_keeps_the_volume_and_centre_of_each_material(meshcheck, tmp_path, command):
    gmsh = pytest.importorskip("gmsh")
    source, output = str(tmp_path / "in.msh"), str(tmp_path / "out.msh")

    def moments(path):
        """For each group, the integrals of 1, x, y and z. Also the least det J."""
        gmsh.clear()
        gmsh.open(path)
        points, weights = gmsh.model.mesh.getIntegrationPoints(11, "Gauss6")
        found, least = [], np.inf
        for _, volume in gmsh.model.getEntities(3):
            _, dets, at = gmsh.model.mesh.getJacobians(11, points, volume)
            masses = (np.reshape(dets, (-1, len(weights))) * weights).ravel()
            found += [masses.sum(), *(masses @ np.reshape(at, (-1, 3)))]
            least = min(least, *dets)
        return found, least

    gmsh.initialize(readConfigFiles=False)
    try:
        gmsh.option.setNumber("General.Terminal", 0)
        occ = gmsh.model.occ
        box, ball = occ.addBox(0, 0, 0, 1, 1, 1), occ.addSphere(0.5, 0.5, 0, 0.45)
        inside, _ = occ.intersect([(3, ball)], [(3, box)], removeTool=False)
        occ.fragment([(3, box)], inside)
        occ.synchronize()
        for _, volume in gmsh.model.getEntities(3):
            gmsh.model.addPhysicalGroup(3, [volume])
        gmsh.option.setNumber("Mesh.CharacteristicLengthMin", 0.5)
        gmsh.option.setNumber("Mesh.CharacteristicLengthMax", 0.5)
        gmsh.model.mesh.generate(3)
        gmsh.model.mesh.setOrder(2)
        gmsh.write(source)

        done = meshcheck(command[0], source, "-o", output, "--min-ratio", 0.25, *command[1:])
        assert "Moved" in done.stdout, done.stdout + done.stderr
        (before, _), (after, least) = moments(source), moments(output)
    finally:
        gmsh.finalize()
    assert len(before) == 8
    assert after == pytest.approx(before, abs=1e-13)
    assert least > 0


def test_groups_pairs_and_fields_follow_a_split(meshcheck, tmp_path):
    """A thin bent rod between two periodic ends, with the fields x + 2z and 7."""
    gmsh = pytest.importorskip("gmsh")
    source, output = str(tmp_path / "in.msh"), str(tmp_path / "out.msh")
    gmsh.initialize(readConfigFiles=False)
    try:
        gmsh.option.setNumber("General.Terminal", 0)
        model, mesh = gmsh.model, gmsh.model.mesh
        model.occ.addTorus(0, 0, 0, 1.5, 0.3, angle=np.pi)
        model.occ.synchronize()
        mesh.setPeriodic(2, [3], [2], [-1, 0, 0, 0, 0, -1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1])
        for dim, tags, name in [(3, [1], "rod"), (2, [1], "wall"), (2, [2, 3], "ends")]:
            model.setPhysicalName(dim, model.addPhysicalGroup(dim, tags), name)
        gmsh.option.setNumber("Mesh.CharacteristicLengthMax", 0.5)
        mesh.generate(3)
        mesh.setOrder(2)
        gmsh.write(source)
        nodes, points, _ = mesh.getNodes()
        cells = mesh.getElementsByType(11)[0]
        gmsh.option.setNumber("PostProcessing.SaveMesh", 0)
        for kind, tags, values in [
            ("NodeData", nodes, points[0::3] + 2 * points[2::3]),
            ("ElementData", cells, np.full(len(cells), 7.0)),
        ]:
            view = gmsh.view.add(kind)
            gmsh.view.addModelData(view, 0, model.getCurrent(), kind, tags, values[:, None])
            gmsh.view.write(view, source, append=True)

        def load(path):
            gmsh.clear()
            gmsh.open(path)
            names = [model.getPhysicalName(*group) for group in model.getPhysicalGroups()]
            faces = [list(part) for part in mesh.getElementsByType(9)]
            return names, faces, sorted(zip(*mesh.getPeriodicNodes(2, 3)[1:3], strict=True))

        before = load(source)
        assert " --thorough`" in meshcheck(source).stdout
        done = meshcheck("repair", source, "-o", output, "--thorough", "--json", "-")
        report = json.loads(done.stdout)
        assert report["passed"] and report["elements_added"] > 0 and report["lost"] == []
        assert load(output) == before
        assert before[2]

        cells = mesh.getElementsByType(11)[0]
        by_node, by_cell = (gmsh.view.getModelData(view, 0)[1:3] for view in gmsh.view.getTags())
        errors = [
            abs(value[0] - mesh.getNode(node)[0] @ [1, 0, 2])
            for node, value in zip(*by_node, strict=True)
        ]
        assert len(errors) == len(mesh.getNodes()[0])
        assert sum(error > 1e-12 for error in errors) <= report["nodes_moved"]
        assert max(errors) <= 5**0.5 * report["largest_move"] + 1e-12
        constants = dict(zip(*by_cell, strict=True))
        assert {constants[cell][0] for cell in cells} == {7}
    finally:
        gmsh.finalize()
