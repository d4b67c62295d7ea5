"""Benchmark meshes that Gmsh itself makes or writes."""

import itertools
import math
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import gmsh


@contextmanager
def session() -> Iterator[None]:
    gmsh.initialize(readConfigFiles=False)
    gmsh.option.setNumber("General.Terminal", 0)
    try:
        yield
    finally:
        gmsh.finalize()


def add_sphere(radius: float, size: float) -> list[int]:
    """Eight patches about the origin, facing outwards."""
    geo = gmsh.model.geo
    centre = geo.addPoint(0, 0, 0)
    poles = {
        (axis, sign): geo.addPoint(*(sign * radius * (i == axis) for i in range(3)), size)
        for axis in range(3)
        for sign in (1, -1)
    }
    arcs = {}
    for a, b in itertools.combinations(poles, 2):
        if a[0] != b[0]:
            arcs[a, b] = geo.addCircleArc(poles[a], centre, poles[b])
            arcs[b, a] = -arcs[a, b]
    patches = []
    for signs in itertools.product((1, -1), repeat=3):
        a, b, c = list(enumerate(signs))[:: math.prod(signs)]
        loop = geo.addCurveLoop([arcs[a, b], arcs[b, c], arcs[c, a]])
        patches.append(geo.addSurfaceFilling([loop], sphereCenterTag=centre))
    return patches


def sphere_in_flow(path: Path, size: float, layers: int) -> None:
    """Order-2 tetrahedra of about this size around a unit sphere, with layers of prisms on it."""
    with session():
        geo = gmsh.model.geo
        inner, volumes = add_sphere(1, size), []
        if layers:
            heights = [size * 1.3 ** (k - layers) * (k + 1) / 3 for k in range(layers)]
            made = geo.extrudeBoundaryLayer([(2, s) for s in inner], [1] * layers, heights, True)
            # Each volume follows the surface that tops it.
            inner = [made[i - 1][1] for i, (dim, _) in enumerate(made) if dim == 3]
            volumes = [tag for dim, tag in made if dim == 3]
        shells = [geo.addSurfaceLoop(add_sphere(2.5, 1.5 * size)), geo.addSurfaceLoop(inner)]
        volumes.append(geo.addVolume(shells))
        geo.synchronize()
        gmsh.model.addPhysicalGroup(3, volumes)
        gmsh.model.mesh.generate(3)
        gmsh.model.mesh.setOrder(2)
        gmsh.option.setNumber("Mesh.Binary", 1)
        gmsh.write(str(path))


def box_with_void(path: Path, size: float) -> None:
    """Order-2 tetrahedra of about this size in a unit box, around a sphere of radius 1/4."""
    with session():
        occ = gmsh.model.occ
        occ.cut([(3, occ.addBox(0, 0, 0, 1, 1, 1))], [(3, occ.addSphere(0.5, 0.5, 0.5, 0.25))])
        occ.synchronize()
        gmsh.option.setNumber("Mesh.MeshSizeMin", size)
        gmsh.option.setNumber("Mesh.MeshSizeMax", size)
        gmsh.model.mesh.generate(3)
        gmsh.model.mesh.setOrder(2)
        gmsh.option.setNumber("Mesh.Binary", 1)
        gmsh.write(str(path))


def save_as_text(source: Path, path: Path, version: float, linear: bool = False) -> None:
    with session():
        gmsh.open(str(source))
        if linear:
            gmsh.model.mesh.setOrder(1)
        gmsh.option.setNumber("Mesh.Binary", 0)
        gmsh.option.setNumber("Mesh.MshFileVersion", version)
        gmsh.write(str(path))
