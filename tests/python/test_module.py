"""The Python module on files, beside the command."""

import ast
import csv
import json
import logging
import os
import pickle
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest

mc = pytest.importorskip("meshcheck", reason="configure with -DMESHCHECK_BUILD_PYTHON=ON")


@pytest.fixture
def folded(test_meshes):
    return test_meshes / "repair/folded-layers.msh"


@pytest.mark.parametrize(
    ("mesh", "options", "flags"),
    [
        ("repair/folded-layers.msh", {}, []),
        ("pipe-bend.msh", {"min_ratio": 0.9, "threads": 1}, ["--min-ratio", 0.9]),
        ("fit/overlap-two-disks-tri.msh.gz", {}, []),
        ("fit/overlap-two-disks-tri.msh.gz", {"deny": ["overlap"]}, ["--deny", "overlap"]),
        ("gmsh/clockwise.msh", {"allow": "reversed", "strict": False}, ["--allow", "reversed"]),
        ("vtk/solids.vtu", {"quality": True, "plane": None}, ["--quality"]),
    ],
)
def test_a_report_is_the_commands(meshcheck, test_meshes, tmp_path, mesh, options, flags):
    path, table, document = test_meshes / mesh, tmp_path / "all.csv", tmp_path / "all.json"
    run = meshcheck(path, *flags, "--csv", table, "--json", document, "--no-github")
    (expected,) = json.loads(document.read_text())["meshes"]
    failures = expected.pop("failures")
    rows = list(csv.DictReader(table.open()))

    report = mc.check(path, **options)
    assert f"{report}\n" == run.stdout
    assert report.json == expected
    assert report.passed == bool(report) == (run.returncode == 0)
    assert (report.counts, report.fit) == (expected["counts"], expected["fit"])
    assert [own.kind for own in report.findings] == [own["kind"] for own in expected["findings"]]
    assert report.ids.tolist() == [int(row["element"]) for row in rows]
    assert report.verdicts.tolist() == [mc.Verdict[row["verdict"].upper()] for row in rows]
    assert report.ids[report.failed].tolist() == [own["element"] for own in failures]
    assert report.ratios[report.failed].tolist() == [own["ratio"] for own in failures]
    if "quality" in options:
        assert report.isotropies[:, 0].tolist() == [float(row["isotropy_lower"]) for row in rows]


def test_it_writes_the_commands_files_and_prints_nothing(meshcheck, folded, tmp_path, capfd):
    names = {"json": "a.json", "csv": "a.csv", "vtu": "a.vtu", "html": "a.html"}
    meshcheck(folded, *(word for key in names for word in ("--" + key, names[key])), cwd=tmp_path)
    mc.check(folded, **{key: tmp_path / f"own-{name}" for key, name in names.items()})
    for name in names.values():
        assert (tmp_path / f"own-{name}").read_bytes() == (tmp_path / name).read_bytes()
    assert capfd.readouterr() == ("", "")


def test_it_guards_its_input(folded, tmp_path):
    mesh = shutil.copy(folded, tmp_path)
    with pytest.raises(ValueError, match="would overwrite"):
        mc.check(mesh, tagged=mesh)
    with pytest.raises(ValueError, match="would overwrite"):
        mc.repair(mesh, mesh)
    assert Path(mesh).read_bytes() == folded.read_bytes()


@pytest.mark.parametrize(
    ("options", "error", "words"),
    [
        ({"min_raito": 0.1}, TypeError, "did you mean min_ratio"),
        ({"min_ratio": 2}, ValueError, "not a number from 0 to 1"),
        ({"min_ratio": float("nan")}, ValueError, "not a number from 0 to 1"),
        ({"min_ratio": "0.1"}, TypeError, "must be a number"),
        ({"strict": "no"}, TypeError, "True or False"),
        ({"json": True}, TypeError, "must be a string"),
        ({"json": ""}, ValueError, "empty"),
        ({"json": "a\0b"}, ValueError, "null byte"),
        ({"allow": ["invalid"]}, ValueError, "not one of reversed"),
        ({"elements_only": True, "deny": "overlap"}, ValueError, "makes no findings"),
        ({"help": True}, TypeError, "no option"),
    ],
)
def test_bad_options_are_refused(folded, options, error, words):
    with pytest.raises(error, match=words):
        mc.check(folded, **options)


def test_bad_files_are_refused(folded, tmp_path):
    (cut := tmp_path / "cut.msh").write_bytes(folded.read_bytes()[:3000])
    with pytest.raises(mc.MeshError, match=r"cut\.msh: line \d+"):
        mc.check(cut)
    with pytest.raises(mc.MeshError, match=r"cut\.msh: line \d+"):
        mc.repair(cut, tmp_path / "out.msh")
    with pytest.raises(FileNotFoundError):
        mc.check(tmp_path / "absent.msh")
    with pytest.raises(ValueError, match="directory"):
        mc.check(tmp_path)
    with pytest.raises(TypeError, match="check_arrays"):
        mc.check(np.zeros((4, 3)))
    assert os.listdir(tmp_path) == ["cut.msh"]


@pytest.mark.parametrize("name", [b"--help", b"repair", b"caf\xe9 <b>.msh"])
def test_any_name_is_a_file(folded, tmp_path, monkeypatch, name):
    monkeypatch.chdir(tmp_path)
    shutil.copy(folded, os.fsdecode(name))
    report = mc.check(name)
    assert report.counts["invalid"] == 4
    assert "<b>" not in report._repr_html_()


def test_the_surroundings_are_heeded_only_when_asked(test_meshes, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("GITHUB_ACTIONS", "true")
    monkeypatch.setenv("GITHUB_STEP_SUMMARY", "summary.md")
    Path("meshcheck.toml").write_text("min-ratio = 0.99\n")
    assert mc.check(test_meshes / "pipe-bend.msh")
    assert not mc.check(test_meshes / "pipe-bend.msh", config="meshcheck.toml")
    assert os.listdir() == ["meshcheck.toml"]


def test_every_time_step_counts(meshcheck, test_meshes):
    mesh = test_meshes / "vtk/two-times.vtu"
    expected = json.loads(meshcheck(mesh, "--json", "-", "--no-github").stdout)
    report = mc.check(mesh)
    assert [step.counts for step in report.steps] == [own["counts"] for own in expected["meshes"]]
    assert len(report.steps) == 2 and report.passed == expected["passed"]


def test_parts_that_number_afresh_have_labels(test_meshes):
    reports = (mc.check(deck, tol=1e-3) for deck in sorted(test_meshes.glob("abaqus/*.inp")))
    report = next(own for own in reports if own.labels)
    labels = dict(zip(report.ids.tolist(), report.labels, strict=True))
    assert [labels[own] for own in report.json["worst"]] == report.json["worst_labels"] != []


def test_a_loss_is_logged(test_meshes, tmp_path, caplog):
    mc.check(test_meshes / "gmsh/sector-views.msh", tagged=tmp_path / "a.mesh", quiet=True)
    assert any(
        own.levelno == logging.WARNING and "not written" in own.message for own in caplog.records
    )


def test_the_page_is_of_the_mesh_that_was_checked(meshcheck, test_meshes, folded, tmp_path):
    mesh = shutil.copy(folded, tmp_path / "mesh.msh")
    report = mc.check(mesh, vtu=tmp_path / "bad.vtu")
    (tmp_path / "bad.vtu").unlink()
    assert report.html() == meshcheck(mesh, "--html", "-", "--no-github").stdout
    assert report._repr_html_().startswith("<iframe")
    assert os.listdir(tmp_path) == ["mesh.msh"]

    shutil.copy(test_meshes / "pipe-bend.msh", mesh)
    with pytest.raises(mc.MeshError, match="changed"):
        report.html()
    assert report._repr_html_().startswith("<pre>")


def test_a_report_can_go_to_another_process(folded):
    report = mc.check(folded)
    copy = pickle.loads(pickle.dumps(report))
    assert (str(copy), copy.ratios.tolist()) == (str(report), report.ratios.tolist())


def test_threads_get_their_own_reports(test_meshes):
    meshes = sorted(test_meshes.glob("fit/*-quad.msh"))
    with ThreadPoolExecutor(4) as pool:
        together = [report.text for report in pool.map(mc.check, meshes)]
    assert together == [mc.check(mesh).text for mesh in meshes]


def test_a_repair_is_the_commands(meshcheck, folded, tmp_path):
    output, document = tmp_path / "mended.msh", tmp_path / "repair.json"
    run = meshcheck("repair", folded, "-o", output, "--min-ratio", 0.2, "--json", document)
    expected = output.read_bytes()
    output.unlink()
    result = mc.repair(folded, output, min_ratio=0.2)
    assert (result.text, result.json) == (run.stdout, json.loads(document.read_text()))
    assert result and (result.before["invalid"], result.counts["invalid"]) == (4, 0)
    assert output.read_bytes() == expected


def test_the_stubs_name_every_option():
    stubs = ast.parse(Path(mc.__file__).with_name("_keywords.pyi").read_text())
    classes = (node for node in stubs.body if isinstance(node, ast.ClassDef))
    keys = {own.name: {line.target.id for line in own.body} for own in classes}
    for command, name, more in (
        ("check", "CheckOptions", []),
        ("repair", "RepairOptions", ["output"]),
    ):
        options = {option.replace("-", "_") for option in mc._core.option_kinds(command)}
        assert options == {*keys["_Shared"], *keys[name], *more}


def test_the_package_runs_the_command(meshcheck):
    environment = os.environ | {"PYTHONPATH": str(Path(mc.__file__).parents[1])}
    text = subprocess.check_output(
        [sys.executable, "-m", "meshcheck", "--version"], env=environment
    )
    assert text.decode() == meshcheck("--version").stdout
    assert text.split()[1].decode() == mc.__version__


def test_it_finds_the_hdf5_bridge(test_meshes, monkeypatch):
    monkeypatch.delenv("MESHCHECK_HDF5", raising=False)
    monkeypatch.setenv("PATH", "")
    assert mc.check(min(test_meshes.glob("hopr/*.h5"))).ids.size > 0
