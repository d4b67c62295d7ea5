"""What holds for every format in HDF5: no other file is opened, and damage is only an error."""

import gzip
import shutil

import numpy as np
import pytest

h5py = pytest.importorskip("h5py")


@pytest.fixture
def stored(test_meshes):
    """A HOPR mesh whose coordinates are stored by store(file, values)."""

    def write(store):
        shutil.copy(test_meshes / "hopr/folded_mesh.h5", "a.h5")
        with h5py.File("a.h5", "a") as file:
            values = file["NodeCoords"][:]
            del file["NodeCoords"]
            store(file, values)
        return "a.h5"

    return write


def external_link(file, values):
    with h5py.File("other.h5", "w") as other:
        other["x"] = values
    file["NodeCoords"] = h5py.ExternalLink("other.h5", "x")


def external_storage(file, values):
    values.tofile("raw")
    file.create_dataset("NodeCoords", values.shape, "f8", external=[("raw", 0, values.nbytes)])


def virtual(file, values):
    with h5py.File("other.h5", "w") as other:
        other["x"] = values
    layout = h5py.VirtualLayout(values.shape, "f8")
    layout[:] = h5py.VirtualSource("other.h5", "x", values.shape)
    file.create_virtual_dataset("NodeCoords", layout)


def plugin(file, values):
    file.create_dataset("NodeCoords", data=values, compression="lzf")


def half_precision(file, values):
    file["NodeCoords"] = values.astype("f2")


@pytest.mark.parametrize(
    ("store", "cause"),
    [
        (external_link, "a link to another file"),
        (external_storage, "stored in other files"),
        (virtual, "stored in other files"),
        (plugin, "(lzf), and meshcheck loads no plugins"),
        (half_precision, "of 2 bytes each"),
    ],
)
def test_storage_that_is_refused_by_name(meshcheck, stored, store, cause):
    result = meshcheck(stored(store))
    assert result.returncode == 2
    assert "a.h5: /NodeCoords: " in result.stderr and cause in result.stderr


def test_a_vast_dataset_is_refused_before_it_is_unpacked(meshcheck, test_meshes):
    shutil.copy(test_meshes / "hopr/folded_mesh.h5", "a.h5")
    with h5py.File("a.h5", "a") as file:
        del file["BCNames"]
        file.create_dataset("BCNames", (10**11,), "S255", chunks=(100,))
    result = meshcheck("a.h5")
    assert result.returncode == 2 and "/BCNames: it would unpack to over" in result.stderr


def packed(file, values):
    file.create_dataset("NodeCoords", data=values.astype(">f8"), compression="gzip", shuffle=True)


def soft_link(file, values):
    file["x"] = values
    file["NodeCoords"] = h5py.SoftLink("/x")


@pytest.mark.parametrize("store", [packed, soft_link])
def test_other_storage_is_read_and_written_back(meshcheck, stored, store):
    assert "6 valid, 0 degenerate, 0 reversed, 2 invalid" in meshcheck(stored(store)).stdout
    assert meshcheck("repair", "a.h5", "-o", "b.h5").returncode == 0
    with h5py.File("a.h5") as old, h5py.File("b.h5") as new:
        assert list(old) == list(new)
        assert old["NodeCoords"].compression == new["NodeCoords"].compression
        assert 0 < np.abs(old["NodeCoords"][:] - new["NodeCoords"][:]).max() < 1
        assert (old["SideInfo"][:] == new["SideInfo"][:]).all()


def test_a_compressed_file_on_standard_input(meshcheck, test_meshes):
    content = gzip.compress((test_meshes / "hopr/pyramids_mesh.h5").read_bytes())
    assert meshcheck("-", input=content).returncode == 0


def test_a_folder_skips_a_solution_but_not_a_damaged_file(meshcheck, test_meshes, tmp_path):
    shutil.copy(test_meshes / "hopr/pyramids_mesh.h5", "a.h5")
    with h5py.File("state.h5", "w") as file:
        file["u"] = [1.0]
    assert meshcheck(".").returncode == 0
    named = meshcheck("state.h5")
    assert named.returncode == 2 and "holds no mesh" in named.stderr
    (tmp_path / "cut.h5").write_bytes((tmp_path / "a.h5").read_bytes()[:3000])
    result = meshcheck(".")
    assert result.returncode == 2 and "cut.h5" in result.stderr and "cut short" in result.stderr


@pytest.mark.parametrize(
    ("script", "cause"),
    [("kill -SEGV $$", "crashed on it"), ("kill -PROF $$", "hangs on it"), ("exit 7", "code 7")],
)
def test_the_end_of_the_bridge_is_an_error(
    meshcheck, test_meshes, tmp_path, monkeypatch, script, cause
):
    bridge = tmp_path / "bridge"
    bridge.write_text(f"#!/bin/sh\n{script}\n")
    bridge.chmod(0o755)
    monkeypatch.setenv("MESHCHECK_HDF5", str(bridge))
    result = meshcheck(test_meshes / "hopr/pyramids_mesh.h5")
    assert result.returncode == 2 and cause in result.stderr
    assert meshcheck(test_meshes / "pipe-bend.msh").returncode == 0
