"""A file or group name is only ever text, whatever reads the report."""

import csv
import json
import os
import re
from pathlib import Path
from xml.etree import ElementTree

import pytest

GROUPS = [
    "<script>alert(1)</script>&amp;",
    "=1+1",
    "::error::made up",
    "a,b;'c' | [d](e) `f` ##[error]",
    "\x1b[31mred\x07\u009b\u202e",
    "Düse 50%",
]
FILES = ['::error::a,"b".msh', "a\n::error::b.msh", "=\x1b[2J<b>.msh", os.fsdecode(b"D\xfcse.msh")]
CONTROL = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\u202e]")


@pytest.mark.parametrize(
    ("file", "group"), [("m.msh", g) for g in GROUPS] + [(f, "plain") for f in FILES]
)
def test_names_are_inert(meshcheck, strip, file, group):
    mesh = strip("iv", file, groups=[1, 2], names={1: group})
    options = ["--csv", "r.csv", "--json", "r.json", "--junit", "r.xml", "--html", "r.html"]
    env = os.environ | {"GITHUB_ACTIONS": "true", "GITHUB_STEP_SUMMARY": "r.md"}
    run = meshcheck(mesh, f"{file}.absent", *options, env=env)
    assert run.returncode == 2
    reports = {p.suffix: p.read_bytes().decode("utf-8") for p in Path().glob("r.*")}
    for text in (run.stdout, run.stderr, *reports.values()):
        assert not CONTROL.search(text)

    log = run.stdout + run.stderr
    commands = [line for line in log.splitlines() if line.lstrip().startswith("::")]
    assert len(commands) == 2
    assert all(re.match(r"::error file=[^,:]+,title=Mesh [a-z ]+::", line) for line in commands)
    assert "##[" not in re.sub(r"(?m)^::error file=[^,]+", "", log)

    checked = json.loads(reports[".json"])["meshes"][0]
    assert checked["failures"][0]["group"] == group
    assert checked["file"] == file.replace("\udcfc", "ü")

    with open("r.csv", newline="", encoding="utf-8") as stream:
        rows = list(csv.reader(stream))
    assert [len(row) for row in rows] == [18, 18, 18]
    assert not any(rows[1][column].startswith("=") for column in (3, 15))
    if not CONTROL.search(group):
        assert rows[1][3].removeprefix("'") == group

    tags = [node.tag for node in ElementTree.fromstring(reports[".xml"]).iter()]
    assert tags == ["testsuites", "testsuite", "testcase", "failure", "testcase", "error"]
    assert not re.search(r"<|\]\(|`f`", reports[".md"])
    assert "<script>alert" not in reports[".html"]
