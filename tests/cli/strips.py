"""Meshes with known results, in each format: a strip of separate bilinear quadrilaterals.

A strip is spelled with one letter for each element, a key of CORNERS.
"""

import struct
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

CORNERS = {
    "v": [(0, 0), (1, 0), (1, 1), (0, 1)],  # valid: det J = 1
    "t": [(0, 0), (1, 0), (1, 0.25), (0, 1)],  # tapered, and valid: det J = 1 - 0.75 u
    "d": [(0, 0), (1, 0), (1, 0), (0, 1)],  # degenerate: det J = 1 - u
    "r": [(0, 0), (0, 1), (1, 1), (1, 0)],  # reversed: det J = -1
    "i": [(0, 0), (1, 0), (0.25, 0.25), (0, 1)],  # invalid: det J = 1 - 0.75 (u + v)
}
VERDICTS = {"v": "valid", "t": "valid", "d": "degenerate", "r": "reversed", "i": "invalid"}
RANGES = {"v": (1, 1), "t": (0.25, 1), "d": (0, 1), "r": (-1, -1), "i": (-0.5, 1)}


@dataclass
class Strip:
    letters: str
    start: int = 0
    z: float = 0

    def points(self) -> list[tuple[float, float, float]]:
        """Element k lies between x = 2 (start + k) and one more."""
        return [
            (2.0 * k + x, y, self.z)
            for k, letter in enumerate(self.letters, self.start)
            for x, y in CORNERS[letter]
        ]

    def cells(self, base: int) -> list[str]:
        return [" ".join(str(base + 4 * k + c) for c in range(4)) for k in range(len(self.letters))]


def write_msh(
    path: Path,
    letters: str,
    tags: list[int] | None = None,
    groups: list[int] | None = None,
    names: dict[int, str] | None = None,
) -> Path:
    """MSH 2.2 as text. Each group has a surface of the same number."""
    strip = Strip(letters)
    tags = tags or list(range(1, len(letters) + 1))
    groups = groups or [1] * len(letters)
    sections = {
        "PhysicalNames": [f'2 {group} "{name}"' for group, name in (names or {}).items()],
        "Nodes": [f"{n} {x} {y} {z}" for n, (x, y, z) in enumerate(strip.points(), 1)],
        "Elements": [
            f"{tag} 3 2 {group} {group} {cell}"
            for tag, group, cell in zip(tags, groups, strip.cells(1), strict=True)
        ],
    }
    lines = ["$MeshFormat", "2.2 0 8", "$EndMeshFormat"]
    for name, rows in sections.items():
        lines += [f"${name}", str(len(rows)), *rows, f"$End{name}"] if rows else []
    path.write_text("\n".join(lines) + "\n", encoding="utf-8")
    return path


def write_binary_msh(path: Path, letters: str, tags: list[int]) -> Path:
    """MSH 4.1, binary."""
    points = Strip(letters).points()
    n, m = len(points), len(letters)
    nodes = struct.pack(f"=4Q3iQ{n}Q", 1, n, 1, n, 2, 1, 0, n, *range(1, n + 1))
    nodes += b"".join(struct.pack("=3d", *point) for point in points)
    elements = struct.pack("=4Q3iQ", 1, m, min(tags), max(tags), 2, 1, 3, m)
    elements += b"".join(
        struct.pack("=5Q", tag, *range(4 * k + 1, 4 * k + 5)) for k, tag in enumerate(tags)
    )
    path.write_bytes(
        b"$MeshFormat\n4.1 1 8\n%b\n$EndMeshFormat\n$Nodes\n%b\n$EndNodes\n"
        b"$Elements\n%b\n$EndElements\n" % (struct.pack("=i", 1), nodes, elements)
    )
    return path


def vtu_text(points: list[tuple[float, float, float]], cell_type: int, corners: int) -> str:
    """Cells of one type, each with the next `corners` points."""

    def array(attributes: str, values: Iterable[object]) -> str:
        text = " ".join(map(str, values))
        return f'<DataArray {attributes} format="ascii">{text}</DataArray>'

    n, m = len(points), len(points) // corners
    return "\n".join(
        [
            '<VTKFile type="UnstructuredGrid" version="2.2"><UnstructuredGrid>',
            f'<Piece NumberOfPoints="{n}" NumberOfCells="{m}"><Points>',
            array('type="Float64" NumberOfComponents="3"', (c for p in points for c in p)),
            "</Points><Cells>",
            array('type="Int64" Name="connectivity"', range(n)),
            array('type="Int64" Name="offsets"', range(corners, n + 1, corners)),
            array('type="UInt8" Name="types"', [cell_type] * m),
            "</Cells></Piece></UnstructuredGrid></VTKFile>\n",
        ]
    )


def write_pvtu(path: Path, pieces: list[str]) -> Path:
    """Writes the text of piece k to <stem>_k.vtu."""
    sources = ""
    for k, text in enumerate(pieces):
        (path.parent / f"{path.stem}_{k}.vtu").write_text(text)
        sources += f'<Piece Source="{path.stem}_{k}.vtu"/>\n'
    path.write_text(
        '<VTKFile type="PUnstructuredGrid" version="2.2"><PUnstructuredGrid>\n'
        f"{sources}</PUnstructuredGrid></VTKFile>\n"
    )
    return path


def strip_vtu(strip: Strip) -> str:
    return vtu_text(strip.points(), 9, 4)


def write_mfem(path: Path, strip: Strip, attribute: int = 1) -> Path:
    points = strip.points()
    lines = ["MFEM mesh v1.0", "dimension", "2", "elements", str(len(strip.letters))]
    lines += [f"{attribute} 3 {cell}" for cell in strip.cells(0)]
    lines += ["boundary", "0", "vertices", str(len(points)), "2"]
    path.write_text("\n".join(lines + [f"{x} {y}" for x, y, _ in points]) + "\n")
    return path
