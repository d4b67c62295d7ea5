"""meshcheck table, against bases and errors that are computed here with NumPy."""

import json
import math
import xml.etree.ElementTree as ET

import numpy as np
import pytest
from numpy.polynomial import legendre

X = np.linspace(-1, 1, 20001)


def points(kind, n):
    return {
        "lobatto": np.r_[-1, legendre.Legendre.basis(n - 1).deriv().roots(), 1],
        "legendre": legendre.leggauss(n)[0],
        "equispaced": np.linspace(-1, 1, n),
        "chebyshev": -np.cos(np.linspace(0, np.pi, n)),
    }[kind]


def functions(basis, n):
    if basis == "bernstein":
        t = (X + 1) / 2
        return np.array([math.comb(n - 1, i) * t**i * (1 - t) ** (n - 1 - i) for i in range(n)])
    at = points(basis, n)
    return np.array([np.prod([(X - b) / (a - b) for b in at if b != a], axis=0) for a in at])


def table(meshcheck, *args):
    run = meshcheck("table", *args, "--json", "-")
    assert run.returncode == 0, run.stderr
    return json.loads(run.stdout)


def checked_error(boxes, basis):
    phi = functions(basis, len(boxes["lower"]))
    below = phi - [np.interp(X, boxes["nodes"], row) for row in boxes["lower"]]
    above = [np.interp(X, boxes["nodes"], row) for row in boxes["upper"]] - phi
    assert below.min() > 0
    assert above.min() > 0
    error = np.sqrt(np.mean(below**2 + above**2, axis=1)).sum()
    assert boxes["error"] == pytest.approx(error, rel=1e-3)
    return error


@pytest.mark.parametrize("basis", ["lobatto", "legendre", "equispaced", "bernstein"])
def test_every_node_set_encloses_and_optimal_is_tightest(meshcheck, basis):
    errors = {}
    for kind in ["optimal", "lobatto", "legendre", "chebyshev", "equispaced"]:
        boxes = table(meshcheck, "--basis", basis, "-N", 5, "-M", 7, "--nodes", kind)
        errors[kind] = checked_error(boxes, basis)
        if kind != "optimal":
            nodes = np.r_[-1, points(kind, 5), 1] if kind == "legendre" else points(kind, 7)
            assert boxes["nodes"] == pytest.approx(nodes, abs=1e-14)
    assert min(errors, key=errors.get) == "optimal"


def test_the_largest_published_table_is_beaten_on_any_number_of_threads(meshcheck):
    boxes = table(meshcheck, "-N", 7, "-M", 9)
    assert checked_error(boxes, "lobatto") < 0.61356
    assert table(meshcheck, "-N", 7, "--threads", 1) == boxes


def test_text_and_picture_show_the_same_boxes(meshcheck, tmp_path):
    run = meshcheck("table", "-N", 3, "-M", 4, "--svg", "b.svg", "--json", "b.json", cwd=tmp_path)
    boxes = json.loads((tmp_path / "b.json").read_text())
    rows = np.loadtxt(run.stdout.splitlines()[3:])
    assert rows[:, 0].tolist() == boxes["nodes"]
    assert rows[:, 1::2].T.tolist() == boxes["lower"]
    assert rows[:, 2::2].T.tolist() == boxes["upper"]
    svg = ET.parse(tmp_path / "b.svg")
    assert len(svg.findall(".//{*}polygon")) == len(svg.findall(".//{*}polyline")) == 3


def test_triangle_boxes_hold_the_partition_of_unity(meshcheck, tmp_path):
    boxes = table(meshcheck, "--shape", "triangle", "-N", 3, "-M", 5, "--svg", tmp_path / "t.svg")
    assert np.shape(boxes["lower"]) == (6, 15)
    assert np.shape(boxes["nodes"]) == (15, 2)
    assert (np.sum(boxes["lower"], axis=0) < 1).all()
    assert (np.sum(boxes["upper"], axis=0) > 1).all()
    assert len(ET.parse(tmp_path / "t.svg").findall(".//{*}polygon")) == 6 * len(boxes["cells"])


@pytest.mark.parametrize(
    ("args", "advice"),
    [
        ("-N 1", "from 2 to 100"),
        ("-N 4 -M 1", "from 2 to 400"),
        ("-N 4 --basis fourier", "bernstein"),
        ("-N 4 -M 300", "--nodes lobatto"),
        ("-N 4 --shape triangle --nodes optimal", "equispaced"),
        ("-N 40 --shape triangle", "at most 13"),
    ],
)
def test_bad_options_say_what_to_do_and_write_nothing(meshcheck, tmp_path, args, advice):
    run = meshcheck("table", *args.split(), "--json", "b.json", cwd=tmp_path)
    assert run.returncode == 2
    assert advice in run.stderr
    assert not list(tmp_path.iterdir())
