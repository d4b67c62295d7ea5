"""Nektar++'s XML, on polynomial maps and against the solver's own geometry."""

import csv
import io
import itertools
import json

import nektar_meshes as nektar
import numpy as np
import pytest


@pytest.fixture
def report(meshcheck):
    return lambda path: json.loads(meshcheck(path, "--json", "-").stdout)["meshes"][0]


def kinds(found):
    return [finding["kind"] for finding in found["findings"]]


def polynomial(degree, dim):
    """A map with every term of that degree, each with a coefficient of its own."""
    powers = np.array([p for p in itertools.product(range(5), repeat=3) if sum(p) == degree])
    terms = np.random.default_rng(degree).normal(0, 0.02, (len(powers), 3)) * (1, 1, dim == 3)
    return lambda at: at + np.prod(at[..., None, :] ** powers, axis=-1) @ terms


def det_j(mapping, at):
    return np.linalg.det(mapping(at[..., None, :] + 1e-30j * np.eye(3)).imag * 1e30)


@pytest.mark.parametrize(
    ("tag", "degree", "edge", "triangle"),
    [
        ("T", 4, "GaussLobattoLegendre", "NodalTriFekete"),
        ("T", 4, "PolyEvenlySpaced", "NodalTriEvenlySpaced"),
        ("Q", 4, "GaussLobattoLegendre", ""),
        ("A", 3, "GaussLobattoLegendre", "NodalTriElec"),
        ("P", 2, "PolyEvenlySpaced", "NodalTriEvenlySpaced"),
        ("R", 4, "PolyEvenlySpaced", "NodalTriFekete"),
        ("H", 4, "GaussLobattoLegendre", ""),
    ],
)
def test_edges_and_faces_in_any_direction_give_the_map(meshcheck, tag, degree, edge, triangle):
    """The degrees are below those of the interior functions, which the file cannot hold."""
    mapping = polynomial(degree, 2 if tag in "TQ" else 3)
    for turn in range(4):
        mesh = nektar.Mesh(mapping, 3 * turn).add(tag).curve_edges(4, edge)
        text = mesh.curve_faces(4, edge, triangle).text(compress=turn > 1)
        output = meshcheck("-", "--csv", "-", "--tol", "1e-5", input=text).stdout
        (row,) = csv.DictReader(io.StringIO(output))
        u, v, w, x, y, z = (float(row[key]) for key in "uvwxyz")
        at = np.array((v, w, u) if tag == "R" else (u, v, w))
        assert (x, y, z) == pytest.approx(mapping(at), abs=1e-8)
        assert float(row["min_upper"]) == pytest.approx(det_j(mapping, at), abs=1e-6)
        inside = np.random.default_rng(0).dirichlet([0.2] * len(mesh.vertices), 2000)
        samples = det_j(mapping, inside @ np.array(list(mesh.vertices)))
        assert float(row["min_lower"]) - 1e-7 <= samples.min() <= float(row["min_upper"]) + 0.01
        assert float(row["max_lower"]) - 0.01 <= samples.max() <= float(row["max_upper"]) + 1e-7


# Geometry::GetCoord of Nektar++ 5.9 on wavy_element(tag, faces), at this point of the unit cell.
POINT = (0.21, 0.33, 0.101352694078669)
SOLVER = {
    ("T", False): (0.23454994432, 0.36831496688, 0),
    ("T", True): (0.23255927672, 0.36822024147, 0),
    ("Q", False): (0.23034503425, 0.36721549003, 0),
    ("Q", True): (0.23259914400, 0.36820719849, 0),
    ("A", False): (0.23709989095, 0.36945416188, 0.11861447102),
    ("A", True): (0.23799548640, 0.37084149337, 0.12034971452),
    ("P", False): (0.23428716375, 0.36684639705, 0.11335507580),
    ("P", True): (0.23904031231, 0.37141409025, 0.12043299695),
    ("R", False): (0.23511708709, 0.36417776034, 0.11412582682),
    ("R", True): (0.23864134653, 0.37008816105, 0.12073450603),
    ("H", False): (0.23269229317, 0.36427999199, 0.11449097866),
    ("H", True): (0.23836036901, 0.36974095791, 0.11917698967),
}


@pytest.mark.parametrize(("tag", "faces"), SOLVER)
def test_interiors_are_those_of_the_solver(meshcheck, tmp_path, tag, faces):
    gmsh = pytest.importorskip("gmsh")
    import gmsh_meshes as sdk

    path = nektar.wavy_element(tag, faces).save(tmp_path / "a.xml")
    meshcheck(path, "--tagged", out := tmp_path / "a.msh")
    x, y, z = POINT
    at = {
        "T": (x, y, 0),
        "A": POINT,
        "R": (z, x, 2 * y - 1),
        "P": (2 * x + z - 1, 2 * y + z - 1, z),
    }
    with sdk.session():
        gmsh.option.setNumber("General.AbortOnError", 0)  # it complains of quartic prisms
        gmsh.open(str(out))
        (kind,) = gmsh.model.mesh.getElementTypes()
        found = gmsh.model.mesh.getJacobians(kind, at.get(tag, 2 * np.array(POINT) - 1))[2]
    assert found == pytest.approx(SOLVER[tag, faces], abs=1e-8)


def house():
    """A hexahedron with a pyramid on it, a prism beside it and another hexahedron behind."""
    mesh = nektar.Mesh(nektar.wavy).add("H").add("P", (0, 0, 1))
    return mesh.add("R", (1, 0, 0)).add("H", (0, 1, 0))


@pytest.mark.parametrize(
    ("where", "orders"), [(np.any, {3}), (lambda x: x[:, 1].min() == 2, {1, 3})]
)
def test_neighbours_fit_whatever_their_orders(report, tmp_path, where, orders):
    found = report(house().curve_edges(3, where=where).save(tmp_path / "a.xml"))
    assert {shape["order"] for shape in found["shapes"]} == orders
    assert (found["fit"], kinds(found)) == ("proved", [])
    assert ("joined_faces" in found) == (len(orders) > 1)


def test_a_vertex_that_is_listed_twice_leaves_a_crack(report, tmp_path):
    mesh = nektar.Mesh(lambda at: at - (at[..., :1] > 1.5) * (1, 0, 0)).add("Q").add("Q", (2, 0, 0))
    assert kinds(report(mesh.save(tmp_path / "a.xml"))) == ["unmerged-nodes"]


@pytest.mark.parametrize("suffix", [".msh", ".vtu", ".mesh"])
def test_conversion_keeps_the_verdicts(meshcheck, report, tmp_path, suffix):
    mesh = nektar.Mesh(lambda at: 1.0 * at).add("H").add("R", (1, 0, 0)).add("H", (0, 1, 0))
    mesh.curve_edges(3, where=lambda x: (x[:, 1:] == (2, 0)).all())
    mesh.curves[0][3][1:3, 2] += 1.2
    meshcheck(path := mesh.save(tmp_path / "a.xml"), "--tagged", out := tmp_path / f"a{suffix}")
    expected = {"valid": 2, "degenerate": 0, "reversed": 0, "invalid": 1}
    assert report(path)["counts"] == report(out)["counts"] == expected


def strip(right):
    """2 x 2 squares, periodic along x. The edges on the right are listed in this order."""
    mesh = nektar.Mesh(lambda at: 1.0 * at)
    for x, y in itertools.product(range(2), repeat=2):
        mesh.add("Q", (x, y, 0))
    for number, x, rows in ((10, 0, (0, 1)), (11, 2, right)):
        edges = ",".join(str(mesh.edge((x, y, 0), (x, y + 1, 0))) for y in rows)
        mesh.composites += f'<C ID="{number}" NAME="side {x}"> E[{edges}] </C>'
    return mesh.text().replace(
        "</NEKTAR>",
        '<CONDITIONS><BOUNDARYREGIONS><B ID="0"> C[10] </B><B ID="1"> C[11] </B></BOUNDARYREGIONS>'
        '<BOUNDARYCONDITIONS><REGION REF="0"><P VAR="u" VALUE="[1]"/></REGION>'
        "</BOUNDARYCONDITIONS></CONDITIONS></NEKTAR>",
    )


def test_composites_are_groups_and_pair_in_their_order(meshcheck, report, tmp_path):
    (path := tmp_path / "a.xml").write_text(strip((0, 1)))
    found = report(path)
    assert (found["fit"], kinds(found)) == ("proved", ["untagged-boundary"])
    assert [group["group"] for group in found["groups"]] == [0, 1, 2, 3]
    result = meshcheck(path, "--tagged", out := tmp_path / "a.msh")
    assert b'1 11 "side 2"' in out.read_bytes()
    assert "section 'CONDITIONS'" in result.stderr
    path.write_text(strip((1, 0)))
    assert "periodic-mismatch" in kinds(report(path))


def test_only_the_domain_is_checked(meshcheck):
    result = meshcheck(
        "-", "--strict", input=strip((0, 1)).replace("C[0-3]", "<D ID='0'>C[1,3]</D>")
    )
    assert result.returncode == 0
    assert "2 of the file's 4 elements are outside its <DOMAIN>" in result.stdout


def test_scales_are_worked_out(meshcheck):
    text = nektar.Mesh(lambda at: 1.0 * at).add("Q").curve_edges(2).text()
    text = text.replace("<VERTEX", '<VERTEX XSCALE="2*(PI - 1)" YSCALE="-4^-0.5" ZROT="1"')
    (row,) = csv.DictReader(io.StringIO(meshcheck("-", "--csv", "-", input=text).stdout))
    assert (row["verdict"], float(row["min_upper"])) == ("reversed", pytest.approx(1 - np.pi))


def test_text_as_people_edit_it(meshcheck):
    text = house().curve_edges(2).text()
    edited = "\n" + text.replace("\n", "\r\n").replace('ID="', 'ID = "')
    edited = edited.replace("<EDGE>", "<EDGE><!-- <E ID='0'> 1 1 </E></EDGE> -->")
    edited = edited.replace("</V>", "<!-- a vertex --> </V >").replace(
        "<DOMAIN>", "<DOMAIN><!---->"
    )
    results = [meshcheck("-", "--csv", "-", input=t).stdout for t in (text, edited)]
    assert results[0] == results[1] != ""


def test_a_long_text_is_read_in_pieces(report, tmp_path):
    mesh = nektar.Mesh(lambda at: at / 7)
    for x, y in itertools.product(range(80), repeat=2):
        mesh.add("Q", (x, y, 0))
    found = report(mesh.save(tmp_path / "a.xml"))
    assert (found["counts"]["valid"], found["fit"]) == (6400, "proved")


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("<VERTEX", '<VERTEX XSCALE="Re"', "cannot work out XSCALE='Re'"),
        ("<VERTEX", '<VERTEX XROT="1"', "the attribute 'XROT'"),
        ("<GEOMETRY", '<GEOMETRY HDF5FILE="a.nekg"', "NekMesh"),
        ("PolyEvenlySpaced", "GaussGaussChebyshev", "TYPE 'GaussGaussChebyshev'"),
        ('NUMPOINTS="3"', 'NUMPOINTS="2"', "more points than its NUMPOINTS"),
        ('NUMPOINTS="3"', 'NUMPOINTS="99"', "has 99 points"),
        ('EDGEID="0"', 'EDGEID="6"', "does not run from its first vertex"),
        ("</CURVED>", '<V ID="0"> 0 0 0 </V></CURVED>', "curved edges and faces, and not 'V'"),
        ('<V ID="4"', '<V ID="1"', "vertex 1 is defined twice"),
        ('<V ID="4"', '<V ID="5"', "lists vertex 4, which is missing"),
        (">0 1 2 3 4 5<", ">0 1 2 3 4 5 0<", "more numbers"),
        (">0 1 2 3 4 5<", ">1 0 2 3 4 5<", "do not make a hexahedron"),
        (">0 2 4 6<", ">0 4 2 6<", "do not go round it"),
        ("</FACE>", "", "'FACE' is not closed"),
        ("<EDGE>", '<EDGE COMPRESSED="B64Z-LittleEndian">eJwDAA</EDGE><EDGE>', "a second <EDGE>"),
    ],
)
def test_what_cannot_be_built_is_named(meshcheck, old, new, cause):
    text = nektar.Mesh(nektar.wavy, 0).add("H").curve_edges(2).text()
    result = meshcheck("-", input=text.replace(old, new, 1))
    assert result.returncode == 2
    assert ": line " in result.stderr
    assert cause in result.stderr


def test_a_session_without_geometry_is_skipped_in_a_folder(meshcheck, tmp_path):
    house().save(tmp_path / "mesh.xml", compress=True)
    (session := tmp_path / "session.xml").write_text("<NEKTAR><!-- <GEOMETRY/> --></NEKTAR>")
    assert meshcheck(tmp_path).returncode == 0
    assert "has no <GEOMETRY>" in meshcheck(session).stderr
