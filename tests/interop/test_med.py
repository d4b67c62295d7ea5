"""MED, as h5py and meshio write it, and Gmsh where it is built with the MED library.

Run as a script with such a Gmsh, it writes the files in test-meshes/med.
"""

import sys
from pathlib import Path

import numpy as np
import pytest

gmsh = pytest.importorskip("gmsh")
h5py = pytest.importorskip("h5py")

import gmsh_meshes as sdk  # noqa: E402
from bent_cells import (  # noqa: E402
    amid,
    assert_converts,
    assert_is_map,
    bend,
    refusal_of,
    report_of,
    rows_of,
)

# By Gmsh's type: MED's name, and the Gmsh node that each MED node is.
TETRA = [0, 2, 1, 3, 6, 5, 4, 7, 8, 9]
PYRAMID = [0, 3, 2, 1, 4, 6, 10, 8, 5, 7, 12, 11, 9]
PRISM = [0, 2, 1, 3, 5, 4, 7, 9, 6, 13, 14, 12, 8, 11, 10, 16, 17, 15]
HEXA = [0, 3, 2, 1, 4, 7, 6, 5, 9, 13, 11, 8, 17, 19, 18, 16, 10, 15, 14, 12]
HEXA += [20, 22, 24, 23, 21, 25, 26]
PLANE = {2: "TR3", 9: "TR6", 3: "QU4", 16: "QU8", 10: "QU9"}
SOLID = {4: ("TE4", TETRA), 11: ("T10", TETRA), 7: ("PY5", PYRAMID), 19: ("P13", PYRAMID)}
SOLID |= {6: ("PE6", PRISM), 18: ("P15", PRISM), 13: ("P18", PRISM)}
SOLID |= {5: ("HE8", HEXA), 17: ("H20", HEXA), 12: ("H27", HEXA)}
FIRST_STEP = "-0000000000000000001" * 2
SQUARE = np.array([[0.0, 0], [1, 0], [1, 1], [0, 1]])


def put_nodes(step, points):
    step.create_dataset("NOE/COO", data=points.T.ravel()).attrs["NBR"] = len(points)


def write(path, points, cells, families=None, name="mesh", version=4):
    """`cells` has, by type, the rows from 0 and the other arrays. Adds to a file that exists."""
    with h5py.File(path, "a") as file:
        file.require_group("INFOS_GENERALES").attrs.update(MAJ=version, MIN=1, REL=0)
        mesh = file.create_group(f"ENS_MAA/{name}")
        mesh.attrs.update({"TYP": 0, "DIM" if version == 2 else "ESP": points.shape[1]})
        step = mesh if version == 2 else mesh.create_group(FIRST_STEP)
        put_nodes(step, points)
        for kind, (rows, arrays) in cells.items():
            group = step.create_group(f"MAI/{kind}")
            group.create_dataset("NOD", data=np.transpose(rows).ravel() + 1).attrs["NBR"] = len(
                rows
            )
            for key, values in arrays.items():
                group[key] = np.int32(values)
        parent = mesh.create_group("FAS") if version == 2 else file.create_group(f"FAS/{name}")
        for number, groups in (families or {}).items():
            family = parent.create_group(f"ELEME/F{number}")
            family.attrs["NUM"] = number
            names = np.frombuffer(b"".join(each.encode().ljust(80) for each in groups), "i1")
            if version == 2:
                family["GRO/NOM"] = names
            else:
                array = family.create_dataset("GRO/NOM", (len(groups),), np.dtype(("i1", 80)))
                array[:] = names.reshape(-1, 80)
    return path


def two_triangles(path, shift=0, numbers=(7, 9), **options):
    cells = {
        "TR3": ([[0, 1, 2], [0, 2, 3]], {"FAM": [-2, -1], "NUM": numbers}),
        "SE2": ([[0, 1], [1, 2], [2, 3]], {"FAM": [-3, -3, 0], "NUM": [7, 8, 9]}),
    }
    families = {-1: ["plate"], -2: ["plate", "hot zone"], -3: ["rim"]}
    return write(path, SQUARE + [shift, 0], cells, families, **options)


@pytest.mark.parametrize("kinds", [PLANE, SOLID])
def test_each_type_has_gmshs_det_j(meshcheck, tmp_path, kinds):
    with sdk.session():
        sdk.add_perturbed_elements(list(kinds))
        tags, coordinates, _ = gmsh.model.mesh.getNodes()
        cells = {}
        for kind, listed in kinds.items():
            elements, nodes = gmsh.model.mesh.getElementsByType(kind)
            rows = np.reshape(nodes, (len(elements), -1)).astype(np.int64) - 1
            name, order = listed if kinds is SOLID else (listed, range(9))
            cells[name] = (rows[:, order[: rows.shape[1]]], {"NUM": elements})
        path = write(tmp_path / "a.med", np.reshape(coordinates, (-1, 3))[np.argsort(tags)], cells)
        sdk.assert_brackets_hold(sdk.rows_of(meshcheck(path, "--csv", "-")))


def test_the_triangle_with_seven_nodes(meshcheck, tmp_path):
    def mapping(at):
        u, v, _ = np.transpose(at)
        return bend("triangle", at) + np.outer(u * v * (1 - u - v), [0.6, 0.3, 0])

    points = mapping(amid("triangle", "0 1 2 01 12 20 012"))
    path = write(tmp_path / "a.med", points, {"TR7": ([range(7)], {})})
    assert_is_map(*rows_of(meshcheck, path), "triangle", mapping)


@pytest.mark.parametrize("incomplete", [False, True])
def test_what_gmsh_writes(meshcheck, tmp_path, incomplete):
    with sdk.session():
        if " Med" not in gmsh.option.getString("General.BuildInfo"):
            pytest.skip("this Gmsh cannot write MED")
        sdk.mesh_sector(incomplete=incomplete)
        med, msh = (sdk.save(tmp_path / name) for name in ("a.med", "a.msh"))
    found, expected = (
        sorted(
            (round(float(row["min_upper"]), 9), row["group"]) for row in rows_of(meshcheck, path)
        )
        for path in (med, msh)
    )
    assert found == expected
    assert report_of(meshcheck, med)["fit"] == "proved"


def test_meshio_does_not_mirror_its_solids(meshcheck, tmp_path):
    meshio = pytest.importorskip("meshio")
    points = amid("tetrahedron", "0 1 2 3")
    meshio.Mesh(points, [("tetra", [[0, 1, 2, 3]])]).write(tmp_path / "a.med")
    assert [row["verdict"] for row in rows_of(meshcheck, tmp_path / "a.med")] == ["reversed"]


@pytest.mark.parametrize("version", [2, 4])
def test_ids_groups_and_boundary(meshcheck, tmp_path, version):
    path = two_triangles(tmp_path / "a.med", version=version)
    groups = {row["element"]: row["group"] for row in rows_of(meshcheck, path)}
    assert groups["9"] == "plate" and "hot zone" in groups["7"] and "plate" in groups["7"]
    report = report_of(meshcheck, path)
    assert report["fit"] == "proved"
    assert [(f["kind"], f["count"]) for f in report["findings"]] == [("untagged-boundary", 1)]
    assert_converts(meshcheck, path, tmp_path)
    assert b'"rim"' in (tmp_path / "copy.msh").read_bytes()


def test_repeated_numbers_give_way_to_positions(meshcheck, tmp_path):
    path = two_triangles(tmp_path / "a.med", numbers=(5, 5))
    assert [row["element"] for row in rows_of(meshcheck, path)] == ["4", "5"]
    assert "numbered by their position" in report_of(meshcheck, path)["notes"][0]


def test_every_mesh_of_a_file_is_checked(meshcheck, tmp_path):
    two_triangles(tmp_path / "a.med", name="left")
    two_triangles(tmp_path / "a.med", name="right", shift=1)
    write(tmp_path / "a.med", SQUARE, {"SE2": ([[0, 2]], {})}, name="wire")
    report = report_of(meshcheck, tmp_path / "a.med")
    assert (report["counts"]["valid"], report["fit"]) == (4, "proved")
    assert any("mesh 'wire'" in note for note in report["notes"])


def test_a_later_step_moves_the_nodes(meshcheck, tmp_path):
    path = two_triangles(tmp_path / "a.med")
    assert meshcheck(path).returncode == 0
    with h5py.File(path, "a") as file:
        step = file.create_group(f"ENS_MAA/mesh/{1:020}{0:020}")
        step.attrs["PDT"] = 0.5
        put_nodes(step, SQUARE * [-1, 1])
    assert meshcheck(path).returncode == 1


@pytest.mark.parametrize(
    ("kind", "row", "attributes", "cause"),
    [
        ("POG", [0, 1, 2, 3], {}, "MAI/POG: polygons and polyhedra"),
        ("O12", [0] * 12, {}, "no cells of type 'O12'"),
        ("TR3", [0, 1, 2, 3], {}, "it has 4 numbers, but 1 cells with 3 nodes"),
        ("TR3", [0, 1, 4], {}, "TR3/NOD: cell 1 of 1 lists node 5"),
        ("TR3", [0, 1, 2], {"TYP": 1}, "structured grid"),
        ("TR3", [0, 1, 2], {"REP": 1}, "cylindrical"),
        ("TR3", [0, 1, 2], {"ESP": 3}, "4 nodes with 3 coordinates"),
        ("SE2", [0, 1], {}, "no 2D or 3D elements"),
    ],
)
def test_refusals_name_their_cause(meshcheck, tmp_path, kind, row, attributes, cause):
    path = write(tmp_path / "a.med", SQUARE, {kind: ([row], {})})
    with h5py.File(path, "a") as file:
        file["ENS_MAA/mesh"].attrs.update(attributes)
    assert cause in refusal_of(meshcheck, path)


def write_samples(folder):
    for name, kinds in (("plane.med", [9, 16]), ("solids.med", [11, 19, 13, 12])):
        with sdk.session():
            sdk.add_perturbed_elements(kinds, copies=1)
            sdk.save(folder / name)
    (folder / "groups-v2.med").unlink(missing_ok=True)
    two_triangles(folder / "groups-v2.med", version=2)


if __name__ == "__main__":
    write_samples(Path(sys.argv[1]))
