"""The program meshcheck-gmsh, and meshcheck's guards around it."""

import os
import shutil
import subprocess

import pytest

gmsh = pytest.importorskip("gmsh")

import gmsh_meshes as sdk  # noqa: E402


@pytest.fixture(autouse=True)
def bridge(binary):
    for path in ("meshcheck-gmsh", "../libexec/meshcheck/meshcheck-gmsh"):
        if (binary.parent / path).exists():
            return binary.parent / path
    pytest.skip("meshcheck was built without the Gmsh SDK")


@pytest.fixture
def unv(test_meshes):
    return test_meshes / "gmsh" / "sector.unv"


def environment(**more):
    return os.environ | {name: str(value) for name, value in more.items()}


@pytest.mark.parametrize(
    "name", ["sector-v22", "sector-v40", "sector-v41-binary", "sector-partitioned", "sector-part_1"]
)
def test_both_readers_give_the_same_report(meshcheck, test_meshes, name):
    path = test_meshes / "gmsh" / f"{name}.msh"
    native = sdk.rows_of(meshcheck(path, "--csv", "-"))
    assert sdk.rows_of(meshcheck(path, "--csv", "-", "--reader", "gmsh")) == native


@pytest.mark.parametrize(
    ("name", "options"),
    [("a.unv", {}), ("a.bdf", {"BdfFieldFormat": 0}), ("a.bdf", {"BdfFieldFormat": 1})]
    + [("a.bdf", {"BdfFieldFormat": 2})],
)
def test_other_formats_are_read_by_content(meshcheck, tmp_path, name, options):
    with sdk.session():
        sdk.mesh_sector(incomplete=True)
        exact = sdk.rows_of(meshcheck(sdk.save(tmp_path / "a.msh"), "--csv", "-"))
        text = sdk.save(tmp_path / name, **options).read_bytes()
    rows = sdk.rows_of(meshcheck("-", "--csv", "-", input=text.decode().replace("\n", " \r\n\n")))
    minima = [sorted(float(row["min_upper"]) for row in some.values()) for some in (rows, exact)]
    assert minima[0] == pytest.approx(minima[1], rel=3e-3)


@pytest.mark.parametrize(
    ("name", "kinds"),
    [
        ("planar.unv", [2, 3, 9, 16]),
        ("solid.unv", [4, 5, 6, 11, 17, 18]),
        ("planar.bdf", [2, 3, 9, 16]),
        ("solid.bdf", [4, 5, 6, 7, 11, 17, 18]),
        ("planar.mesh", [2, 3]),
        ("solid.mesh", [4, 5]),
    ],
)
def test_each_shape_crosses_the_bridge(meshcheck, tmp_path, name, kinds):
    with sdk.session():
        sdk.add_perturbed_elements(kinds, copies=1)
        paths = [sdk.save(tmp_path / each, BdfFieldFormat=2) for each in (name, "a.msh")]
    found, exact = (
        sorted((row["shape"], row["order"], float(row["min_upper"])) for row in rows.values())
        for rows in (sdk.rows_of(meshcheck(path, "--csv", "-")) for path in paths)
    )
    assert found == [(*kind, pytest.approx(least, rel=3e-3)) for *kind, least in exact]


@pytest.mark.parametrize(("keyword", "corners"), [("TrianglesP2", 3), ("TetrahedraP2", 4)])
def test_quadratic_medit(meshcheck, keyword, corners):
    """Straight elements, whose det J would vary if two mid-side nodes were exchanged."""
    points = [(0, 0, 0), (2, 0, 0), (0, 2, 0), (0, 0, 2)][:corners]
    edges = [(a, b) for a, b in ((0, 1), (1, 2), (0, 2), (0, 3), (1, 3), (2, 3)) if b < corners]
    points += [[(x + y) / 2 for x, y in zip(points[a], points[b])] for a, b in edges]
    text = (
        f"MeshVersionFormatted 2\nDimension 3\nVertices {len(points)}\n"
        + "".join(f"{x} {y} {z} 0\n" for x, y, z in points)
        + f"{keyword} 1\n{' '.join(str(i + 1) for i in range(len(points)))} 1\nEnd\n"
    )
    (row,) = sdk.rows_of(meshcheck("-", "--csv", "-", input=text)).values()
    assert row["order"] == "2"
    for bound in ("min_lower", "max_upper"):
        assert float(row[bound]) == pytest.approx(2 ** (corners - 1))


def test_no_script_is_run(meshcheck, bridge, test_meshes, unv, tmp_path):
    trace = tmp_path / "trace"
    script = f'Printf("ran") > "{trace}";\n'
    for name in (".gmshrc", ".gmsh-options", "a.msh.opt", "a.unv.opt", "in.msh.opt"):
        (tmp_path / name).write_text(script)
    shutil.copy(test_meshes / "gmsh" / "sector-v22.msh", tmp_path / "a.msh")
    shutil.copy(unv, tmp_path / "a.unv")
    (tmp_path / "script.msh").write_text(script)
    (tmp_path / "commented.msh").write_text(f"{script}/*\n{(tmp_path / 'a.msh').read_text()}*/\n")
    (tmp_path / "script.bdf").write_text(f"{script}/*\nBEGIN BULK\nINCLUDE 'script.msh'\n*/\n")

    codes = {"a.msh": 0, "a.unv": 0, "commented.msh": 0, "script.msh": 2, "script.bdf": 2}
    env = environment(HOME=tmp_path, GMSH_HOME=tmp_path)
    for name, code in codes.items():
        assert meshcheck(name, "--reader", "gmsh", cwd=tmp_path, env=env).returncode == code, name

    # Nor does the bridge rely on meshcheck for that.
    shutil.copy(tmp_path / "a.msh", tmp_path / "in.msh")
    for name in ("script.msh", "in.msh"):
        assert subprocess.run([bridge, tmp_path, name], capture_output=True).returncode == 2
    (tmp_path / "in.msh.opt").replace(tmp_path / "in.msh")
    assert subprocess.run([bridge, tmp_path, "in.msh"], capture_output=True).returncode == 2
    assert not trace.exists()


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ("kill -SEGV $$", "crashed"),
        ("exec sleep 60", "hangs"),
        ("exit 0", "no mesh"),
        ("echo 'libgmsh.so: not found' >&2; exit 127", "libgmsh.so: not found"),
        (None, "cannot be started"),
    ],
)
def test_a_failing_bridge_is_an_error(meshcheck, unv, tmp_path, body, message):
    fake, scratch = tmp_path / "fake", tmp_path / "scratch"
    scratch.mkdir()
    if body is not None:
        fake.write_text(f"#!/bin/sh\nulimit -c 0\n{body}\n")
        fake.chmod(0o755)
    env = environment(MESHCHECK_GMSH=fake, TMPDIR=scratch)
    if message == "hangs":
        env["MESHCHECK_GMSH_TIMEOUT"] = "0.2"
    result = meshcheck(unv, env=env)
    assert result.returncode == 2
    assert "sector.unv" in result.stderr and message in result.stderr
    assert list(scratch.iterdir()) == []


def test_the_bridge_is_found_from_the_program(binary, bridge, test_meshes, unv, tmp_path):
    (tmp_path / "bin").mkdir()
    program = shutil.copy(binary, tmp_path / "bin")

    def run(path):
        return subprocess.run([program, path], capture_output=True, text=True)

    assert run(test_meshes / "gmsh" / "sector-v22.msh").returncode == 0
    absent = run(unv)
    assert absent.returncode == 2 and "meshcheck-gmsh" in absent.stderr
    (tmp_path / "libexec" / "meshcheck").mkdir(parents=True)
    shutil.copy(bridge, tmp_path / "libexec" / "meshcheck")
    assert run(unv).returncode == 0
