"""PyFR's two layouts, written with h5py in types that any HDF5 reads."""

from functools import partial

import numpy as np
import pytest

h5py = pytest.importorskip("h5py")

import dg_meshes as dg  # noqa: E402
from dg_meshes import Box, edit, write_new_pyfr, write_old_pyfr  # noqa: E402

WRITERS = {
    "old": write_old_pyfr,
    "partitions": partial(write_old_pyfr, partitions=3, name_periodic=False),
    "new": write_new_pyfr,
    "gaps": partial(write_new_pyfr, gaps=3),
}


@pytest.fixture
def path(tmp_path):
    return tmp_path / "a.pyfrm"


def elements_in(path):
    """Each element's nodes and whether it is flagged as curved, by shape, partition and row."""
    found = {}
    with h5py.File(path) as file:
        for shape, table in file.get("eles", {}).items():
            for row, record in enumerate(table[()]):
                found[shape, 0, row] = file["nodes"]["location"][record["nodes"]], record["curved"]
        for name in filter(lambda name: name.startswith("spt_"), file):
            _, shape, partition = name.split("_")
            for row, linear in enumerate(file[name].attrs["linear"]):
                found[shape, int(partition[1:]), row] = file[name][:, row], not linear
    return found


@pytest.mark.parametrize("layout", WRITERS)
@pytest.mark.parametrize(
    ("shapes", "order"),
    [(["quad", "tri"], 4), (["pri", "hex"], 3), (["hex", "pyr"], 3), (["tet", "tet"], 2)],
    ids=str,
)
def test_each_element_has_its_det_j_and_name(meshcheck, path, layout, shapes, order):
    box = Box(shapes, order)
    rows = {
        row.get("label") or row["element"]: row
        for row in dg.rows_of(meshcheck, WRITERS[layout](path, box))
    }
    assert len(rows) == len(box.elements)
    tables, places = dg.tables_of(box, 3 if layout == "partitions" else 1)
    for element, (shape, partition, row) in zip(box.elements, places, strict=True):
        scope = f"{shape}_p{partition}." if layout == "partitions" else f"{shape}."
        dg.assert_constant(rows[f"{scope * (len(tables) > 1)}{row}"], element.det)
    assert dg.findings_of(meshcheck, path) == ("proved", [])


def test_tags_are_groups(meshcheck, path):
    groups = dg.report_of(meshcheck, write_new_pyfr(path, Box(["quad"], 1), version=2))["groups"]
    assert [(group["name"], group["elements"]) for group in groups] == [("all", 4), ("first", 1)]
    assert dg.findings_of(meshcheck, path) == ("proved", [])


@pytest.mark.parametrize("layout", WRITERS)
def test_periodic_faces_must_have_one_shape(meshcheck, path, layout):
    box = Box(["quad"], 2)
    box.moves[0, 2, 0] = (0.01, 0, 0)
    assert dg.findings_of(meshcheck, WRITERS[layout](path, box)) == (
        "flawed",
        ["periodic-mismatch"],
    )


@pytest.mark.parametrize("layout", WRITERS)
@pytest.mark.parametrize("shapes", [["quad", "tri"], ["pri", "hex"]], ids="+".join)
def test_bent_elements_are_written_back_as_curved(meshcheck, path, layout, shapes):
    # The wall bulges through the first layer, so the straight elements behind it have to bend.
    box = Box(shapes, 2, (2, 4, 1), bend=0)
    for x in (2, 6):
        for z in {place[2] for place in box.numbers} & {0, 2, 4}:
            box.move((x, 0, z), (0, 1.2, 0))
    before = elements_in(WRITERS[layout](path, box))
    result = meshcheck("repair", path, "-o", out := path.with_name("b.pyfrm"))
    assert result.returncode == 0, result.stdout + result.stderr
    for name in dg.changed(path, out):
        assert name.startswith("spt_") or name.endswith((" location", " curved"))

    after = elements_in(out)
    names = dg.tables_of(box, 3 if layout == "partitions" else 1)[1]
    places = np.vstack([element.places for element in box.elements])
    dg.assert_moved_together(box, places, np.vstack([after[name][0] for name in names]))
    assert any(after[name][1] and not before[name][1] for name in names)
    for element, name in zip(box.elements, names, strict=True):
        points, curved = after[name]
        i, j, k = dg.lattice(element.shape, 2).T
        linear = np.column_stack([i**0, i, j, k, i * k, j * k, i * j, i * j * k])
        linear = linear[:, : 6 if element.shape in ("tri", "pri") else 8]
        bend = abs(linear @ np.linalg.lstsq(linear, points, rcond=None)[0] - points).max()
        assert curved or bend < 1e-9
        assert curved == before[name][1] or bend > 1e-12


@pytest.mark.parametrize("layout", ["old", "new"])
@pytest.mark.parametrize("suffix", [".msh", ".vtu", ".mesh"])
def test_conversion_keeps_the_verdicts(meshcheck, path, layout, suffix):
    WRITERS[layout](path, dg.folded(["hex", "pri"]))
    meshcheck(path, "--tagged", out := path.with_suffix(suffix))
    assert dg.report_of(meshcheck, out)["counts"] == dg.report_of(meshcheck, path)["counts"]


def member(name, value):
    return lambda records: records[name].fill(value)


@pytest.mark.parametrize(
    ("layout", "name", "change", "message"),
    [
        ("old", "spt_quad_p0", lambda x: x[:8], "no complete quadrilateral of order 1 to 24 has 8"),
        ("old", "spt_quad_p0", lambda x: x[..., [0, 1, 1]], "cannot have 3 coordinates"),
        ("old", "bcon_wall_p0", member("f1", 4), "of row 4 of 'spt_quad_p0', which does not exist"),
        ("old", "bcon_wall_p0", member("f0", b"hex"), "a shape that the mesh does not have"),
        ("old", "con_p0", lambda pairs: pairs[:, :1], "it lists interface"),
        ("new", "version", lambda _: 3, "it is 3, but only 1 and 2 are known"),
        ("new", "eles/quad", member("nodes", 25), "lists node 25, but the file has 25"),
        ("new", "codec", lambda names: names[:2], "of a codec of 2"),
        ("new", "periodic/x", member("cidx", 0), "'bc/wall' is no face"),
        ("gaps", "eles/quad", member("nodes", 0), "point 1 of 28 is not finite"),
    ],
)
def test_damage_is_named(meshcheck, path, layout, name, change, message):
    result = meshcheck(edit(WRITERS[layout](path, Box(["quad"], 2)), name, change))
    assert result.returncode == 2 and message in result.stderr


def test_other_reference_points_are_refused(meshcheck, path):
    with h5py.File(write_new_pyfr(path, Box(["quad"], 3)), "r+") as file:
        file["eles/quad"].attrs["pts"] = np.sin(np.pi / 2 * file["eles/quad"].attrs["pts"])
    result = meshcheck(path)
    assert result.returncode == 2 and "equally spaced" in result.stderr
