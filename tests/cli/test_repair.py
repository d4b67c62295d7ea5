"""meshcheck repair and meshcheck optimize."""

import csv
import json
import math
import re
import shlex
import shutil
import statistics
from pathlib import Path

import pytest


def write_square(path, centre=(1, 1), corner=(2, 2), clockwise=False, z=None):
    """Four linear quads on [0,2]^2 in MFEM's format, with two vertices to misplace."""
    points = [(x, y) for y in range(3) for x in range(3)]
    points[4], points[8] = centre, corner
    if z is not None:
        points = [(x, y, z * x * y) for x, y in points]
    step = -1 if clockwise else 1
    quads = [(v, v + 1, v + 4, v + 3)[::step] for v in (0, 1, 3, 4)]
    lines = ["MFEM mesh v1.0", "dimension", 2, "elements", 4]
    lines += ["1 3 " + " ".join(map(str, quad)) for quad in quads]
    lines += ["boundary", 0, "vertices", 9, len(points[0])]
    lines += [" ".join(map(str, point)) for point in points]
    Path(path).write_text("\n".join(map(str, lines)) + "\n")
    return path


@pytest.fixture
def adjust(meshcheck):
    def run(command, mesh, *options, output="out.mesh", code=0):
        done = meshcheck(command, mesh, "-o", output, "--json", "report.json", *options)
        assert done.returncode == code, done.stdout + done.stderr
        report = json.loads(Path("report.json").read_text())
        assert report["passed"] == (code == 0)
        return report | {"text": done.stdout}

    return run


@pytest.fixture
def wall(test_meshes):
    return test_meshes / "repair/folded-layers.msh"


@pytest.mark.parametrize("suffix", [".msh", ".mesh", ".vtu", ".vtk"])
def test_a_folded_boundary_layer_is_repaired_in_every_format(meshcheck, adjust, folded_as, suffix):
    source = folded_as(suffix)
    report = adjust("repair", source, output=f"out{suffix}")
    assert report["before"]["counts"]["invalid"] == 4
    assert report["after"]["counts"] == {"valid": 72, "degenerate": 0, "reversed": 0, "invalid": 0}
    assert 0.7 < report["first_cells"][0] <= report["first_cells"][1] < 1.1
    assert report["remaining"] == []
    assert "Certified" in report["text"]
    assert meshcheck(f"out{suffix}", "--min-ratio", 0.1).returncode == 0


def test_a_higher_ratio_costs_more_motion(meshcheck, adjust):
    mesh = write_square("in.mesh", centre=(0.1, 0.1))
    least = adjust("repair", mesh)
    more = adjust("repair", mesh, "--min-ratio", 0.42)
    assert more["total_move"] > least["total_move"]
    assert meshcheck("out.mesh", "--min-ratio", 0.42).returncode == 0


def test_a_failure_shows_where_and_gives_the_command_that_mends(meshcheck, test_meshes):
    shutil.copy(test_meshes / "repair/ring.msh.gz", "it's a ring.msh.gz")
    run = meshcheck(
        "repair", "it's a ring.msh.gz", "-o", "out.msh", "--html", "left.html", "--vtu", "left.vtu"
    )
    assert run.returncode == 1
    places = re.findall(r"is invalid with ratio \S+ at \((.*)\): it fails at a point", run.stdout)
    for place in places:
        x, y, z = map(float, place.split(","))
        assert math.hypot(math.hypot(x, y) - 1.5, z) == pytest.approx(0.3, abs=0.05)
    left = json.loads(meshcheck("left.vtu", "--json", "-").stdout)["meshes"][0]
    assert left["elements"] == left["counts"]["invalid"] == len(places) > 0
    assert "out.msh" in Path("left.html").read_text()

    program, *arguments = shlex.split(run.stdout.splitlines()[-1])
    assert (program, arguments[-1]) == ("meshcheck", "--thorough")
    again = meshcheck(*arguments)
    assert again.returncode == 0
    assert "Split elements" in again.stdout
    assert meshcheck("out.msh", "--strict").returncode == 0


@pytest.mark.parametrize("suffix", [".msh", ".mesh", ".vtu", ".vtk"])
def test_a_split_mesh_is_written_in_every_format(meshcheck, adjust, test_meshes, suffix):
    meshcheck(test_meshes / "repair/ring.msh.gz", "--tagged", f"in{suffix}")
    report = adjust("repair", f"in{suffix}", "--thorough", output=f"out{suffix}")
    assert report["after"]["counts"]["valid"] == 292 + report["elements_added"] > 292
    assert (
        json.loads(meshcheck(f"out{suffix}", "--json", "-").stdout)["meshes"][0]["fit"] == "proved"
    )


def test_elements_with_nodes_of_their_own_are_not_split(adjust, test_meshes):
    mesh = test_meshes / "vtk/mfem.vtu"
    report = adjust("repair", mesh, "--thorough", "--min-ratio", 1, output="out.vtu", code=1)
    assert (report["elements_added"], report["fit"]) == (0, "proved")


def test_a_surface_needs_thorough_and_the_check_says_so(meshcheck, adjust, test_meshes, wall):
    dome = test_meshes / "repair/dome.msh.gz"
    assert " --thorough`" in meshcheck(dome).stdout
    assert "--thorough" not in meshcheck(wall).stdout
    refused = meshcheck("repair", dome, "-o", "out.msh")
    assert (refused.returncode, "--thorough" in refused.stderr) == (2, True)
    assert adjust("repair", dome, "--thorough", output="out.msh")["nodes_slid"] > 0


def test_thorough_survives_splitting_an_element_that_has_a_twin(meshcheck):
    Path("twins.msh").write_text(
        "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n5\n1 0 0 0\n2 1 0 0\n3 1 1 0\n4 0 1 0\n"
        "5 0.5 0.5 0\n$EndNodes\n$Elements\n4\n1 2 2 1 1 1 2 5\n2 2 2 1 1 5 3 2\n"
        "3 2 2 1 1 1 4 5\n4 2 2 1 1 4 1 5\n$EndElements\n"
    )
    run = meshcheck("repair", "twins.msh", "--thorough", "-o", "out.msh")
    assert (run.returncode, "Not certified" in run.stdout) == (1, True)


def test_a_flat_tetrahedron_is_opened_wide(meshcheck, adjust, test_meshes):
    adjust("repair", test_meshes / "repair/flat-sliver-inside.vtu", output="out.vtu")
    rows = csv.DictReader(meshcheck("out.vtu", "--csv", "-").stdout.splitlines())
    volumes = [float(row["min_lower"]) for row in rows]
    assert min(volumes) > 0.05 * statistics.median(volumes)


def test_optimize_warns_of_what_became_worse(meshcheck, adjust, paste, wall):
    adjust("repair", wall, output="valid.msh")
    run = meshcheck("optimize", "valid.msh", "-qo", "out.msh", "--iterations", 20)
    assert "--target straight" in run.stderr
    assert "the worst ratio fell" in run.stderr
    assert "`meshcheck repair valid.msh -o out.msh`" in run.stderr
    assert paste(run.stderr) == 0
    kept = adjust("optimize", "valid.msh", "--target", "straight", "--iterations", 20)
    assert not any("first cells" in warning for warning in kept["warnings"])


@pytest.mark.parametrize("command", ["repair", "optimize"])
def test_the_output_is_the_same_on_any_number_of_threads(adjust, wall, command):
    limit = ["--iterations", 10] if command == "optimize" else []
    for threads in (1, 3):
        adjust(command, wall, "--threads", threads, *limit, output=f"{threads}.msh")
    assert Path("1.msh").read_bytes() == Path("3.msh").read_bytes()


def test_a_clockwise_mesh_is_renumbered_with_no_node_moved(adjust):
    report = adjust("repair", write_square("in.mesh", clockwise=True))
    assert (report["renumbered"], report["nodes_moved"]) == (4, 0)
    assert report["before"]["worst_ratio"] == -1


def test_what_remains_is_named_and_the_best_mesh_is_written(meshcheck, adjust):
    mesh = write_square("in.mesh", centre=(0.1, 0.1), corner=(1.2, 1.2))
    report = adjust("repair", mesh, "--no-slide", code=1)
    assert [(row["element"], row["reason"]) for row in report["remaining"]] == [(3, "fixed-fold")]
    assert "element 3 is invalid" in report["text"]
    checked = json.loads(meshcheck("out.mesh", "--json", "-").stdout)
    assert checked["meshes"][0]["counts"]["valid"] == 3


def test_a_ratio_out_of_reach_fails_though_the_mesh_is_valid(adjust):
    mesh = write_square("in.mesh", corner=(3, 3))
    report = adjust("repair", mesh, "--min-ratio", 0.99, code=1)
    assert report["after"]["counts"]["valid"] == 4


def test_optimize_centres_a_vertex(adjust):
    report = adjust("optimize", write_square("in.mesh", centre=(1.3, 0.9)))
    assert report["energy_before"] > 0.1
    assert report["energy_after"] < 1e-9
    assert report["nodes_moved"] == 1
    assert report["largest_move"] == pytest.approx(0.1**0.5, abs=1e-4)


def test_optimize_repairs_first(adjust):
    report = adjust("optimize", write_square("in.mesh", centre=(0.1, 0.1)))
    assert report["energy_before"] is None
    assert report["energy_after"] < 1e-9


@pytest.mark.parametrize("piece", ["p_0.vtu", "p/p_0.vtu", "ranks.000000"])
def test_the_boundary_of_a_piece_is_held(meshcheck, adjust, piece):
    mesh = write_square("in.mesh", corner=(3, 2))
    Path("p").mkdir()
    if piece.endswith(".vtu"):
        meshcheck("repair", mesh, "-o", piece)
    else:
        shutil.copy(mesh, piece)
    assert adjust("optimize", piece, "--slide")["nodes_moved"] > 1

    if piece.endswith(".vtu"):
        Path("p.pvtu").write_text(
            f'<VTKFile type="PUnstructuredGrid"><PUnstructuredGrid><Piece Source="{piece}"/>'
            '<Piece Source="p_1.vtu"/></PUnstructuredGrid></VTKFile>'
        )
    else:
        shutil.copy(mesh, "ranks.000001")
    assert adjust("optimize", piece, "--slide")["nodes_moved"] == 1


def test_a_piece_is_not_straightened(adjust):
    """One quadratic element, whose bottom edge bulges through its top."""
    text = (
        "MFEM mesh v1.0\ndimension\n2\nelements\n1\n1 3 0 1 2 3\nboundary\n0\nvertices\n4\nnodes\n"
        "FiniteElementSpace\nFiniteElementCollection: H1_2D_P2\nVDim: 2\nOrdering: 1\n"
        "0 0  1 0  1 1  0 1  0.5 1.2  1 0.5  0.5 1  0 0.5  0.5 0.5\n"
    )
    for name in ("alone.mesh", "ranks.000000", "ranks.000001"):
        Path(name).write_text(text)
    assert adjust("repair", "alone.mesh", "--straighten")["straightened"] > 0
    report = adjust("repair", "ranks.000000", "--straighten", code=1)
    assert report["straightened"] == 0
    assert "piece" in report["text"]


def write_gf(path, collection, values):
    header = f"FiniteElementSpace\nFiniteElementCollection: {collection}\nVDim: 1\nOrdering: 0\n\n"
    Path(path).write_text(header + "1\n" * values)


@pytest.mark.parametrize(
    ("damage", "stale"),
    [
        ({}, []),
        ({"clockwise": True}, ["inside.gf"]),
        ({"centre": (0.1, 0.1)}, ["corners.gf", "inside.gf"]),
    ],
)
def test_field_files_that_no_longer_fit_are_named(meshcheck, damage, stale):
    write_gf("corners.gf", "H1_2D_P1", 9)
    write_gf("inside.gf", "L2_2D_P1", 16)
    write_gf("of-another-mesh.gf", "H1_2D_P1", 25)
    run = meshcheck("repair", write_square("in.mesh", **damage), "-qo", "out.mesh", "--json", "-")
    for text in (run.stderr, " ".join(json.loads(run.stdout)["stale"])):
        assert re.findall(r"[\w-]+\.gf", text) == stale


def test_a_field_whose_nodes_moved_is_named(meshcheck, wall):
    view = '$NodeData\n1\n"speed"\n1\n0\n3\n0\n1\n1\n1 2.5\n$EndNodeData\n'
    Path("in.msh").write_bytes(wall.read_bytes() + view.encode())
    assert "'speed'" in meshcheck("repair", "in.msh", "-qo", "out.msh").stderr
    assert "'speed'" not in meshcheck("repair", "out.msh", "-qo", "again.msh").stderr


@pytest.mark.parametrize(
    "line", ["repair {} -o out.vtu", "optimize {} -o out.vtu --iterations 1", "{} --tagged out.vtu"]
)
def test_losses_are_named_even_when_quiet(meshcheck, test_meshes, line):
    mesh = test_meshes / "gmsh/sector-v40.msh"
    run = meshcheck(*(word.format(mesh) for word in line.split()), "--quiet", "--json", "-")
    report = json.loads(run.stdout)
    assert "periodic links" in report.get("meshes", [report])[0]["lost"]
    assert "out.vtu: not written:" in run.stderr and "periodic links" in run.stderr


def test_meshes_that_cannot_be_moved_safely_are_refused(meshcheck, test_meshes):
    refusals = {
        write_square("in.mesh", z=0.1): "surface",
        test_meshes / "mfem/nurbs-annulus.mesh": "NURBS",
    }
    for mesh, reason in refusals.items():
        done = meshcheck("optimize", mesh, "-o", "out.mesh")
        assert done.returncode == 2
        assert reason in done.stderr
        assert not Path("out.mesh").exists()


@pytest.mark.parametrize("output", ["in.mesh", "-", "out.txt", "missing/out.mesh"])
def test_a_bad_output_is_refused_and_the_input_is_untouched(meshcheck, output):
    before = Path(write_square("in.mesh", clockwise=True)).read_bytes()
    assert meshcheck("repair", "in.mesh", "-o", output).returncode == 2
    assert Path("in.mesh").read_bytes() == before


def test_optimize_stops_on_a_mesh_that_it_cannot_make_valid(adjust):
    report = adjust("optimize", write_square("in.mesh", corner=(1.2, 1.2)), code=1)
    assert report["steps"] == 0
    assert [row["element"] for row in report["remaining"]] == [3]
