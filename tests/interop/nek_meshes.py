"""Writers of Nek's .re2 and field files, and small meshes for them."""

import itertools
import struct
from dataclasses import dataclass, field

import numpy as np

CORNERS = np.array([(i ^ j, j, k) for k in (0, 1) for j in (0, 1) for i in (0, 1)], float)
EDGES = [(0, 1), (1, 2), (2, 3), (3, 0), (4, 5), (5, 6), (6, 7), (7, 4)]
EDGES += [(0, 4), (1, 5), (2, 6), (3, 7)]
FACES = [(1, 0), (0, 1), (1, 1), (0, 0), (2, 0), (2, 1)]  # the axis across each, and its end


@dataclass
class Re2:
    """Records are (element, side, values, code), counted from 1."""

    corners: np.ndarray  # [element][corner][axis]
    curves: list = field(default_factory=list)
    conditions: list = field(default_factory=list)  # a list of records for each field
    solid: int = 0

    def encode(self, version=2, order="<"):
        count, _, dim = self.corners.shape
        real, whole, size = ("f", "i", 4) if version == 1 else ("d", "d", 8)
        header = f"#v00{version}{count:9}{dim:3}{count - self.solid:9} hdr"
        if version == 4:
            header = f"#v004{count:16}{dim:3}{count - self.solid:16}{len(self.conditions):4} hdr"
        rows = np.insert(self.corners.transpose(0, 2, 1).reshape(count, -1), 0, 0, axis=1)
        parts = [header.ljust(80).encode(), struct.pack(order + "f", 6.54321)]
        parts.append(rows.astype(order + real).tobytes())
        for records in [self.curves, *self.conditions]:
            parts.append(struct.pack(order + whole, len(records)))
            for element, side, values, code in records:
                numbers = [element, side, *values, *[0] * (5 - len(values))]
                parts.append(struct.pack(f"{order}2{whole}5{real}", *numbers))
                parts.append(code.ljust(size).encode())
        return b"".join(parts)

    def save(self, path, **how):
        path.write_bytes(self.encode(**how))
        return path


def cells(counts):
    """The corners of a grid's cells in the unit square or cube, with the first axis fastest."""
    dim = len(counts)
    starts = np.array(list(itertools.product(*map(range, counts[::-1]))))[:, ::-1]
    return (starts[:, None] + CORNERS[: 2**dim, :dim]) / counts


def rotations(dim):
    """Each way to number a cell's corners that keeps its handedness."""
    own = CORNERS[: 2**dim, :dim]
    for axes in itertools.permutations(range(dim)):
        for signs in itertools.product((1, -1), repeat=dim):
            turn = np.eye(dim)[list(axes)] * signs
            if np.linalg.det(turn) > 0:
                yield [own.tolist().index(x) for x in ((own - 0.5) @ turn + 0.5).tolist()]


def polar(at):
    """A quarter of a ring of radii 1 and 2, on which det J is r pi / 2."""
    r, angle = 1 + at[..., 0], at[..., 1] * np.pi / 2
    return np.concatenate([np.stack([r * np.cos(angle), r * np.sin(angle)], -1), at[..., 2:]], -1)


def ring(reference):
    """Those cells on polar(), with an arc on each edge that follows a circle."""
    curves = []
    for e, cell in enumerate(reference):
        for side, (a, b) in enumerate(EDGES[: len(cell)]):
            if way := np.sign(cell[b, 1] - cell[a, 1]):
                curves.append((e + 1, side + 1, [way * (1 + cell[a, 0])], "C"))
    return Re2(polar(reference), curves)


def with_midsides(reference, mapping):
    edges = EDGES if reference.shape[2] == 3 else EDGES[:4]
    curves = [
        (e + 1, side + 1, list(mapping((cell[a] + cell[b]) / 2)), "m")
        for e, cell in enumerate(reference)
        for side, (a, b) in enumerate(edges)
    ]
    return Re2(mapping(reference), curves)


def spherical_shell(centre=(3, -1, 2)):
    """Six elements between radii 1 and 2, whose spheres are on each of the six faces in turn."""
    corners, curves = [], []
    for e, (axis, end) in enumerate(FACES):
        rays = 2 * CORNERS - 1
        rays[:, axis] = 2 * end - 1
        radii = np.where(CORNERS[:, axis] == end, 2, 1)
        corners.append(centre + radii[:, None] * rays / np.sqrt(3))
        curves.append((e + 1, e + 1, [*centre, 2], "s"))
        curves.append((e + 1, FACES.index((axis, 1 - end)) + 1, [*centre, 1], "s"))
    return Re2(np.array(corners), curves)


def channel():
    """3 x 2 x 2 cells, periodic along x, with a wall below and boundary 5 on the other sides."""
    reference = cells((3, 2, 2))
    records = []
    for e, cell in enumerate(reference):
        for side, (axis, end) in enumerate(FACES):
            if not (cell[:, axis] == end).any():
                records.append((e + 1, side + 1, [], "E"))
            elif axis == 0:
                records.append((e + 1, side + 1, [e + 3 - 4 * end, 2 + 2 * end], "P"))
            elif (axis, end) == (2, 0):
                records.append((e + 1, side + 1, [], "W"))
            else:
                records.append((e + 1, side + 1, [0, 0, 0, 0, 5], "MSH"))
    return Re2(reference * (3, 2, 2), [], [records])


def lobatto(n):
    inner = np.polynomial.Legendre.basis(n - 1).deriv().roots()
    return np.concatenate([[0], (1 + inner) / 2, [1]])


def field_file(reference, mapping, t, ids, real="<f8", fields="XP", piece=(0, 1), total=None):
    """The cells' images at the points t along each axis."""
    count, _, dim = reference.shape
    grid = np.array(list(itertools.product(t, repeat=dim)))[:, ::-1]
    low, high = reference.min(1)[:, None], reference.max(1)[:, None]
    points = mapping(low + grid * (high - low)).transpose(0, 2, 1)
    n = len(t)
    header = f"#std {real[2]} {n:2} {n:2} {n if dim == 3 else 1:2} {count:10} {total or count:10} "
    header += f"  .1000000000000E+01         0 {piece[0]:6} {piece[1]:6} {fields}"
    parts = [header.ljust(132).encode(), struct.pack(real[0] + "f", 6.54321)]
    parts.append(np.array(ids, real[0] + "i4").tobytes())
    if "X" in fields:
        parts.append(points.astype(real).tobytes())
    return b"".join([*parts, np.zeros(count * n**dim, real).tobytes()])
