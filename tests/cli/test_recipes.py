"""The manual's recipes and examples, run as they are printed there."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

DOCS = Path(__file__).resolve().parents[2] / "docs"


def recipe(heading):
    section = (DOCS / "ci.md").read_text().split(f"\n## {heading}\n")[1]
    return re.search(r"```\w+\n(.*?)```", section, re.S)[1]


def succeeds(*command):
    return subprocess.run(command, timeout=120).returncode == 0


@pytest.fixture(autouse=True)
def _on_path(binary, monkeypatch):
    monkeypatch.setenv("PATH", str(binary.parent), prepend=os.pathsep)


@pytest.fixture
def assert_gates(strip):
    def check(*command):
        strip("v", "meshes/good.msh")
        assert succeeds(*command)
        strip("i", "meshes/bad.msh")
        assert not succeeds(*command)

    return check


@pytest.mark.parametrize("page", ["usage.md", "diagnosis.md"])
def test_the_output_shown_is_real(page):
    command, shown = re.search(
        r"```console\n\$ (.*?)\n(.*?)```", (DOCS / page).read_text(), re.S
    ).groups()
    run = subprocess.run(command, shell=True, cwd=DOCS.parent, capture_output=True, text=True)
    assert run.stdout == shown


@pytest.mark.parametrize("system", ["GitHub Actions", "GitLab"])
def test_hosted_command_gates_and_leaves_its_artifact(assert_gates, system):
    assert_gates(*re.search(r"(?:run|script): (.*)", recipe(system))[1].split())
    assert "bad.msh" in Path("meshcheck.html").read_text()


def test_ctest(assert_gates):
    head = "cmake_minimum_required(VERSION 3.25)\nproject(solver NONE)\n"
    Path("CMakeLists.txt").write_text(head + recipe("CTest"))
    assert succeeds("cmake", "-G", "Ninja", "-B", "build")
    assert_gates("ctest", "--test-dir", "build")


def test_make(assert_gates):
    if not shutil.which("make"):
        pytest.skip("make is not installed")
    Path("Makefile").write_text(recipe("Make"))
    assert_gates("make")
    assert [path.name for path in Path("meshes").glob("*.checked")] == ["good.msh.checked"]


def test_pre_commit(assert_gates, monkeypatch):
    if not shutil.which("pre-commit"):
        pytest.skip("pre-commit is not installed")
    monkeypatch.setenv("PRE_COMMIT_HOME", str(Path(".git/pre-commit").absolute()))
    Path(".pre-commit-config.yaml").write_text(recipe("pre-commit"))
    assert_gates("sh", "-c", "git init -q && git add . && pre-commit run")


def test_gmsh_script(meshcheck):
    pytest.importorskip("gmsh")
    assert succeeds(sys.executable, "-c", recipe("A Gmsh script"))
    assert meshcheck("plate.msh", "--min-ratio", "0.3").returncode == 0
