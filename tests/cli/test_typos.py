"""A mistyped command or option, or options that were left behind, never pass without a word."""

from pathlib import Path

import pytest


@pytest.mark.parametrize(
    ("line", "meant"),
    [
        ("v.msh -html r.html", "--html"),
        ("v.msh -html=r.html", "--html"),
        ("v.msh -hmtl r.html", "--html"),
        ("v.msh -json r.json", "--json"),
        ("v.msh --htlm r.html", "--html"),
        ("v.msh --min_ratio 0.5", "--min-ratio"),
        ("v.msh --wit w.vtu", "--witnesses"),
        ("v.msh -quiet", "--quiet"),
        ("v.msh --jsno r.json --help", "--json"),
        ("--verison", "--version"),
        ("-help", "--help"),
        ("hlep", "help"),
        ("-v", "--version"),
        ("fix v.msh", "repair"),
        ("v.msh -o out.msh", "repair, optimize"),
        ("v.msh --allow reverse", "'reversed'"),
        ("v.msh --deny overlaps", "'overlap'"),
        ("repair v.msh -output out.msh", "--output"),
        ("repair v.msh --ouptut out.msh", "--output"),
        ("repiar v.msh -o out.msh", "repair"),
        ("optimise --help", "optimize"),
        ("chekc v.msh", "check"),
        ("Bound v.msh", "bounds"),
    ],
)
def test_what_was_meant_is_suggested(meshcheck, strip, line, meant):
    strip("v")
    run = meshcheck(*line.split())
    assert (run.returncode, run.stdout) == (2, "")
    assert meant in run.stderr.partition("did you mean")[2]
    assert [path.name for path in Path().iterdir()] == ["v.msh"]


@pytest.mark.parametrize(
    "line", ["frobnicate --help", "frobnicate v.msh", "v.msh -hzzz", "v.msh -xh", "--zzz --version"]
)
def test_what_resembles_nothing_is_an_error_too(meshcheck, strip, line):
    strip("v")
    assert meshcheck(*line.split()).returncode == 2


@pytest.mark.parametrize(
    "line", ["chek", "chek -h", "-- -html", "repair chek -oout.msh", "table -N3", "limit --help"]
)
def test_what_only_looks_mistyped_works(meshcheck, strip, line):
    strip("v", "chek")
    strip("v", "-html")
    assert meshcheck(*line.split()).returncode == 0


@pytest.mark.parametrize(
    ("line", "same"),
    [
        ("help", "--help"),
        ("help repair", "repair --help"),
        ("-V", "--version"),
        ("version", "--version"),
    ],
)
def test_help_and_version_by_their_other_names(meshcheck, line, same):
    run = meshcheck(*line.split())
    assert (run.returncode, run.stdout) == (0, meshcheck(*same.split()).stdout)


def test_a_mesh_taken_for_an_outputs_name_is_pointed_out(meshcheck, strip):
    run = meshcheck("--quiet", "--tagged", strip("i"), strip("t"), strip("v"))
    assert "i.msh is taken as the value of --tagged, and is not checked" in run.stderr


def test_config_file_that_was_left_behind_is_named(meshcheck, strip, tmp_path):
    strip("t", "project/meshes/t.msh")
    config = tmp_path / "project/meshcheck.toml"
    config.write_text("min-ratio = 0.5\n")
    assert meshcheck("meshes", cwd="project").returncode == 1
    for folder, mesh in (("project/meshes", "t.msh"), (".", "project/meshes")):
        run = meshcheck(mesh, "--quiet", cwd=folder)
        assert run.returncode == 0
        assert f"{config} is not used" in run.stderr
    assert "not used" not in meshcheck("t.msh", "--config", config, cwd="project/meshes").stderr
    assert meshcheck("project/meshes", "-q", "--config", "/dev/null").stderr == ""
