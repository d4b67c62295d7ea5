"""Reference cells under a map whose det J is known, for formats whose node order is under test."""

import csv
import io
import json

import numpy as np

CORNERS = {
    "triangle": [(0, 0, 0), (1, 0, 0), (0, 1, 0)],
    "quadrilateral": [(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0)],
    "tetrahedron": [(0, 0, 0), (1, 0, 0), (0, 1, 0), (0, 0, 1)],
    "prism": [(u, v, w) for w in (0, 1) for u, v in ((0, 0), (1, 0), (0, 1))],
    "pyramid": [(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0), (0, 0, 1)],
    "hexahedron": [(u, v, w) for w in (0, 1) for u, v in ((0, 0), (1, 0), (1, 1), (0, 1))],
}


def amid(shape, words, base=0):
    """A reference point for each word, which lists the corners that it is the mean of."""
    corners = np.array(CORNERS[shape], dtype=float)
    return np.array([corners[[int(c) - base for c in word]].mean(0) for word in words.split()])


def bend(shape, points, curved=True):
    """A map that every quadratic element holds exactly, or else every linear one."""
    u, v, w = np.transpose(points)
    a, b, c = (v * v, u * u + w * w, u * u) if curved else (v, u + w, u)
    solid = shape not in ("triangle", "quadrilateral")
    return np.transpose([u + 0.2 * a, v + 0.3 * b, (w + 0.25 * c) * solid])


def rows_of(meshcheck, path, *flags):
    result = meshcheck(path, "--csv", "-", *flags)
    assert result.returncode in (0, 1), result.stderr
    return list(csv.DictReader(io.StringIO(result.stdout)))


def report_of(meshcheck, path, *flags):
    result = meshcheck(path, "--json", "-", *flags)
    assert result.returncode in (0, 1), result.stderr
    (report,) = json.loads(result.stdout)["meshes"]
    return report


def refusal_of(meshcheck, path):
    result = meshcheck(path)
    assert result.returncode == 2, result.stdout
    return " ".join(result.stderr.split())


def assert_is_map(row, shape, mapping):
    """The element's least det J, and where it is, are those of the map."""
    axes = 2 if shape in ("triangle", "quadrilateral") else 3

    def det(at):
        steps = 1e-5 * np.eye(3)[:axes]
        return np.linalg.det((mapping(at + steps) - mapping(at - steps))[:, :axes] / 2e-5)

    assert (row["shape"], row["verdict"]) == (shape, "valid")
    witness = np.array([float(row[key]) for key in "uvw"])
    assert np.allclose(mapping([witness])[0], [float(row[key]) for key in "xyz"], atol=1e-7), row
    assert abs(det(witness) - float(row["min_upper"])) < 1e-6, row
    corners = np.array(CORNERS[shape], dtype=float)
    inside = np.random.default_rng(1).dirichlet([0.3] * len(corners), 60) @ corners
    values = [det(at) for at in inside]
    assert float(row["min_lower"]) - 1e-6 <= min(values), row
    assert max(values) <= float(row["max_upper"]) + 1e-6 < 1.5 * max(values), row


def assert_converts(meshcheck, path, folder):
    """Every format that is written keeps the verdicts."""
    verdicts = sorted(row["verdict"] for row in rows_of(meshcheck, path))
    for suffix in (".msh", ".vtu", ".mesh"):
        copy = folder / f"copy{suffix}"
        assert meshcheck(path, "--tagged", copy).returncode in (0, 1)
        assert sorted(row["verdict"] for row in rows_of(meshcheck, copy)) == verdicts
