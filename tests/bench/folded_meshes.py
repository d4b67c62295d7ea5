"""Meshes that Gmsh folds when it curves them. Each is left in Gmsh's model, with its geometry."""

from collections.abc import Callable

import gmsh


def add_ring(around: int, layers: int, growth: float) -> list[int]:
    """Thin layers of quads between an ellipse and a circle. Returns the surfaces."""
    geo = gmsh.model.geo
    centre = geo.addPoint(0, 0, 0)
    directions = [(1, 0), (0, 1), (-1, 0), (0, -1)]
    inner = [geo.addPoint(x, 0.4 * y, 0) for x, y in directions]
    outer = [geo.addPoint(3 * x, 3 * y, 0) for x, y in directions]
    spokes = [geo.addLine(a, b) for a, b in zip(inner, outer, strict=True)]
    surfaces = []
    for i in range(4):
        j = (i + 1) % 4
        wall = geo.addEllipseArc(inner[i], centre, inner[0], inner[j])
        far = geo.addCircleArc(outer[i], centre, outer[j])
        loop = geo.addCurveLoop([spokes[i], far, -spokes[j], -wall])
        surfaces.append(geo.addPlaneSurface([loop]))
        geo.mesh.setTransfiniteCurve(wall, around + 1)
        geo.mesh.setTransfiniteCurve(far, around + 1)
        geo.mesh.setTransfiniteCurve(spokes[i], layers + 1, "Progression", growth)
        geo.mesh.setTransfiniteSurface(surfaces[i])
        geo.mesh.setRecombine(2, surfaces[i])
    return surfaces


def generate(dim: int, entities: list[int], order: int) -> None:
    gmsh.model.addPhysicalGroup(dim, entities)
    gmsh.model.mesh.generate(dim)
    gmsh.model.mesh.setOrder(order)


def wall_quad(order: int) -> None:
    surfaces = add_ring(around=4, layers=7, growth=2.2)
    gmsh.model.geo.synchronize()
    generate(2, surfaces, order)


def wall_hex(order: int) -> None:
    """The ring, twisted about its axis between two flat end caps."""
    surfaces = add_ring(around=3, layers=5, growth=2.6)
    made = gmsh.model.geo.twist(
        [(2, tag) for tag in surfaces], 0, 0, 0, 0, 0, 1.5, 0, 0, 1, 0.4, [2], recombine=True
    )
    gmsh.model.geo.synchronize()
    generate(3, [tag for dim, tag in made if dim == 3], order)


def block_tet(order: int) -> None:
    """A cube with a spherical hollow that opens at the top and leaves thin walls."""
    occ = gmsh.model.occ
    cut, _ = occ.cut([(3, occ.addBox(0, 0, 0, 1, 1, 1))], [(3, occ.addSphere(0.5, 0.5, 0.9, 0.42))])
    occ.synchronize()
    gmsh.option.setNumber("Mesh.CharacteristicLengthMin", 0.45)
    gmsh.option.setNumber("Mesh.CharacteristicLengthMax", 0.45)
    generate(3, [tag for _, tag in cut], order)


RECIPES: dict[str, Callable[[], None]] = {
    "wall-quad2": lambda: wall_quad(2),
    "wall-quad4": lambda: wall_quad(4),
    "wall-hex2": lambda: wall_hex(2),
    "block-tet2": lambda: block_tet(2),
}
