"""Nek's .re2 and field files, on maps whose det J is known."""

import csv
import io
import json

import nek_meshes as nek
import numpy as np
import pytest


@pytest.fixture
def ranges(meshcheck):
    """The least and greatest det J of each element, by id."""

    def measure(path, *flags):
        result = meshcheck(path, "--csv", "-", "--tol", "1e-7", "--elements-only", *flags)
        rows = csv.DictReader(io.StringIO(result.stdout))
        return {int(r["element"]): (float(r["min_upper"]), float(r["max_lower"])) for r in rows}

    return measure


@pytest.fixture
def report(meshcheck):
    return lambda *args: json.loads(meshcheck(*args, "--json", "-").stdout)["meshes"][0]


def kinds(found):
    return [finding["kind"] for finding in found["findings"]]


def bend(at):
    """det J is 1 + uvw in 3D and 1 - uv in 2D."""
    return at + np.roll(at, -1, axis=-1) ** 2 / 2


@pytest.mark.parametrize("order", "<>")
@pytest.mark.parametrize("version", [1, 2, 3, 4])
def test_every_version_and_byte_order(ranges, tmp_path, version, order):
    mesh = nek.with_midsides(nek.cells((2, 1, 1)), bend)
    mesh.conditions = [[(1, 4, [], "W")]]
    found = ranges(mesh.save(tmp_path / "a", version=version, order=order))
    assert found == {1: pytest.approx((0.5, 0.75)), 2: pytest.approx((0.5, 1))}


@pytest.mark.parametrize("dim", [2, 3])
def test_midside_nodes_from_every_corner(ranges, tmp_path, dim):
    cell = nek.cells((1,) * dim)[0]
    turned = np.array([cell[turn] for turn in nek.rotations(dim)])
    found = ranges(nek.with_midsides(turned, bend).save(tmp_path / "a.re2"))
    expected = pytest.approx((1, 2) if dim == 3 else (0, 1), abs=1e-6)
    assert list(found.values()) == [expected] * len(turned)


@pytest.mark.parametrize("dim", [2, 3])
def test_arcs_on_every_edge_give_polar_coordinates(ranges, tmp_path, dim):
    cell = nek.cells((1,) * dim)[0]
    turned = [cell[turn] for turn in nek.rotations(dim)]
    flat = np.array([c for c in turned if dim == 2 or c[0, 2] != c[4, 2]])
    found = ranges(nek.ring(flat).save(tmp_path / "a.re2"), "--nek-order", 10)
    assert list(found.values()) == [pytest.approx((np.pi / 2, np.pi), rel=1e-6)] * len(flat)


def test_arcs_and_midside_nodes_add_up(ranges, tmp_path):
    mesh = nek.ring(nek.cells((1, 1, 1)))
    # z becomes w + w (1 - w) / 2, whose slope runs from 1.5 to 0.5.
    mesh.curves += [(1, 9 + c, [*mesh.corners[0, c, :2], 0.625], "m") for c in range(4)]
    found = ranges(mesh.save(tmp_path / "a.re2"))
    assert found[1] == pytest.approx((np.pi / 4, 1.5 * np.pi), rel=1e-4)


def test_spheres_on_every_face_make_a_shell(ranges, report, tmp_path):
    path = nek.spherical_shell().save(tmp_path / "a.re2")
    found = np.array(list(ranges(path, "--nek-order", 4).values()))
    assert found == pytest.approx(np.tile(found[0], (6, 1)), rel=1e-5)
    assert found[0, 0] > 0
    whole = report(path)
    assert (whole["fit"], kinds(whole)) == ("proved", [])


def test_nodes_of_spherical_faces_lie_on_their_spheres(meshcheck, tmp_path):
    gmsh = pytest.importorskip("gmsh")
    import gmsh_meshes as sdk

    path = nek.spherical_shell(centre=(0, 0, 0)).save(tmp_path / "a.re2")
    meshcheck(path, "--nek-order", 2, "--tagged", out := tmp_path / "a.msh")
    with sdk.session():
        gmsh.open(str(out))
        radii = np.linalg.norm(gmsh.model.mesh.getNodes()[1].reshape(-1, 3), axis=1)
    assert set(radii.round(12)) == {1, 1.5, 2}


def test_the_order_is_an_option_and_is_reported(ranges, report, meshcheck, tmp_path):
    path = nek.ring(nek.cells((1, 1))).save(tmp_path / "a.re2")
    assert "built at order 7" in report(path)["notes"][0]
    # The parabola through three points of the unit circle has x cross x' = sqrt 2 in the middle.
    assert ranges(path, "--nek-order", 2)[1][0] == pytest.approx(np.sqrt(2))
    (tmp_path / "meshcheck.toml").write_text("nek-order = 5\n")
    assert "1 quadrilateral of order 5" in meshcheck(path, cwd=tmp_path).stdout
    solid = nek.ring(nek.cells((1, 1, 1))).save(tmp_path / "b.re2")
    assert "up to --nek-order 12" in meshcheck(solid, "--nek-order", 13).stderr


def test_elements_keep_the_least_order_and_still_fit(report, tmp_path):
    mesh = nek.ring(nek.cells((3, 4, 2)))
    mesh.curves = [curve for curve in mesh.curves if abs(curve[2][0]) == 1]
    mesh.curves.append((3, 10, [2.01, 0, 0.25], "m"))
    found = report(mesh.save(tmp_path / "a.re2"))
    assert {s["order"]: s["elements"] for s in found["shapes"]} == {1: 15, 2: 1, 7: 8}
    assert (found["fit"], kinds(found)) == ("proved", [])


def test_a_curve_that_the_neighbour_lacks_is_a_flaw(report, tmp_path):
    mesh = nek.Re2(nek.cells((2, 1)), [(1, 2, [0.55, 0.5], "m")])
    assert kinds(report(mesh.save(tmp_path / "a.re2"))) == ["mismatched-face"]


def test_corners_that_differ_by_rounding_are_joined(report, tmp_path):
    corners = nek.cells((20, 30, 30))  # more than are compared in one batch
    corners[7] += 1e-15
    found = report(nek.Re2(corners).save(tmp_path / "a.re2"))
    assert (found["fit"], found["joined_faces"], kinds(found)) == ("proved", 4, [])


def test_conditions_become_groups_and_periodic_pairs(report, meshcheck, tmp_path):
    mesh = nek.channel()
    mesh.solid = 3
    mesh.conditions.append([(1, 5, [], "t")])
    found = report(path := mesh.save(tmp_path / "a.re2"))
    assert (found["fit"], kinds(found), found["boundary_elements"]) == ("proved", [], 32)
    assert {g["name"]: g["elements"] for g in found["groups"]} == {"fluid": 9, "solid": 3}
    meshcheck(path, "--tagged", out := tmp_path / "a.msh")
    for text in (b'2 6 "P"', b'2 7 "W"', b'2 8 "t"', b"$Periodic"):
        assert text in out.read_bytes()

    mesh.corners[(mesh.corners == (3, 1, 1)).all(-1)] += (0, 0.1, 0)
    assert kinds(report(mesh.save(path))) == ["periodic-mismatch"]


def test_periodic_faces_may_be_turned(report, tmp_path):
    mesh = nek.ring(nek.cells((1, 3, 1)))
    mesh.conditions = [[(1, 1, [3, 3], "P"), (3, 3, [1, 1], "P")]]
    assert report(mesh.save(tmp_path / "a.re2"))["fit"] == "proved"


@pytest.mark.parametrize("suffix", [".msh", ".vtu", ".mesh"])
def test_conversion_keeps_det_j(meshcheck, ranges, tmp_path, suffix):
    mesh = nek.ring(nek.cells((3, 1, 1)))
    mesh.curves = [*mesh.curves[1:4:2], (3, 2, [0.8, 0.8, 0], "m")]
    meshcheck(path := mesh.save(tmp_path / "a.re2"), "--tagged", out := tmp_path / f"a{suffix}")
    before, after = (np.array(sorted(ranges(p).values())) for p in (path, out))
    assert before[0, 0] < 0
    assert after == pytest.approx(before, abs=1e-5)


@pytest.mark.parametrize(
    ("curve", "cause"),
    [
        ((1, 1, [1], "e"), "side 1 of element 1 is a curve of kind 'e'"),
        ((1, 9, [1], "C"), "only sides 1 to 8"),
        ((1, 1, [0.4], "C"), "arc of radius 0.4 over a chord of 1"),
        ((1, 6, [0, 0, 0, 1], "s"), "has a corner at"),
        ((1, 7, [0, 0, 0, 1], "s"), "only the faces"),
        ((2, 1, [], "m"), "there is no element 2"),
        ((1, 13, [], "m"), "has no side 13"),
        ((1, 1, [np.nan], "m"), "not finite"),
    ],
)
def test_sides_that_cannot_be_built_are_named(meshcheck, tmp_path, curve, cause):
    result = meshcheck(nek.Re2(nek.cells((1, 1, 1)), [curve]).save(tmp_path / "a.re2"))
    assert result.returncode == 2
    assert "a.re2: byte 292: " in result.stderr
    assert cause in result.stderr


@pytest.mark.parametrize("size", [60, 100, 2484, 2492, 3000])
def test_a_file_that_is_cut_short_is_refused(meshcheck, size):
    assert meshcheck("-", input=nek.channel().encode(version=4)[:size]).returncode == 2


@pytest.mark.parametrize(
    ("real", "t"),
    [("<f8", nek.lobatto(6)), (">f4", nek.lobatto(4)), (">f8", np.linspace(0, 1, 5))],
)
@pytest.mark.parametrize("dim", [2, 3])
def test_field_files_keep_their_ids(ranges, report, tmp_path, dim, real, t):
    reference = nek.cells((2, 1, 1)[:dim]) * (1, 0.5, 1)[:dim]
    (path := tmp_path / "a0.f00001").write_bytes(nek.field_file(reference, bend, t, [9, 4], real))
    expected = {9: (1, 1.25), 4: (1, 1.5)} if dim == 3 else {9: (0.75, 1), 4: (0.5, 1)}
    assert ranges(path) == {e: pytest.approx(np.divide(x, 4), 1e-5) for e, x in expected.items()}
    found = report(path)
    assert found["fit"] == "proved"
    assert bool(found["notes"]) == (len(t) == 5)


@pytest.mark.parametrize("name", ["a{0}.f00002", "A{0}/a{0}.f00002"])
def test_pieces_are_one_mesh(meshcheck, tmp_path, name):
    paths = [tmp_path / name.format(i) for i in range(3)]
    for i, cell in enumerate(nek.cells((3, 1, 1))):
        paths[i].parent.mkdir(exist_ok=True)
        data = nek.field_file(cell[None], bend, nek.lobatto(3), [i + 1], piece=(i, 3), total=3)
        paths[i].write_bytes(data)
    for path in (paths[1], tmp_path):
        result = meshcheck(path, "--strict")
        assert (result.returncode, result.stdout.count("3 hexahedra")) == (0, 1)
    paths[2].unlink()
    assert f"{paths[2]} is missing" in meshcheck(paths[0]).stderr
    assert b"only 1 of the mesh's 3" in meshcheck("-", input=paths[0].read_bytes()).stdout


def test_files_without_a_mesh_are_skipped_in_a_folder(meshcheck, tmp_path):
    data = nek.field_file(nek.cells((1, 1)), bend, nek.lobatto(3), [1], fields="P")
    (later := tmp_path / "a0.f00002").write_bytes(data)
    whole = nek.channel().encode()
    (tmp_path / "a.re2").write_bytes(whole)
    (tmp_path / "a.co2").write_bytes(f"#v001{1002:12}{1002:12}{8:12}".ljust(132).encode())
    assert meshcheck(tmp_path).returncode == 0
    result = meshcheck(later)
    assert result.returncode == 2
    assert "holds no coordinates" in result.stderr
