"""HOHQMesh's files, written here from polynomial maps that their sides determine."""

import csv
import io
import itertools
import json

import numpy as np
import pytest

gmsh = pytest.importorskip("gmsh")

import gmsh_meshes as sdk  # noqa: E402

DEGREE = 3
CHEBYSHEV = (1 - np.cos(np.arange(DEGREE + 1) * np.pi / DEGREE)) / 2
AROUND = [(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0), (0, 0, 1), (1, 0, 1), (1, 1, 1), (0, 1, 1)]
# Each side's axis and end, in the order of the flags.
SIDES = {2: [(1, 0), (0, 1), (1, 1), (0, 0)], 3: [(1, 0), (1, 1), (2, 0), (0, 1), (2, 1), (0, 0)]}
STYLES = ["ISM", "ISM-V2", "ISM-MM", "inp", "early inp"]


def bend(at, dimension, strength):
    """Each term is linear along some axis, so the blend of the sides is this very map. It is the
    identity where u <= 1."""
    u, v, w = at
    s = strength * (u - 1) if u.real > 1 else 0
    lift = s * ((u - 1) ** 2 * v + 0.7 * w**3 * v**2) if dimension == 3 else 0
    return np.array([u + s * (v**3 - 0.4 * w**2), v + s * (u - 1) ** 2 * (0.3 - v), w + lift])


def det_j(at, dimension, strength):
    columns = [bend(at + 1e-30j * step, dimension, strength).imag / 1e-30 for step in np.eye(3)]
    return np.linalg.det(np.array(columns)[:dimension, :dimension])


def write(style, dimension, strength, shift=0):
    """A straight element, and then one that is curved on all but their common side."""
    is_deck = style.endswith("inp")
    corners = [[(i + u, v, w) for u, v, w in AROUND[: 2**dimension]] for i in (0, 1)]
    vertices = sorted(set(corners[0] + corners[1]))

    def point(at, between):
        placed = bend(np.array(at, float), dimension, strength) + shift
        return between.join(f"{x:18.13f}" if is_deck else f" {x:.16E}" for x in placed)

    records, names = [], []
    for i, own in enumerate(corners):
        flags = [int(i == 1 and side != (0, 0)) for side in SIDES[dimension]]
        lines = [" ".join(str(vertices.index(corner) + 1) for corner in own)]
        lines[0] += f" material{i}" if style == "ISM-MM" else ""
        lines.append(" ".join(map(str, flags)))
        for axis, end in itertools.compress(SIDES[dimension], flags):
            for later, earlier in itertools.product(
                CHEBYSHEV[: 1 + 9 * (dimension - 2)], CHEBYSHEV
            ):
                lines.append(point(np.insert([earlier, later], axis, end) + [1, 0, 0], ""))
        records.append(lines)
        sides = sorted(SIDES[dimension]) if is_deck else SIDES[dimension]
        names.append(" ".join("---" if s == (0, 1 - i) else "uvw"[s[0]] + str(s[1]) for s in sides))

    if is_deck:
        lines = ["*Heading", " File created by HOHQMesh", "*NODE"]
        lines += [f"{i}, {point(at, ', ')}" for i, at in enumerate(vertices, 1)]
        lines.append(f"*ELEMENT, type={'CPS4' if dimension == 2 else 'C3D8'}, ELSET=All")
        lines += [", ".join([str(i), *own[0].split()]) for i, own in enumerate(records, 1)]
        stars = "** *****" if style == "inp" else "*******"
        lines.append(f"{stars} HOHQMesh boundary information {stars[::-1]}")
        rest = [f"mesh polynomial degree = {DEGREE}", *records[0], *records[1], *names]
        lines += [("** " if style == "inp" else "") + line for line in rest]
    else:
        edges = "" if style == "ISM" else 7
        lines = [style] * (style != "ISM") + [f" {len(vertices)} {edges} 2 {DEGREE}"]
        lines += [point(at, "") for at in vertices] + ["1 2 1 0 1 0"] * 7 * (style == "ISM-V2")
        lines += [*records[0], names[0], *records[1], names[1]]
    return "\n".join(lines) + "\n"


@pytest.mark.parametrize("dimension", [2, 3])
@pytest.mark.parametrize("style", STYLES)
def test_det_j_is_that_of_the_map(meshcheck, style, dimension):
    shift = -200 if style == "inp" else 0  # where numbers touch
    result = meshcheck("-", "--csv", "-", input=write(style, dimension, 1.5, shift))
    assert result.returncode == 1, result.stderr
    straight, curved = csv.DictReader(io.StringIO(result.stdout))
    assert (straight["element"], float(straight["min_lower"])) == ("1", pytest.approx(1))
    grid = [np.linspace(0, 1, 9)] * dimension + [[0]] * (3 - dimension)
    offset = np.array([1 + 1e-12, 0, 0])
    values = [det_j(offset + at, dimension, 1.5) for at in itertools.product(*grid)]
    assert float(curved["min_lower"]) - 1e-8 <= min(values) < 0
    assert float(curved["max_upper"]) + 1e-8 >= max(values) > 0.98 * float(curved["max_lower"])
    witness = offset + [float(curved[key]) for key in "uvw"]
    assert det_j(witness, dimension, 1.5) == pytest.approx(float(curved["min_upper"]), abs=1e-8)


@pytest.mark.parametrize("dimension", [2, 3])
@pytest.mark.parametrize("style", ["ISM-MM", "inp"])
def test_a_sound_mesh_is_proved_and_converts(meshcheck, tmp_path, style, dimension):
    (path := tmp_path / "a").write_text(write(style, dimension, 0.1).replace("\n", "\r\n"))
    for name in ("a", "a.msh", "a.vtu", "a.mesh"):
        if name != "a":
            meshcheck(path, "--tagged", tmp_path / name)
        (report,) = json.loads(meshcheck(tmp_path / name, "--json", "-").stdout)["meshes"]
        assert (report["counts"]["valid"], report["fit"], report["findings"]) == (2, "proved", [])

    with sdk.session():
        sdk.reopen(tmp_path / "a.msh")
        groups = sdk.groups()
        assert groups.get("material1") == ({2} if style == "ISM-MM" else None)
        for axis, end in SIDES[dimension]:
            for face in groups["uvw"[axis] + str(end)]:
                nodes = gmsh.model.mesh.getElement(face)[1]
                places = [gmsh.model.mesh.getNode(int(node))[0][axis] for node in nodes]
                assert np.allclose(places, end * (2 if axis == 0 else 1), atol=0.2)


@pytest.mark.parametrize(
    ("style", "damage", "message"),
    [
        ("inp", lambda text: text[: text.index("** *")], "the curves are missing"),
        ("inp", lambda text: text[: text.rindex("**")], "the file ends"),
        ("inp", lambda text: text.replace("** 1 3", "** 3 1"), "not the corners of element 1"),
        ("inp", lambda text: text.replace("= 3", "= 2"), "expected"),
        ("ISM-V2", lambda text: text.replace(" 2 3\n", " 1 3\n", 1), "expected nothing after"),
        ("ISM-V2", lambda text: text.replace(" 2 3\n", " 2 99\n", 1), "the degree is 99"),
        ("ISM", lambda text: text.replace("1 3 4 2", "1 3 4 7"), "line 8: node 7 is not among"),
        ("ISM", lambda text: text.replace("0 0 0 0", "0 2 0 0"), "line 9: expected 0 or 1"),
    ],
)
def test_refusals(meshcheck, style, damage, message):
    result = meshcheck("-", input=damage(write(style, 2, 0.1)))
    assert result.returncode == 2 and message in result.stderr


def test_curves_are_never_passed_over(meshcheck, tmp_path):
    deck = write("inp", 2, 1.5).replace("File created by HOHQMesh", "renamed")
    (tmp_path / "curved.inp").write_text(deck)
    assert meshcheck(tmp_path / "curved.inp").returncode == 1
    (tmp_path / "job.inp").write_text("*INCLUDE, INPUT=curved.inp\n")
    assert "HOHQMesh's curves are read only if" in meshcheck(tmp_path / "job.inp").stderr
