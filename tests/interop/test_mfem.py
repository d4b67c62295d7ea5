"""PyMFEM writes what we read, and reads what we write."""

import csv
import io

import numpy as np
import pytest

mfem = pytest.importorskip("mfem.ser", reason="PyMFEM is not installed; ./dev interop has it")
import mfem_meshes as make  # noqa: E402

SHAPES = ["tri", "quad", "tet", "hex", "wedge", "mixed2d"]
PYRAMIDS = ["pyramid", "mixed3d"]
H1 = ["H1_{d}D_P2", "H1_{d}D_P4", "H1@U_{d}D_P3", "H1@c_{d}D_P3", "H1Pos_{d}D_P3"]
L2 = ["L2_{d}D_P1", "L2_{d}D_P2"] + [f"L2_T{k}_{{d}}D_P3" for k in (1, 2, 3, 4, 5, 7)]
CURVED = (
    [(kind, name) for kind in SHAPES for name in [*H1, *L2, "Linear", "Quadratic", "Cubic"]]
    + [(kind, name) for kind in PYRAMIDS for name in ["Linear", "H1_3D_P1", *H1[:4]]]
    + [("quad", "QuadraticPos"), ("quad", "H1_2D_P9"), ("tet", "H1Pos_3D_P5")]
)
REFINED = [(kind, False) for kind in SHAPES] + [("quad", True), ("hex", True)]
NURBS = ["nurbs-annulus.mesh", "nurbs-patches.mesh", "nurbs-solid.mesh"]


def table(meshcheck, *args):
    """The rows of the CSV report, by element."""
    run = meshcheck(*args, "--tol", "1e-4", "--csv", "-")
    assert run.returncode in (0, 1), run.stderr
    return {int(row["element"]): row for row in csv.DictReader(io.StringIO(run.stdout))}


def numbers(row, *keys):
    return [float(row[key]) for key in keys]


def assert_agrees(rows, mesh, ids=None):
    """MFEM has the witness where we do, and det J within our brackets."""
    ids = ids or range(mesh.GetNE())
    assert len(ids) == mesh.GetNE()
    for e, (element, probes) in enumerate(zip(ids, make.probe(mesh))):
        row = rows[element]
        low, at_witness, high = numbers(row, "min_lower", "min_upper", "max_upper")
        slack = 1e-9 * max(abs(low), abs(high))
        assert low - slack <= probes[:, 3].min() and probes[:, 3].max() <= high + slack
        position, determinant = make.evaluate(mesh, e, numbers(row, "u", "v", "w"))
        assert position == pytest.approx(numbers(row, "x", "y", "z"), abs=1e-7)
        if row["shape"] != "pyramid" or float(row["w"]) < 0.999:  # the apex has no one det J
            assert low - slack <= determinant <= at_witness + slack


def assert_written_back(meshcheck, path, folder):
    """The tagged copy has the same geometry, boundary and node space, and its .gf fits it."""
    out = folder / "tagged.mesh"
    assert meshcheck(path, "--tagged", out).returncode in (0, 1)
    before, after = make.load(path), make.load(out)
    assert make.probe(after) == pytest.approx(make.probe(before), abs=1e-13)
    assert after.GetNBE() == before.GetNBE()
    assert after.Nonconforming() == before.Nonconforming()
    assert [a % 10 for a in after.GetAttributeArray()] == list(before.GetAttributeArray())
    if before.GetNodes() is not None:
        assert after.GetNodalFESpace().FEColl().Name() == before.GetNodalFESpace().FEColl().Name()
    assert mfem.GridFunction(after, str(out.with_suffix(".gf"))).Size() == after.GetNE()


def round_trip(meshcheck, path, folder):
    rows = table(meshcheck, path)
    mesh = make.load(path)
    assert len(rows) == mesh.GetNE()
    assert_agrees(rows, mesh)
    assert_written_back(meshcheck, path, folder)


@pytest.mark.parametrize(("kind", "collection"), CURVED)
def test_collections(meshcheck, tmp_path, kind, collection):
    mesh = make.shuffled(kind, tmp_path, n=1 if kind in ("tet", "pyramid") else 2)
    make.curve(mesh, collection, ordering=len(kind + collection) % 2)
    round_trip(meshcheck, make.save(mesh, tmp_path / "in.mesh"), tmp_path)


@pytest.mark.slow
@pytest.mark.parametrize("kind", make.TYPES)
def test_highest_orders(meshcheck, tmp_path, kind):
    mesh = make.box(kind, 1)
    mesh.SetCurvature(24 if mesh.Dimension() == 2 else 8 if kind == "pyramid" else 12)
    path = make.save(mesh, tmp_path / "in.mesh")
    for element, row in table(meshcheck, path).items():
        _, constant = make.evaluate(mesh, element, make.PROBES[0])
        width = 1e-2 if kind == "pyramid" else 1e-3  # its basis magnifies rounding most
        assert numbers(row, "min_lower", "max_upper") == pytest.approx([constant] * 2, rel=width)


@pytest.mark.parametrize("collection", [None, "H1_{d}D_P3", "L2_T1_{d}D_P2"])
@pytest.mark.parametrize(("kind", "anisotropic"), REFINED)
def test_nonconforming(meshcheck, tmp_path, kind, anisotropic, collection):
    mesh = make.refine(make.shuffled(kind, tmp_path, n=1 if kind == "tet" else 2), 2, anisotropic)
    if collection:
        make.curve(mesh, collection, noise=0.0005)
    round_trip(meshcheck, make.save(mesh, tmp_path / "in.mesh"), tmp_path)


@pytest.mark.parametrize("size", [(1, 1, 1), (5, 3, 2), (2, 7, 1), (3, 4, 9), (6, 6, 5), (1, 5, 4)])
@pytest.mark.parametrize("kind", make.TYPES)
def test_inline(meshcheck, tmp_path, kind, size):
    path = tmp_path / "inline.mesh"
    counts = "".join(f"n{axis} = {n}\n" for axis, n in zip("xyz", size))
    path.write_text(f"MFEM INLINE mesh v1.0\n\ntype = {kind}\n{counts}sx = 1.5\nsy = 2\nsz = 0.3\n")
    round_trip(meshcheck, path, tmp_path)

    def sides(mesh):
        return {
            (mesh.GetBdrAttribute(b), *sorted(mesh.GetBdrElementVertices(b)))
            for b in range(mesh.GetNBE())
        }

    assert sides(make.load(tmp_path / "tagged.mesh")) == sides(make.load(path))


@pytest.mark.parametrize("refined", [False, True])
@pytest.mark.parametrize("name", NURBS)
def test_nurbs(meshcheck, test_meshes, tmp_path, name, refined):
    path = test_meshes / "mfem" / name
    if refined:
        mesh = make.load(path)
        mesh.DegreeElevate(1)
        mesh.UniformRefinement()
        values = mesh.GetNodes().GetDataArray()
        values += np.random.default_rng(4).uniform(-0.003, 0.003, len(values))
        path = make.save(mesh, tmp_path / "in.mesh")
    round_trip(meshcheck, path, tmp_path)


@pytest.mark.parametrize("name", ["legacy-nc.mesh", "periodic.mesh", "sets.mesh"])
def test_small_files(meshcheck, test_meshes, tmp_path, name):
    round_trip(meshcheck, test_meshes / "mfem" / name, tmp_path)


def test_surface(meshcheck, tmp_path):
    mesh = make.shuffled("mixed2d", tmp_path)
    mesh.SetCurvature(3, False, 3)
    values = mesh.GetNodes().GetDataArray()
    values += np.random.default_rng(5).uniform(-0.01, 0.01, len(values))
    path = make.save(mesh, tmp_path / "in.mesh")
    for element, row in table(meshcheck, path).items():
        position, _ = make.evaluate(mesh, element, numbers(row, "u", "v", "w"))
        assert position == pytest.approx(numbers(row, "x", "y", "z"), abs=1e-12)
    assert_written_back(meshcheck, path, tmp_path)


def test_parallel_pieces(meshcheck, test_meshes):
    prefix = test_meshes / "mfem" / "pieces" / "mesh"
    rows = table(meshcheck, prefix)
    first = 0
    for rank in range(2):
        piece = make.load(f"{prefix}.{rank:06}")
        assert_agrees(rows, piece, range(first, first + piece.GetNE()))
        first += piece.GetNE()
    assert first == len(rows)


@pytest.mark.parametrize("through", ["msh", "vtu"])
@pytest.mark.parametrize("kind", [*SHAPES, "mixed3d"])
def test_other_formats_survive_a_default_load(meshcheck, tmp_path, kind, through):
    """MFEM turns simplices on loading. Each must keep its place, and so its value in the .gf."""
    degree = 1 if kind == "mixed3d" else 3
    mesh = make.curve(make.shuffled(kind, tmp_path, n=1), f"H1_{{d}}D_P{degree}", noise=0.01)
    path = make.save(mesh, tmp_path / "in.mesh")
    middle, out = tmp_path / f"middle.{through}", tmp_path / "out.mesh"
    assert meshcheck(path, "--tagged", middle).returncode == 0
    assert meshcheck(middle, "--tagged", out).returncode == 0

    rows = table(meshcheck, out)
    assert_agrees(rows, make.load(out))
    turned = make.load(out, as_written=False)
    assert make.measures(turned) == pytest.approx(make.measures(make.load(out)), abs=1e-6)
    assert np.sum(make.measures(turned), 0) == pytest.approx(np.sum(make.measures(mesh), 0))
    ratios = [float(rows[e]["min_upper"]) / float(rows[e]["max_upper"]) for e in sorted(rows)]
    written = mfem.GridFunction(turned, str(out.with_suffix(".gf")))
    assert written.GetDataArray() == pytest.approx(ratios, abs=5e-3)


FIELDS = ["H1_{d}D_P1", "H1_{d}D_P3", "H1Pos_{d}D_P2", "L2_{d}D_P0", "L2_{d}D_P2", "L2_T2_{d}D_P1"]


def random_field(mesh, collection, path):
    field = make.space(mesh, collection)
    field.GetDataArray()[:] = np.random.default_rng(6).uniform(0.3, 0.7, field.Size())
    field.Save(str(path), 17)
    return field


def assert_field_agrees(meshcheck, mesh, collection, folder):
    path = make.save(mesh, folder / "in.mesh")
    field = random_field(mesh, collection, folder / "in.gf")
    rows = table(meshcheck, "bounds", path, "--field", folder / "in.gf")
    assert len(rows) == mesh.GetNE()
    for element, row in rows.items():
        low, at_witness, high = numbers(row, "min_lower", "min_upper", "max_upper")
        points = [numbers(row, "u", "v", "w"), *make.PROBES]
        values = [field.GetValue(element, make.reference_point(at)) for at in points]
        assert low - 1e-12 <= min(values) and max(values) <= high + 1e-12
        assert values[0] <= at_witness + 1e-12


@pytest.mark.parametrize("collection", FIELDS)
@pytest.mark.parametrize("refined", [False, True])
@pytest.mark.parametrize("kind", ["mixed2d", "tet", "hex", "wedge"])
def test_fields(meshcheck, tmp_path, kind, refined, collection):
    mesh = make.shuffled(kind, tmp_path, n=1)
    assert_field_agrees(meshcheck, make.refine(mesh) if refined else mesh, collection, tmp_path)


@pytest.mark.parametrize("collection", ["H1_{d}D_P1", "H1_{d}D_P3", "L2_{d}D_P2"])
@pytest.mark.parametrize("name", NURBS)
def test_fields_on_nurbs(meshcheck, tmp_path, test_meshes, name, collection):
    mesh = make.load(test_meshes / "mfem" / name)
    for _ in range(2):
        mesh.UniformRefinement()
    assert_field_agrees(meshcheck, mesh, collection, tmp_path)


@pytest.mark.parametrize("collection", FIELDS)
@pytest.mark.parametrize("kind", ["mixed2d", "tet", "hex"])
def test_a_field_in_range_is_written_unchanged(meshcheck, tmp_path, kind, collection):
    mesh = make.shuffled(kind, tmp_path)
    path = make.save(mesh, tmp_path / "in.mesh")
    field = random_field(mesh, collection, tmp_path / "in.gf")
    out = tmp_path / "out.gf"
    run = meshcheck("limit", path, "--field", tmp_path / "in.gf", "--within", -9, 9, "-o", out)
    assert run.returncode == 0, run.stderr
    written = mfem.GridFunction(mesh, str(out))
    point = make.reference_point(make.PROBES[0])
    for e in range(mesh.GetNE()):
        assert written.GetValue(e, point) == pytest.approx(field.GetValue(e, point), abs=1e-13)


@pytest.mark.parametrize("collection", ["H1_{d}D_P1", "H1_{d}D_P3", "L2_T1_{d}D_P2"])
@pytest.mark.parametrize("refined", [False, True])
@pytest.mark.parametrize("kind", ["mixed2d", "tet", "hex", "wedge"])
def test_mirrored_elements_are_written_in_place(meshcheck, tmp_path, kind, refined, collection):
    mesh = make.shuffled(kind, tmp_path, n=1)
    if refined:
        make.refine(mesh)
    make.curve(mesh, collection, ordering=1, noise=0.0005)
    mesh.GetNodes().GetDataArray()[:: mesh.Dimension()] *= -1
    path, out = make.save(mesh, tmp_path / "in.mesh"), tmp_path / "out.mesh"
    run = meshcheck("repair", path, "-o", out)
    assert run.returncode == 0, run.stdout + run.stderr
    repaired = make.load(out)
    assert repaired.Nonconforming() == refined
    assert repaired.GetNBE() == mesh.GetNBE()
    assert_agrees(table(meshcheck, out), repaired)
    assert make.measures(repaired) == pytest.approx(-make.measures(mesh), abs=1e-6)
    # A space is as constrained as before, so the hanging nodes are still known.
    before, after = (make.space(m, "H1_{d}D_P2") for m in (mesh, repaired))
    assert after.FESpace().GetTrueVSize() == before.FESpace().GetTrueVSize()
