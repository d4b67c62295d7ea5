"""An installed copy works on its own, wherever it is put."""

import os
import pty
import re
import select
import shutil
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
EXAMPLE = ROOT / "docs/examples/library"
MESH = ROOT / "test-meshes/pipe-bend.msh"
QUICK_BUILD = ["-G", "Ninja", "-DCMAKE_BUILD_TYPE=None", "-DCMAKE_UNITY_BUILD=ON"]


def run(*command, **options):
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def build(source, folder, *options):
    run("cmake", "-S", source, "-B", folder, *QUICK_BUILD, *options)
    run("cmake", "--build", folder, "-j", os.cpu_count())


def long_options(text, indent):
    names = ",".join(re.findall(rf"^ {{{indent}}}(-[\w,-]+)", text, re.M))
    return re.findall(r"--[\w-]+", names)


def assert_both_readers_agree(prefix):
    assert (prefix / "libexec/meshcheck/meshcheck-gmsh").exists()
    native, bridged = (
        run(prefix / "bin/meshcheck", MESH, "--reader", reader, "--csv", "-", cwd="/", env={})
        for reader in ("native", "gmsh")
    )
    assert ",valid," in native
    assert bridged == native


def assert_example_runs(program):
    first, second = run(program).splitlines()
    assert first == "element 0: valid, ratio 1"
    # det J is 1 at the second element's first corner, and -0.6 at its last.
    assert second.startswith("element 1: invalid, ratio ")
    assert float(second.split()[-1]) == pytest.approx(-0.6, abs=2e-3)


@pytest.fixture(scope="module")
def prefix(binary, tmp_path_factory):
    folder = tmp_path_factory.mktemp("install")
    run("cmake", "--install", binary.parent, "--prefix", folder / "first")
    return (folder / "first").rename(folder / "moved here")


@pytest.fixture(scope="module")
def options(meshcheck):
    """The long options of each command, from --help."""
    listing = meshcheck("--help").stdout.split("\nCommands")[1].split("\n\n")[0]
    return {
        command: long_options(meshcheck(command, "--help").stdout, indent=2)
        for command in re.findall(r"^  (\w+)", listing, re.M)
    }


def test_a_moved_tree_checks_a_mesh_with_both_readers(prefix):
    assert_both_readers_agree(prefix)


def test_nothing_installed_points_at_the_build_tree(prefix, binary):
    for path in [*prefix.glob("bin/*"), *prefix.glob("libexec/*/*"), *prefix.rglob("*.cmake")]:
        assert bytes(binary.parent) not in path.read_bytes(), path


def test_the_example_builds_through_find_package(prefix, tmp_path):
    build(EXAMPLE, tmp_path, f"-DCMAKE_PREFIX_PATH={prefix}")
    assert_example_runs(tmp_path / "example")


def test_every_header_and_the_readers_serve_a_shared_library(prefix, tmp_path):
    includes = "".join(f"#include <meshcheck/{h.name}>\n" for h in prefix.glob("include/*/*"))
    (tmp_path / "gate.cpp").write_text(
        includes + "bool gate(const char* path) {"
        "  return meshcheck::certify(meshcheck::read_mesh(path).mesh).passed(); }"
    )
    (tmp_path / "main.cpp").write_text(
        "bool gate(const char*); int main(int, char** argv) { return !gate(argv[1]); }"
    )
    (tmp_path / "CMakeLists.txt").write_text("""
        cmake_minimum_required(VERSION 3.25)
        project(solver CXX)
        find_package(meshcheck REQUIRED)
        add_library(gate SHARED gate.cpp)
        target_link_libraries(gate PRIVATE meshcheck::formats)
        add_executable(solver main.cpp)
        target_link_libraries(solver PRIVATE gate)""")
    build(tmp_path, tmp_path / "build", f"-DCMAKE_PREFIX_PATH={prefix}")
    run(tmp_path / "build/solver", MESH)


def test_the_man_page_has_every_option(prefix, options):
    page = prefix / "share/man/man1/meshcheck.1"
    shown = subprocess.run(["man", "--warnings", "-l", page], capture_output=True, text=True)
    assert shown.stderr == ""
    for command, names in options.items():
        section = re.search(rf"^MESHCHECK {command.upper()}\n(.*?)^\S", shown.stdout, re.M | re.S)
        assert names == long_options(section[1], indent=7)


def test_bash_completes_commands_options_choices_and_files(prefix, options):
    def complete(*words):
        script = """source "$0"; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1))
                    _meshcheck "$1" "${COMP_WORDS[-1]}" "${COMP_WORDS[-2]}"
                    echo "${COMPREPLY[@]}" """
        source = prefix / "share/bash-completion/completions/meshcheck"
        program = prefix / "bin/meshcheck"
        return run("bash", "-c", script, source, program, *words, cwd=MESH.parent).split()

    assert set(options) <= set(complete(""))
    for command, names in options.items():
        assert complete(command, "--") == names
    assert complete("a.msh", "--method", "b") == ["boxes", "bernstein"]
    assert complete("--reader", "=") == ["native", "gmsh"]
    assert complete("check", "pipe-b") == [MESH.name]


@pytest.mark.parametrize(
    ("typed", "completed"),
    [
        ("chec", "check"),
        ("--meth", "--method"),
        ("check --method ber", "bernstein"),
        ("pipe-b", MESH.name),
    ],
)
def test_zsh_completes(prefix, typed, completed):
    terminal, its_end = pty.openpty()
    environment = {"PATH": f"{prefix}/bin:{os.defpath}", "TERM": "dumb", "P": str(prefix)}
    streams = dict.fromkeys(["stdin", "stdout", "stderr"], its_end)
    with subprocess.Popen(
        ["zsh", "-f", "-i"], cwd=MESH.parent, env=environment, start_new_session=True, **streams
    ) as shell:
        setup = "fpath+=($P/share/zsh/site-functions); autoload compinit; compinit -uD; bindkey -e"
        # Tab completes; Ctrl-A then turns the line into one that prints its words.
        os.write(terminal, f"{setup}\nmeshcheck {typed}\t\x01printf '<%s>' \n".encode())
        seen = ""
        while not re.search(r"<meshcheck>.*\n", seen) and select.select([terminal], [], [], 60)[0]:
            seen += os.read(terminal, 4096).decode()
            if "<meshcheck>" in seen:
                os.write(terminal, b"\n")
        shell.kill()
    os.close(terminal)
    os.close(its_end)
    assert f"<{completed}>" in seen


def test_the_debian_package_names_its_dependencies_and_works(binary, tmp_path):
    run("cpack", "-B", tmp_path, cwd=binary.parent)
    (package,) = tmp_path.glob("meshcheck_*.deb")
    depends = run("dpkg-deb", "--field", package, "Depends")
    assert all(library in depends for library in ("libc6", "libtbb", "libgmsh"))
    assert "mpi" not in depends
    run("dpkg-deb", "--extract", package, tmp_path / "root")
    assert_both_readers_agree(tmp_path / "root/usr")


@pytest.mark.slow
def test_a_build_from_a_git_url_outlives_its_sources(tmp_path):
    source = tmp_path / "source"
    run("git", "clone", ROOT.as_uri(), source)
    build(source, source / "build", "-DMESHCHECK_BUILD_TESTS=OFF")
    run("cmake", "--install", source / "build", "--prefix", tmp_path / "prefix")
    shutil.rmtree(source)
    assert_both_readers_agree(tmp_path / "prefix")


@pytest.mark.slow
def test_the_example_builds_through_fetchcontent(tmp_path):
    commit = run("git", "rev-parse", "HEAD", cwd=ROOT).strip()
    build(
        EXAMPLE, tmp_path, f"-DMESHCHECK_GIT_URL={ROOT.as_uri()}", f"-DMESHCHECK_GIT_TAG={commit}"
    )
    assert_example_runs(tmp_path / "example")
