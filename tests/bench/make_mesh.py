#!/usr/bin/python3
"""Write a curved quad or hex benchmark mesh as binary MSH 4.1.

    make_mesh.py hex 2 60 out.msh               60^3 hexahedra of order 2, all valid
    make_mesh.py hex 4 20 out.msh --noise 0.12  rough: many elements near or past inversion

The mesh is a twisted, wavy pipe bend, graded towards one wall, so no element is affine.
Needs numpy and the gmsh module (for Gmsh's node order).
"""

import argparse
from dataclasses import dataclass, replace
from pathlib import Path

import gmsh
import numpy as np


@dataclass(frozen=True)
class Grid:
    dim: int
    kind: int  # Gmsh's element type
    points: np.ndarray  # [node][3]
    elements: np.ndarray  # [element][node], counted from 0


def gmsh_lattice(dim: int, order: int) -> tuple[int, np.ndarray]:
    """Gmsh's element type, and each of its nodes' position on the integer lattice."""
    gmsh.initialize(readConfigFiles=False)
    kind = gmsh.model.mesh.getElementType("Hexahedron" if dim == 3 else "Quadrangle", order)
    local = np.reshape(gmsh.model.mesh.getElementProperties(kind)[4], (-1, dim))
    gmsh.finalize()
    return kind, np.rint((local + 1) * order / 2).astype(np.int64)


def bend(unit: np.ndarray) -> np.ndarray:
    """Map points of the unit square or cube to the pipe bend."""
    s, t = unit[:, 0], unit[:, 1]
    w = unit[:, 2] if unit.shape[1] == 3 else np.zeros_like(s)
    radius = 1 + np.expm1(3 * s) / np.expm1(3) + 0.05 * np.sin(12 * t + 5 * w)
    angle = 1.5 * np.pi * t + 0.6 * w + 0.1 * np.sin(7 * s)
    height = w * (1 + 0.2 * np.sin(9 * t) * s)
    return np.stack([radius * np.cos(angle), radius * np.sin(angle), height], axis=1)


def pipe_bend(dim: int, order: int, cells: int, noise: float = 0, seed: int = 1) -> Grid:
    kind, lattice = gmsh_lattice(dim, order)
    side = cells * order + 1
    grid = np.indices((side,) * dim).reshape(dim, -1)[::-1].T.astype(float)
    grid += np.random.default_rng(seed).uniform(-noise, noise, grid.shape)
    stride = side ** np.arange(dim)
    origins = np.indices((cells,) * dim).reshape(dim, -1)[::-1].T * order @ stride
    return Grid(dim, kind, bend(grid / (side - 1)), origins[:, None] + lattice @ stride)


def shuffled(grid: Grid, seed: int = 1) -> Grid:
    """The same elements, with nodes and elements numbered at random."""
    random = np.random.default_rng(seed)
    old_of_new = random.permutation(len(grid.points))
    elements = np.argsort(old_of_new)[random.permutation(grid.elements)]
    return replace(grid, points=grid.points[old_of_new], elements=elements)


def collapsed(grid: Grid) -> Grid:
    """Linear hexahedra with one face collapsed to an edge: prisms stored as hexahedra."""
    return replace(grid, elements=grid.elements[:, [0, 1, 2, 2, 4, 5, 6, 6]])


def write(path: Path, grid: Grid) -> None:
    def sizes(*values: int) -> bytes:
        return np.array(values, "<u8").tobytes()

    def ints(*values: int) -> bytes:
        return np.array(values, "<i4").tobytes()

    def one_block(count: int, third: int) -> bytes:
        return sizes(1, count, 1, count) + ints(grid.dim, 1, third) + sizes(count)

    box = np.concatenate([grid.points.min(0), grid.points.max(0)]).astype("<f8").tobytes()
    rows = np.column_stack([np.arange(len(grid.elements)), grid.elements]) + 1
    with open(path, "wb") as out:
        out.write(b"$MeshFormat\n4.1 1 8\n" + ints(1) + b"\n$EndMeshFormat\n$Entities\n")
        out.write(sizes(*(dim == grid.dim for dim in range(4))))
        out.write(ints(1) + box + sizes(1) + ints(1) + sizes(0))  # in physical group 1
        out.write(b"\n$EndEntities\n$Nodes\n" + one_block(len(grid.points), 0))
        np.arange(1, len(grid.points) + 1, dtype="<u8").tofile(out)
        grid.points.astype("<f8").tofile(out)
        out.write(b"\n$EndNodes\n$Elements\n" + one_block(len(rows), grid.kind))
        rows.astype("<u8").tofile(out)
        out.write(b"\n$EndElements\n")


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("shape", choices=["quad", "hex"])
    parser.add_argument("order", type=int)
    parser.add_argument("cells", type=int, help="elements along each side")
    parser.add_argument("path", type=Path)
    parser.add_argument(
        "--noise", type=float, default=0.0, help="move nodes by up to this share of their spacing"
    )
    parser.add_argument("--seed", type=int, default=1)
    args = parser.parse_args()
    dim = 3 if args.shape == "hex" else 2
    write(args.path, pipe_bend(dim, args.order, args.cells, args.noise, args.seed))


if __name__ == "__main__":
    main()
