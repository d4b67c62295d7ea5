"""meshcheck-mpi writes what meshcheck writes. All ranks run on this machine."""

import gzip
import json
import random
import shutil
from pathlib import Path

import pytest
from binary_msh import as_binary
from strips import Strip, strip_vtu, vtu_text, write_binary_msh, write_mfem, write_pvtu

REPORTS = ["--csv=r.csv", "--json=r.json", "--junit=r.xml", "--vtu=r.vtu", "--witnesses=r.w.vtu"]


def outcome(run):
    """The exit code, the summary and the reports, which are then removed."""
    files = {}
    for path in Path().glob("r[.-]*"):
        files[path.name] = path.read_bytes()
        path.unlink()
    return run.returncode, run.stdout, files


def wedges(*mirrored):
    triangles = {False: [(0, 0), (1, 0), (0, 1)], True: [(0, 0), (0, 1), (1, 0)]}
    return vtu_text([(x, y, z) for m in mirrored for z in (0, 1) for x, y in triangles[m]], 13, 6)


def divisible_meshes():
    """Each has something that no rank can know from its own share."""
    chance = random.Random(2)
    strips = [
        Strip("vri" * 5),
        Strip("", 15),
        Strip("tdv", 15),
        Strip("i" * 12, 18),
        Strip("r", 30),
    ]
    for k, strip in enumerate(strips):
        write_mfem(Path(f"ranks.{k:06}"), strip, attribute=1 + k % 2)
    segments = vtu_text([(0, 0, 0), (1, 0, 0)], 3, 2)
    return [
        "ranks",
        write_pvtu(Path("flat.pvtu"), [segments, *map(strip_vtu, strips)]),
        write_pvtu(Path("steps.pvtu"), [strip_vtu(Strip("vr", z=z)) for z in (0, 1)]),
        write_pvtu(Path("wedges.pvtu"), [wedges(False), wedges(True, True), wedges(True, False)]),
        write_binary_msh(
            Path("shuffled.msh"),
            "".join(chance.choices("vtdri", weights=[96, 1, 1, 1, 1], k=40_000)),
            chance.sample(range(1, 10**6), 40_000),
        ),
    ]


@pytest.mark.parametrize("ranks", [1, 2, 3, 4])
def test_divided_meshes_give_the_serial_reports(meshcheck, mpirun, ranks):
    *in_pieces, ranges = divisible_meshes()
    for arguments in ([*in_pieces, *REPORTS], [ranges, *REPORTS, "--elements-only"]):
        serial = outcome(meshcheck(*arguments))
        assert serial[0] == 1
        assert outcome(mpirun(ranks, *arguments)) == serial


def test_shape_measures_and_their_gates_are_the_serial_ones(meshcheck, mpirun):
    for options in (["--min-isotropy=0.5"], ["--quality", "--min-scaled-jacobian=0.9", *REPORTS]):
        arguments = [*divisible_meshes(), *options, "--elements-only"]
        serial = outcome(meshcheck(*arguments))
        assert "scaled Jacobian" in serial[1]
        assert outcome(mpirun(3, *arguments)) == serial


def test_worst_elements_are_the_serial_ones_without_any_report(meshcheck, mpirun):
    *in_pieces, ranges = divisible_meshes()
    for some in (in_pieces, [ranges], [ranges, "--tol=1e-4", "--threads=2"]):
        arguments = [*some, "--elements-only"]
        assert outcome(mpirun(3, *arguments)) == outcome(meshcheck(*arguments))


@pytest.mark.parametrize("ranks", [2, 4])
def test_tangles_planes_and_walls_are_seen_across_the_cuts(meshcheck, mpirun, test_meshes, ranks):
    # A fan in the x-z plane, one triangle to a piece, whose centre lies outside.
    rim = [(0, 0, 0), (1, 0, 0), (1, 0, 1), (0, 0, 1)]
    pieces = [vtu_text([rim[k - 1], rim[k], (1.25, 0, 0.5)], 5, 3) for k in range(4)]
    fan = write_pvtu(Path("fan.pvtu"), [vtu_text(rim[:2], 3, 2), *pieces])
    for arguments, words in [
        ([fan, "--plane=xz", "--allow=reversed"], "1 reversed element is tangled"),
        ([test_meshes / "diagnosis/bored-cube.msh"], "37 lie along `Cylinder7`"),
    ]:
        serial = outcome(meshcheck(*arguments, *REPORTS))
        assert words in serial[1]
        assert outcome(mpirun(ranks, *arguments, *REPORTS)) == serial


def test_the_exact_method_gives_the_serial_reports(meshcheck, mpirun, test_meshes):
    pieces = write_pvtu(Path("p.pvtu"), [strip_vtu(Strip("vri")), strip_vtu(Strip("tdv", 3))])
    # Only the second piece has irrational nodes.
    write_mfem(Path("gauss.000000"), Strip("vr"))
    shutil.copy(test_meshes / "mfem/straight-nc-quad.mesh", "gauss.000001")
    undecided = test_meshes / "exact/quad3.msh.gz"
    arguments = [pieces, "gauss", undecided, *REPORTS, "--method=exact"]
    serial = meshcheck(*arguments)
    expected = outcome(serial)
    assert "irrational" in serial.stderr and "not decided" in serial.stdout
    assert outcome(mpirun(2, *arguments)) == expected


def test_a_list_of_meshes_is_shared_out(meshcheck, mpirun, strip):
    Path("damaged.msh").write_text("$MeshFormat\n")
    meshes = [strip("vi"), "damaged.msh", strip("rr"), "-", "absent.msh", strip("vt"), strip("d")]
    arguments = [*meshes, *REPORTS, "--tagged=r.all.msh", "--html=r.html"]
    piped = strip("ii").read_text()
    serial = outcome(meshcheck(*arguments, input=piped))
    assert serial[0] == 2
    assert outcome(mpirun(3, *arguments, input=piped)) == serial


def test_the_ranks_skip_the_same_files_of_a_directory(meshcheck, mpirun):
    segments = vtu_text([(0, 0, 0), (1, 0, 0)], 3, 2)
    Path("meshes").mkdir()
    Path("meshes/a.ply").write_text("ply\n")
    Path("meshes/line.vtu").write_text(segments)
    write_pvtu(Path("meshes/lines.pvtu"), [segments] * 2)
    Path("meshes/strip.vtu").write_text(strip_vtu(Strip("vv")))
    serial = outcome(meshcheck("meshes", *REPORTS))
    assert serial[0] == 0 and "1 skipped in a format that is not read, 2 files" in serial[1]
    assert outcome(mpirun(3, "meshes", *REPORTS)) == serial


def test_findings_are_the_serial_ones(meshcheck, mpirun, test_meshes):
    pieces = write_pvtu(Path("p.pvtu"), [strip_vtu(Strip("vv")), strip_vtu(Strip("t", 1))])
    meshes = [
        pieces,
        *sorted(test_meshes.glob("fit/s*-boundary-*")),
        test_meshes / "vtk/two-times.vtu",
    ]
    arguments = [*meshes, *REPORTS, "--strict", "--findings=r.f.vtu"]
    serial = outcome(meshcheck(*arguments))
    assert "overlap" in serial[1] and "stray-boundary" in serial[1]
    assert outcome(mpirun(3, *arguments)) == serial


def divided(meshcheck, mpirun, ranks, *arguments):
    """The kinds found in each mesh, once the ranks have agreed with the serial program."""
    arguments = [*arguments, "--json=r.json", "--findings=r.f.vtu", "--strict"]
    serial = outcome(meshcheck(*arguments))
    assert outcome(mpirun(ranks, *arguments)) == serial
    meshes = json.loads(serial[2]["r.json"])["meshes"]
    return [{finding["kind"] for finding in mesh.get("findings", [])} for mesh in meshes]


# Fewer meshes than ranks, or else each would be dealt out whole.
@pytest.mark.parametrize(
    ("shuffled", "expected"),
    [
        (False, {"overlap-body-inside-another-quad": "overlap"}),
        (False, {"sound-two-materials-hex": None, "periodic-mismatch-quad": "periodic-mismatch"}),
        (
            False,
            {
                "duplicate-element-quad": "duplicate-element",
                "stray-boundary-quad": "stray-boundary",
                "untagged-boundary-hex": "untagged-boundary",
                "sound-body-in-a-hole-quad": "disconnected",
                "flipped-normal-shell": "flipped-normal",
            },
        ),
        (
            True,
            {
                "overlap-strip-on-itself-quad": "overlap",
                "unmerged-interface-quad": "unmerged-nodes",
                "non-conforming-hanging-quad": "non-conforming",
                "mismatched-orders-quad": "mismatched-face",
            },
        ),
    ],
)
def test_ranges_of_a_mesh_give_its_findings(meshcheck, mpirun, test_meshes, shuffled, expected):
    for name in expected:
        (path,) = test_meshes.glob(f"fit/{name}.*")
        text = (
            gzip.decompress(path.read_bytes()).decode()
            if path.suffix == ".gz"
            else path.read_text()
        )
        Path(f"{name}.msh").write_bytes(as_binary(text, random.Random(1) if shuffled else None))
    found = divided(meshcheck, mpirun, len(expected) + 1, *(f"{name}.msh" for name in expected))
    for kinds, kind in zip(found, expected.values(), strict=True):
        assert kind in kinds if kind else not kinds


def write_grid(name, cells, segments=(), size=8, renamed=()):
    """Each cell is (x, y, group) on a lattice. A segment lies along x, from (x, y).
    `renamed` has pairs of nodes, counted along the lattice: the second stands for the first."""
    side = size + 1
    names = dict(renamed)
    nodes = [f"{3 * k + 5} {k % side} {k // side} 0" for k in range(side**2)]
    rows = [(3, group, x + side * y, (0, 1, side + 1, side)) for x, y, group in cells]
    rows += [(1, 9, x + side * y, (0, 1)) for x, y in segments]
    elements = [
        f"{k + 1} {kind} 2 {group} 1 "
        + " ".join(str(3 * names.get(at + step, at + step) + 5) for step in steps)
        for k, (kind, group, at, steps) in enumerate(rows)
    ]
    sections = {"Nodes": nodes, "Elements": elements}.items()
    text = "".join(f"${s}\n{len(v)}\n" + "\n".join(v) + f"\n$End{s}\n" for s, v in sections)
    Path(name).write_bytes(as_binary(text))
    return name


def test_what_lies_deep_inside_a_share_is_found(meshcheck, mpirun):
    def square(low, high, group=1):
        return [(x, y, group) for y in range(low, high) for x in range(low, high)]

    meshes = [
        write_grid("twice.msh", square(0, 8) + square(2, 6) + square(1, 7)),
        write_grid("wall.msh", square(0, 16), [(3, 2), (4, 14)], size=16),
        write_grid("notes.msh", square(0, 2, 0) + square(3, 9, 2) + square(10, 13, 0), size=13),
        write_grid("strided.msh", square(0, 70) + square(9, 10), [(0, 0)], size=70),
    ]
    assert divided(meshcheck, mpirun, 5, *meshes) == [
        {"overlap", "duplicate-element"},
        set(),
        {"disconnected", "no-group", "unused-nodes"},
        {"overlap", "duplicate-element", "untagged-boundary"},
    ]


def test_bodies_that_each_cancel_a_pair_on_one_edge_are_one(meshcheck, mpirun):
    # The first rank gets the two squares, and the second the rectangle above them.
    spans = [(0, 70, 0), (75, 145, 0), (0, 140, 75)]
    cells = [(x, y, 1) for a, b, c in spans for y in range(c, c + 70) for x in range(a, b)]
    edge = [(30 * 151 + x + 75, 30 * 151 + x) for x in (30, 31)]
    mesh = write_grid("crossing.msh", cells, size=150, renamed=edge)
    divided(meshcheck, mpirun, 2, mesh)
    mpirun(2, mesh, "--json=r.json")
    findings = json.loads(Path("r.json").read_text())["meshes"][0]["findings"]
    assert [each["count"] for each in findings if each["kind"] == "disconnected"] == [2]


def test_pieces_are_joined_across_ranks(meshcheck, mpirun, test_meshes):
    for k, name in enumerate(["fit/periodic-tip", "mfem/sets", "mfem/sets", "mfem/nc-linear"]):
        shutil.copy(test_meshes / f"{name}.mesh", f"heap.{k:06}")
    shutil.copy(test_meshes / "mfem/nurbs-annulus.mesh", "refused.000000")
    meshes = [test_meshes / "mfem/pieces/mesh", test_meshes / "vtk/ghost.pvtu", "heap", "refused"]
    *sound, heap, _ = divided(meshcheck, mpirun, 3, *meshes)
    assert "overlap" in heap and all("unmerged-nodes" not in found for found in sound)


def test_a_piece_that_one_rank_cannot_read_ends_the_job(meshcheck, mpirun):
    mesh = write_pvtu(Path("p.pvtu"), [strip_vtu(Strip("v"))] * 2 + ["<VTKFile"])
    serial = meshcheck(mesh, *REPORTS)
    expected = outcome(serial)
    parallel = mpirun(3, mesh, *REPORTS)
    assert expected[0] == 2
    assert outcome(parallel) == expected
    assert parallel.stderr == serial.stderr
    assert "p_2.vtu" in parallel.stderr


@pytest.mark.parametrize("option", ["--no-such-option", "--csv=/dev/full", "--vtu=p_2.vtu"])
def test_a_failure_of_the_leader_ends_the_job(mpirun, option):
    mesh = write_pvtu(Path("p.pvtu"), [strip_vtu(Strip("v" * 3000))] * 3)
    before = {path: path.read_bytes() for path in Path().iterdir()}
    run = mpirun(3, mesh, "--json=r.json", option)
    assert run.returncode == 2
    assert run.stderr.count("meshcheck: error:") == 1
    assert {path: path.read_bytes() for path in Path().iterdir()} == before
