"""HOPR's meshes, written with h5py."""

import numpy as np
import pytest

h5py = pytest.importorskip("h5py")

import dg_meshes as dg  # noqa: E402
from dg_meshes import Box, edit, put, write_hopr  # noqa: E402


@pytest.fixture
def path(tmp_path):
    return tmp_path / "a_mesh.h5"


@pytest.mark.parametrize("order", [1, 3])
@pytest.mark.parametrize("shapes", [["hex"], ["tet"], ["pri", "hex"], ["hex", "pyr"]], ids="+".join)
def test_each_element_has_its_det_j_id_and_zone(meshcheck, path, shapes, order):
    box = Box(shapes, order)
    rows = {int(row["element"]): row for row in dg.rows_of(meshcheck, write_hopr(path, box))}
    assert sorted(rows) == list(range(1, len(box.elements) + 1))
    with h5py.File(path) as file:
        zones = file["ElemInfo"][:, 1]
    for e, element in enumerate(box.elements):
        dg.assert_constant(rows[e + 1], element.det)
        assert rows[e + 1]["group"] == str(zones[e])
    assert dg.findings_of(meshcheck, path) == ("proved", [])


def test_any_storage_gives_the_same_rows(meshcheck, path):
    box = Box(["hex"], 2)
    expected = dg.rows_of(meshcheck, write_hopr(path, box))
    for integers, options in [("i8", {}), (">i4", {}), ("i4", {"compression": "gzip"})]:
        assert dg.rows_of(meshcheck, write_hopr(path, box, integers, **options)) == expected


@pytest.mark.parametrize(
    "change",
    [
        lambda ids: 3 * ids + 5,
        lambda ids: 0 * ids,
        np.negative,
        lambda ids: np.arange(len(ids)) + 1,
    ],
    ids=["gaps", "all alike", "negative", "all different"],
)
def test_node_ids_are_only_a_hint(meshcheck, path, change):
    expected = dg.rows_of(meshcheck, write_hopr(path, Box(["hex", "pri"], 2)))
    assert dg.rows_of(meshcheck, edit(path, "GlobalNodeIDs", change)) == expected
    assert dg.findings_of(meshcheck, path) == ("proved", [])


def test_a_copy_that_strays_is_checked_where_it_is(meshcheck, path):
    write_hopr(path, Box(["hex"], 2, bend=0))
    edit(path, "NodeCoords", put((27 + 12, 0), 1.8))  # the middle of the face towards element 1
    assert [row["element"] for row in dg.report_of(meshcheck, path)["failures"]] == [2]
    edit(path, "NodeCoords", put((27 + 12, 0), 1.01))
    assert dg.findings_of(meshcheck, path) == ("flawed", ["mismatched-face"])


def test_periodic_faces_must_have_one_shape(meshcheck, path):
    edit(write_hopr(path, Box(["hex"], 2, bend=0)), "NodeCoords", put((12, 0), 0.01))
    assert dg.findings_of(meshcheck, path) == ("flawed", ["periodic-mismatch"])


def test_a_periodic_box_may_be_bent_into_a_sector(meshcheck, path):
    def bend(points):
        x, y, z = points.T
        return np.column_stack(
            [(1 + y) * np.sin(x * np.pi / 4), (1 + y) * np.cos(x * np.pi / 4), z]
        )

    edit(write_hopr(path, Box(["hex"], 3, bend=0)), "NodeCoords", bend)
    assert dg.findings_of(meshcheck, path) == ("proved", [])


def test_mortars_are_no_flaw(meshcheck, test_meshes):
    path = test_meshes / "hopr/mortars_mesh.h5"
    with h5py.File(path) as file:
        assert (file["SideInfo"][:, 2] < 0).any()
    assert dg.findings_of(meshcheck, path) == ("proved", [])


def test_periodic_mortars_are_held(meshcheck, test_meshes, path):
    path.write_bytes((test_meshes / "hopr/mortars_mesh.h5").read_bytes())
    edit(path, "NodeCoords", lambda x: x + 0.1 * np.sin(np.pi * x[:, :1]) * np.sin(np.pi * x))
    assert meshcheck("optimize", path, "-o", out := path.with_name("b.h5")).returncode == 0
    with h5py.File(path) as old, h5py.File(out) as new:
        before, after = old["NodeCoords"][()], new["NodeCoords"][()]
    ends = np.isin(before[:, 0].round(9), [0, 2])
    assert (after[ends] == before[ends]).all() and (after != before).any()
    assert dg.findings_of(meshcheck, out) == ("proved", [])


@pytest.mark.parametrize(
    ("command", "shapes", "options"),
    [
        ("repair", ["hex"], {}),
        ("repair", ["pri", "hex"], {"compression": "gzip"}),
        ("optimize", ["hex"], {}),
    ],
)
def test_only_coordinates_are_written_back(meshcheck, path, command, shapes, options):
    box = dg.folded(shapes)
    if command == "optimize":
        box.moves = {}
        box.move((4, 4, 0), (0, 0.1, 0))
    write_hopr(path, box, **options)
    assert dg.report_of(meshcheck, path)["passed"] == (command == "optimize")
    result = meshcheck(command, path, "-o", out := path.with_name("b_mesh.h5"))
    assert result.returncode == 0, result.stdout + result.stderr
    assert dg.changed(path, out) - {"ElemBarycenters"} == {"NodeCoords"}
    assert dg.findings_of(meshcheck, out) == ("proved", [])

    places = np.vstack([element.places for element in box.elements])
    with h5py.File(out) as file:
        points, centres = file["NodeCoords"][()], file["ElemBarycenters"][()]
    dg.assert_moved_together(box, places, points)
    now = dict(zip(map(tuple, places), points, strict=True))
    means = [np.mean([now[corner] for corner in each.corners], axis=0) for each in box.elements]
    assert centres == pytest.approx(np.array(means), abs=1e-14)


def test_a_sound_mesh_is_written_back_byte_for_byte(meshcheck, path):
    write_hopr(path, Box(["hex", "pri"], 2))
    assert meshcheck("repair", path, "-o", out := path.with_name("b.h5")).returncode == 0
    assert out.read_bytes() == path.read_bytes()


def test_a_mesh_with_trees_is_not_written_back(meshcheck, path):
    with h5py.File(write_hopr(path, dg.folded(["hex"])), "r+") as file:
        file["TreeCoords"] = np.zeros((8, 3))
    result = meshcheck("repair", path, "-o", out := path.with_name("b.h5"))
    assert result.returncode == 2 and "TreeCoords" in result.stderr and not out.exists()


@pytest.mark.parametrize("suffix", [".msh", ".vtu", ".mesh"])
def test_conversion_keeps_the_verdicts(meshcheck, path, suffix):
    write_hopr(path, dg.folded(["hex", "pri"]))
    meshcheck(path, "--tagged", out := path.with_suffix(suffix))
    assert dg.report_of(meshcheck, out)["counts"] == dg.report_of(meshcheck, path)["counts"]


@pytest.mark.parametrize(
    ("name", "change", "message"),
    [
        ("ElemInfo", put((1, 0), 207), "element 2 has the unknown type 207"),
        ("ElemInfo", put((1, 0), 206), "element 2 has 27 nodes, but a prism with Ngeo = 2 has 18"),
        ("ElemInfo", put((1, slice(4, 6)), (0, 27)), "element 2 does not start where"),
        (
            "ElemInfo",
            lambda rows: rows[:-1],
            "it has 108 rows, but ElemInfo uses those from 0 to 81",
        ),
        ("ElemInfo", lambda rows: rows[:, :5], "but should be n x 6"),
        ("NodeCoords", put((5, 1), np.nan), "point 6 of 108 is not finite"),
        ("SideInfo", put((0, 4), 9), "side 1 has boundary condition 9, but BCNames has 6"),
        ("SideInfo", put((0, 2), 99), "side 1 meets element 99, but there are 4"),
        ("SideInfo", put((0, 3), 71), "side 1 meets side 7 of element 1"),
        ("SideInfo", put((0, 2), -1), "do not fit its faces and mortars"),
        ("SideInfo", put((0, 2), -4), "unknown mortar type -4"),
    ],
)
def test_damage_is_named(meshcheck, path, name, change, message):
    result = meshcheck(edit(write_hopr(path, Box(["hex"], 2)), name, change))
    assert result.returncode == 2 and message in result.stderr


def test_a_solution_in_a_folder_is_skipped(meshcheck, path):
    write_hopr(path, Box(["hex"], 1))
    with h5py.File(path.with_name("a_State_0000000.000000000.h5"), "w") as file:
        file["DG_Solution"] = np.zeros((4, 2, 2, 2, 5))
    assert meshcheck(path.parent).returncode == 0
