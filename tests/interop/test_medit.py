"""Medit's curved elements, in text and in each binary version, with shuffled node orders."""

import struct

import numpy as np
import pytest

gmsh = pytest.importorskip("gmsh")

import gmsh_meshes as sdk  # noqa: E402

# By Gmsh's type: the keyword, its code, and that of its ordering.
KEYWORDS = {
    21: ("TrianglesP3", 90, 130),
    37: ("QuadrilateralsQ4", 89, 146),
    29: ("TetrahedraP3", 96, 134),
    13: ("PrismsP2", 86, 137),
    12: ("HexahedraQ2", 33, 139),
}


def encode(version, order, dimension, sections):
    """Each section is a keyword, its code, and rows. Version 0 is text."""
    if version == 0:
        text = f"MeshVersionFormatted 2\nDimension {dimension}\n"
        for keyword, _, rows in sections:
            text += f"{keyword}\n{len(rows)}\n" + "".join(
                " ".join(map(str, r)) + "\n" for r in rows
            )
        return (text + "End\n").encode()
    real, whole, offset = " fddd"[version], " iiiq"[version], " iiqq"[version]
    data = struct.pack(order + "ii", 1, version)
    blocks = [(3, struct.pack(order + "i", dimension))]
    for _, code, rows in sections:
        layout = order + "".join(real if isinstance(x, float) else whole for x in rows[0])
        body = b"".join(struct.pack(layout, *row) for row in rows)
        blocks.append((code, struct.pack(order + whole, len(rows)) + body))
    for code, body in blocks:
        head = struct.Struct(f"{order}i{offset}")
        data += head.pack(code, len(data) + head.size + len(body)) + body
    return data + struct.pack(order + "i", 54)


def ordering(kind):
    """Each node's row of the table, in Gmsh's order."""
    _, dimension, degree, count, local, _ = gmsh.model.mesh.getElementProperties(kind)
    local = np.reshape(local, (count, dimension))
    simplex_axes = {"Triangle": 2, "Tetrahedron": 3, "Prism": 2}.get(sdk.family(kind), 0)
    local[:, simplex_axes:] = (local[:, simplex_axes:] + 1) / 2
    rows = np.rint(degree * local).astype(int)
    first = degree - rows[:, :simplex_axes].sum(axis=1)
    return np.column_stack([first, rows]) if simplex_axes else rows


@pytest.mark.parametrize(("version", "order"), [(0, ""), (1, "<"), (2, "<"), (3, ">"), (4, "<")])
@pytest.mark.parametrize("kinds", [[21, 37], [29, 13, 12]])
def test_tables_give_the_node_order(meshcheck, tmp_path, kinds, version, order):
    with sdk.session():
        sdk.add_perturbed_elements(kinds)
        dimension = gmsh.model.getDimension()
        tags, points, _ = gmsh.model.mesh.getNodes()
        points = np.reshape(points, (-1, 3))[np.argsort(tags), :dimension]
        sections = [("Vertices", 4, [[*point, 5] for point in points.tolist()])]
        for kind in kinds:
            keyword, code, table_code = KEYWORDS[kind]
            table = ordering(kind)
            shuffle = np.random.default_rng(kind).permutation(len(table))
            nodes = np.reshape(gmsh.model.mesh.getElementsByType(kind)[1], (-1, len(table)))
            sections.append((keyword, code, [[*row, kind] for row in nodes[:, shuffle].tolist()]))
            sections.append((f"{keyword}Ordering", table_code, table[shuffle].tolist()))
        (path := tmp_path / "a.mesh").write_bytes(encode(version, order, dimension, sections))
        rows = sdk.rows_of(meshcheck(path, "--csv", "-"))
        sdk.assert_brackets_hold(rows, noise=1e-4 if version == 1 else 1e-9)
    assert [rows[2 * i + 1]["group"] for i in range(len(kinds))] == list(map(str, kinds))


@pytest.mark.parametrize("version", [0, 3])
def test_large_tables_are_read_in_pieces(meshcheck, tmp_path, version):
    count = 20_000
    points = [
        [float(x), float(y), 1] for i in range(count) for x, y in [(0, 0), (i + 1, 0), (0, 1)]
    ]
    elements = [[3 * i + 1, 3 * i + 2, 3 * i + 3, 1 + i // 7000] for i in range(count)]
    sections = [("Vertices", 4, points), ("Triangles", 6, elements)]
    (path := tmp_path / "a.mesh").write_bytes(encode(version, "<", 2, sections))
    rows = sdk.rows_of(meshcheck(path, "--elements-only", "--csv", "-")).values()
    found = [(round(float(row["min_upper"])), int(row["group"])) for row in rows]
    assert found == [(i + 1, 1 + i // 7000) for i in range(count)]

    elements[-1][1] = 0
    path.write_bytes(encode(version, "<", 2, sections))
    place = f"byte {path.stat().st_size - 16}" if version else f"line {4 * count + 6}"
    assert f"{place}: vertex 0 is not among" in meshcheck(path).stderr
