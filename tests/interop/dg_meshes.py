"""Boxes of every shape, as h5py writes them for HOPR and PyFR.

A box is bent by a shear, so det J is constant in each element. It is periodic along x and, in 3D,
along z. Run as a script, this writes the files in test-meshes/hopr and test-meshes/pyfr.
"""

import csv
import itertools
import json
import sys
from pathlib import Path
from typing import NamedTuple

import h5py
import numpy as np

# The corners of each face, in HOPR's order and in PyFR's. Corners go round the base, then the top.
HOPR_SIDES = {
    "tet": "021 013 123 203",
    "pyr": "0321 014 124 234 304",
    "pri": "0143 1254 2035 021 345",
    "hex": "0321 0154 1265 2376 0473 4567",
}
PYFR_FACES = HOPR_SIDES | {
    "tri": "01 12 20",
    "quad": "01 12 23 30",
    "pri": "021 345 0143 1254 2035",
    "tet": "021 013 203 123",
}
CORNERS = {
    "tri": "000 100 010",
    "quad": "000 100 110 010",
    "tet": "000 100 010 001",
    "pyr": "000 100 110 010 001",
    "pri": "000 100 010 001 101 011",
    "hex": "000 100 110 010 001 101 111 011",
}
BOUNDARIES = ["wall", "far field", "x_minus", "x_plus", "z_minus", "z_plus"]


def digits(words):
    return [tuple(map(int, word)) for word in words.split()]


def lattice(shape, order):
    inside = {
        "tri": lambda i, j, k: k == 0 and i + j <= order,
        "quad": lambda i, j, k: k == 0,
        "tet": lambda i, j, k: i + j + k <= order,
        "pyr": lambda i, j, k: max(i, j) + k <= order,
        "pri": lambda i, j, k: i + j <= order,
        "hex": lambda i, j, k: True,
    }[shape]
    steps = itertools.product(range(order + 1), repeat=3)
    return np.array([(i, j, k) for k, j, i in steps if inside(i, j, k)])


def splits(shape):
    """The origin and axes of each element in a cube of side 2."""
    x, y, z = 2 * np.eye(3, dtype=int)
    if shape in ("quad", "hex"):
        return [(0 * x, x, y, z)]
    if shape in ("tri", "pri"):
        return [(0 * x, x, y, z), (x + y, -x, -y, z)]
    found = []
    for a, b, c in itertools.permutations((x, y, z)):
        right = np.linalg.det([a, b, c]) > 0
        if shape == "tet":
            found.append((0 * x, a, a + b, a + b + c) if right else (0 * x, a + b, a, a + b + c))
        else:
            origin = 0 * x if right else c
            found.append((origin, a, b, 1 - origin))
    return found


class Element(NamedTuple):
    shape: str
    places: np.ndarray  # of its nodes, in whole steps of 1 / (2 order) of a cube
    corners: list
    det: float  # on the unit reference element


class Box:
    """Columns of cubes of side 1, each split into the next of `shapes`."""

    def __init__(self, shapes, order, size=(2, 2, 1), bend=0.05):
        self.order, self.size, self.bend = order, size, bend
        self.axes = 2 if shapes[0] in ("tri", "quad") else 3
        self.moves = {}
        self.elements = []
        for k, j, i in itertools.product(*map(range, size[::-1])):
            shape = shapes[i % len(shapes)]
            for origin, *axes in splits(shape):
                start = order * (origin + 2 * np.array([i, j, k]))
                places = start + lattice(shape, order) @ axes
                corners = start + order * np.array(digits(CORNERS[shape])) @ axes
                det = np.linalg.det(axes) / 8
                self.elements.append(Element(shape, places, list(map(tuple, corners)), det))
        places = sorted({tuple(place) for each in self.elements for place in each.places})
        self.numbers = {place: number for number, place in enumerate(places)}

    def wrapped(self, place):
        x, y, z = place
        return (x % (2 * self.order * self.size[0]), y, z % (2 * self.order * self.size[2]))

    def move(self, place, by):
        """Moves a node, and its periodic partners."""
        self.moves |= {p: by for p in self.numbers if self.wrapped(p) == self.wrapped(place)}

    def points(self, places):
        at = np.array(places) / (2 * self.order)
        at += self.bend * at[:, 1:2] ** self.order * [1, 0, self.axes == 3]
        at += [self.moves.get(tuple(place), (0, 0, 0)) for place in places]
        return at[:, : self.axes]

    def faces(self, table):
        """By element and face: its boundary or None, and the element, face and flip across."""
        ends = 2 * self.order * np.array(self.size)
        planes = [(1, 0), (1, ends[1]), (0, 0), (0, ends[0]), (2, 0), (2, ends[2])]
        meeting = {}
        for e, element in enumerate(self.elements):
            for f, face in enumerate(digits(table[element.shape])):
                corners = np.array([element.corners[c] for c in face])
                on = [b for b, (a, at) in enumerate(planes) if (corners[:, a] == at).all()]
                boundary = on[0] if on and on[0] < 2 * self.axes else None
                if boundary in (3, 5):
                    corners[:, planes[boundary][0]] = 0
                corners = list(map(tuple, corners))
                meeting.setdefault(frozenset(corners), []).append((e, f, boundary, corners))
        found = {}
        for pair in meeting.values():
            for (e, f, boundary, own), (n, g, _, other) in zip(pair, pair[::-1], strict=True):
                across = (n, g, other.index(own[0])) if len(pair) == 2 else None
                found[e, f] = boundary, across
        return dict(sorted(found.items()))


def folded(shapes, order=2, size=(3, 2, 1)):
    """A straight box in which a node on a periodic face has crossed its neighbours."""
    box = Box(shapes, order, size, bend=0)
    box.move((2 * order, 2 * order + 2, 0), (0, 0.9, 0))
    return box


def write_hopr(path, box, integers="i4", **options):
    faces = box.faces(HOPR_SIDES)
    elements, sides, nodes = [], [], 0
    for e, element in enumerate(box.elements):
        first = len(sides)
        for f, face in enumerate(digits(HOPR_SIDES[element.shape])):
            boundary, across = faces[e, f]
            n, g, flip = across or (-1, -1, -1)
            condition = 0 if boundary is None else boundary + 1
            sides.append([len(face), len(sides) + 1, n + 1, 10 * g + flip + 11, condition])
        code = (100 if box.order == 1 else 200) + len(element.corners)
        zone = 7 if element.corners[0][1] < 2 * box.order else 3
        elements.append([code, zone, first, len(sides), nodes, nodes + len(element.places)])
        nodes += len(element.places)
    places = np.vstack([element.places for element in box.elements])
    types = [[4, 0, 0, 0], [2, 0, 0, 0], *([1, 0, 0, period] for period in (1, -1, 2, -2))]
    with h5py.File(path, "w") as file:
        counts = {"Ngeo": box.order, "nElems": len(elements), "nSides": len(sides), "nNodes": nodes}
        for name, count in counts.items():
            file.attrs[name] = np.array([count], integers)
        tables = {"ElemInfo": elements, "SideInfo": sides, "BCType": types}
        tables["GlobalNodeIDs"] = [box.numbers[tuple(place)] + 1 for place in places]
        for name, table in tables.items():
            file.create_dataset(name, data=np.array(table, integers), **options)
        file.create_dataset("NodeCoords", data=box.points(places), **options)
        file["BCNames"] = np.array([name.ljust(255) for name in BOUNDARIES], "S")
        file["ElemBarycenters"] = [box.points(each.corners).mean(axis=0) for each in box.elements]
    return path


def is_curved(box, element):
    bent = box.bend != 0 and box.order > 1
    return bent or any(tuple(place) in box.moves for place in element.places)


def tables_of(box, partitions=1):
    """The elements of each shape and partition, and each element's table and row."""
    tables, rows = {}, []
    for e, element in enumerate(box.elements):
        key = element.shape, e * partitions // len(box.elements)
        rows.append((*key, len(tables.setdefault(key, []))))
        tables[key].append(e)
    return tables, rows


def write_old_pyfr(path, box, partitions=1, name_periodic=True):
    tables, rows = tables_of(box, partitions)
    lists, periodic = {}, {}

    def record(e, f):
        return rows[e][0], rows[e][2], f, 0

    for (e, f), (boundary, across) in box.faces(PYFR_FACES).items():
        own = rows[e][1]
        if across is None:
            lists.setdefault(f"bcon_{BOUNDARIES[boundary]}_p{own}", []).append(record(e, f))
        elif boundary in (2, 4) or (boundary is None and e < across[0]):
            other = rows[across[0]][1]
            if own != other:
                lists.setdefault(f"con_p{own}p{other}", []).append(record(e, f))
                lists.setdefault(f"con_p{other}p{own}", []).append(record(*across[:2]))
                continue
            pairs = lists.setdefault(f"con_p{own}", [])
            if boundary is not None and name_periodic:
                name = "periodic_" + BOUNDARIES[boundary][0]
                periodic.setdefault((f"con_p{own}", name), []).append(len(pairs))
            pairs.append([record(e, f), record(*across[:2])])
    with h5py.File(path, "w") as file:
        file["mesh_uuid"] = np.array("0" * 36, "S")
        for (shape, partition), listed in tables.items():
            elements = [box.elements[e] for e in listed]
            name = f"spt_{shape}_p{partition}"
            file[name] = np.stack([box.points(each.places) for each in elements], axis=1)
            file[name].attrs["linear"] = [not is_curved(box, each) for each in elements]
        for name, listed in lists.items():
            file[name] = np.array(listed, "S4,i8,i1,i2").T
        for (dataset, name), columns in periodic.items():
            file[dataset].attrs[name] = columns
    return path


def write_new_pyfr(path, box, version=1, gaps=0):
    tables, rows = tables_of(box)
    faces = box.faces(PYFR_FACES)
    infix = "face/" if version == 2 else ""
    codec = [f"bc/{name}" for name in BOUNDARIES[:2]]
    for shape, _ in tables:
        codec += [f"eles/{shape}/{infix}{f}" for f in range(len(PYFR_FACES[shape].split()))]
    codec += ["tag/all", "tag/first"] * (version == 2)

    def record(e, f):
        return codec.index(f"eles/{rows[e][0]}/{infix}{f}"), rows[e][2]

    face_type = [("cidx", "i2"), ("off", "i8")]
    nodes = np.zeros(gaps + len(box.numbers), [("location", "f8", box.axes), ("valency", "u2")])
    nodes["location"][:gaps] = np.nan
    nodes["location"][gaps:] = box.points(list(box.numbers))
    with h5py.File(path, "w") as file:
        for (shape, _), listed in tables.items():
            points = lattice(shape, box.order)
            count = len(PYFR_FACES[shape].split())
            members = [("nodes", "i8", len(points)), ("curved", "?"), ("faces", face_type, count)]
            table = np.zeros(len(listed), members + [("tags", "u8")] * (version == 2))
            for row, e in zip(table, listed, strict=True):
                row["nodes"] = [gaps + box.numbers[tuple(p)] for p in box.elements[e].places]
                row["curved"] = is_curved(box, box.elements[e])
                for f in range(count):
                    boundary, across = faces[e, f]
                    row["faces"][f] = record(*across[:2]) if across else (boundary, -1)
                if version == 2:
                    row["tags"] = 3 if e == 0 else 1
                nodes["valency"][row["nodes"]] += 1
            file[f"eles/{shape}"] = table
            inset = points[:, 2:] * [1, 1, 0] * (shape == "pyr")
            file[f"eles/{shape}"].attrs["pts"] = ((2 * points + inset) / box.order - 1)[
                :, : box.axes
            ]
        for boundary in range(2, 2 * box.axes, 2):
            pairs = [[record(*k), record(*v[1][:2])] for k, v in faces.items() if v[0] == boundary]
            file[f"periodic/{BOUNDARIES[boundary][0]}"] = np.array(pairs, face_type)
        file["nodes"] = nodes
        file["codec"] = np.array(codec, "S")
        file["version"] = version
    return path


def report_of(meshcheck, path, *flags):
    result = meshcheck(path, "--json", "-", *flags)
    assert result.returncode in (0, 1), result.stderr
    return json.loads(result.stdout)["meshes"][0]


def findings_of(meshcheck, path):
    report = report_of(meshcheck, path)
    return report["fit"], [finding["kind"] for finding in report["findings"]]


def rows_of(meshcheck, path):
    return list(csv.DictReader(meshcheck(path, "--csv", "-").stdout.splitlines()))


def assert_constant(row, det):
    assert float(row["min_lower"]) <= det * (1 + 1e-9) and det * (1 - 1e-9) <= float(
        row["max_upper"]
    )
    assert det * 0.99 < float(row["min_lower"]) and float(row["max_upper"]) < det * 1.01


def contents(path):
    """The bytes of every dataset, member and attribute, by name."""
    found = {}

    def add(name, node):
        found.update({f"{name}@{key}": np.array(node.attrs[key]).tobytes() for key in node.attrs})
        if isinstance(node, h5py.Dataset):
            values = np.array(node[()])
            for member in values.dtype.names or [""]:
                found[f"{name} {member}".strip()] = (values[member] if member else values).tobytes()

    with h5py.File(path) as file:
        add("", file)
        file.visititems(add)
    return found


def changed(before, after):
    old, new = contents(before), contents(after)
    assert old.keys() == new.keys()
    return {name for name in old if old[name] != new[name]}


def assert_moved_together(box, places, points):
    """Copies of a node are still equal, and periodic partners a period apart."""
    moves = points - box.points(places)
    assert abs(moves).max() > 1e-3
    copies, partners = {}, {}
    for place, point, move in zip(map(tuple, places), points, moves, strict=True):
        assert (copies.setdefault(place, point) == point).all()
        assert abs(partners.setdefault(box.wrapped(place), move) - move).max() < 1e-12


def edit(path, name, change):
    """Replaces a dataset by change(values), or by the values as that has left them."""
    with h5py.File(path, "r+") as file:
        values, attributes = file[name][()], dict(file[name].attrs)
        result = change(values)
        del file[name]
        file[name] = values if result is None else result
        file[name].attrs.update(attributes)
    return path


def put(index, value):
    return lambda values: values.__setitem__(index, value)


if __name__ == "__main__":
    hopr, pyfr = (Path(sys.argv[1]) / name for name in ("hopr", "pyfr"))
    for folder in (hopr, pyfr):
        folder.mkdir(exist_ok=True)
    write_hopr(hopr / "folded_mesh.h5", folded(["hex", "pri"]))
    write_hopr(hopr / "pyramids_mesh.h5", Box(["pyr"], 2, (1, 1, 1)), "i8")
    write_old_pyfr(pyfr / "old-partitions.pyfrm", Box(["quad", "tri"], 3), partitions=2)
    write_new_pyfr(pyfr / "new-folded.pyfrm", folded(["hex", "pri"]), version=2)
