"""CGNS, in ADF and HDF5, against Gmsh's Jacobians and meshes whose faults are known."""

import json
from functools import partial

import numpy as np
import pytest

gmsh = pytest.importorskip("gmsh")
h5py = pytest.importorskip("h5py")

import cgns_files as cg  # noqa: E402
import gmsh_meshes as sdk  # noqa: E402
from cgns_files import Node  # noqa: E402

WRITERS = {
    "adf": cg.write_adf,
    "old-adf": partial(cg.write_adf, version="A", order=">", split=True),
    "hdf5": cg.write_hdf5,
    "deflated": partial(cg.write_hdf5, compression="gzip"),
}
PLANAR = [2, 3, 9, 10, 16, 21, 36, 20, 39, 23, 37, 22, 40]
SOLID = [4, 5, 6, 7, 11, 12, 13, 14, 17, 18, 19, 29, 92, 90, 118, 137, 99, 111]
SOLID += [30, 93, 91, 119, 32, 112]


@pytest.fixture
def path(tmp_path):
    return tmp_path / "a.cgns"


@pytest.fixture
def check(meshcheck, path):
    """The JSON report of a tree."""

    def run(root, write=cg.write_adf):
        result = meshcheck(write(root, path), "--json", "-")
        assert result.returncode in (0, 1), result.stderr
        return json.loads(result.stdout)["meshes"][0]

    return run


def findings(report):
    return {each["kind"]: each["count"] for each in report["findings"]}


def model_zone(**options):
    """The current Gmsh model, with one section for each type or else one MIXED."""
    tags, points, _ = gmsh.model.mesh.getNodes()
    parts = {}
    for kind, elements, nodes in zip(*gmsh.model.mesh.getElements()):
        parts[int(elements[0])] = cg.from_gmsh(kind, np.reshape(nodes, (len(elements), -1)))
    parts = dict(sorted(parts.items()))
    sections = [cg.section(f"from {first}", first, [part]) for first, part in parts.items()]
    if options:
        sections = [cg.section("all", 1, list(parts.values()), mixed=True, **options)]
    return cg.zone("zone", np.reshape(points, (-1, 3))[np.argsort(tags)], *sections[::-1])


@pytest.mark.parametrize(
    ("kinds", "writer", "options"),
    [
        (PLANAR, "old-adf", {}),
        (PLANAR, "deflated", {"offsets": False}),
        (SOLID, "hdf5", {}),
        (SOLID, "adf", {"offsets": True, "dtype": "i8"}),
        ([12], "adf", {"offsets": False}),
    ],
)
def test_every_element_type_has_gmshs_jacobian(meshcheck, path, kinds, writer, options):
    with sdk.session():
        sdk.add_perturbed_elements(kinds, copies=1 if len(kinds) > 1 else 3)
        WRITERS[writer](cg.tree(model_zone(**options)), path)
        sdk.assert_brackets_hold(sdk.rows_of(meshcheck(path, "--elements-only", "--csv", "-")))


def test_hexa_44_is_the_start_of_hexa_125(meshcheck, path):
    with sdk.session():  # which crashes if it is handed such an element
        points = np.reshape(gmsh.model.mesh.getElementProperties(93)[4], (-1, 3))[:44]
    cube = cg.section("cube", 1, [cg.from_gmsh(100, np.arange(1, 45)[None])])
    cg.write_adf(cg.tree(cg.zone("zone", points, cube)), path)
    row = sdk.rows_of(meshcheck(path, "--csv", "-"))[1]
    assert [float(row[key]) for key in ("min_lower", "max_upper")] == pytest.approx([8, 8])


def test_nodes_in_gmshs_order_are_diagnosed(meshcheck, path):
    with sdk.session():
        points = np.reshape(gmsh.model.mesh.getElementProperties(12)[4], (-1, 3))
    cube = cg.section("cube", 1, [(19, [range(1, 28)])])
    result = meshcheck(cg.write_adf(cg.tree(cg.zone("zone", points, cube)), path))
    assert result.returncode == 1 and "Gmsh's node order" in result.stdout


def test_version_3_0_has_its_own_codes(meshcheck, path):
    with sdk.session():
        sdk.add_perturbed_elements([19, 14, 6, 5], copies=1)
        zone = model_zone()
        for first, code in enumerate([13, 14, 15, 18], 1):
            zone[f"from {first}"].data[0] = code
        cg.write_adf(cg.tree(zone, version=3.0), path)
        sdk.assert_brackets_hold(sdk.rows_of(meshcheck(path, "--csv", "-")))


@pytest.mark.parametrize("writer", ["adf", "hdf5"])
def test_zones_that_meet_are_proved(check, writer):
    report = check(cg.periodic_sectors(), WRITERS[writer])
    assert (report["elements"], report["boundary_elements"], report["fit"]) == (24, 12, "proved")
    # Of the 56 faces that are not joined, 12 are the hub's and 8 are periodic.
    assert findings(report) == {"untagged-boundary": 36}


@pytest.mark.parametrize(
    ("angle", "fit"), [(-0.7, "proved"), (np.degrees(0.7), "proved"), (0.70001, "flawed")]
)
def test_periodic_angles(check, angle, fit):
    report = check(cg.periodic_sectors(angle))
    assert (report["fit"], "periodic-mismatch" in findings(report)) == (fit, fit == "flawed")


def test_gmshs_turn_about_an_axis_off_the_origin(check):
    """It negates the angle, and states the centre as a translation."""
    root = cg.periodic_sectors()
    shift = (5 - 5 * np.cos(0.7), -5 * np.sin(0.7), 0)
    root["Base/a/ZoneGridConnectivity/ends"].children[-1] = cg.periodic(
        (0, 0, -0.7), (0, 0, 0), shift
    )
    assert check(root)["fit"] == "proved"


def test_a_periodic_node_that_is_out_of_place_is_found(check):
    root = cg.periodic_sectors()
    root["Base/a/GridCoordinates/CoordinateZ"].data[1, 0, 1] += 1e-3
    assert findings(check(root))["periodic-mismatch"] == 1


@pytest.mark.parametrize("shift", [0, 1e-3])
@pytest.mark.parametrize(
    "sets",
    [
        cg.located("Vertex", PointList=[1, 6, 11], PointListDonor=[5, 10, 15]),
        cg.located("EdgeCenter", PointList=[6], PointListDonor=[7]),
    ],
)
def test_unstructured_zones_are_periodic_by_nodes_or_faces(check, sets, shift):
    zone = cg.strip()
    zone["GridCoordinates/CoordinateX"].data[9] += shift
    kind = Node("GridConnectivityType", "GridConnectivityType_t", "Abutting1to1")
    join = Node("ends", "GridConnectivity_t", "Base/strip", [kind, *sets])
    join.children.append(cg.periodic(translation=(2, 0, 0)))
    zone.children += [cg.section("ends", 6, [(4, [[11, 1, 6], [5, 15, 10]])]), cg.joins(join)]
    assert findings(check(cg.tree(zone))).get("periodic-mismatch", 0) == (shift > 0)


def test_one_cell_may_span_a_period(check):
    points = np.array([[0.0, 0], [1, 0], [1, 1], [0, 1]])
    zone = cg.zone("cell", points, cg.section("cells", 1, [(7, [[1, 2, 3, 4]])]), cells=1)
    kind = Node("GridConnectivityType", "GridConnectivityType_t", "Abutting1to1")
    sets = cg.located("Vertex", PointList=[1, 4], PointListDonor=[2, 3])
    join = Node("ends", "GridConnectivity_t", "Base/cell", [kind, *sets])
    join.children.append(cg.periodic(translation=(1, 0, 0)))
    zone.children.append(cg.joins(join))
    assert check(cg.tree(zone))["fit"] == "proved"


def test_elements_are_named_by_base_zone_and_number(meshcheck, path):
    root = cg.tree(cg.strip())
    far = cg.strip(fold=0.4)
    far["GridCoordinates/CoordinateX"].data += 5
    line = cg.zone("line", np.eye(3), cg.section("s", 1, [(3, [[1, 2]])]))
    root.children.append(Node("Other", "CGNSBase_t", [2, 2], [far, line]))
    result = meshcheck(cg.write_adf(root, path), "--csv", "-")
    failing = [row for row in sdk.rows_of(result).values() if row["verdict"] == "invalid"]
    assert [(row["label"], row["group"]) for row in failing] == [("Other/strip.1", "strip;cells")]
    assert "'line', are left out" in result.stderr


def groups_in_gmsh(meshcheck, path):
    meshcheck(path, "--tagged", converted := path.with_suffix(".msh"))
    with sdk.session():
        gmsh.open(str(converted))
        return {name: len(members) for name, members in sdk.groups().items()}


@pytest.mark.parametrize(
    ("where", "keep_section", "expected"),
    [
        (cg.located("EdgeCenter", PointList=[5]), True, {"inlet": 1, "bottom": 1}),
        (cg.located(ElementRange=[4, 5]), True, {"inlet": 2}),
        (cg.located(PointList=[1, 2, 3, 4]), True, {"inlet": 1, "bottom": 1}),
        (cg.located(PointRange=[1, 5]), False, {"inlet": 2}),
        ([*cg.located("CellCenter", PointRange=[4, 5]), Node("FamilyName", "FamilyName_t", "C_1")],
         True, {"ground": 2}),
    ],
)  # fmt: skip
def test_conditions_become_groups(meshcheck, path, where, keep_section, expected):
    zone = cg.strip()
    zone.children[-1] = cg.conditions(inlet=where)
    if not keep_section:
        zone.children.remove(zone["bottom"])
    family = Node("C_1", "Family_t", None, [Node("ground", "FamilyName_t", "ground")])
    cg.write_adf(cg.tree(zone, others=[family]), path)
    assert groups_in_gmsh(meshcheck, path) == {"cells": 3, **expected}


def test_structured_conditions_by_nodes_and_by_faces(meshcheck, path):
    each = cg.conditions(
        hub=cg.located(PointRange=[(1, 4, 3), (1, 1, 1)]),
        tip=cg.located("IFaceCenter", PointRange=[(3, 1, 1), (3, 2, 2)]),
        top=cg.located("FaceCenter", PointRange=[(1, 1, 3), (1, 3, 3)]),
        floor=cg.located(PointList=[(1, 1, 1), (2, 1, 1), (1, 2, 1), (2, 2, 1)]),
    )
    cg.write_adf(cg.tree(cg.zone("pipe", cg.sector(), each)), path)
    assert groups_in_gmsh(meshcheck, path) == {"pipe": 12, "hub": 6, "tip": 4, "top": 3, "floor": 1}


def with_rind(points):
    zone = cg.zone("zone", points)
    for axis in zone["GridCoordinates"].children:
        axis.data = np.pad(axis.data, ((0, 0), (2, 1), (1, 0)), constant_values=7)
    zone["GridCoordinates"].children.append(Node("Rind", "Rind_t", [1, 0, 2, 1, 0, 0]))
    return zone


def test_ghost_nodes_are_left_out(check):
    report = check(cg.tree(with_rind(cg.sector())))
    assert (report["elements"], report["fit"], findings(report)) == (12, "proved", {})


def test_one_plane_of_nodes_is_a_surface(check):
    report = check(cg.tree(cg.zone("zone", cg.sector(shape=(1, 4, 3)))))
    assert (report["dimension"], report["elements"], report["passed"]) == (2, 6, True)


@pytest.mark.parametrize("writer", ["adf", "hdf5"])
def test_links_are_followed(meshcheck, check, path, writer):
    cg.write_adf(cg.tree(cg.strip(fold=0.4)), path.with_name("grid.cgns"))
    zone = cg.strip()
    zone.children[1] = Node("GridCoordinates", link=("grid.cgns", "/Base/strip/GridCoordinates"))
    stored = Node("stored", "UserDefinedData_t", None, [zone.children.pop(3)])
    zone.children.append(Node("cells", link=("", "/Base/stored/cells")))
    report = check(cg.tree(zone, others=[stored]), WRITERS[writer])
    assert (report["elements"], report["passed"]) == (3, False)
    result = meshcheck("repair", path, "-o", out := path.with_name("out.cgns"))
    assert result.returncode == 2 and "linked from" in result.stderr and not out.exists()


def changed(where, **values):
    return lambda zone: vars(zone[where]).update(values)


def added(where, node):
    return lambda zone: (zone[where] if where else zone).children.append(node)


SHIFT = Node("DataConversion", "DataConversion_t", np.array([1.0, 2.0]))


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (changed("bottom", data=[55, 0]), "/Base/strip/bottom: HEXA_98"),
        (changed("bottom", data=[22, 0]), "NGON_n"),
        (changed("bottom", data=[99, 0]), "element type 99 is unknown"),
        (changed("bottom", data=[3, 0]), "it has 6 values, but its 2 elements take 4"),
        (changed("bottom/ElementRange", data=[3, 4]), "element 3 is in the section"),
        (changed("bottom/ElementConnectivity", data=[1, 3, 2, 3, 16, 4]), "lists node 16"),
        (changed("cells/ElementRange", data=[6, 2**31 - 1]), "ends before element 9"),
        (changed("GridCoordinates/CoordinateY", name="CoordinateTheta"), "Cartesian"),
        (changed("GridCoordinates/CoordinateY", data=np.zeros(14)), "14 values"),
        (added("GridCoordinates/CoordinateY", SHIFT), "DataConversion"),
        (added("", Node("Moved", "GridCoordinates_t")), "Moved: this is a second set"),
        (added("", Node("loop", link=("", "/Base/strip/loop"))), "circle"),
        (added("", Node("more", link=("gone.cgns", "/Base"))), "'gone.cgns', which is missing"),
    ],
)
def test_what_cannot_be_checked_is_named(meshcheck, path, change, cause):
    change(zone := cg.strip())
    result = meshcheck(cg.write_adf(cg.tree(zone), path))
    assert result.returncode == 2 and cause in result.stderr, result.stderr


def test_a_folder_skips_a_file_without_a_grid(meshcheck, tmp_path):
    cg.write_adf(cg.tree(cg.strip()), tmp_path / "grid.cgns")
    cg.write_hdf5(cg.tree(), tmp_path / "flow.cgns")
    assert meshcheck(tmp_path).returncode == 0


def datasets(path):
    found = {}
    with h5py.File(path) as file:
        file.visititems(
            lambda name, each: found.update(
                {name: each[...].tolist() if hasattr(each, "shape") else dict(each.attrs)}
            )
        )
    return found


@pytest.mark.parametrize("writer", WRITERS)
def test_repair_changes_only_coordinates(meshcheck, path, writer):
    points = cg.sector(shape=(3, 3, 3))
    points[1, 1, 1, 2] = 1.2
    flow = Node("Flow", "FlowSolution_t", None, [Node("Density", "DataArray_t", np.ones(4))])
    root = cg.tree(cg.zone("sound", cg.sector() + 3, flow), with_rind(points))
    assert meshcheck(WRITERS[writer](root, path)).returncode == 1
    result = meshcheck("repair", path, "-o", out := path.with_name("out.cgns"))
    assert result.returncode == 0 and "not written" not in result.stderr, result.stderr
    assert meshcheck(out, "--strict").returncode == 0
    if "adf" in writer:
        before, after = (np.frombuffer(each.read_bytes(), "u1") for each in (path, out))
        assert 0 < np.count_nonzero(before != after) <= 3 * 8  # the one inner node
    else:
        before, after = datasets(path), datasets(out)
        assert before.keys() == after.keys()
        differing = [name for name in before if before[name] != after[name]]
        assert all(name.startswith("Base/zone/GridCoordinates/") for name in differing)


@pytest.mark.parametrize("suffix", [".msh", ".vtu", ".mesh"])
def test_conversions_keep_the_verdicts(meshcheck, path, suffix):
    far = cg.strip(fold=0.4)
    far.name = "far"
    far["GridCoordinates/CoordinateX"].data += 5
    meshcheck(cg.write_adf(cg.tree(cg.strip(), far), path), "--tagged", path.with_suffix(suffix))
    rows = sdk.rows_of(meshcheck(path.with_suffix(suffix), "--csv", "-")).values()
    assert sorted(row["verdict"] for row in rows) == ["invalid"] + ["valid"] * 5
