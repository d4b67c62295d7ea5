"""What each report holds, against strips whose det J is known."""

import csv
import io
import json
import os
import random
from pathlib import Path
from xml.etree import ElementTree

import jsonschema
import pytest
from strips import CORNERS, RANGES, VERDICTS, write_binary_msh

COLUMNS = "element,shape,order,group,verdict,min_lower,min_upper,max_lower,max_upper,u,v,w,x,y,z"
SCHEMA = Path(__file__).resolve().parents[2] / "docs/report.schema.json"


def table(text):
    return list(csv.DictReader(io.StringIO(text)))


def read_vtu(path):
    xml = pytest.importorskip("vtkmodules.vtkIOXML")
    reader = xml.vtkXMLUnstructuredGridReader()
    reader.SetFileName(str(path))
    reader.Update()
    assert reader.GetErrorCode() == 0
    return reader.GetOutput()


def values(data, name):
    array = data.GetArray(name)
    return [array.GetTuple1(i) for i in range(array.GetNumberOfTuples())]


def test_csv_brackets_and_witnesses(meshcheck, strip):
    letters = "vtdri"
    run = meshcheck(strip(letters, groups=[1, 1, 2, 2, 2], names={2: "wake"}), "--csv", "-")
    assert run.stdout.splitlines()[0] == COLUMNS + ",boundary,label"
    assert "FAILED" in run.stderr
    rows = table(run.stdout)
    assert [row["group"] for row in rows] == ["1", "1", "wake", "wake", "wake"]
    for k, (letter, row) in enumerate(zip(letters, rows, strict=True)):
        assert [*row.values()][:3] == [str(k + 1), "quadrilateral", "1"]
        assert row["verdict"] == VERDICTS[letter]
        for end, exact in zip(("min", "max"), RANGES[letter], strict=True):
            lower, upper = float(row[f"{end}_lower"]), float(row[f"{end}_upper"])
            assert lower <= exact <= upper <= lower + 1e-3
        u, v = float(row["u"]), float(row["v"])
        shares = [(1 - u) * (1 - v), u * (1 - v), u * v, (1 - u) * v]
        x, y = (sum(s * c[i] for s, c in zip(shares, CORNERS[letter], strict=True)) for i in (0, 1))
        assert [float(row[c]) for c in "xyz"] == pytest.approx([2 * k + x, y, 0])


def test_reports_ascend_by_id_on_any_number_of_threads(meshcheck):
    chance = random.Random(1)
    letters = "".join(chance.choices("vtri", weights=[90, 8, 1, 1], k=70_000))
    tags = chance.sample(range(1, 10**6), len(letters))
    mesh = write_binary_msh(Path("shuffled.msh"), letters, tags)
    reports = []
    for threads in (1, 3):
        run = meshcheck(mesh, "--threads", threads, "--csv", "r.csv", "--json", "r.json")
        reports.append((run.stdout, Path("r.csv").read_text(), Path("r.json").read_text()))
    assert reports[0] == reports[1]
    expected = sorted(zip(tags, map(VERDICTS.get, letters), strict=True))
    assert [(int(row["element"]), row["verdict"]) for row in table(reports[0][1])] == expected
    failures = json.loads(reports[0][2])["meshes"][0]["failures"]
    assert [(f["element"], f["verdict"]) for f in failures] == [
        pair for pair in expected if pair[1] != "valid"
    ]


def test_csv_of_several_meshes_names_their_files(meshcheck, strip):
    run = meshcheck(strip("vv"), "absent.msh", strip("i"), "--csv", "-")
    assert run.stdout.splitlines()[0] == COLUMNS + ",file,boundary,label"
    assert [row["file"] for row in table(run.stdout)] == ["vv.msh", "vv.msh", "i.msh"]


def test_json_follows_its_schema(meshcheck, strip):
    mesh = strip("vtdri", groups=[1, 1, 2, 2, 2], names={2: "wake"})
    report = json.loads(meshcheck(mesh, strip("v"), "absent.msh", "--json", "-").stdout)
    schema = json.loads(SCHEMA.read_text())
    jsonschema.validate(report, schema)
    bad, good, absent = report["meshes"]
    optional = {"step", "time", "lost", "joined_faces", "quality", "least_ratio"}
    optional |= {"id_scopes", "worst_labels"}
    assert set(bad) | optional == set(schema["definitions"]["checked"]["properties"])
    assert (report["passed"], bad["passed"], good["passed"]) == (False, False, True)
    assert bad["counts"] == {"valid": 2, "degenerate": 1, "reversed": 1, "invalid": 1}
    assert [(g["name"], g["elements"], g["failed"]) for g in bad["groups"]] == [
        (None, 2, 0),
        ("wake", 3, 3),
    ]
    assert [entity["failed"] for entity in bad["entities"]] == [0, 3]
    assert bad["worst"] == [5, 4, 3]
    assert "absent.msh" in absent["error"]
    del bad["counts"]["valid"]
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate(report, schema)


def test_json_and_csv_agree(meshcheck, strip):
    run = meshcheck(strip("vtri"), "--min-ratio", "0.5", "--json", "-", "--csv", "r.csv")
    failures = json.loads(run.stdout, parse_float=str, parse_int=str)["meshes"][0]["failures"]
    rows = table(Path("r.csv").read_text())[1:]
    assert [{key: failure.get(key, "") for key in rows[0]} for failure in failures] == rows


def test_junit_has_a_case_for_each_mesh(meshcheck, strip):
    run = meshcheck(strip("v"), strip("vi"), "absent.msh", "--junit", "-")
    (suite,) = ElementTree.fromstring(run.stdout)
    assert [suite.get(key) for key in ("tests", "failures", "errors")] == ["3", "1", "1"]
    assert [(case.get("name"), [child.tag for child in case]) for case in suite] == [
        ("v.msh", []),
        ("vi.msh", ["failure"]),
        ("absent.msh", ["error"]),
    ]
    assert "(2.25, 0.25, 0)" in suite[1][0].text


def test_github_annotations_and_job_summary(meshcheck, strip):
    Path("summary.md").write_text("earlier\n")
    env = os.environ | {"GITHUB_ACTIONS": "true", "GITHUB_STEP_SUMMARY": "summary.md"}
    run = meshcheck(strip("v"), strip("vi"), "--quiet", env=env)
    (annotation,) = run.stdout.splitlines()
    assert annotation.startswith("::error file=vi.msh,")
    assert "%0Aelement 2 in group 1 is invalid" in annotation
    summary = Path("summary.md").read_text()
    assert summary.startswith("earlier\n## meshcheck: 1 of 2 meshes passed")
    assert "| vi.msh | FAILED | 1 | 0 | 0 | 1 |" in summary

    assert "::error" not in meshcheck(strip("vi"), "--no-github", env=env).stdout
    assert Path("summary.md").read_text() == summary
    assert "::error" in meshcheck(strip("vi"), "--github").stdout
    assert json.loads(meshcheck(strip("vi"), "--json", "-", env=env).stdout)["passed"] is False


@pytest.mark.parametrize(
    ("repositories", "expected"),
    [([], "a/b/i.msh"), ([".", "a"], "a/b/i.msh"), (["a"], "b/i.msh")],
    ids=["no checkout", "submodule", "checkout in a folder"],
)
def test_annotation_paths_start_at_the_repository(
    meshcheck, strip, tmp_path, repositories, expected
):
    mesh = strip("i", "a/b/i.msh").resolve()
    for folder in repositories:
        Path(folder, ".git").mkdir()
    env = os.environ | {"GITHUB_ACTIONS": "true", "GITHUB_WORKSPACE": str(tmp_path)}
    for name in ("i.msh", "../b/i.msh", mesh):
        run = meshcheck(name, "--quiet", env=env, cwd=mesh.parent)
        assert run.stdout.startswith(f"::error file={expected},")


@pytest.mark.parametrize("failing", [9, 10, 13])
def test_ten_annotations_name_every_failing_mesh(meshcheck, strip, failing):
    meshes = [strip("i", f"m{k:02}.msh") for k in range(failing)]
    lines = meshcheck(*meshes, "--github", "--quiet").stdout.splitlines()
    assert len(lines) == min(failing, 10)
    assert all(mesh.name in lines[min(k, 9)] for k, mesh in enumerate(meshes))


def test_vtu_and_witnesses_hold_the_failing_elements(meshcheck, strip):
    mesh = strip("ivr", tags=[30, 20, 10], groups=[4, 5, 6])
    meshcheck(mesh, "--vtu", "bad.vtu", "--witnesses", "points.vtu", "--csv", "r.csv")
    cells, points = read_vtu("bad.vtu"), read_vtu("points.vtu")
    for data in (cells.GetCellData(), points.GetCellData()):
        assert values(data, "element") == [10, 30]
        assert values(data, "verdict") == [2, 3]
        assert values(data, "group") == [6, 4]
        assert values(data, "min_upper") == pytest.approx([-1, -0.5])
    corners = cells.GetCell(1).GetPoints()
    assert [corners.GetPoint(i)[:2] for i in range(4)] == CORNERS["i"]
    assert points.GetPoint(1) == (0.25, 0.25, 0)


def test_a_mesh_that_passes_leaves_no_stale_failures(meshcheck, strip):
    for letters, failing in (("vi", 1), ("vv", 0)):
        meshcheck(strip(letters), "--vtu", "bad.vtu", "--witnesses", "points.vtu")
        assert read_vtu("bad.vtu").GetNumberOfCells() == failing
        assert read_vtu("points.vtu").GetNumberOfPoints() == failing


def test_tagged_vtu_holds_every_element(meshcheck, strip):
    meshcheck(strip("tri"), "--tagged", "all.vtu")
    data = read_vtu("all.vtu").GetCellData()
    assert values(data, "verdict") == [0, 2, 3]
    assert values(data, "element") == [1, 2, 3]
    assert values(data, "ratio") == pytest.approx([0.25, -1, -0.5], abs=2e-3)


@pytest.mark.parametrize("name", ["all.vtu", "all.msh", "all.mesh"])
def test_tagged_mesh_gets_the_same_verdicts(meshcheck, strip, name):
    meshcheck(strip("vtdri"), "--tagged", name)
    assert "2 valid, 1 degenerate, 1 reversed, 1 invalid" in meshcheck(name).stdout
    assert Path("all.gf").exists() == (name == "all.mesh")


def test_several_meshes_get_a_view_each_and_one_page(meshcheck, strip):
    meshes = [strip("i", "a/m.msh"), strip("ii", "b/m.msh"), "absent.msh"]
    meshcheck(*meshes, "--vtu", "bad.vtu", "--html", "all.html")
    assert {p.name: read_vtu(p).GetNumberOfCells() for p in Path().glob("*.vtu")} == {
        "bad-m.vtu": 1,
        "bad-m-2.vtu": 2,
    }
    assert all(str(mesh) in Path("all.html").read_text() for mesh in meshes)
    assert meshcheck(*meshes, "--vtu", "-").returncode == 2
