"""A text file gives the same report however an editor, a system or a language saved it."""

import gzip
import re
from pathlib import Path

import pytest

SAMPLES = [
    "gmsh/sector-v22.msh",
    "gmsh/sector-v40.msh",
    "gmsh/clockwise.msh",
    "mfem/sets.mesh",
    "mfem/inline-hex.mesh",
    "mfem/nurbs-annulus.mesh",
    "mfem/straight-nc-quad.mesh",
    "vtk/solids.ascii.vtk",
    "vtk/solids.ascii.vtu",
    "vtk/solids.inline.vtu",
    "vtk/solids.vtu",
]


def in_fortran(text):
    """Gives an exponent to each number with a point, but for versions."""
    return re.sub(r"(?<!\S)(-?\d+\.\d\d+)(?!\S)", r"\1D+00", text)


VARIANTS = {
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "byte-order-mark": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "utf-16-big-endian": lambda text: text.encode("utf-16-be"),
    "trailing-blanks": lambda text: text.replace("\n", " \t\n").encode(),
    "blank-lines": lambda text: ("\n" + text.replace("\n", "\n\n")).encode(),
    "no-final-newline": lambda text: text.rstrip().encode(),
    "fortran": lambda text: in_fortran(text).encode(),
    "gzip": lambda text: gzip.compress(text.encode()),
}


@pytest.mark.parametrize("variant", VARIANTS)
@pytest.mark.parametrize("sample", SAMPLES)
def test_saved_otherwise(meshcheck, test_meshes, sample, variant):
    clean = test_meshes / sample
    Path("MESH").write_bytes(VARIANTS[variant](clean.read_text()))
    result = meshcheck("MESH", "--csv", "-")
    assert result.returncode != 2, result.stderr
    assert result.stdout == meshcheck(clean, "--csv", "-").stdout


@pytest.mark.parametrize("sample", [*SAMPLES, "gmsh/sector-v41-binary.msh", "vtk/solids.raw.vtu"])
def test_through_a_pipe(meshcheck, test_meshes, sample):
    clean = test_meshes / sample
    result = meshcheck("-", "--csv", "-", input=clean.read_bytes())
    assert result.returncode != 2, result.stderr
    assert result.stdout.decode() == meshcheck(clean, "--csv", "-").stdout


def test_latin_1_name(meshcheck, strip):
    path = strip("v", names={1: "Düse"})
    path.write_bytes(path.read_text().encode("latin-1"))
    assert ",Düse," in meshcheck(path, "--csv", "-", encoding="utf-8").stdout
