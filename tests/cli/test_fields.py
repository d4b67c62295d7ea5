"""meshcheck bounds and limit, on MFEM fields whose extremes and means are known in closed form."""

import csv
import io
import json
from pathlib import Path

import numpy as np
import pytest

# Three unit squares in a row. The fields are biquadratic, at equispaced nodes, and vary along u.
ROW = "MFEM INLINE mesh v1.0\ntype = quad\nnx = 3\nny = 1\nsx = 3\nsy = 1\n"
BUMP = [0, 1, 1]  # 3u - 2u^2: the maximum is 9/8 at u = 3/4, and the mean 5/6
SLOPE = [0, 0.5, 1]
TAME = [0.1, 1 / 3, 0.7]
SIMPSON = np.array([1, 4, 1]) / 6


def write_field(*components, name="f.gf"):
    values = np.concatenate([np.tile(element, 3) for field in components for element in field])
    header = "FiniteElementSpace\nFiniteElementCollection: L2_T4_2D_P2\n"
    header += f"VDim: {len(components)}\nOrdering: 0\n"
    np.savetxt(name, values, header=header, comments="")


def read_field(name):
    """[component][element][v][u]"""
    return np.loadtxt(name, skiprows=4).reshape(-1, 3, 3, 3)


@pytest.fixture
def run(meshcheck):
    Path("row.mesh").write_text(ROW)
    return lambda command, *args: meshcheck(command, "row.mesh", "--field", "f.gf", *args)


def rows_of(result):
    return list(csv.DictReader(io.StringIO(result.stdout)))


@pytest.mark.parametrize("method", ["auto", "boxes", "bernstein"])
def test_an_overshoot_between_nodes_is_bracketed_and_placed(run, method):
    write_field([BUMP, TAME, TAME])
    result = run("bounds", "--method", method, "--tol", 1e-9, "--csv", "-")
    assert result.returncode == 0
    row = rows_of(result)[0]
    assert 9 / 8 - 1e-9 < float(row["max_lower"]) <= 9 / 8 <= float(row["max_upper"]) < 9 / 8 + 1e-9
    assert float(row["min_lower"]) <= 0 <= float(row["min_upper"]) < 1e-9
    assert float(row["max_u"]) == pytest.approx(0.75, abs=1e-4)
    assert (float(row["nodal_min"]), float(row["nodal_max"])) == (0, 1)


@pytest.mark.parametrize(
    ("limits", "code"),
    [("0 1", 1), ("0 1.126", 0), ("0 inf", 0), ("-inf inf", 0), ("-inf 1.1", 1), ("-1e-3 2", 0)],
)
def test_the_gate(run, limits, code):
    write_field([TAME, BUMP, SLOPE])
    assert run("bounds", "--within", *limits.split()).returncode == code


def test_reports_name_the_offender(run):
    write_field([TAME, BUMP, SLOPE])
    result = run("bounds", "--within", 0, 1, "--json", "r.json", "--csv", "r.csv")
    assert "leaves [0, 1] on 1 of 3 elements" in result.stdout
    report = json.loads(Path("r.json").read_text())
    assert report["passed"] is False
    (mesh,) = report["meshes"]
    assert [(f["element"], f["verdict"]) for f in mesh["failures"]] == [(1, "outside")]
    assert mesh["components"][0]["max_element"] == 1
    assert mesh["components"][0]["max_x"] == pytest.approx(1.75, abs=0.03)
    verdicts = [row["verdict"] for row in csv.DictReader(Path("r.csv").read_text().splitlines())]
    assert verdicts == ["inside", "outside", "inside"]


def test_a_constant_on_a_limit_passes_and_is_left_alone(run):
    write_field([[0.1] * 3] * 3)
    for limits in ((0.1, 1), (0, 0.1), (0.1, 0.1)):
        assert run("bounds", "--within", *limits).returncode == 0
        assert run("limit", "--within", *limits, "-o", "out.gf").returncode == 0
        assert (read_field("out.gf") == 0.1).all()
    assert run("bounds", "--within", 0, np.nextafter(0.1, 0)).returncode == 1


def test_a_tangent_to_a_limit_is_undecided_until_it_is_limited(meshcheck, paste):
    Path("a $row.mesh").write_text(ROW)
    write_field([BUMP, BUMP, BUMP], [[1, 0, 1], TAME, TAME], name="it's.gf")
    gate = ["bounds", "a $row.mesh", "--within", 0, 1, "--component", 1, "--field"]
    result = meshcheck(*gate, "it's.gf")
    assert result.returncode == 1 and "undecided" in result.stdout
    assert paste(result.stdout) == 0
    # The other component leaves the limits, but was not asked about.
    assert read_field("it's-limited.gf") == pytest.approx(read_field("it's.gf"), abs=1e-5)
    assert meshcheck(*gate, "it's-limited.gf").returncode == 0


@pytest.mark.parametrize("method", ["auto", "boxes", "bernstein"])
def test_the_squeeze_is_the_least_that_fits(run, meshcheck, method):
    write_field([TAME, BUMP, SLOPE])
    result = run("limit", "--within", 0, 1, "--method", method, "-o", "out.gf")
    assert result.returncode == 0
    assert "Squeezed 1 element" in result.stdout and "continuous" not in result.stdout
    (before,), (after,) = read_field("f.gf"), read_field("out.gf")
    assert after[[0, 2]].tobytes() == before[[0, 2]].tobytes()
    assert SIMPSON @ after[1] @ SIMPSON == pytest.approx(5 / 6, abs=1e-15)
    alpha = (1 - 5 / 6) / (9 / 8 - 5 / 6)
    assert after[1] == pytest.approx(5 / 6 + alpha * (before[1] - 5 / 6), abs=1e-5)
    assert meshcheck("bounds", "row.mesh", "--field", "out.gf", "--within", 0, 1).returncode == 0


def test_a_mean_out_of_range_is_reported_and_the_rest_is_limited(run):
    write_field([BUMP, TAME, [2, 3, 2]])
    result = run("limit", "--within", 0, 1, "-o", "out.gf")
    assert result.returncode == 1
    assert "the mean of 1 element lies outside [0, 1]" in result.stdout
    assert [line.split()[0] for line in result.stdout.splitlines() if " outside  " in line] == ["2"]
    (before,), (after,) = read_field("f.gf"), read_field("out.gf")
    assert (after[1:] == before[1:]).all() and after[0].max() < 1


def test_components_are_taken_one_or_each(run):
    write_field([TAME] * 3, [BUMP] * 3)
    assert [row["component"] for row in rows_of(run("bounds", "--csv", "-"))] == ["0", "1"] * 3
    chosen = [(), ("--component", 0), ("--component", 1)]
    assert [run("bounds", "--within", 0, 1, *c).returncode for c in chosen] == [1, 0, 1]
    assert run("limit", "--within", 0.2, 1, "--component", 1, "-o", "out.gf").returncode == 0
    before, after = read_field("f.gf"), read_field("out.gf")
    assert (after[0] == before[0]).all() and after[1].min() >= 0.2


def test_a_continuous_field_on_a_nurbs_mesh_is_numbered_as_mfem_does(meshcheck, test_meshes):
    mesh = test_meshes / "mfem/nurbs-solid.mesh"
    rows = rows_of(meshcheck("bounds", mesh, "--field", mesh.with_suffix(".gf"), "--csv", "-"))
    assert rows
    for row in rows:  # the extremes are at vertices, where the field is the position
        axis = "xyz"[int(row["component"])]
        assert float(row["nodal_min"]) == pytest.approx(float(row[axis]), abs=1e-8)
        assert float(row["nodal_max"]) == pytest.approx(float(row[f"max_{axis}"]), abs=1e-8)


def test_a_field_of_another_mesh_is_refused_with_both_sizes(run):
    write_field([TAME] * 4)
    result = run("bounds")
    assert result.returncode == 2
    assert "36 values" in result.stderr and "27" in result.stderr


def test_a_view_with_more_nodes_than_gmsh_can_have_left_out_is_refused(meshcheck, test_meshes):
    path = test_meshes / "gmsh/sector-views.msh"  # 175 nodes, and the centres of two arcs
    assert meshcheck("bounds", path, "--within", 0, 1).returncode == 0
    text = (
        path.read_text()
        .replace("\n177\n", "\n178\n")
        .replace("$EndNodeData", "178 0\n$EndNodeData")
    )
    result = meshcheck("bounds", "-", input=text)
    assert result.returncode == 2
    assert "178 nodes" in result.stderr and "175" in result.stderr


@pytest.mark.parametrize(
    ("mesh", "name"), [("gmsh/sector-views.msh", "height"), ("vtk/solids.vtu", "y squared")]
)
def test_an_unknown_name_lists_the_fields(meshcheck, test_meshes, mesh, name):
    result = meshcheck("bounds", test_meshes / mesh, "--field", "pressure")
    assert result.returncode == 2
    assert name in result.stderr


@pytest.mark.parametrize(
    ("args", "advice"),
    [
        ("bounds --within 1 0", "lower limit first"),
        ("bounds --within nan 1", "--within"),
        ("bounds --vtu out.vtu", "--within"),
        ("bounds --component 1", "the last component"),
        ("bounds --csv f.gf", "input"),
        ("limit -o out.gf", "--within"),
        ("limit --within 0 1 -o f.gf", "input"),
        ("limit --within 0 1 -o out.vtu", "end the name in .gf"),
    ],
)
def test_bad_options_say_what_to_do_and_write_nothing(run, args, advice):
    write_field([BUMP] * 3)
    before = {path: path.read_bytes() for path in Path().iterdir()}
    result = run(*args.split())
    assert result.returncode == 2
    assert advice in result.stderr
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


def test_clamp_brings_in_the_means_that_lie_outside(meshcheck, test_meshes):
    line = ["limit", test_meshes / "faults/edata.msh", "--field", "k", "--within", 0.75, 1]
    plain = meshcheck(*line, "-o", "plain.msh")
    assert plain.returncode == 1 and "--clamp" in plain.stdout
    run = meshcheck(*line, "-o", "out.msh", "--clamp", "--json", "out.json")
    assert run.returncode == 0, run.stderr
    (clamped,) = json.loads(Path("out.json").read_text())["meshes"][0]["clamped"]
    assert f"changed the integral by {clamped['change']:+.6g} " in run.stdout
    assert meshcheck("bounds", "out.msh", *line[2:]).returncode == 0

    # The new integral is what a second run starts from.
    again = meshcheck("limit", "out.msh", *line[2:], "-o", "again.msh", "--clamp", "--json", "-")
    (second,) = json.loads(again.stdout)["meshes"][0]["clamped"]
    assert (second["elements"], second["change"]) == (0, 0)
    assert second["integral"] == pytest.approx(clamped["integral"] + clamped["change"], rel=1e-14)


def test_a_plane_front_is_limited_tightly(meshcheck, test_meshes):
    line = ["--field", "c", "--within", 0, 1]
    run = meshcheck("limit", test_meshes / "faults/limit-slow-tet3.vtu", *line, "-o", "out.vtu")
    assert run.returncode == 0, run.stderr
    run = meshcheck("bounds", "out.vtu", *line, "--tol", 1e-7, "--json", "-")
    (whole,) = json.loads(run.stdout)["meshes"][0]["components"]
    assert 0 <= whole["min_lower"] < 1e-9 and 1 - 1e-9 < whole["max_upper"] <= 1


def test_a_streams_only_field_needs_no_name(meshcheck, test_meshes):
    stream = test_meshes / "faults/glvis.saved"
    assert meshcheck("bounds", stream, "--within", 0.5, 0.5).returncode == 0
    assert meshcheck("bounds", stream, "--within", 0.6, 1).returncode == 1
