"""The meshes in test-meshes/ give the results that its README lists, also after --tagged."""

import csv
import io
import re
from collections import Counter
from pathlib import Path

import pytest

FOLDER = Path(__file__).resolve().parents[2] / "test-meshes"
README = (FOLDER / "README.md").read_text()
EXPECTED = {
    name: {verdict: int(count) for count, verdict in map(str.split, result.split(", "))}
    for name, result in re.findall(r"^\| `(\S+)` \|.*\| (\d[^|]*) \|$", README, re.MULTILINE)
}

# Further encodings of a mesh, and formats whose own tests convert them.
REPEATS = (
    r"sector\.bdf|cube|parametric|solids\..*\."
    r"|^(abaqus|cgns|exodus|hohqmesh|hopr|med|nek|nektar|pyfr|su2|vtkhdf|xdmf)/"
)

# Where the target format has no such element.
INEXACT = {
    ".vtu": {"mfem/straight-mixed-p4.mesh"},
    ".mesh": {"vtk/rational.vtu"},
    ".msh": {name for name in EXPECTED if re.search("annulus|patches|rational|p4|solids", name)},
}


@pytest.fixture
def check(meshcheck):
    """The CSV rows of a run, and its notes."""

    def run(*args):
        result = meshcheck(*args, "--csv", "-")
        assert result.returncode in (0, 1), result.stderr
        return list(csv.DictReader(io.StringIO(result.stdout))), result.stderr

    return run


def test_every_file_is_listed():
    cases = "".join(path.read_text() for path in FOLDER.glob("*/cases.csv"))
    files = [path.relative_to(FOLDER) for path in FOLDER.rglob("*.*") if path.suffix != ".md"]
    assert [
        path for path in files if f"{path.name}`" not in README and path.name not in cases
    ] == []


@pytest.mark.parametrize("name", EXPECTED)
def test_listed_result(check, name):
    rows, _ = check(FOLDER / name)
    assert Counter(row["verdict"] for row in rows) == EXPECTED[name]


@pytest.mark.parametrize("suffix", INEXACT)
@pytest.mark.parametrize("name", [name for name in EXPECTED if not re.search(REPEATS, name)])
def test_tagging_keeps_the_geometry_or_says_otherwise(check, name, suffix):
    before, notes = check(FOLDER / name, "--tagged", f"tagged{suffix}")
    after, _ = check(f"tagged{suffix}")
    assert [row["shape"] for row in after] == [row["shape"] for row in before]
    assert ("cannot hold" in notes) == (name in INEXACT[suffix])
    if name in INEXACT[suffix]:
        return
    for old, new in zip(before, after):
        assert new["verdict"] == old["verdict"]
        slack = 1e-10 * max(abs(float(old["min_lower"])), abs(float(old["max_upper"])))
        for lower, upper in (("min_lower", "min_upper"), ("max_lower", "max_upper")):
            assert float(new[lower]) <= float(old[upper]) + slack
            assert float(old[lower]) <= float(new[upper]) + slack
