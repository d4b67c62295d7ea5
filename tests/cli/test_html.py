"""The HTML report, used in headless Chromium."""

import csv
import html
import io
import json
import re
import shutil
import subprocess

import pytest

HOSTILE = "</script><img src=x onerror=alert(1)><!-- & {data} `x`"
OTHERS = [
    "pipe-bend.msh",
    "mfem/straight-mixed-p4.mesh",
    "mfem/nurbs-annulus.mesh",
    "mfem/sets.mesh",
    "fit/overlap-between-nodes-quad.msh",
]

# Uses the page as a reader would, and leaves what it saw in the document.
PROBE = """<script>
const seen = {};
const column = (n) => [...byId("elements").tBodies[0].rows]
  .filter((row) => !row.hidden).map((row) => row.cells[n].textContent);
const painted = (test) => (id) => {
  const { width, height } = byId(id);
  const { data } = byId(id).getContext("2d").getImageData(0, 0, width - 80, height);
  return data.filter((r, i) => i % 4 === 0 && test(r, data[i + 1], data[i + 2])).length;
};
const red = painted((r, g, b) => r > g + 80 && r > b + 80);
const amber = painted((r, g, b) => r > g && g > b + 80);
seen.tabs = [...byId("meshes").children].map((tab) => tab.textContent);
seen.text = byId("report").textContent;
seen.listed = column(0);
seen.red = [red("mesh-view"), red("element-view")];
byId("elements").tHead.rows[0].cells[0].click();
seen.sorted = column(0);
byId("elements").tBodies[0].rows[0].click();
byId("elements").dispatchEvent(new KeyboardEvent("keydown", { key: "ArrowDown" }));
seen.chosen = byId("element-title").textContent;
Object.assign(byId("filter"), { value: "reversed" }).dispatchEvent(new Event("input"));
seen.filtered = column(0);

seen.witnesses = [];
JSON.parse(byId("data").textContent).forEach((mesh, i) => {
  byId("meshes").children[i].click();
  if (mesh.error) return (seen.error = byId("summary").textContent);
  if (mesh.file.includes("overlap")) {
    byId("findings").querySelector("button").click();
    seen.flawed = [byId("verdict").textContent, byId("findings").textContent, amber("mesh-view")];
  }
  byId("cut").value = "1";
  byId("stretch").click();
  byId("zoom-to-element").click();
  for (const row of mesh.rows) {
    const det = new CurvedElement(row, mesh).detJ(row.map.witness);
    seen.witnesses.push([mesh.file, row.id, det]);
  }
});
seen.brackets = [bracket([-0.7771, -0.1239]), extremum([-1e-14, 1e-14]), extremum([2, 2.001])];
// A layer 1e-5 thick: flat and turned by 30 degrees, or bent to an arc of radius 1.
const widened = (place) => {
  const rim = range(33).flatMap((i) => [0, 1e-5].map((height) => place(i / 64, height)));
  const { map, unbent } = widening(rim, { solid: false }, true);
  const [a, b, c] = [place(0.25, 0), place(0.25, 1e-5), place(0.26, 0)].map(map);
  return [unbent, cross(subtract(c, a), subtract(b, a))[2] / 0.01];
};
seen.widened = [
  widened((s, h) => [0.866 * s - 0.5 * h, 0.5 * s + 0.866 * h, 0]),
  widened((s, h) => [s, h + (s - 0.25) ** 2 / 2, 0]),
];
seen.images = document.images.length;
document.body.append(make("pre", { id: "seen" }, JSON.stringify(seen)));
</script>"""


def write_strip(path, bulges, mirrored=()):
    """Unit quadrilaterals of order 2 in a row, each with its lower edge bent upwards."""
    places = [(0, 0), (2, 0), (2, 2), (0, 2), (1, 0), (2, 1), (1, 2), (0, 1), (1, 1)]
    nodes, elements = [], []
    for k, bulge in enumerate(bulges):
        for i, j in places:
            i, j = (j, i) if k + 1 in mirrored else (i, j)
            nodes.append(f"{len(nodes) + 1} {k + i / 2} {bulge if (i, j) == (1, 0) else j / 2} 0")
        elements.append(f"{k + 1} 10 2 1 1 " + " ".join(str(9 * k + n + 1) for n in range(9)))
    sections = {"PhysicalNames": [f'2 1 "{HOSTILE}"'], "Nodes": nodes, "Elements": elements}
    lines = ["$MeshFormat", "2.2 0 8", "$EndMeshFormat"]
    for name, rows in sections.items():
        lines += [f"${name}", str(len(rows)), *rows, f"$End{name}"]
    path.write_text("\n".join(lines) + "\n")
    return path


def data_of(page):
    return json.loads(re.search(r'id="data">(.*?)</script>', page, re.S)[1])


@pytest.fixture(scope="module")
def run(meshcheck, test_meshes, tmp_path_factory):
    """One page of several meshes: what the browser saw, and the same run's CSV."""
    if not shutil.which("chromium"):
        pytest.skip("Chromium is not installed")
    folder = tmp_path_factory.mktemp("html")
    strip = write_strip(folder / "<b>strip.msh", [0, 0.5, 0, 0.7, 0, 0, 0, 0, 0, 0.6], mirrored=[3])
    others = [test_meshes / name for name in OTHERS]
    page = folder / "report.html"
    result = meshcheck(strip, *others, folder / "missing.msh", "--html", page, "--csv", "-")
    assert result.returncode == 2
    page.write_text(page.read_text().replace("</body>", PROBE + "</body>"))
    browser = subprocess.run(
        ["chromium", "--headless", "--no-sandbox", "--disable-gpu", "--enable-logging=stderr"]
        + ["--disable-background-networking", "--no-first-run", "--window-size=1300,1000"]
        + [f"--user-data-dir={folder / 'profile'}", "--dump-dom", page.as_uri()],
        capture_output=True,
        text=True,
        timeout=120,
    )
    assert not [line for line in browser.stderr.splitlines() if "CONSOLE" in line]
    seen = re.search(r'<pre id="seen">(.*?)</pre>', browser.stdout, re.S)[1]
    return json.loads(html.unescape(seen)), list(csv.DictReader(io.StringIO(result.stdout)))


def test_the_page_opens_on_the_failures_worst_first(run):
    seen, _ = run
    assert "4 of 10 elements failed" in seen["text"]
    assert seen["listed"] == ["4", "10", "2", "3"]
    assert min(seen["red"]) > 50


def test_the_table_sorts_filters_and_chooses(run):
    seen, _ = run
    assert seen["sorted"] == ["2", "3", "4", "10"]
    assert seen["chosen"] == "Element 3: reversed"
    assert seen["filtered"] == ["3"]


def test_a_loose_bound_is_a_bracket_rounded_outwards(run):
    seen, _ = run
    assert seen["brackets"] == ["[−0.778, −0.123]", "[−1.00e-14, 1.00e-14]", "2"]


def test_a_thin_layer_is_widened_to_two_fifths_of_its_length_and_not_mirrored(run):
    assert run[0]["widened"] == [
        [False, pytest.approx(0.2, rel=0.01)],
        [True, pytest.approx(0.2, rel=0.01)],
    ]


def test_a_flaw_is_listed_and_drawn(run):
    verdict, text, drawn = run[0]["flawed"]
    assert verdict == "Passed with warnings"
    assert "overlap: " in text and "BooleanFragments" in text
    assert drawn > 50


def test_names_stay_text(run):
    seen, _ = run
    assert HOSTILE in seen["text"]
    assert "<b>strip.msh: failed" in seen["tabs"][0]
    assert seen["images"] == 0


def test_an_unreadable_mesh_has_a_tab_with_its_error(run):
    seen, _ = run
    assert seen["tabs"][-1].endswith("missing.msh: not checked")
    assert "missing.msh" in seen["error"]


def test_the_browser_finds_the_checks_det_j_at_each_witness(run):
    seen, rows = run
    by_element = {(row["file"], row["element"]): row for row in rows}
    shapes = set()
    for file, element, det in seen["witnesses"]:
        row = by_element[file, element]
        scale = max(abs(float(row["min_lower"])), abs(float(row["max_upper"])))
        assert det == pytest.approx(float(row["min_upper"]), abs=0.01 * scale), (file, element)
        shapes.add(row["shape"])
    assert len(shapes) == 6


def test_a_page_of_many_failures_says_what_it_left_out(meshcheck, tmp_path):
    result = meshcheck(write_strip(tmp_path / "long.msh", [0.6] * 30000), "--html", "-")
    assert len(result.stdout.encode()) < 5_000_000
    assert not re.search(r"https?:|\bsrc=\"", result.stdout)
    (mesh,) = data_of(result.stdout)
    assert sum(failing for _, failing in mesh["histogram"]) == 30000
    assert f"{30000 - len(mesh['rows'])} failing elements are not listed" in str(mesh["leftOut"])
    assert "edges are not drawn" in str(mesh["leftOut"])
