"""Meshes that PyMFEM makes, and MFEM's own view of them."""

from pathlib import Path

import mfem.ser as mfem
import numpy as np

TYPES = {
    "tri": mfem.Element.TRIANGLE,
    "quad": mfem.Element.QUADRILATERAL,
    "tet": mfem.Element.TETRAHEDRON,
    "hex": mfem.Element.HEXAHEDRON,
    "wedge": mfem.Element.WEDGE,
    "pyramid": mfem.Element.PYRAMID,
}

# For each geometry code, renumberings of the corners that generate its rotations.
ROTATIONS = {
    2: [(1, 2, 0)],
    3: [(1, 2, 3, 0)],
    4: [(1, 2, 0, 3), (0, 2, 3, 1)],
    5: [(1, 2, 3, 0, 5, 6, 7, 4), (3, 2, 6, 7, 0, 1, 5, 4)],
    6: [(1, 2, 0, 4, 5, 3), (3, 5, 4, 0, 2, 1)],
    7: [(1, 2, 3, 0, 4)],
}

MIXED_2D = (
    [(0, 0), (1, 0), (2, 0), (0, 1), (1, 1), (2, 1)],
    [(2, [1, 2, 5]), (3, [0, 1, 4, 3]), (2, [1, 5, 4])],
)
MIXED_3D = (
    [(x, y, z) for z in (0, 1) for x, y in ((0, 0), (1, 0), (1, 1), (0, 1))]
    + [(2, 0, 0), (2, 0, 1), (0.5, 0.5, 2)],
    [(6, [1, 8, 2, 5, 9, 6]), (5, range(8)), (4, [5, 9, 6, 10]), (7, [4, 5, 6, 7, 10])],
)

# Points inside every reference cell, with no symmetry.
PROBES = [(0.11, 0.23, 0.37), (0.61, 0.13, 0.07), (0.05, 0.71, 0.17), (0.19, 0.03, 0.73)]


def load(path, as_written=True):
    """By default without MFEM's turning and mirroring of elements."""
    return mfem.Mesh(str(path), 1, 0, False) if as_written else mfem.Mesh(str(path), 1, 1, True)


def box(kind, n=2):
    if kind in ("tri", "quad"):
        return mfem.Mesh.MakeCartesian2D(n, n, TYPES[kind])
    return mfem.Mesh.MakeCartesian3D(n, n, n, TYPES[kind])


def lists_of(kind, n):
    if kind.startswith("mixed"):
        return MIXED_2D if kind == "mixed2d" else MIXED_3D
    mesh = box(kind, n)
    cells = [(mesh.GetElementGeometry(e), mesh.GetElementVertices(e)) for e in range(mesh.GetNE())]
    return [tuple(point) for point in mesh.GetVertexArray()], cells


def shuffled(kind, folder: Path, n=2, seed=1):
    """A straight mesh whose vertices are renumbered and whose elements are turned at random."""
    rng = np.random.default_rng(seed)
    points, cells = lists_of(kind, n)
    new = rng.permutation(len(points))
    lines = ["MFEM mesh v1.0", "dimension", len(points[0]), "elements", len(cells)]
    for e, (geometry, vertices) in enumerate(cells):
        vertices = new[list(vertices)]
        for choice in rng.integers(len(ROTATIONS[geometry]), size=rng.integers(8, 16)):
            vertices = vertices[list(ROTATIONS[geometry][choice])]
        lines.append(f"{1 + e % 3} {geometry} " + " ".join(map(str, vertices)))
    lines += ["boundary", 0, "vertices", len(points), len(points[0])]
    lines += [" ".join(map(str, points[old])) for old in np.argsort(new)]
    path = folder / "shuffled.mesh"
    path.write_text("\n".join(map(str, lines)) + "\n")
    mesh = load(path)
    mesh.GenerateBoundaryElements()
    return load(save(mesh, path))


def space(mesh, collection, components=1, ordering=0):
    """A grid function of zeros. It keeps alive what MFEM only points to."""
    fec = mfem.FiniteElementCollection.New(collection.format(d=mesh.Dimension()))
    fes = mfem.FiniteElementSpace(mesh, fec, components, ordering)
    function = mfem.GridFunction(fes)
    function.Assign(0.0)
    function.kept = (fec, fes)
    return function


def curve(mesh, collection, ordering=0, noise=0.004, components=None):
    """Gives the mesh nodes in a collection, and moves each at random."""
    nodes = space(mesh, collection, components or mesh.SpaceDimension(), ordering)
    mesh.SetNodalGridFunction(nodes)
    mesh.kept = nodes
    values = nodes.GetDataArray()
    values += np.random.default_rng(2).uniform(-noise, noise, len(values))
    return mesh


def refine(mesh, levels=2, anisotropic=False):
    mesh.EnsureNCMesh(True)
    rng = np.random.default_rng(3)
    for _ in range(levels):
        chosen = mfem.RefinementArray()
        for e in rng.permutation(mesh.GetNE())[: max(1, mesh.GetNE() // 3)]:
            every_axis = 2 ** mesh.Dimension() - 1
            axes = int(rng.integers(1, every_axis + 1)) if anisotropic else every_axis
            chosen.Append(mfem.Refinement(int(e), axes))
        mesh.GeneralRefinement(chosen, 1)
    return mesh


def save(mesh, path):
    mesh.Print(str(path), 17)
    return path


def reference_point(at):
    point = mfem.IntegrationPoint()
    point.Set3(*at)
    return point


def evaluate(mesh, element, at):
    """The position, in 3D, and det J (on a surface, its size)."""
    point = reference_point(at)
    transformation = mesh.GetElementTransformation(element)
    transformation.SetIntPoint(point)
    determinant = transformation.Weight()
    position = np.array(transformation.Transform(point))
    return np.pad(position, (0, 3 - len(position))), determinant


def probe(mesh):
    """[element][probe][x, y, z, det J]"""
    return np.array(
        [[np.append(*evaluate(mesh, e, at)) for at in PROBES] for e in range(mesh.GetNE())]
    )


def measures(mesh):
    """[element][measure and first moments], which do not depend on how an element is turned."""
    rows = []
    for e in range(mesh.GetNE()):
        rule = mfem.IntRules.Get(mesh.GetElementGeometry(e), 12 if mesh.Dimension() == 2 else 7)
        row = np.zeros(4)
        for i in range(rule.GetNPoints()):
            point = rule.IntPoint(i)
            position, determinant = evaluate(mesh, e, (point.x, point.y, point.z))
            row += point.weight * determinant * np.append(1, position)
        rows.append(row)
    return np.array(rows)
