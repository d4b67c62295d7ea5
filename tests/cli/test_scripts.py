"""An input is data: a Gmsh script is never run, whatever it is called or looks like."""

import os
import re
from pathlib import Path

import pytest

# Each that the catalogue of formats has, and those that the SDK gives a meaning.
SOURCES = (Path(__file__).resolve().parents[2] / "formats").rglob("*.cpp")
LISTED = {name for path in SOURCES for name in re.findall(r'"\.([a-z]\w*)"', path.read_text())}
EXTENSIONS = sorted(LISTED | {"geo", "step", "opt", "pos"})

# What some reader, ours or the SDK's, takes for the mark of a mesh.
SIGNATURES = [
    b"",
    b"ADF Database",
    b"\xc0\xa8\xa3\xa9ADF Database",
    b"\x89HDF\r\n\x1a\n ENS_MAA",
    b"\x89HDF\r\n\x1a\n CGNSLibraryVersion",
    b"$MeshFormat\n4.1 0 8\n$EndMeshFormat",
    b"$Comments\n$MeshFormat\n$EndComments",
    b"$NOD",
    b"MeshVersionFormatted 2",
    b"    -1\n  2411",
    b"BEGIN BULK\nINCLUDE 'plain.geo'",
    b"GRID,1,,0.,0.,0.",
    b"\1\0\0\0\2\0\0\0\3\0\0\0",
    b"CDF\1 num_el_blk",
    b"\x89HDF\r\n\x1a\n mesh_uuid spt_",
    b"\x89HDF\r\n\x1a\n VTKHDF",
    b"\x89HDF\r\n\x1a\n ElemInfo",
    b"ISM-V2",
    b"*Heading",
    b"NDIME= 2",
    b'(0 "Fluent")',
    b"solid facet",
    b"ply",
    b"<Xdmf>",
    b"#v002",
    b"<NEKTAR><GEOMETRY>",
    b"\nFoamFile { class faceList; }",
    b"MFEM mesh v1.0",
    b"# vtk DataFile Version 4.2",
    b'<VTKFile type="UnstructuredGrid">',
]


def disguises(script):
    for signature in SIGNATURES:
        yield signature + b"\n" + script
        yield b"/*\n" + signature + b"\n*/\n" + script
        yield b"".join(b"// " + line + b"\n" for line in signature.split(b"\n")) + script


@pytest.mark.parametrize("reader", ["native", "gmsh"])
def test_a_script_leaves_no_trace_and_never_reaches_the_sdk(meshcheck, tmp_path, reader):
    trace = tmp_path / "trace"
    script = (
        f'Printf("ran") > "{trace}";\nSetFactory("OpenCASCADE");\n'
        "Rectangle(1) = {0, 0, 0, 1, 1};\nMesh 2;\n"
    ).encode()
    (tmp_path / "plain.geo").write_bytes(script)
    assert {"msh", "bdf", "cgns"} < set(EXTENSIONS)
    paths = []
    for number, text in enumerate(disguises(script)):
        for extension in EXTENSIONS:
            paths.append(tmp_path / f"{number}.{extension}")
            paths[-1].write_bytes(text)
    spy = tmp_path / "spy"
    spy.write_text(f"#!/bin/sh\necho started > '{trace}'\n")
    spy.chmod(0o755)

    result = meshcheck(*paths, "--reader", reader, env=os.environ | {"MESHCHECK_GMSH": str(spy)})
    assert result.returncode == 2
    assert result.stderr.count("meshcheck: error: ") == len(paths)
    assert not trace.exists()
