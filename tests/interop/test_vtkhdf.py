"""VTKHDF: the grids of vtk_cells, written with h5py, must read as their .vtu files do."""

import numpy as np
import pytest

h5py = pytest.importorskip("h5py")
pytest.importorskip("vtkmodules")

import vtk_cells as vtk  # noqa: E402
from dg_meshes import edit, findings_of, put, report_of, rows_of  # noqa: E402
from vtkmodules.util.numpy_support import vtk_to_numpy  # noqa: E402


@pytest.fixture
def path(tmp_path):
    return tmp_path / "a.vtkhdf"


def arrays_of(grid):
    cells = grid.GetCells()
    arrays = {
        "Points": vtk.points_of(grid),
        "Connectivity": vtk_to_numpy(cells.GetConnectivityArray()),
        "Offsets": vtk_to_numpy(cells.GetOffsetsArray()),
        "Types": np.array([grid.GetCellType(i) for i in range(grid.GetNumberOfCells())], "u1"),
    }
    for name, counted in (
        ("Points", "Points"),
        ("Cells", "Types"),
        ("ConnectivityIds", "Connectivity"),
    ):
        arrays["NumberOf" + name] = [len(arrays[counted])]
    for group, data in (("PointData", grid.GetPointData()), ("CellData", grid.GetCellData())):
        for i in range(data.GetNumberOfArrays()):
            arrays[f"{group}/{data.GetArrayName(i)}"] = vtk_to_numpy(data.GetArray(i))
    return arrays


def fill(group, grids, **options):
    group.attrs.update({"Type": np.bytes_("UnstructuredGrid"), "Version": [2, 6]})
    parts = [arrays_of(grid) for grid in grids]
    for name in parts[0]:
        group.create_dataset(name, data=np.concatenate([part[name] for part in parts]), **options)
    roles = {"CellData/orders": "HigherOrderDegrees", "PointData/weights": "RationalWeights"}
    for name in roles.keys() & parts[0].keys():
        group[name].attrs["Attribute"] = roles[name]


def write(path, *grids, **options):
    with h5py.File(path, "w") as file:
        fill(file.create_group("VTKHDF"), grids, **options)
    return path


def rows_as_xml(meshcheck, path, *grids):
    return rows_of(meshcheck, vtk.write_parallel(grids, path.with_suffix(".pvtu")))


def small_grids(count):
    return [vtk.make_grid(vtk.PLANAR[3 : 5 + seed], seed=seed) for seed in range(count)]


@pytest.mark.parametrize(
    ("kinds", "options"),
    [
        (vtk.PLANAR, {}),
        ([kind for kind in vtk.SOLID if kind.points < 70], {}),
        (vtk.PLANAR_PER_AXIS, {"degrees": True, "rational": True}),
    ],
)
def test_every_kind_of_cell(meshcheck, path, kinds, options):
    grid = vtk.make_grid(kinds, **options)
    rows = rows_of(meshcheck, write(path, grid))
    assert len(rows) == len(kinds) and rows == rows_as_xml(meshcheck, path, grid)


def test_degrees_and_weights_go_by_their_usual_names_in_old_files(meshcheck, path):
    expected = rows_of(
        meshcheck, write(path, vtk.make_grid(vtk.PLANAR_PER_AXIS, degrees=True, rational=True))
    )
    with h5py.File(path, "r+") as file:
        for name in ("CellData/orders", "PointData/weights"):
            role = file["VTKHDF"][name].attrs.pop("Attribute")
            file["VTKHDF"].move(name, f"{name.split('/')[0]}/{role}")
    assert rows_of(meshcheck, path) == expected


def test_partitions_follow_each_other(meshcheck, path):
    grids = small_grids(3)
    rows = rows_of(meshcheck, write(path, *grids, compression="gzip"))
    assert len(rows) == 9 and rows == rows_as_xml(meshcheck, path, *grids)


def test_each_step_has_its_own_partitions(meshcheck, path):
    grids = small_grids(3)
    with h5py.File(write(path, *grids), "r+") as file:
        root = file["VTKHDF"]
        root.create_group("Steps").attrs["NSteps"] = 2
        root["Steps/Values"] = [0.5, 1.5]
        root["Steps/PartOffsets"], root["Steps/NumberOfParts"] = [0, 1], [1, 2]
        root["Steps/PointOffsets"] = [0, root["NumberOfPoints"][0]]
        root["Steps/CellOffsets"] = [[0], [root["NumberOfCells"][0]]]
        root["Steps/ConnectivityIdOffsets"] = [0, root["NumberOfConnectivityIds"][0]]
    expected = rows_as_xml(meshcheck, path, grids[0]) + rows_as_xml(meshcheck, path, *grids[1:])
    rows = rows_of(meshcheck, path)
    assert [{key: row[key] for key in expected[0]} for row in rows] == expected


def test_blocks_name_their_cells_and_count_once(meshcheck, path):
    solid, surface = vtk.make_grid(vtk.SOLID[:3]), vtk.make_grid(vtk.PLANAR[:2])
    with h5py.File(path, "w") as file:
        root = file.create_group("VTKHDF")
        root.attrs.update({"Type": "PartitionedDataSetCollection", "Version": [2, 1]})
        for index, (name, grid) in enumerate(
            {"rotor": solid, "wall": surface, "hub": solid}.items()
        ):
            fill(root.create_group(name), [grid])
            root[name].attrs["Index"] = index
            root[f"Assembly/all/{name}"] = root[f"Assembly/{name}"] = h5py.SoftLink(
                f"/VTKHDF/{name}"
            )
        root["hub/Points"][:, 2] += 5
        root.create_group("empty")
    names = [row["label"] for row in rows_of(meshcheck, path)]
    assert names == [f"{block}.{cell}" for block in ("rotor", "hub") for cell in range(3)]
    assert findings_of(meshcheck, path) == ("proved", ["disconnected"])
    assert any("'wall'" in note for note in report_of(meshcheck, path)["notes"])


@pytest.mark.parametrize(
    ("name", "elements"), [("blocks", 2 * 16), ("structured", 6), ("moving", 2)], ids=str
)
def test_files_from_vtk(meshcheck, test_meshes, name, elements):
    report = report_of(meshcheck, test_meshes / f"vtkhdf/{name}.vtkhdf")
    assert (report["counts"]["valid"], report["fit"]) == (elements, "proved")


def test_fields_are_bounded_and_converted(meshcheck, path):
    grids = small_grids(2)
    xml = vtk.write_parallel(grids, path.with_suffix(".pvtu"))
    ranges = [
        meshcheck("bounds", each, "--field", "y squared", "--csv", "-")
        for each in (write(path, *grids), xml)
    ]
    assert ranges[0].returncode == 0 and ranges[0].stdout == ranges[1].stdout

    meshcheck(path, "--tagged", out := path.with_suffix(".vtu"))
    grid = vtk.read(out)
    values = vtk_to_numpy(grid.GetPointData().GetArray("y squared"))
    assert (values == vtk.points_of(grid)[:, 1] ** 2).all()
    assert vtk_to_numpy(grid.GetCellData().GetArray("material")).dtype == np.int32


def test_a_limited_field_is_written_as_xml(meshcheck, test_meshes, path):
    flags = ["--field", "u", "--within", 0, 20]
    source = test_meshes / "vtkhdf/structured.vtkhdf"
    assert meshcheck("limit", source, *flags, "-o", out := path.with_suffix(".vtu")).returncode == 0
    assert meshcheck("bounds", source, *flags).returncode == 1
    assert meshcheck("bounds", out, *flags).returncode == 0


@pytest.mark.parametrize("suffix", [".msh", ".vtu", ".mesh"])
def test_conversion_keeps_the_verdicts(meshcheck, path, suffix):
    write(path, vtk.make_grid([vtk.Kind(29)] * 6, noise=0.35))
    meshcheck(path, "--tagged", out := path.with_suffix(suffix))
    assert report_of(meshcheck, out)["counts"] == report_of(meshcheck, path)["counts"]


@pytest.mark.parametrize(
    ("name", "change", "message"),
    [
        ("NumberOfPoints", put(1, 2**40), "cannot be a count"),
        ("NumberOfCells", put(0, -1), "cannot be a count"),
        ("Points", lambda x: x[:-1], "are needed"),
        ("Points", lambda x: x[:, :2], "its tuples have 2 values"),
        ("Points", put((0, 0), np.inf), "not finite"),
        ("Offsets", put(3, 1), "those of partition 1 run from 1"),
        ("Connectivity", put(0, 14), "uses point 14, but there are 14 points"),
        ("Types", put(0, 200), "200"),
    ],
)
def test_damage_is_named(meshcheck, path, name, change, message):
    result = meshcheck(edit(write(path, *small_grids(2)), f"VTKHDF/{name}", change))
    assert result.returncode == 2 and message in result.stderr and name in result.stderr


def test_an_image_in_a_folder_is_skipped(meshcheck, path):
    write(path, *small_grids(1))
    with h5py.File(path.with_name("image.vtkhdf"), "w") as file:
        file.create_group("VTKHDF").attrs.update({"Type": "ImageData", "Version": [2, 0]})
    assert meshcheck(path.parent).returncode == 0
