"""Abaqus and CalculiX decks, as Gmsh and meshio write them and as people put them together."""

import json
import re
import shutil
import subprocess

import numpy as np
import pytest

gmsh = pytest.importorskip("gmsh")
meshio = pytest.importorskip("meshio")

import gmsh_meshes as sdk  # noqa: E402

NODES = """\
1, 0., 0., 0.
2, 1., 0., 0.
3, 1., 2., 0.
4, 0., 2., 0.
5, 0., 0., 3.
6, 1., 0., 3.
7, 1., 2., 3.
8, 0., 2., 3.
"""
BRICK = f"*Node\n{NODES}*Element, type=C3D8R\n7, 1, 2, 3, 4, 5, 6, 7, 8\n"


def part(text, *placements):
    instances = "".join(
        f"*Instance, name=I{i}, part=a b\n{lines}*End Instance\n"
        for i, lines in enumerate(placements, 1)
    )
    return f'*Part, name="A B"\n{text}*End Part\n*Assembly, name=A\n{instances}*End Assembly\n'


@pytest.fixture
def report(meshcheck):
    def of(deck):
        given = isinstance(deck, str)
        result = meshcheck("-" if given else deck, "--json", "-", input=deck if given else None)
        assert result.returncode in (0, 1), result.stderr
        return json.loads(result.stdout)["meshes"][0]

    return of


@pytest.fixture
def as_msh(meshcheck, tmp_path):
    """Opens a deck in the SDK, by way of meshcheck."""

    def convert(deck):
        result = meshcheck("-", "--tagged", path := tmp_path / "converted.msh", input=deck)
        assert result.returncode == 0, result.stderr
        sdk.reopen(path)

    with sdk.session():
        yield convert


def points_of(element):
    nodes = gmsh.model.mesh.getElement(element)[1]
    return np.array([gmsh.model.mesh.getNode(int(node))[0] for node in nodes])


@pytest.mark.parametrize("kinds", [[2, 3, 9, 10, 16], [4, 5, 6, 11, 12, 17, 18]])
def test_each_type_that_gmsh_writes(meshcheck, tmp_path, kinds):
    with sdk.session():
        sdk.add_perturbed_elements(kinds)
        path = sdk.save(tmp_path / "a.inp")
        sdk.assert_brackets_hold(sdk.rows_of(meshcheck(path, "--csv", "-")))


@pytest.mark.parametrize(
    ("kind", "name", "places"),
    [
        (7, "C3D5", range(5)),
        (19, "C3D13", [0, 1, 2, 3, 4, 5, 8, 10, 6, 7, 9, 11, 12]),
        (13, "C3D15V", [0, 1, 2, 3, 4, 5, 6, 9, 7, 12, 14, 13, 8, 10, 11, 15, 17, 16]),
    ],
)
def test_other_solids(meshcheck, kind, name, places):
    with sdk.session():
        sdk.add_perturbed_elements([kind], copies=1)
        nodes = [f"{i}, {x}, {y}, {z}\n" for i, (x, y, z) in enumerate(points_of(1), 1)]
        listed = ",\n".join(str(place + 1) for place in places)
        deck = f"*NODE\n{''.join(nodes)}*ELEMENT,TYPE={name}\n1,{listed}\n"
        sdk.assert_brackets_hold(sdk.rows_of(meshcheck("-", "--csv", "-", input=deck)))


@pytest.mark.parametrize("kind", [21, 13, 29])
def test_surplus_nodes_are_refused(meshcheck, tmp_path, kind):
    """Gmsh writes these curved elements under the names of straight ones."""
    with sdk.session():
        sdk.add_perturbed_elements([kind])
        result = meshcheck(sdk.save(tmp_path / "a.inp"))
    assert result.returncode == 2 and "lists more" in result.stderr


def test_meshio_and_conversion(meshcheck, report, tmp_path):
    with sdk.session():
        sdk.add_perturbed_elements([11, 17], copies=5)
        exact = sdk.save(tmp_path / "a.msh")
    mesh = meshio.read(exact)
    meshio.write(path := tmp_path / "a.inp", meshio.Mesh(mesh.points, mesh.cells))
    counts = report(exact)["counts"]
    assert counts["valid"] and counts["invalid"] and report(path)["counts"] == counts
    assert any("CalculiX cuts them" in note for note in report(path)["notes"])
    for suffix in (".msh", ".vtu", ".mesh"):
        meshcheck(path, "--tagged", converted := tmp_path / f"b{suffix}")
        assert report(converted)["counts"] == counts


def test_large_tables_are_read_in_pieces(meshcheck):
    """Each element has its own width, and takes two lines."""
    count = 12_000
    nodes = "".join(
        f"{9 * i + j + 1},{x * (i + 1)}, {y}\n"
        for i in range(count)
        for j, (x, y) in enumerate([(0, i), (1, i), (0, i + 1)])
    )
    rows = "".join(f"{2 * i + 1}, {9 * i + 1},\n {9 * i + 2}, {9 * i + 3}\n" for i in range(count))
    deck = f"*NODE\n{nodes}*ELEMENT, TYPE=CPE3\n{rows}"
    found = sdk.rows_of(meshcheck("-", "--elements-only", "--csv", "-", input=deck))
    assert {i: round(float(row["min_upper"])) for i, row in found.items()} == {
        2 * i + 1: i + 1 for i in range(count)
    }


@pytest.mark.parametrize(
    "respell",
    [
        lambda text: text.lower().replace("\n", " \r\n\r\n"),
        lambda text: text.replace("\n", "\r"),
        lambda text: text.replace("\n", "\n** *NGEN\n").replace("*Node", "  * N ode , Nset = a,"),
        lambda text: text.replace(", type", ",\n  type").replace("3, 4, 5", "3\n4,\t5"),
        lambda text: text.replace(", 0.\n", "\n").replace(" 0.,", ",").replace("3.", "+.3D1"),
        lambda text: text.replace("3.\n", "3., 0, 0, 1\n") + "*NODE PRINT\n1, 9., 9., 9.\n",
        lambda text: "stray\n*Node\n7, 9., 9., -9.\n" + text,
    ],
)
def test_spellings(meshcheck, respell):
    (row,) = sdk.rows_of(meshcheck("-", "--csv", "-", input=respell(BRICK))).values()
    assert [float(row["min_lower"]), float(row["max_upper"])] == pytest.approx([6, 6])


@pytest.mark.parametrize(
    ("deck", "seventh"),
    [
        (part(BRICK, "10, 0, 0\n"), [11, 2, 3]),
        (part(BRICK, "10, 0, 0\n1, 0, 0, 1, 0, 5, 90\n"), [-1, 10, 3]),
        (part(BRICK, "0, 0, 0\n0, 0, 0, 1, 1, 1, -240\n"), [3, 1, 2]),
        (part("", f"0, 0, 1\n{BRICK}"), [1, 2, 4]),
        ("*System\n1, 1, 1\n" + BRICK, [2, 3, 4]),
        ("*System\n1, 0, 0, 1, 2, 7\n" + BRICK, [-1, 1, 3]),
        ("*System\n0, 0, 0, 0, 2, 0\n0, 1, 1\n" + BRICK, [3, 1, 2]),
        ("*System\n1, 1, 1\n*System\n" + BRICK, [1, 2, 3]),
        (BRICK + "*Node, system=C\n7, 2, 60, 3\n", [1, 3**0.5, 3]),
        (part("*System\n1, 0, 0\n" + BRICK, "0, 0, 0\n0, 0, 0, 0, 0, 1, 180\n"), [-2, -2, 3]),
    ],
)
def test_placement(as_msh, deck, seventh):
    as_msh(deck)
    assert points_of(7)[6] == pytest.approx(seventh, abs=1e-14)


def test_sets_are_groups(as_msh, report):
    sets = "*Elset, elset=own, generate\n1, 999999999, 3\n*Elset, elset=not, generate\n2, 8, 3\n"
    deck = part(BRICK + sets, "", "5, 0, 0\n").replace(
        "*End Assembly",
        "*Elset, elset=second, instance=I2\n7,\n*Elset, elset=both\ni1.OWN, I2.7\n"
        "*Elset, elset=_hidden, internal, instance=I1\n7\n*End Assembly",
    )
    assert report(deck)["fit"] == "proved"
    as_msh(deck)
    expected = {"I1.own": {7}, "I2.own": {17}, "second": {17}, "both": {7, 17}}
    assert expected.items() <= sdk.groups().items()
    assert not {"I1.not", "_hidden"} & set(sdk.groups())


@pytest.mark.parametrize(
    ("kind", "nodes", "faces"),
    [
        ("C3D8", "12345678", ["1234", "5876", "1562", "2673", "3784", "4851"]),
        ("C3D6", "124568", ["123", "465", "1254", "2365", "3146"]),
        ("C3D5", "12345", ["1234", "152", "253", "354", "451"]),
        ("C3D4", "1245", ["123", "142", "243", "341"]),
        ("CPS4", "1234", ["12", "23", "34", "41"]),
    ],
)
def test_surfaces_are_boundary_groups(as_msh, kind, nodes, faces):
    deck = f"*Node\n{NODES}*Element, type={kind}, elset=all\n1, {', '.join(nodes)}\n"
    deck += "".join(f"*Surface, name=S{i + 1}\n1, S{i + 1}\n" for i in range(len(faces)))
    as_msh(deck + "*Surface, type=element, name=free\nall,\n")
    groups = sdk.groups()
    assert len(groups["free"]) == len(faces)
    for i, face in enumerate(faces, 1):
        (element,) = groups[f"S{i}"]
        assert set(gmsh.model.mesh.getElement(element)[1]) == {int(nodes[int(c) - 1]) for c in face}


@pytest.mark.parametrize(
    ("kind", "verdict"),
    [("S4R", "valid"), ("M3D4", "valid"), ("S4R5", "valid"), ("CAX4RH", "reversed")],
)
def test_only_plane_elements_have_a_wrong_side(report, kind, verdict):
    assert report(f"*Node\n{NODES}*Element, type={kind}\n1, 4, 3, 2, 1\n")["counts"][verdict] == 1


@pytest.mark.parametrize(
    ("deck", "message"),
    [
        (BRICK + "*Ngen\n1, 9\n", "line 12: *NGEN makes or moves"),
        (BRICK + "*Imperfection, file=a\n", "line 12: *IMPERFECTION"),
        (BRICK.replace("*Node", "*Node, system=S"), "line 1: *NODE with SYSTEM='S'"),
        (BRICK.replace("Element,", "Element"), "line 10: a comma must follow"),
        (BRICK.replace("C3D8R", "U1"), "line 10: meshcheck does not know the shape"),
        (BRICK.replace("C3D8R", "C3D20"), "line 11: an element of type 'C3D20' has 20 nodes"),
        (BRICK.replace("C3D8R", "COH3D8"), "no solid, plane or shell elements to check, but only"),
        (BRICK.replace("7, 8", "7, 9"), "element 7 lists node 9, which the deck does not define"),
        (BRICK.replace("7, 8", "7, 0"), "element 7 leaves out a node"),
        (BRICK.replace("7, 8", "7, 8x"), "line 11: expected the number of an element or a node"),
        (BRICK.replace("3.", "<h>"), "line 6: '<h>' is set by *PARAMETER"),
        (BRICK.replace("3.", "nan"), "line 6: expected a coordinate"),
        (BRICK + "*Include, input=absent.inp\n", "line 12: INPUT names 'absent.inp'"),
        ("*Part, name=a\n" + BRICK, "line 1: this *PART has no *END PART"),
        (part(BRICK, "").replace("part=a b", "part=c"), "no part is named 'c'"),
        (part(BRICK, "0, 0, 0\n1, 1, 1, 1, 1, 1, 30\n"), "give no axis"),
        (BRICK + "*Elset, elset=a\n7\n" + "*Elset, elset=a\na, a\n" * 40, "too many times over"),
    ],
)
def test_refusals(meshcheck, deck, message):
    result = meshcheck("-", input=deck)
    assert result.returncode == 2 and message in result.stderr


def test_includes_in_a_folder(meshcheck, tmp_path):
    (tmp_path / "mesh").mkdir()
    (tmp_path / "mesh/nodes.inp").write_text(NODES)
    (tmp_path / "mesh/all.msh").write_text(BRICK.replace(f"\n{NODES}", ", input=nodes.inp\n"))
    (tmp_path / "steel.inp").write_text("*Material, name=steel\n*Elastic\n2e5, .3\n")
    (job := tmp_path / "job.inp").write_text("*INCLUDE, INPUT=mesh\\all.msh\n")
    result = meshcheck(tmp_path, "--json", "-")
    checked = [mesh["file"] for mesh in json.loads(result.stdout)["meshes"] if "counts" in mesh]
    assert (result.returncode, checked) == (0, [str(job)])

    (tmp_path / "mesh/nodes.inp").write_text("*include, input=job.inp")
    assert "nodes.inp: line 1: 'job.inp' includes itself" in meshcheck(job).stderr


def test_includes_cannot_multiply(meshcheck, tmp_path):
    for i in range(30):
        (tmp_path / f"{i}.inp").write_text(f"*include, input={i + 1}.inp\n" * 2)
    (tmp_path / "30.inp").write_text("1, " * 1_000_000)
    assert "included too many times over" in meshcheck(tmp_path / "0.inp").stderr


@pytest.fixture(scope="module")
def folded(tmp_path_factory):
    """A small block of quadratic tetrahedra, with a node of an inner edge far out of place."""
    with sdk.session():
        gmsh.model.occ.addBox(-1e-4, -1e-4, -1e-4, 1e-4, 1e-4, 1e-4)
        gmsh.model.occ.synchronize()
        gmsh.model.addPhysicalGroup(3, [1])
        gmsh.option.setNumber("Mesh.MeshSizeMin", 1e-4)
        gmsh.model.mesh.generate(3)
        gmsh.model.mesh.setOrder(2)
        inner = gmsh.model.mesh.getNodes(3, 1)[0][-1]
        text = sdk.save(tmp_path_factory.mktemp("folded") / "a.inp").read_text()
    nodes, rest = re.fullmatch(r".*?\*NODE\n(.*?)(\*.*)", text, re.DOTALL).groups()
    rows = np.loadtxt(nodes.splitlines(), delimiter=",")
    rows[rows[:, 0] == inner, 1:] += 3e-5
    return "".join(f"{i:.0f}, {x:.8E},  {y:.8E},{z:.8E}\n" for i, x, y, z in rows), rest


def repaired(meshcheck, source, target):
    assert meshcheck(source).returncode == 1
    result = meshcheck("repair", source, "-o", target)
    assert result.returncode == 0 and meshcheck(target, "--strict").returncode == 0, result.stderr
    return target.read_bytes().decode()


def assert_only_coordinates_differ(old, new):
    pairs = zip(re.split(r"([,\s])", old), re.split(r"([,\s])", new), strict=True)
    changed = [(was, now) for was, now in pairs if was != now]
    assert changed and all("E-" in was and len(now) <= 20 for was, now in changed)


@pytest.mark.parametrize(
    "wrap",
    [
        lambda text: f"*Heading\n caf\xe9\n{text}** the end".replace("\n", "\r\n"),
        lambda text: "*System\n0, 0, 0, 1, 2, 3\n4, 4, 4\n" + text,
        lambda text: part(text, "1e-3, 0, 0\n0, 0, 0, 1, 2, 3, 40\n", ""),
    ],
)
def test_repair_changes_only_coordinates(meshcheck, tmp_path, folded, wrap):
    deck = wrap("*NODE\n" + "".join(folded))
    (source := tmp_path / "a.inp").write_bytes(deck.encode())
    assert_only_coordinates_differ(deck, repaired(meshcheck, source, tmp_path / "b.inp"))


@pytest.mark.parametrize("naming", ["*NODE, NSET=a\n*INCLUDE, INPUT=n", "*NODE, INPUT=n, NSET=a"])
def test_repair_takes_in_the_file_of_moved_nodes(meshcheck, tmp_path, folded, naming):
    for name, text in zip("ne", folded):
        (tmp_path / name).write_text(text)
    (source := tmp_path / "a.inp").write_text(f"{naming}\n*INCLUDE, INPUT=e\n")
    (tmp_path / "out").mkdir()
    for target, elements in ("b.inp", "e"), ("out/b.inp", "../e"):
        expected = f"*NODE, NSET=a\n{folded[0]}*INCLUDE, INPUT={elements}\n"
        assert_only_coordinates_differ(expected, repaired(meshcheck, source, tmp_path / target))
    assert (tmp_path / "n").read_text() == folded[0]


@pytest.mark.skipif(not shutil.which("ccx"), reason="needs CalculiX")
def test_calculix_solves_the_repaired_deck(meshcheck, tmp_path, folded):
    step = (
        "*MATERIAL, NAME=m\n*ELASTIC\n1, .3\n*SOLID SECTION, ELSET=Volume1, MATERIAL=m\n"
        "*BOUNDARY\n1, 1, 3\n2, 1, 3\n3, 1, 3\n*STEP\n*STATIC\n"
        "*EL PRINT, ELSET=Volume1, TOTALS=ONLY\nEVOL\n*END STEP\n"
    )
    (source := tmp_path / "a.inp").write_text("*NODE\n" + "".join(folded) + step)
    repaired(meshcheck, source, tmp_path / "b.inp")
    options = {"cwd": tmp_path, "capture_output": True, "text": True, "timeout": 60}
    assert "nonpositive jacobian" in subprocess.run(["ccx", "a"], **options).stdout
    assert "ERROR" not in subprocess.run(["ccx", "b"], **options).stdout
    assert float((tmp_path / "b.dat").read_text().split()[-1]) * 1e12 == pytest.approx(1, rel=1e-3)
