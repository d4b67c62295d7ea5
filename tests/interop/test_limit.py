"""Each format's own library writes a field on curved elements, and reads back the limited one."""

import csv
import io
from typing import NamedTuple

import numpy as np
import pytest
from numpy.polynomial import legendre

WITHIN = ("--within", 0, 1)


class Element(NamedTuple):
    """A field on one element, as the library sees it."""

    nodal: np.ndarray
    samples: np.ndarray  # at the points of gauss_rule()
    measure: np.ndarray  # their weights times det J

    @property
    def mean(self):
        return np.average(self.samples, weights=self.measure)


def gauss_rule(shape, n=7):
    """Points and weights on the unit reference cell."""
    x, weights = legendre.leggauss(n)
    flat = shape in ("Triangle", "Quadrilateral")
    axes = [((x + 1) / 2, weights)] * 2 + [([0.0], [1.0]) if flat else ((x + 1) / 2, weights)]
    u, v, w = (grid.ravel() for grid in np.meshgrid(*(axis[0] for axis in axes)))
    weights = np.prod(np.meshgrid(*(axis[1] for axis in axes)), axis=0).ravel()
    width = 1 - w if shape in ("Tetrahedron", "Pyramid") else 1
    length = width * (1 - v if shape in ("Triangle", "Prism", "Tetrahedron") else 1)
    return np.transpose([u * length, v * width, w]), weights * length * width


def overshooting(count, size):
    """[element][node]: in turn well inside [0, 1], and passing both ends of it."""
    random = np.random.default_rng(4)
    wave = np.resize([0.52, -0.52, 0.1, -0.1], size)
    return [0.5 + (1 if e % 2 else 0.01) * random.permutation(wave) for e in range(count)]


def limit(meshcheck, given, output, limited):
    """Limits a field. Returns the run, and which elements `bounds` had found inside."""
    gate = meshcheck("bounds", *given, *WITHIN, "--csv", "-")
    assert gate.returncode == 1, gate.stderr
    inside = [row["verdict"] == "inside" for row in csv.DictReader(io.StringIO(gate.stdout))]
    run = meshcheck("limit", *given, *WITHIN, "-o", output)
    assert run.returncode == 0, run.stdout + run.stderr
    assert meshcheck("bounds", *limited, *WITHIN).returncode == 0
    return run, inside


def assert_limited(before, after, inside, noise=1e-13):
    assert any(inside)
    for old, new, untouched in zip(before, after, inside, strict=True):
        assert new.measure == pytest.approx(old.measure, rel=1e-9)
        assert new.mean == pytest.approx(old.mean, abs=noise)
        assert new.samples.min() >= 0 and new.samples.max() <= 1
        assert (np.sort(new.nodal).tobytes() == np.sort(old.nodal).tobytes()) == untouched
        alpha = np.ptp(new.samples) / np.ptp(old.samples)
        assert new.samples - new.mean == pytest.approx(alpha * (old.samples - old.mean), abs=1e-9)


@pytest.fixture
def sdk():
    pytest.importorskip("gmsh")
    import gmsh_meshes

    with gmsh_meshes.session():
        yield gmsh_meshes


def gmsh_elements(sdk, path):
    sdk.reopen(path)
    mesh, view = sdk.gmsh.model.mesh, sdk.views()["f"]
    by_node = sdk.gmsh.view.getModelData(sdk.gmsh.view.getTags()[0], 0)[0] == "NodeData"
    elements = []
    for tag, shape in sorted(sdk.top_elements().items()):
        kind, nodes = mesh.getElement(tag)[:2]
        nodal = np.ravel([view[node] for node in nodes] if by_node else view[tag])
        points, weights = gauss_rule(shape)
        basis = mesh.getBasisFunctions(kind, sdk.to_gmsh(shape, points).ravel(), "Lagrange")[1]
        samples = np.reshape(basis, (len(points), -1)) @ nodal
        elements.append(Element(nodal, samples, weights * sdk.evaluate(tag, shape, points)[0]))
    return elements


@pytest.mark.parametrize("kinds", [(21, 36), (9, 16), (11, 12, 13, 14)])
@pytest.mark.parametrize(("section", "packed"), [("NodeData", 0), ("ElementNodeData", 1)])
def test_gmsh(meshcheck, tmp_path, sdk, kinds, section, packed):
    gmsh = sdk.gmsh
    sdk.add_perturbed_elements(kinds)
    tags = sorted(sdk.top_elements())
    nodes = [gmsh.model.mesh.getElement(tag)[1] for tag in tags]
    data = [overshooting(2, len(own))[e % 2].tolist() for e, own in enumerate(nodes)]
    if section == "NodeData":
        tags, data = np.concatenate(nodes), np.concatenate(data)[:, None].tolist()
    view = gmsh.view.add("f")
    gmsh.view.addModelData(view, 0, gmsh.model.getCurrent(), section, tags, data, numComponents=1)
    gmsh.option.setNumber("Mesh.Binary", packed)
    gmsh.option.setNumber("PostProcessing.Binary", packed)
    source, output = tmp_path / "in.msh", tmp_path / "out.msh"
    gmsh.view.write(view, str(source))

    _, inside = limit(meshcheck, [source, "--field", "f"], output, [output, "--field", "f"])
    assert_limited(gmsh_elements(sdk, source), gmsh_elements(sdk, output), inside)


@pytest.fixture
def vtk():
    pytest.importorskip("vtkmodules")
    import vtk_cells

    return vtk_cells


def vtk_elements(vtk, path):
    shapes = {69: "Triangle", 70: "Quadrilateral", 77: "Quadrilateral", 24: "Tetrahedron"}
    grid = vtk.read(path)
    values = vtk.vtk_to_numpy(grid.GetPointData().GetArray("f")).astype(float)
    elements = []
    for index in range(grid.GetNumberOfCells()):
        cell = vtk.CellMap(grid, index)
        points, weights = gauss_rule(shapes.get(cell.code, "Hexahedron"), 5)
        samples = np.array([cell.functions(at) for at in points]) @ values[cell.ids]
        elements.append(Element(values[cell.ids], samples, weights * [*map(cell.det, points)]))
    return elements


@pytest.mark.parametrize(
    ("suffix", "precision", "kinds"),
    [
        (".vtu", np.float64, [(69, 10), (70, 16, (3, 3, 0)), (77, 16, (3, 3, 0))]),
        (".vtu", np.float32, [(24,), (72, 27, (2, 2, 2))]),
        (".vtk", np.float64, [(69, 6), (70, 9, (2, 2, 0))]),
    ],
)
def test_vtk(meshcheck, tmp_path, vtk, suffix, precision, kinds):
    grid = vtk.make_grid([vtk.Kind(*kind) for kind in kinds for _ in range(2)], noise=0.1)
    values = np.zeros(grid.GetNumberOfPoints(), precision)
    for index in range(grid.GetNumberOfCells()):
        ids = vtk.CellMap(grid, index).ids
        values[ids] = overshooting(2, len(ids))[index % 2]
    grid.GetPointData().AddArray(vtk.named(values, "f"))
    source, output = tmp_path / f"in{suffix}", tmp_path / f"out{suffix}"
    (vtk.write_xml if suffix == ".vtu" else vtk.write_legacy)(grid, source)

    _, inside = limit(meshcheck, [source, "--field", "f"], output, [output, "--field", "f"])
    # VTK's det J comes from differences here.
    assert_limited(vtk_elements(vtk, source), vtk_elements(vtk, output), inside, noise=1e-9)

    offenders = tmp_path / "offenders.vtu"
    assert meshcheck("bounds", source, "--field", "f", *WITHIN, "--vtu", offenders).returncode == 1
    exported = vtk.vtk_to_numpy(vtk.read(offenders).GetCellData().GetArray("element"))
    assert sorted(exported) == [e for e, passed in enumerate(inside) if not passed]


def test_vtk_cells_that_shared_points_get_their_own(meshcheck, tmp_path, vtk):
    grid = vtk.make_grid([vtk.Kind(69, 6)])
    first = vtk.CellMap(grid, 0).ids
    mirrored = [
        grid.GetPoints().InsertNextPoint(x, -y, 0) for x, y, _ in vtk.CellMap(grid, 0).points
    ]
    second = [first[0], mirrored[2], first[1], mirrored[5], mirrored[4], first[3]]
    grid.InsertNextCell(69, 6, second)
    values = np.full(12, 0.5)
    values[first[2]], values[mirrored[2]] = 1.2, 0.6
    grid.GetCellData().Initialize()
    grid.GetPointData().Initialize()
    grid.GetPointData().AddArray(vtk.named(values, "f"))
    source, output = vtk.write_xml(grid, tmp_path / "in.vtu"), tmp_path / "out.vtu"

    run, inside = limit(meshcheck, [source], output, [output])
    assert "discontinuous" in run.stdout
    assert_limited(vtk_elements(vtk, source), vtk_elements(vtk, output), inside, noise=1e-9)


def mfem_elements(make, mesh, path):
    shapes = {2: "Triangle", 3: "Quadrilateral", 4: "Tetrahedron", 5: "Hexahedron", 6: "Prism"}
    field = make.mfem.GridFunction(mesh, str(path))
    elements = []
    for e in range(mesh.GetNE()):
        points, weights = gauss_rule(shapes[mesh.GetElementGeometry(e)], 6)
        samples = [field.GetValue(e, make.reference_point(at)) for at in points]
        nodal = field.GetDataArray()[list(field.FESpace().GetElementDofs(e))]
        dets = [make.evaluate(mesh, e, at)[1] for at in points]
        elements.append(Element(nodal, np.array(samples), weights * dets))
    return elements


@pytest.mark.parametrize(
    "collection", ["H1_{d}D_P3", "H1Pos_{d}D_P2", "L2_{d}D_P2", "L2_T1_{d}D_P3", "L2_T2_{d}D_P2"]
)
@pytest.mark.parametrize("kind", ["tri", "quad", "tet", "hex", "wedge"])
def test_mfem(meshcheck, tmp_path, kind, collection):
    pytest.importorskip("mfem.ser", reason="PyMFEM is not installed; ./dev interop has it")
    import mfem_meshes as make

    mesh = make.curve(
        make.shuffled(kind, tmp_path, 3 if kind == "quad" else 2), "H1_{d}D_P2", noise=0.02
    )
    path, source, output = (
        make.save(mesh, tmp_path / "m.mesh"),
        tmp_path / "a.gf",
        tmp_path / "b.gf",
    )
    field = make.space(mesh, collection)
    values = field.GetDataArray()
    values[:] = np.random.default_rng(5).uniform(0.48, 0.52, len(values))
    for e, peak in ((0, 1.1), (1, -0.1)):
        values[field.FESpace().GetElementDofs(e)[0]] = peak
    field.Save(str(source), 17)

    run, inside = limit(meshcheck, [path, "--field", source], output, [path, "--field", output])
    assert ("discontinuous" in run.stdout) == collection.startswith("H1")
    assert_limited(mfem_elements(make, mesh, source), mfem_elements(make, mesh, output), inside)
