"""Making meshes with the Gmsh SDK, and holding meshcheck's brackets against its Jacobians."""

import contextlib
import csv
import io

import gmsh
import numpy as np

# det J on the unit reference cell is this many times Gmsh's.
SCALE = {
    "Triangle": 1,
    "Quadrilateral": 4,
    "Tetrahedron": 1,
    "Hexahedron": 8,
    "Prism": 2,
    "Pyramid": 4,
}


@contextlib.contextmanager
def session():
    gmsh.initialize(readConfigFiles=False)
    gmsh.option.setNumber("General.Terminal", 0)
    # The first use of a prism above order 2 logs an error, and then works.
    gmsh.option.setNumber("General.AbortOnError", 0)
    try:
        yield
    finally:
        gmsh.finalize()


def family(kind):
    return gmsh.model.mesh.getElementProperties(kind)[0].split()[0]


def to_gmsh(shape, unit):
    """From the unit reference cell to Gmsh's."""
    u, v, w = np.transpose(unit)
    moved = {
        "Quadrilateral": (2 * u - 1, 2 * v - 1, w),
        "Hexahedron": (2 * u - 1, 2 * v - 1, 2 * w - 1),
        "Prism": (u, v, 2 * w - 1),
        "Pyramid": (2 * u - 1 + w, 2 * v - 1 + w, w),
    }
    return np.transpose(moved.get(shape, (u, v, w)))


def samples(shape, count=40):
    """Seeded points of the unit reference cell."""
    u, v, w = np.random.default_rng(1).random((3, count))
    collapsed = {
        "Triangle": (u * (1 - v), v, 0 * w),
        "Quadrilateral": (u, v, 0 * w),
        "Tetrahedron": (u * (1 - v) * (1 - w), v * (1 - w), w),
        "Prism": (u * (1 - v), v, w),
        "Pyramid": (u * (1 - w), v * (1 - w), w),
    }
    return np.transpose(collapsed.get(shape, (u, v, w)))


def evaluate(tag, shape, unit):
    """det J and positions of an element of the current model, which if 2D lies in z = 0."""
    jacobians, _, points = gmsh.model.mesh.getJacobian(tag, to_gmsh(shape, unit).ravel())
    size = 2 if shape in ("Triangle", "Quadrilateral") else 3
    matrices = np.reshape(jacobians, (-1, 3, 3))[:, :size, :size]
    return SCALE[shape] * np.linalg.det(matrices), np.reshape(points, (-1, 3))


def top_elements():
    """The shape of each element of the current model's highest dimension, by tag."""
    for dimension in (3, 2):
        kinds, tags, _ = gmsh.model.mesh.getElements(dimension)
        if len(kinds) > 0:
            return {int(tag): family(kind) for kind, some in zip(kinds, tags) for tag in some}
    return {}


def rows_of(result):
    """The rows of a run with `--csv -`, by element."""
    assert result.returncode in (0, 1), result.stderr
    return {int(row["element"]): row for row in csv.DictReader(io.StringIO(result.stdout))}


def assert_brackets_hold(rows, noise=1e-9, shift=0):
    """The current model's det J lies in the brackets, and is least where the witness says."""
    elements = top_elements()
    assert sorted(elements) == sorted(element + shift for element in rows)
    for tag, shape in elements.items():
        row = rows[tag - shift]
        low, least, high = (float(row[key]) for key in ("min_lower", "min_upper", "max_upper"))
        slack = noise * max(abs(low), abs(high))
        witness = [float(row[key]) for key in "uvw"]
        values, points = evaluate(tag, shape, np.vstack([samples(shape), witness]))
        if shape == "Pyramid" and witness[2] > 0.99:  # the SDK divides by 0 at the apex
            values = values[:-1]
        else:
            assert values[-1] <= least + slack, row
            place = [float(row[key]) for key in "xyz"]
            assert np.allclose(points[-1], place, rtol=0, atol=1e3 * noise), row
        assert low - slack <= values.min() and values.max() <= high + slack, row


def add_perturbed_elements(kinds, copies=2):
    """Adds elements of these types, all of one dimension, bent and with every node shaken."""
    random = np.random.default_rng(2)
    dimension = gmsh.model.mesh.getElementProperties(kinds[0])[1]
    node, element = 1, 1
    for kind in kinds:
        entity = gmsh.model.addDiscreteEntity(dimension)  # which has one type of each shape
        _, _, order, count, local, _ = gmsh.model.mesh.getElementProperties(kind)
        local = np.reshape(local, (count, dimension))
        for copy in range(1, copies + 1):
            moved = local + 0.1 * np.sin(local @ random.normal(size=(dimension, dimension)))
            moved += random.uniform(-1, 1, local.shape) * 0.15 * copy**2 / order / 2**order
            tags = np.arange(node, node + count)
            points = np.pad(moved, ((0, 0), (0, 3 - dimension)))
            gmsh.model.mesh.addNodes(dimension, entity, tags, points.ravel())
            gmsh.model.mesh.addElementsByType(entity, kind, [element], tags)
            node, element = node + count, element + 1


def mesh_sector(order=2, incomplete=False):
    """A quarter of a thick pipe in hexahedra and prisms, with groups and periodic ends."""
    geo = gmsh.model.geo
    centre = geo.addPoint(0, 0, 0)
    surfaces, arcs = [], []
    points = [(geo.addPoint(r, 0, 0), geo.addPoint(0, r, 0)) for r in (1, 1.5, 2)]
    for start, end in points:
        arcs.append(geo.addCircleArc(start, centre, end))
        geo.mesh.setTransfiniteCurve(arcs[-1], 4)
    sides = [[geo.addLine(points[i][j], points[i + 1][j]) for j in (0, 1)] for i in (0, 1)]
    for i, (first, last) in enumerate(sides):
        loop = geo.addCurveLoop([first, arcs[i + 1], -last, -arcs[i]])
        surfaces.append(geo.addPlaneSurface([loop]))
        geo.mesh.setTransfiniteSurface(surfaces[-1])
        for line in (first, last):
            geo.mesh.setTransfiniteCurve(line, 2)
    geo.mesh.setRecombine(2, surfaces[0])
    made = geo.extrude([(2, tag) for tag in surfaces], 0, 0, 1, [2], recombine=True)
    geo.synchronize()

    volumes = [tag for dimension, tag in made if dimension == 3]
    named = ((1, sides[0], "ends"), (2, surfaces, "inlet"), (3, volumes, "fluid"))
    for dimension, tags, name in named:
        gmsh.model.setPhysicalName(dimension, gmsh.model.addPhysicalGroup(dimension, tags), name)
    gmsh.model.setPhysicalName(3, gmsh.model.addPhysicalGroup(3, volumes[:1]), "near wall")
    quarter_turn = [0, -1, 0, 0, 1, 0, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1]
    gmsh.model.mesh.setPeriodic(1, [sides[0][1]], [sides[0][0]], quarter_turn)
    gmsh.option.setNumber("Mesh.SecondOrderIncomplete", incomplete)
    gmsh.model.mesh.generate(3)
    gmsh.model.mesh.setOrder(order)


def save(path, version=4.1, **options):
    """Writes the current model, with `options` from the category Mesh."""
    for name, value in {"MshFileVersion": version, **options}.items():
        gmsh.option.setNumber(f"Mesh.{name}", value)
    gmsh.write(str(path))
    return path


def reopen(path):
    gmsh.clear()
    gmsh.open(str(path))


def groups():
    """The tags of the elements in each physical group, by its name."""
    found = {}
    for dimension, group in gmsh.model.getPhysicalGroups():
        members = found.setdefault(gmsh.model.getPhysicalName(dimension, group), set())
        for entity in gmsh.model.getEntitiesForPhysicalGroup(dimension, group):
            for tags in gmsh.model.mesh.getElements(dimension, entity)[1]:
                members.update(map(int, tags))
    return found


def views():
    """The values of each view at its first step, by name and then by tag."""
    found = {}
    for view in gmsh.view.getTags():
        name = gmsh.option.getString(f"View[{gmsh.view.getIndex(view)}].Name")
        _, tags, data, _, _ = gmsh.view.getModelData(view, 0)
        found[name] = {int(tag): list(values) for tag, values in zip(tags, data)}
    return found
