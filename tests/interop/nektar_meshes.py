"""A writer of Nektar++'s XML, for elements on a given map."""

import base64
import itertools
import zlib

import numpy as np
from nek_meshes import lobatto

SQUARE = [(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0)]
# By tag: the vertices of the unit cell, and its faces.
CELLS = {
    "T": ([(0, 0, 0), (1, 0, 0), (0, 1, 0)], "012"),
    "Q": (SQUARE, "0123"),
    "A": ([(0, 0, 0), (1, 0, 0), (0, 1, 0), (0, 0, 1)], "012 013 123 023"),
    "P": ([*SQUARE, (0, 0, 1)], "0123 014 124 324 034"),
    "R": ([*SQUARE, (0, 0, 1), (0, 1, 1)], "0123 014 1254 325 0354"),
    "H": ([*SQUARE, *[(x, y, 1) for x, y, _ in SQUARE]], "0123 0154 1265 3267 0374 4567"),
}
TYPES = {
    "GaussLobattoLegendre": 4,
    "PolyEvenlySpaced": 17,
    "NodalTriElec": 22,
    "NodalTriFekete": 23,
    "NodalTriEvenlySpaced": 24,
}
INNER_ORBIT = {"NodalTriElec": 0.2371200168, "NodalTriFekete": 0.2165423647}  # of degree 4


def spacing(kind, degree):
    return np.linspace(0, 1, degree + 1) if "Evenly" in kind else lobatto(degree + 1)


def triangle_points(kind, degree):
    t = spacing(kind, degree)[1:-1]
    rim = [(x, 0) for x in t] + [(1 - x, x) for x in t] + [(0, 1 - x) for x in t]
    inner = [(i / degree, j / degree) for j in range(1, degree) for i in range(1, degree - j)]
    if a := INNER_ORBIT.get(kind):
        inner = [(a, a), (1 - 2 * a, a), (a, 1 - 2 * a)]
    return np.array([(0, 0), (1, 0), (0, 1), *rim, *inner])


def packed(rows):
    data = b"".join(np.array(x, "<f8" if isinstance(x, float) else "<i8").tobytes() for x in rows)
    return base64.b64encode(zlib.compress(data)).decode()


class Mesh:
    """Entities have ids with gaps. `turn` varies the directions of edges and faces."""

    def __init__(self, mapping, turn=0):
        self.mapping, self.turn = mapping, turn
        self.vertices, self.edges, self.faces, self.solids = {}, {}, {}, []
        self.curves = []  # (tag, id, type, points)
        self.composites = ""

    def edge(self, a, b):
        key = frozenset((a, b))
        ends = (b, a) if (len(self.edges) + self.turn) % 3 == 0 else (a, b)
        return self.edges.setdefault(key, (2 * len(self.edges), ends))[0]

    def face(self, *corners, turned=True):
        if (key := frozenset(corners)) not in self.faces:
            turn = len(self.faces) + self.turn if turned else 0
            if len(corners) == 4:
                corners = (corners[turn % 4 :] + corners[: turn % 4])[:: 1 - 2 * (turn // 4 % 2)]
            elif turn % 2:
                corners = (corners[1], corners[0], corners[2])
            edges = [self.edge(a, b) for a, b in itertools.pairwise([*corners, corners[0]])]
            self.faces[key] = (len(self.faces), corners, edges)
        return self.faces[key][0]

    def add(self, tag, shift=(0, 0, 0)):
        vertices, faces = CELLS[tag]
        own = [tuple(np.add(x, shift).tolist()) for x in vertices]
        for x in own:
            self.vertices.setdefault(x, 3 * len(self.vertices) + 1)
        solid = tag not in "TQ"
        members = [self.face(*(own[int(c)] for c in f), turned=solid) for f in faces.split()]
        if solid:
            self.solids.append((tag, len(self.solids), members))
        return self

    def curve_edges(self, degree, kind="PolyEvenlySpaced", where=lambda ends: True):
        t = spacing(kind, degree)[:, None]
        for number, (a, b) in self.edges.values():
            if where(np.array([a, b])):
                self.curves.append(("E", number, kind, self.mapping((1 - t) * a + t * b)))
        return self

    def curve_faces(self, degree, square="PolyEvenlySpaced", triangle="NodalTriEvenlySpaced"):
        grid = np.array(list(itertools.product(spacing(square, degree), repeat=2)))[:, ::-1]
        for number, corners, _ in self.faces.values():
            x = np.array(corners)
            kind, at = (
                (square, grid) if len(x) == 4 else (triangle, triangle_points(triangle, degree))
            )
            self.curves.append(("F", number, kind, self.mapping(x[0] + at @ (x[[1, -1]] - x[0]))))
        return self

    def text(self, compress=False, space=None):
        how = ' COMPRESSED="B64Z-LittleEndian" BITSIZE="64"' if compress else ""

        def section(name, rows):
            rows = [(tag, [number, *members]) for tag, number, members in rows]
            if not compress:
                body = [f'<{t} ID="{r[0]}">{" ".join(map(str, r[1:]))}</{t}>\n' for t, r in rows]
                return f"<{name}>\n{''.join(body)}</{name}>\n"
            packs = {t: packed(x for u, r in rows if u == t for x in r) for t, _ in rows}
            if name in ("VERTEX", "EDGE"):
                return f"<{name}{how}>{packs[name[0]]}</{name}>\n"
            return f"<{name}>{''.join(f'<{t}{how}>{p}</{t}>' for t, p in packs.items())}</{name}>\n"

        places = self.mapping(np.array(list(self.vertices), float)).tolist()
        ids = self.vertices
        edges = [("E", n, [ids[a], ids[b]]) for n, (a, b) in self.edges.values()]
        faces = [("TQ"[len(e) - 3], n, e) for n, _, e in self.faces.values()]
        body = section("VERTEX", [("V", *v) for v in zip(ids.values(), places, strict=True)][::-1])
        body += section("EDGE", edges) + (section("FACE", faces) if self.solids else "")
        elements = self.solids or faces
        body += section("ELEMENT", elements) + f"<CURVED{how}>\n{self.curved(compress)}</CURVED>\n"
        own = "".join(f'<C ID="{n}"> {tag}[{n}] </C>\n' for tag, n, _ in elements)
        dim = 3 if self.solids else 2
        return (
            f'<?xml version="1.0" ?>\n<NEKTAR>\n<GEOMETRY DIM="{dim}" SPACE="{space or dim}">\n'
            f"{body}<COMPOSITE>\n{own}{self.composites}</COMPOSITE>\n"
            f"<DOMAIN> C[0-{len(elements) - 1}] </DOMAIN>\n</GEOMETRY>\n</NEKTAR>\n"
        )

    def curved(self, compress):
        if not compress:
            return "".join(
                f'<{tag} ID="{i}" {"EDGE" if tag == "E" else "FACE"}ID="{n}" NUMPOINTS="{len(x)}" '
                f'TYPE="{kind}">{" ".join(map(str, x.ravel().tolist()))}</{tag}>\n'
                for i, (tag, n, kind, x) in enumerate(self.curves)
            )
        rows, points = {"E": [], "F": []}, []
        for i, (tag, n, kind, x) in enumerate(self.curves):
            rows[tag] += [i, n, len(x), 0, len(points), TYPES[kind]]
            points += x.tolist()
        index = packed(range(len(points))[::-1])
        table = packed(x for i, point in enumerate(points[::-1]) for x in (i, *point))
        lists = "".join(f"<{tag}>{packed(r)}</{tag}>\n" for tag, r in rows.items() if r)
        return (
            f'{lists}<DATAPOINTS ID="0"><INDEX>{index}</INDEX><POINTS>{table}</POINTS></DATAPOINTS>'
        )

    def save(self, path, **how):
        path.write_text(self.text(**how))
        return path


def wavy(at):
    """No polynomial, so every function of an element has a share in it."""
    return at + 0.04 * np.sin(at @ np.array([[3, 1, -2], [-1, 2, 3], [2, -3, 1]]) + (0.3, 1, 2))


def wavy_element(tag, faces):
    mesh = Mesh(wavy, turn=1).add(tag).curve_edges(4, "GaussLobattoLegendre")
    return mesh.curve_faces(4, triangle="NodalTriElec") if faces else mesh
