"""A folder as its owner keeps it gives the result of its meshes."""

import json
import lzma
import shutil

import pytest

LINES = "MFEM mesh v1.0\ndimension\n1\nelements\n1\n1 1 0 1\nboundary\n0\nvertices\n2\n1\n0\n1\n"
VIEW = (
    '$MeshFormat\n4.1 0 8\n$EndMeshFormat\n$NodeData\n1\n"T"\n1\n0\n3\n0\n1\n1\n1 5\n$EndNodeData\n'
)
COLLECTION = '<VTKFile type="Collection"><Collection><DataSet file="a.vtu"/></Collection></VTKFile>'
TRIANGLE = "GRID,1\nGRID,2,,1.\nGRID,3,,0.,1.\n"


@pytest.fixture
def folder(test_meshes, tmp_path):
    path = tmp_path / "meshes"
    path.mkdir()
    shutil.copy(test_meshes / "unv/sector.unv", path)
    return path


@pytest.fixture
def folded(test_meshes):
    return test_meshes / "repair/folded-layers.msh"


def checked(meshcheck, folder, *options):
    """The paths below the folder of the meshes that a run reports on."""
    report = json.loads(meshcheck(folder, "--json", "-", *options).stdout)
    return [mesh["file"].removeprefix(f"{folder}/") for mesh in report["meshes"]]


def test_lines_views_and_collections_are_no_error(meshcheck, folder):
    for name, text in {"lines.mesh": LINES, "T.msh": VIEW, "run.pvd": COLLECTION}.items():
        (folder / name).write_text(text)
        assert meshcheck(folder / name).returncode == 2
    result = meshcheck(folder)
    assert result.returncode == 0
    assert result.stdout.endswith("1 of 1 mesh passed, 3 files skipped with nothing to check.\n")

    (folder / "sector.unv").unlink()
    result = meshcheck(folder)
    assert result.returncode == 2 and "no mesh that can be checked" in result.stderr


def test_meshes_in_unread_formats_are_named_and_counted(meshcheck, folder):
    (folder / "a.ply").write_text("ply\nformat ascii 1.0\n")
    (folder / "b.stl").write_bytes(bytes(84))
    (folder / "notes.txt").write_text("solid advice\n")
    result = meshcheck(folder)
    assert result.returncode == 0
    assert result.stdout.endswith("1 of 1 mesh passed, 2 skipped in a format that is not read.\n")
    quiet = meshcheck(folder, "-q").stderr
    assert "a.ply: meshcheck does not read the PLY format" in quiet and "b.stl" in quiet


def test_a_damaged_mesh_is_still_an_error(meshcheck, folder):
    (folder / "cut.msh.xz").write_bytes(lzma.compress(b"$MeshFormat\n4.1 0 8\n")[:40])
    assert meshcheck(folder).returncode == 2


def test_elements_picked_out_by_an_earlier_run_do_not_fail_it(meshcheck, folder, folded):
    options = ("--vtu", folder / "bad.vtu", "--witnesses", folder / "points.vtu")
    assert meshcheck(folded, *options, "--html", folder / "r.html").returncode == 1
    assert meshcheck(folder / "sector.unv", "--vtu", folder / "none.vtu").returncode == 0
    assert meshcheck(folder).returncode == 0
    assert meshcheck(folder / "bad.vtu").returncode == 1


def test_a_run_that_writes_into_its_folder_can_be_repeated(meshcheck, folder):
    options = ("--vtu", folder / "bad.vtu", "--tagged", folder / "tagged.msh")
    for _ in range(3):
        assert checked(meshcheck, folder, *options) == ["sector.unv"]
    names = sorted(path.name for path in folder.iterdir())
    assert names == ["bad-sector.vtu", "sector.unv", "tagged-sector.msh", "tagged-sector.msh.opt"]


def test_an_included_file_is_checked_with_its_deck_only(meshcheck, folder):
    (folder / "a-cells.bdf").write_text("CTRIA3,1,1,1,2,3\n")
    (folder / "deck.dat").write_text(f"BEGIN BULK\n{TRIANGLE}INCLUDE 'a-cells.bdf'\nENDDATA\n")
    assert checked(meshcheck, folder) == ["deck.dat", "sector.unv"]


@pytest.mark.parametrize(
    "globs", ["old", "old/", "folded*", "work/old/*.msh", "**/old", "*/meshes/work", "x,*.msh"]
)
def test_exclude(meshcheck, folder, folded, globs):
    (folder / "work/old").mkdir(parents=True)
    copy = shutil.copy(folded, folder / "work/old")
    assert checked(meshcheck, folder, "--exclude", globs) == ["sector.unv"]
    assert meshcheck(folder, "--exclude", "ol").returncode == 1
    assert meshcheck(copy, "--exclude", globs).returncode == 1  # what is named is checked


def test_xz_is_read_as_gzip_is(meshcheck, folder, folded):
    text = folded.read_bytes()
    (folder / "two-streams.xz").write_bytes(lzma.compress(text[:99]) + lzma.compress(text[99:]))
    assert checked(meshcheck, folder) == ["sector.unv", "two-streams.xz"]
    plain = meshcheck(folded, "--csv", "-").stdout
    assert meshcheck(folder / "two-streams.xz", "--csv", "-").stdout == plain

    packed = lzma.compress(text)
    for damaged, cause in (
        (packed[:-30], "cut short"),
        (packed[:99] + bytes(9) + packed[108:], "damaged"),
        (lzma.compress(bytes(10**7), preset=0) * 20, "unpack it with unxz"),
    ):
        result = meshcheck("-", input=damaged)
        assert result.returncode == 2 and cause.encode() in result.stderr
