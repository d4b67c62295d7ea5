"""MSH files, against the Gmsh SDK."""

import numpy as np
import pytest

gmsh = pytest.importorskip("gmsh")

import gmsh_meshes as sdk  # noqa: E402

# Every type for which the SDK has a basis.
KINDS = {
    2: [2, 3, 9, 10, 16, *range(20, 26), *range(36, 62)],
    3: [*range(4, 8), *range(11, 15), 17, 18, 19, *range(29, 34), *range(71, 76), *range(79, 84)],
}
KINDS[3] += [*range(90, 125), 137]
# From order 5. The SDK takes seconds to set up each of the highest.
HIGH_3D = {*range(71, 76), *range(79, 84), *range(94, 99), *range(101, 111), *range(113, 118)}
HIGH_3D |= {*range(120, 125)}
# Incomplete hexahedra from order 4. The SDK meshes them, but crashes if handed one.
MESHED_ONLY = range(100, 106)

VARIANTS = {
    "2.2": {"version": 2.2},
    "2.2 binary": {"version": 2.2, "Binary": 1},
    "2.2 parametric": {"version": 2.2, "SaveParametric": 1},
    "2.2 binary parametric": {"version": 2.2, "Binary": 1, "SaveParametric": 1},
    "4.0": {"version": 4.0},
    "4.0 parametric": {"version": 4.0, "SaveParametric": 1},
    "4.1": {},
    "4.1 binary": {"Binary": 1},
    "4.1 binary parametric": {"Binary": 1, "SaveParametric": 1},
    "4.1 everything": {"SaveAll": 1},
}


@pytest.fixture(autouse=True)
def session():
    with sdk.session():
        yield


@pytest.fixture
def check(meshcheck):
    return lambda *args: sdk.rows_of(meshcheck(*args, "--csv", "-"))


def summary(rows):
    """What does not depend on the elements' tags, nor on the 16 digits of ASCII."""
    return sorted((r["shape"], r["group"], round(float(r["min_upper"]), 4)) for r in rows.values())


@pytest.mark.parametrize(
    ("kinds", "noise"),
    [
        pytest.param(KINDS[2], 1e-6, id="2D"),
        pytest.param(sorted(set(KINDS[3]) - HIGH_3D), 1e-9, id="3D to order 4"),
        # At order 9, the SDK's own det J is off by up to 3e-5.
        pytest.param(sorted(HIGH_3D), 1e-4, id="3D from order 5", marks=pytest.mark.slow),
    ],
)
def test_brackets_hold_on_every_element_type(check, tmp_path, kinds, noise):
    sdk.add_perturbed_elements([kind for kind in kinds if kind not in MESHED_ONLY])
    sdk.assert_brackets_hold(check(sdk.save(tmp_path / "a.msh", Binary=1)), noise)


@pytest.mark.parametrize(
    "order", [4, *(pytest.param(order, marks=pytest.mark.slow) for order in range(5, 10))]
)
def test_brackets_hold_on_incomplete_hexahedra(check, tmp_path, order):
    gmsh.model.occ.addBox(0, 0, 0, 1, 1, 1)
    gmsh.model.occ.synchronize()
    gmsh.model.mesh.setTransfiniteAutomatic()
    for _, curve in gmsh.model.getEntities(1):
        gmsh.model.mesh.setTransfiniteCurve(curve, 2)
    gmsh.option.setNumber("Mesh.SecondOrderIncomplete", 1)
    gmsh.model.mesh.generate(3)
    gmsh.model.mesh.setOrder(order)
    assert list(gmsh.model.mesh.getElementTypes(3)) == [MESHED_ONLY[order - 4]]
    tags, points, _ = gmsh.model.mesh.getNodes()
    points += np.random.default_rng(3).uniform(-0.1, 0.1, len(points)) / 2**order
    for tag, point in zip(tags, np.reshape(points, (-1, 3))):
        gmsh.model.mesh.setNode(tag, point, [])
    sdk.assert_brackets_hold(check(sdk.save(tmp_path / "a.msh", Binary=1)), 1e-6)


@pytest.mark.parametrize("partitions", [0, 3])
@pytest.mark.parametrize("variant", VARIANTS)
def test_every_variant_gives_the_same_result(check, tmp_path, variant, partitions):
    sdk.mesh_sector()
    plain = check(sdk.save(tmp_path / "plain.msh"))
    if partitions:
        gmsh.option.setNumber("Mesh.PartitionCreateGhostCells", 1)
        gmsh.model.mesh.partition(partitions)
    else:
        sdk.assert_brackets_hold(plain)
    assert summary(check(sdk.save(tmp_path / "a.msh", **VARIANTS[variant]))) == summary(plain)


@pytest.mark.parametrize("binary_file", [0, 1])
def test_split_files_hold_each_element_once(check, tmp_path, binary_file):
    sdk.mesh_sector()
    tags = sorted(sdk.top_elements())
    gmsh.option.setNumber("Mesh.PartitionCreateGhostCells", 1)
    gmsh.model.mesh.partition(3)
    sdk.save(tmp_path / "a.msh", PartitionSplitMeshFiles=1, Binary=binary_file)
    assert sorted(tag for k in (1, 2, 3) for tag in check(tmp_path / f"a_{k}.msh")) == tags


@pytest.mark.parametrize("version", ["2.2", "4.0", "4.1"])
def test_binary_files_from_meshio(check, tmp_path, version):
    meshio = pytest.importorskip("meshio")
    points = np.array([[0, 0, 0], [2, 0, 0], [2, 3, 0], [0, 3, 0]], float)
    mesh = meshio.Mesh(points, [("quad", np.array([[0, 1, 2, 3]], np.int32))])
    meshio.gmsh.write(tmp_path / "a.msh", mesh, fmt_version=version, binary=True)
    (row,) = check(tmp_path / "a.msh").values()
    assert float(row["min_lower"]) == pytest.approx(6)


def periodic_nodes():
    entities = gmsh.model.getEntities(1)
    links = (gmsh.model.mesh.getPeriodicNodes(*entity) for entity in entities)
    return sorted(pair for _, nodes, sources, _ in links for pair in zip(nodes, sources))


@pytest.mark.parametrize("variant", ["2.2", "2.2 binary", "4.0", "4.1", "4.1 binary"])
@pytest.mark.parametrize("least_ratio", [0, 0.6])
def test_a_tagged_mesh_keeps_the_model(check, tmp_path, variant, least_ratio):
    sdk.mesh_sector()
    gmsh.model.removePhysicalGroups(gmsh.model.getPhysicalGroups(3)[1:])  # no copies in 2.2
    path, periodic = sdk.save(tmp_path / "a.msh", **VARIANTS[variant]), periodic_nodes()
    rows = check(path, "--min-ratio", least_ratio, "--tagged", tmp_path / "tagged.msh")
    sdk.reopen(path)
    groups, entities = sdk.groups(), gmsh.model.getEntities()
    periodic = periodic_nodes() or periodic  # a file may pair the higher-order nodes too

    sdk.reopen(tmp_path / "tagged.msh")
    sdk.assert_brackets_hold(rows)
    assert set(entities) <= set(gmsh.model.getEntities())
    if least_ratio > 0 or not variant.startswith("2.2"):  # the SDK drops version 2's links
        assert periodic_nodes() == periodic != []
    ratios = sdk.views()["ratio"]
    assert sorted(ratios) == sorted(sdk.views()["verdict"]) == sorted(rows)
    failing = {tag for tag, (ratio,) in ratios.items() if ratio < least_ratio}
    assert (0 < len(failing) < len(rows)) == (least_ratio > 0)
    assert sdk.groups() == groups | ({"meshcheck failing": failing} if failing else {})


@pytest.mark.parametrize("name", ["straight-mixed-p4", "straight-bernstein-tet", "periodic"])
def test_other_formats_are_tagged_as_msh(check, test_meshes, tmp_path, name):
    rows = check(test_meshes / "mfem" / f"{name}.mesh", "--tagged", tmp_path / "tagged.msh")
    sdk.reopen(tmp_path / "tagged.msh")
    sdk.assert_brackets_hold(rows, shift=1)


def add_view(section):
    """A view of x squared, which every element of order 2 with straight sides holds exactly."""
    tags, points, _ = gmsh.model.mesh.getNodes()
    values = dict(zip(tags, np.reshape(points, (-1, 3))[:, 0] ** 2))
    if section == "NodeData":
        data = [[values[tag]] for tag in tags]
    else:
        tags = list(sdk.top_elements())
        data = [[values[node] for node in gmsh.model.mesh.getElement(tag)[1]] for tag in tags]
        data = [row[:1] for row in data] if section == "ElementData" else data
    view = gmsh.view.add("f")
    gmsh.view.addModelData(view, 0, gmsh.model.getCurrent(), section, tags, data, numComponents=1)
    return view


def mesh_straight_elements():
    """One element of order 2 of each 3D shape, at its reference place moved to x in [-1, 2]."""
    entity = gmsh.model.addDiscreteEntity(3)
    first = 1
    for tag, kind in enumerate((11, 12, 13, 14), 1):
        points = np.reshape(gmsh.model.mesh.getElementProperties(kind)[4], (-1, 3))
        points[:, 0] = 3 * (points[:, 0] - points[:, 0].min()) / np.ptp(points[:, 0]) - 1
        nodes = np.arange(first, first + len(points))
        gmsh.model.mesh.addNodes(3, entity, nodes, points.ravel())
        gmsh.model.mesh.addElementsByType(entity, kind, [tag], nodes)
        first += len(points)


@pytest.mark.parametrize("variant", ["2.2", "4.1 binary"])
@pytest.mark.parametrize("section", ["NodeData", "ElementNodeData", "ElementData"])
def test_a_view_is_bounded(meshcheck, tmp_path, variant, section):
    mesh_straight_elements()
    view = add_view(section)
    path = sdk.save(tmp_path / "a.msh", **VARIANTS[variant])
    gmsh.view.write(view, str(path), append=True)
    rows = sdk.rows_of(meshcheck("bounds", path, "--field", "f", "--tol", 1e-4, "--csv", "-"))
    assert len(rows) == 4
    least, most = (1, 1) if section == "ElementData" else (0, 4)  # no node is at x = 0
    for row in rows.values():
        assert float(row["min_lower"]) == pytest.approx(least, abs=1e-3)
        assert float(row["max_upper"]) == pytest.approx(most, abs=1e-3)


@pytest.mark.parametrize("version", [2.2, 4.1])
@pytest.mark.parametrize("packed", [0, 1])
def test_a_view_may_list_nodes_that_were_not_saved(meshcheck, tmp_path, version, packed):
    sdk.mesh_sector()  # the centres of its arcs are in no physical group
    view = add_view("NodeData")
    gmsh.option.setNumber("PostProcessing.Binary", packed)
    path = sdk.save(tmp_path / "a.msh", version, Binary=packed)
    gmsh.view.write(view, str(path))
    rows = sdk.rows_of(meshcheck("bounds", path, "--csv", "-"))
    assert len(rows) == 18
    for row in rows.values():
        assert float(row["max_upper"]) == pytest.approx(float(row["max_x"]) ** 2, abs=0.05)


def test_the_sdk_reads_a_limited_view(meshcheck, tmp_path):
    mesh_straight_elements()
    gmsh.view.write(add_view("NodeData"), str(tmp_path / "a.msh"))
    within = ("--field", "f", "--within", 0.1, 4)
    result = meshcheck("limit", tmp_path / "a.msh", *within, "-o", tmp_path / "limited.msh")
    assert result.returncode == 0, result.stderr
    assert meshcheck("bounds", tmp_path / "limited.msh", *within).returncode == 0
    sdk.reopen(tmp_path / "limited.msh")
    values = sdk.views()["f"]
    assert [len(values[tag]) for tag in (1, 2, 3, 4)] == [10, 27, 18, 14]
    assert all(0.1 <= value <= 4 for row in values.values() for value in row)
