"""Writing CGNS trees in both containers. Run as a script, it writes test-meshes/cgns."""

import struct
import sys
from dataclasses import dataclass, field
from pathlib import Path

import h5py
import numpy as np

# By Gmsh type: the CGNS code, and the Gmsh node that each CGNS node is, as Gmsh 4.15 exports them.
COMPLETE = {
    9: (6, "0 1 2 3 4 5"),
    10: (9, "0 1 2 3 4 5 6 7 8"),
    11: (11, "0 1 2 3 4 5 6 7 9 8"),
    14: (13, "0 1 2 3 4 5 8 10 6 7 9 11 12 13"),
    13: (16, "0 1 2 3 4 5 6 9 7 8 10 11 12 14 13 15 17 16"),
    12: (19, "0 1 2 3 4 5 6 7 8 11 13 9 10 12 14 15 16 18 19 17 20 21 23 24 22 25 26"),
    21: (26, "0 1 2 3 4 5 6 7 8 9"),
    36: (28, "0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15"),
    29: (30, "0 1 2 3 4 5 6 7 8 9 11 10 15 14 13 12 16 17 19 18"),
    118: (33, "0 1 2 3 4 5 6 11 12 15 16 8 7 9 10 13 14 17 18 19 20 25 28 27 26 21 23 24 22 29"),
    90: (
        36,
        "0 1 2 3 4 5 6 7 12 13 9 8 10 11 14 15 16 17 18 19 22 23 21 20 24 26 27 28 29 34 35 "
        "36 37 33 30 31 32 25 38 39",
    ),
    92: (
        39,
        "0 1 2 3 4 5 6 7 8 9 14 15 18 19 11 10 12 13 16 17 20 21 22 23 24 25 28 29 30 31 27 "
        "26 32 35 34 33 36 37 38 39 44 45 46 47 48 49 50 51 43 40 41 42 52 53 54 55 56 57 58 "
        "59 60 61 62 63",
    ),
    23: (42, "0 1 2 3 4 5 6 7 8 9 10 11 12 13 14"),
    37: (44, "0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 20 17 21 18 22 19 23 24"),
    30: (
        47,
        "0 1 2 3 4 5 6 7 8 9 10 11 12 15 14 13 21 20 19 18 17 16 22 24 23 25 26 27 32 33 31 "
        "30 28 29 34",
    ),
    119: (
        50,
        "0 1 2 3 4 5 6 7 14 15 16 20 21 22 10 9 8 11 12 13 17 18 19 23 24 25 26 27 28 41 48 "
        "44 47 43 46 42 45 49 29 30 31 35 36 37 38 39 40 32 33 34 50 51 52 53 54",
    ),
    91: (
        53,
        "0 1 2 3 4 5 6 7 8 15 16 17 11 10 9 12 13 14 18 19 20 21 22 23 24 25 26 30 31 32 29 "
        "28 27 33 35 34 39 43 40 44 41 45 42 46 47 57 61 58 62 59 63 60 64 65 51 55 48 52 49 "
        "53 50 54 56 36 37 38 66 69 72 68 71 74 67 70 73",
    ),
    93: (
        56,
        "0 1 2 3 4 5 6 7 8 9 10 17 18 19 23 24 25 13 12 11 14 15 16 20 21 22 26 27 28 29 30 "
        "31 32 33 34 38 39 40 41 42 43 37 36 35 44 51 47 50 46 49 45 48 52 53 57 54 58 55 59 "
        "56 60 61 71 75 72 76 73 77 74 78 79 80 84 81 85 82 86 83 87 88 65 69 62 66 63 67 64 "
        "68 70 89 93 90 94 91 95 92 96 97 98 106 99 109 100 111 101 107 118 108 119 110 121 "
        "112 122 113 120 124 102 114 103 116 104 117 105 115 123",
    ),
}
LINEAR = {1: 3, 2: 5, 3: 7, 4: 10, 7: 12, 6: 14, 5: 17}
# The CGNS code, and the complete Gmsh type whose first nodes these are.
INCOMPLETE = {16: (8, 10), 17: (18, 12), 18: (15, 13), 19: (21, 14), 20: (25, 21), 22: (41, 23)}
INCOMPLETE |= {39: (27, 36), 40: (43, 37), 137: (29, 29), 32: (45, 30), 99: (37, 92)}
INCOMPLETE |= {100: (54, 93), 111: (34, 90), 112: (51, 91)}
TYPES = {"i4": "I4", "i8": "I8", "f4": "R4", "f8": "R8", "i1": "C1"}
MIXED = 20


def from_gmsh(kind, rows):
    """The CGNS code of a Gmsh type, and its rows of nodes in CGNS's order."""
    if kind in LINEAR:
        return LINEAR[kind], rows
    code, complete = INCOMPLETE.get(kind) or (COMPLETE[kind][0], kind)
    order = [int(word) for word in COMPLETE[complete][1].split()]
    return code, rows[:, order[: rows.shape[1]]]


@dataclass
class Node:
    name: str
    label: str = ""
    data: object = None  # text, or numbers with their axes in C's order
    children: list = field(default_factory=list)
    link: tuple = ()  # a file and a path

    def __getitem__(self, path):
        name, _, rest = path.partition("/")
        child = next(child for child in self.children if child.name == name)
        return child[rest] if rest else child

    def array(self):
        if isinstance(self.data, str):
            return np.frombuffer(self.data.encode(), "i1")
        return np.array(self.data, "i4") if isinstance(self.data, list) else self.data

    def type(self):
        return (
            "LK" if self.link else "MT" if self.data is None else TYPES[self.array().dtype.str[1:]]
        )


def tree(*zones, version=4.4, others=(), dimension=3):
    return Node(
        "root",
        children=[
            Node("CGNSLibraryVersion", "CGNSLibraryVersion_t", np.array([version], "f4")),
            Node("Base", "CGNSBase_t", [dimension] * 2, [*zones, *others]),
        ],
    )


def zone(name, points, *children, cells=0):
    """Unstructured for points[node][axis], and structured for points[k][j][i][axis]."""
    extent = list(points.shape[-2::-1])
    kind = "Structured" if points.ndim > 2 else "Unstructured"
    sizes = [extent, [n - 1 for n in extent] if points.ndim > 2 else [cells], [0] * len(extent)]
    axes = [
        Node(f"Coordinate{letter}", "DataArray_t", np.ascontiguousarray(points[..., axis]))
        for axis, letter in enumerate("XYZ"[: points.shape[-1]])
    ]
    grid = Node("GridCoordinates", "GridCoordinates_t", None, axes)
    return Node(name, "Zone_t", sizes, [Node("ZoneType", "ZoneType_t", kind), grid, *children])


def section(name, first, parts, mixed=False, offsets=False, dtype="i4"):
    """`parts` are pairs of a code and its rows of nodes, counted from 1."""
    rows = [[code] * mixed + list(row) for code, some in parts for row in some]
    children = [
        Node("ElementRange", "IndexRange_t", np.array([first, first + len(rows) - 1], dtype)),
        Node("ElementConnectivity", "DataArray_t", np.concatenate(rows).astype(dtype)),
    ]
    if offsets:
        starts = np.cumsum([0, *map(len, rows)]).astype(dtype)
        children.append(Node("ElementStartOffset", "DataArray_t", starts))
    return Node(name, "Elements_t", [MIXED if mixed else parts[0][0], 0], children)


def located(location=None, **sets):
    """The children that say where a condition or a join is."""
    nodes = [Node("GridLocation", "GridLocation_t", location)] if location else []
    for name, indices in sets.items():
        label = "IndexRange_t" if "Range" in name else "IndexArray_t"
        nodes.append(Node(name, label, np.array(indices, "i4").reshape(len(indices), -1)))
    return nodes


def conditions(**each):
    nodes = [Node(name, "BC_t", "BCWall", children) for name, children in each.items()]
    return Node("ZoneBC", "ZoneBC_t", None, nodes)


def joins(*nodes):
    return Node("ZoneGridConnectivity", "ZoneGridConnectivity_t", None, list(nodes))


def periodic(angles=(0, 0, 0), centre=(0, 0, 0), translation=(0, 0, 0)):
    named = {"RotationCenter": centre, "RotationAngle": angles, "Translation": translation}
    arrays = [Node(name, "DataArray_t", np.array(v, "f4")) for name, v in named.items()]
    inner = Node("Periodic", "Periodic_t", None, arrays)
    return Node("GridConnectivityProperty", "GridConnectivityProperty_t", None, [inner])


def write_hdf5(root, path, **options):
    def add(parent, node):
        group = parent.create_group(node.name)
        for key, text in {"name": node.name, "label": node.label, "type": node.type()}.items():
            group.attrs[key] = np.array(text, "S3" if key == "type" else "S33")
        if node.link:
            file, target = node.link
            group[" link"] = h5py.ExternalLink(file, target) if file else h5py.SoftLink(target)
            for key, text in {" file": file, " path": target}.items():
                if text:
                    group[key] = np.frombuffer(text.encode() + b"\0", "i1")
        elif node.data is not None:
            group.create_dataset(" data", data=node.array(), **options)
        for child in node.children:
            add(group, child)

    with h5py.File(path, "w", libver=("v108", "v108")) as file:
        file[" format"] = np.frombuffer(b"IEEE_LITTLE_32\0", "i1")
        file[" hdf5version"] = np.frombuffer(b"HDF5 Version 1.10.8".ljust(33, b"\0"), "i1")
        for child in root.children:
            add(file, child)
    return path


class AdfWriter:
    """Version A has its pointers as text, and B in binary. Arrays may lie in two chunks."""

    def __init__(self, version, order, split):
        self.version, self.order, self.split = version, order, split
        self.bytes = bytearray(266)  # the header, and the table of free space

    def number(self, value, code):
        if self.version == "B":
            return struct.pack(self.order + code, value)
        return b"%0*X" % (struct.calcsize(code), value)

    def pointer(self, at):
        block, offset = (0, 4096) if at is None else divmod(at, 4096)
        return self.number(block, "Q") + self.number(offset, "I")

    def record(self, tag, content, closing):
        start = len(self.bytes)
        self.bytes += tag + self.pointer(start + 16 + len(content)) + content + closing
        return start

    def chunks(self, array):
        flat = array.astype(array.dtype.newbyteorder(self.order)).ravel()
        if not self.split or flat.size < 2:
            return 1, self.record(b"DaTa", flat.tobytes(), b"dEnD")
        table = b""
        for part in np.array_split(flat, 2):
            table += self.pointer(self.record(b"DaTa", part.tobytes(), b"dEnD"))
            table += self.pointer(len(self.bytes) - 4)
        return 2, self.record(b"DCtb", table, b"dcTE")

    def add(self, node):
        def padded(text):
            return text.encode().ljust(32)

        start = len(self.bytes)
        self.bytes += bytes(246)
        array = Node("", data=">".join(node.link)).array() if node.link else node.array()
        shape = () if array is None else array.shape[::-1]
        chunks, data = (0, None) if array is None else self.chunks(array)
        entries = [padded(child.name) + self.pointer(self.add(child)) for child in node.children]
        table = self.record(b"SNTb", b"".join(entries), b"snTE") if entries else None
        header = b"NoDe" + padded(node.name) + padded(node.label) + b"%08X" % len(entries) * 2
        header += self.pointer(table) + padded(node.type()) + b"%02X" % len(shape)
        header += b"".join(self.number(n, "Q") for n in [*shape, *[0] * 12][:12])
        self.bytes[start : start + 246] = header + b"%04X" % chunks + self.pointer(data) + b"TaiL"
        return start

    def finish(self, root):
        places = [self.add(root), len(self.bytes) - 1, 186, None]
        header = b"\xc0\xa8\xa3\xa9ADF Database Version %s02012>" % self.version.encode()
        header += b"AdF0" + b" " * 28 + b"AdF1" + b" " * 28
        header += b"AdF2" + {"<": b"LB", ">": b"BB"}[self.order] + b"AdF3010204080408" + b"08" * 6
        header += b"AdF4" + b"".join(map(self.pointer, places)) + b"AdF5"
        self.bytes[:266] = header + b"fCbt" + self.pointer(None) * 6 + b"Fcte"
        return self.bytes


def write_adf(root, path, version="B", order="<", split=False):
    path.write_bytes(AdfWriter(version, order, split).finish(root))
    return path


def sector(start=0.0, end=0.7, shape=(3, 4, 3)):
    """points[k][j][i] of a piece of a pipe about the line x = 5, y = 0. j goes round it."""
    z, angle, r = np.meshgrid(
        np.linspace(0, 1, shape[0]),
        np.linspace(start, end, shape[1]),
        np.linspace(1, 1.01, shape[2]),
        indexing="ij",
    )
    return np.stack([5 + r * np.cos(angle), r * np.sin(angle), z], axis=-1)


def periodic_sectors(angle=0.7):
    """Two structured zones that meet. The second has its j and k reversed."""

    def join(name, donor, own, other, *more):
        turned = Node("Transform", '"int[IndexDimension]"', [1, -2, -3])
        sets = located(PointRange=own, PointRangeDonor=other)
        return Node(name, "GridConnectivity1to1_t", donor, [turned, *sets, *more])

    seam = join("seam", "b", [(1, 4, 1), (3, 4, 3)], [(1, 4, 3), (3, 4, 1)])
    turn = periodic((0, 0, angle), (5, 0, 0))
    ends = join("ends", "b", [(1, 1, 1), (3, 1, 3)], [(1, 1, 3), (3, 1, 1)], turn)
    hub = conditions(hub=located(PointRange=[(1, 1, 1), (1, 4, 3)]))
    return tree(
        zone("a", sector(0, 0.3), hub, joins(seam, ends)),
        zone("b", sector(0.3, 0.7)[::-1, ::-1], hub),
    )


def strip(fold=0.0):
    """Two quadratic triangles and a quadrilateral with 9 nodes, on a wall that may bulge."""
    y, x = np.mgrid[0:1:3j, 0:2:5j]
    points = np.stack([x.ravel(), y.ravel()], axis=-1)
    points[1, 1] += fold
    cells = [
        (9, [[1, 3, 13, 11, 2, 8, 12, 6, 7]]),
        (6, [[3, 5, 15, 4, 10, 9], [3, 15, 13, 9, 14, 8]]),
    ]
    return zone(
        "strip",
        points,
        section("bottom", 4, [(4, [[1, 3, 2], [3, 5, 4]])]),
        section("cells", 1, cells, mixed=True, offsets=True),
        conditions(wall=located("EdgeCenter", PointRange=[4, 5])),
        cells=3,
    )


def write_samples(folder):
    folder.mkdir(exist_ok=True)
    write_adf(periodic_sectors(), folder / "periodic-sectors.cgns", version="A", order=">")
    write_adf(tree(strip(fold=0.4), dimension=2), folder / "folded-strip.cgns", split=True)
    write_hdf5(tree(strip(), dimension=2), folder / "strip-hdf5.cgns")


if __name__ == "__main__":
    write_samples(Path(sys.argv[1]))
