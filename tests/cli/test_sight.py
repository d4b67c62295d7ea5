"""What a user needs to find a fault: its boundary, its name, a command that mends it, a picture."""

import csv
import io
import json
import math
import re
import shutil
from pathlib import Path
from xml.etree import ElementTree

import jsonschema
import pytest

DOCS = Path(__file__).resolve().parents[2] / "docs"
AEROFOIL = DOCS / "examples/thin-aerofoil.msh.gz"

# A part with a unit square and a dart, whose det J is negative at its third corner.
DECK = """*Part, name=plate
*Node
1, 0, 0\n2, 1, 0\n3, 1, 1\n4, 0, 1\n5, 2, 0\n6, 1.2, 0.2
*Element, type=CPS4
1, 1, 2, 3, 4\n7, 2, 5, 6, 3
*End Part
*Assembly, name=all
*Instance, name=left, part=plate
*End Instance
*Instance, name=right, part=plate
5, 0, 0
*End Instance
*End Assembly
"""


@pytest.fixture
def reports(meshcheck, monkeypatch):
    """Every report of one run, as text."""

    def run(*arguments):
        monkeypatch.setenv("GITHUB_STEP_SUMMARY", "r.md")
        files = [f"--{kind}=r.{kind}" for kind in ("csv", "json", "junit", "html")]
        printed = meshcheck(*arguments, "--github", *files).stdout
        terminal, _, annotation = printed.partition("::error")
        texts = {path.suffix[1:]: path.read_text() for path in Path().glob("r.*")}
        schema = json.loads((DOCS / "report.schema.json").read_text())
        jsonschema.validate(json.loads(texts["json"]), schema)
        return texts | {"terminal": terminal, "annotation": annotation}

    return run


def page_data(page):
    return json.loads(re.search(r'id="data">(.*?)</script>', page, re.S)[1])[0]


def test_every_report_names_the_wall_and_has_the_deepest_folds_first(reports):
    texts = reports(AEROFOIL)
    for kind in ("terminal", "annotation", "junit", "html"):
        assert "50 lie along `aerofoil`" in texts[kind], kind
    assert "50 lie along &#96;aerofoil&#96;" in texts["md"]
    (mesh,) = json.loads(texts["json"])["meshes"]
    assert mesh["boundaries"] == [{"name": "aerofoil", "failed": 50}]
    rows = csv.DictReader(io.StringIO(texts["csv"]))
    along = {int(row["element"]) for row in rows if row["boundary"] == "aerofoil"}
    assert along == {failure["element"] for failure in mesh["failures"]}
    assert set(mesh["worst"][:2]) == {1387, 2152}
    assert {row["id"] for row in page_data(texts["html"])["rows"][:2]} == {"1387", "2152"}


def test_every_report_calls_an_element_by_its_instance(reports):
    Path("deck.inp").write_text(DECK)
    texts = reports("deck.inp", "--quality")
    for kind, text in texts.items():
        assert "left.7" in text and "right.7" in text, kind
    rows = list(csv.DictReader(io.StringIO(texts["csv"])))
    assert [row["label"] for row in rows] == ["left.1", "left.7", "right.1", "right.7"]
    (mesh,) = json.loads(texts["json"])["meshes"]
    assert [failure["label"] for failure in mesh["failures"]] == ["left.7", "right.7"]
    assert [failure["element"] for failure in mesh["failures"]] == [
        int(row["element"]) for row in rows[1::2]
    ]


def test_each_verdict_has_a_row_however_many_are_worse(reports, strip):
    texts = reports(strip("i" * 1100 + "trd", "m.msh"), "--min-ratio", 0.5)
    verdicts = ["reversed", "degenerate", "valid"]
    table = texts["terminal"].split("\n\n")[1].splitlines()[1:11]
    assert [line.split()[2] for line in table] == ["invalid"] * 7 + verdicts
    rows = page_data(texts["html"])["rows"]
    assert [(row["id"], "map" in row) for row in rows[-3:]] == [
        ("1102", True),
        ("1103", True),
        ("1101", True),
    ]


def test_the_table_is_the_same_when_only_the_worst_are_measured(meshcheck, strip):
    mesh = strip("dr" + "i" * 12 + "rd", "m.msh")
    assert meshcheck(mesh).stdout == meshcheck(mesh, "--csv", "all.csv").stdout


@pytest.mark.parametrize(
    ("source", "name", "options"),
    [
        ("repair/folded-layers.msh", "it's a $mesh.msh", ["--min-ratio", "0.2"]),
        ("gmsh/two-groups.msh", "./-dash.msh", []),
        ("diagnosis/xz-plane-folded.vtu", "folded.vtu", ["--plane", "xz"]),
    ],
)
def test_advice_mends_the_mesh_when_pasted(meshcheck, paste, test_meshes, source, name, options):
    shutil.copy(test_meshes / source, name)
    assert paste(meshcheck(name, *options).stdout) == 0
    (output,) = Path().glob("*-repaired.*")
    assert meshcheck(output.absolute(), *options).returncode == 0


def test_a_name_that_would_end_the_quotation_stays_out_of_advice(meshcheck, strip):
    assert "`meshcheck repair MESH -o OUT`" in meshcheck(strip("i", "a`b.msh")).stdout


def test_skipped_files_are_in_the_json_and_the_junit(reports, strip):
    strip("v", "meshes/good.msh")
    Path("meshes/part.stl").write_bytes(bytes(84))
    texts = reports("meshes")
    report = json.loads(texts["json"])
    assert [(own["file"], own["kind"]) for own in report["skipped"]] == [
        ("meshes/part.stl", "unread-format")
    ]
    assert report["passed"] and len(report["meshes"]) == 1
    (suite,) = ElementTree.fromstring(texts["junit"])
    assert (suite.get("tests"), suite.get("skipped")) == ("2", "1")
    assert "STL" in suite.find("testcase[@name='meshes/part.stl']/skipped").get("message")


def test_thin_failures_get_pins_and_plain_ones_none(meshcheck, strip):
    meshio = pytest.importorskip("meshio")
    meshcheck(strip("vii"), "--vtu", "plain.vtu")
    assert meshio.read("plain.vtu").cell_data["pin"][0].tolist() == [0, 0]

    meshcheck(AEROFOIL, "--vtu", "bad.vtu")
    grid = meshio.read("bad.vtu")
    assert [pins.tolist() for pins in grid.cell_data["pin"]] == [[0] * 50, [1] * 50]
    elements, pins = grid.cell_data["element"]
    assert sorted(elements) == sorted(pins)
    tip, a, b = grid.points[grid.cells[1].data].transpose(1, 0, 2)
    assert (tip[:, 0] == grid.cell_data["x"][1]).all() and (
        tip[:, 1] == grid.cell_data["y"][1]
    ).all()
    assert min(map(math.dist, a, b)) > 0.005  # three pixels, where the chord of 1 takes 600


def test_gmsh_opens_on_the_failures(meshcheck):
    gmsh = pytest.importorskip("gmsh")
    meshcheck(AEROFOIL, "--tagged", "tagged.msh")
    gmsh.initialize([], False)
    try:
        gmsh.open("tagged.msh")
        number = gmsh.option.getNumber
        assert len(gmsh.view.getTags()) == 8
        (view,) = (f"View[{i}]" for i in range(8) if number(f"View[{i}].Visible"))
        assert gmsh.option.getString(f"{view}.Name") == "verdict"
        assert 0 < number(f"{view}.CustomMin") < 1 and not number(f"{view}.ShowScale")
        assert number("General.ScaleX") > 10 and 0 < number("General.RotationCenterX") < 1
    finally:
        gmsh.finalize()


def test_the_users_own_gmsh_options_are_kept(meshcheck, strip):
    options = Path("tagged.msh.opt")
    meshcheck(strip("i"), "--tagged", "tagged.msh")
    assert "verdict" in options.read_text()
    meshcheck(strip("v"), "--tagged", "tagged.msh")
    assert "verdict" not in options.read_text()
    options.write_text("Mesh.Points = 1;\n")
    assert "tagged.msh.opt is kept" in meshcheck(strip("i"), "--tagged", "tagged.msh").stderr
    assert options.read_text() == "Mesh.Points = 1;\n"


def test_the_page_has_the_mesh_around_a_failure_however_little_room_there_is(meshcheck):
    """A grid of layers 1e-7 thick, with more edges than fit, and one node pushed through them."""
    n, fold = 150, (140, 145)

    def node(i, j):
        return f"{i * (n + 1) + j + 1} {i} {1e-7 * (j + 1.5 * ((i, j) == fold))} 0"

    def cell(i, j):
        first = i * (n + 1) + j + 1
        return f"{i * n + j + 1} 3 0 {first} {first + n + 1} {first + n + 2} {first + 1}"

    lines = ["$MeshFormat", "2.2 0 8", "$EndMeshFormat"]
    for name, make, size in (("Nodes", node, n + 1), ("Elements", cell, n)):
        rows = [make(i, j) for i in range(size) for j in range(size)]
        lines += [f"${name}", str(len(rows)), *rows, f"$End{name}"]
    Path("grid.msh").write_text("\n".join(lines) + "\n")
    mesh = page_data(meshcheck("grid.msh", "--html", "-").stdout)
    assert "edges are not drawn" in str(mesh["leftOut"])

    def grid_place(x, y):
        return round(x * mesh["unit"] + n / 2, 1), round(y * mesh["unit"] / 1e-7 + n / 2, 1)

    ends = {
        frozenset([grid_place(x, y), grid_place(x + dx, y + dy)])
        for _, _, _, _, x, y, _, dx, dy, _ in mesh["lines"]
    }
    for i in range(130, 138):
        for j in range(135, n):
            assert {(i, j), (i + 1, j)} in ends and {(i, j), (i, j + 1)} in ends


def test_a_pass_tells_its_worst_ratio(reports, strip):
    texts = reports(strip("vtv"), "--min-ratio", 0.1)
    for kind in ("terminal", "junit"):
        assert re.search(r"worst ratio is 0.2(49|5) or just above, in element 2\b", texts[kind])
    least = json.loads(texts["json"])["meshes"][0]["least_ratio"]
    assert least["element"] == 2 and 0.248 <= least["lower"] <= 0.25
