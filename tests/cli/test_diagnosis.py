"""What meshcheck says of why elements fail, and the planes that 2D meshes are judged in."""

import json
from pathlib import Path

import pytest


@pytest.fixture
def sample(test_meshes):
    return lambda name: test_meshes / "diagnosis" / name


@pytest.fixture
def checked(meshcheck):
    """The run, and its mesh's part of the JSON report."""

    def check(*arguments):
        run = meshcheck(*arguments, "--json=r.json")
        return run, json.loads(Path("r.json").read_text())["meshes"][0]

    return check


def kinds(mesh):
    return [advice["kind"] for advice in mesh["diagnosis"]]


@pytest.mark.parametrize("flags", [[], ["--allow=reversed"], ["--allow=reversed,degenerate"]])
def test_a_tangle_fails_and_no_flag_is_offered(checked, sample, flags):
    run, mesh = checked(sample("tangled.msh"), *flags)
    assert (run.returncode, kinds(mesh), mesh["worst"]) == (1, ["tangled"], [2])
    assert "--allow" not in run.stdout


def test_a_numbering_passes_with_the_flag(checked, sample):
    assert kinds(checked(sample("renumbered-only.msh"))[1]) == ["reversed"]
    assert checked(sample("renumbered-only.msh"), "--allow=reversed")[0].returncode == 0


@pytest.mark.parametrize(
    ("name", "flags", "facing", "reversed_"),
    [
        ("clockwise-z-noise.msh", [], "+z", 1),
        ("xz-plane-folded.vtu", [], "own-normal", 0),
        ("xz-plane-folded.vtu", ["--plane=xz"], "-y", 2),
        ("xz-plane-sound.vtu", ["--plane=xz"], "-y", 0),
        ("bathymetry-folded.msh", ["--plane=xy"], "+z", 2),
    ],
)
def test_planes(checked, sample, name, flags, facing, reversed_):
    run, mesh = checked(sample(name), *flags)
    assert (mesh["facing"], mesh["counts"]["reversed"]) == (facing, reversed_)
    assert run.returncode == (1 if reversed_ else 0)


@pytest.mark.parametrize("command", ["repair", "optimize"])
@pytest.mark.parametrize(
    ("name", "plane", "has_depth"),
    [("xz-plane-folded.vtu", "xz", False), ("bathymetry-folded.msh", "xy", True)],
)
def test_nodes_move_within_the_plane(meshcheck, sample, command, name, plane, has_depth):
    assert "--plane" in meshcheck("optimize", sample(name), "-o", name).stderr
    run = meshcheck(command, sample(name), "--plane", plane, "-o", name)
    assert run.returncode == 0
    assert ("of their old places" in run.stderr) == has_depth
    assert meshcheck(name, "--plane", plane).returncode == 0
    assert "own normal" in meshcheck(name).stdout  # it was not laid flat


@pytest.mark.parametrize(
    ("name", "kind", "words"),
    [
        ("delaunay-membrane.mesh", "flat", "20 tetrahedra are flat"),
        ("cohesive-quads.msh", "collapsed", "--allow degenerate"),
        ("wedge-third-face.vtk", "node-order", "third quadrilateral face"),
        ("bent-surface.vtk", "bent-surface", "more than 90 degrees"),
        ("depth-flipped-tets.vtu", "reversed", "(451500, 6200375, -1800)"),
    ],
)
def test_advice(checked, sample, name, kind, words):
    run, mesh = checked(sample(name))
    assert kind in kinds(mesh)
    assert not {"curving", "linear-mesh"} & set(kinds(mesh))
    assert words in run.stdout


def test_misnumbered_elements_leave_all_rows_but_one_to_flat_ones(meshcheck, sample):
    lines = meshcheck(sample("delaunay-membrane.mesh")).stdout.split("\n\n")[1].splitlines()
    assert [line.split()[2] for line in lines[1:11]] == ["reversed"] + ["degenerate"] * 9


def test_the_curved_wall_is_named_and_its_name_stays_text(meshcheck, test_meshes, monkeypatch):
    source = (test_meshes / "repair/folded-layers.msh").read_text()
    Path("m.msh").write_text(source.replace('"wall"', '"<b>\x1b[2J"'))
    monkeypatch.setenv("GITHUB_STEP_SUMMARY", "summary.md")
    run = meshcheck("m.msh", "--github")
    assert r"4 lie along `<b>\x1b[2J`." in run.stdout
    assert "\x1b" not in run.stdout
    assert "<b>" not in Path("summary.md").read_text()


@pytest.mark.parametrize("command", ["repair", "optimize"])
def test_nodes_in_another_order_are_not_moved(meshcheck, sample, command):
    run = meshcheck(command, sample("meshio-wedge18.vtu"), "-o", "out.vtu")
    assert run.returncode == 2
    assert "valid in Gmsh's node order" in run.stderr
    assert not Path("out.vtu").exists()
