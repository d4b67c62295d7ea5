"""What meshcheck-mpi needs of each rank, on one machine."""

import resource
import shutil
import statistics
import tempfile
from dataclasses import replace
from functools import partial
from pathlib import Path

import solver_formats
from measure import Bench, mb, ms, print_table, run
from meshes import Lattice

WHOLE = Lattice("hex", 2, 60)
PIECES = 8


def in_pieces(bench: Bench, folder: Path) -> dict[str, Path]:
    """A .pvtu and a parallel MFEM mesh as large as WHOLE. Their pieces are copies of one mesh."""
    store = bench.store
    piece = store.lattice(store.scaled(WHOLE.resized(WHOLE.elements / PIECES)))
    for name in ("piece.vtu", "piece.mesh"):
        run([bench.meshcheck, piece, "--tagged", folder / name])
    for k in range(PIECES):
        shutil.copy(folder / "piece.vtu", folder / f"{k}.vtu")
        shutil.copy(folder / "piece.mesh", folder / f"mesh.{k:06}")
    sources = "".join(f'<Piece Source="{k}.vtu"/>' for k in range(PIECES))
    (folder / "mesh.pvtu").write_text(
        '<VTKFile type="PUnstructuredGrid" version="2.2">'
        f"<PUnstructuredGrid>{sources}</PUnstructuredGrid></VTKFile>"
    )
    return {
        f"`.pvtu`, {PIECES} pieces": folder / "mesh.pvtu",
        f"MFEM, {PIECES} pieces": folder / "mesh",
    }


def largest_rank(bench: Bench, count: int, path: Path, *options: str) -> int:
    """Peak resident bytes, mapped input included."""
    program = [bench.meshcheck.with_name("meshcheck-mpi"), path, "--threads", 1, *options]
    with tempfile.NamedTemporaryFile("r") as peaks:
        timed = ["/usr/bin/time", "--append", "--output", peaks.name, "--format", "%M", *program]
        run(["mpirun", "--oversubscribe", "-n", count, *timed])
        return 1024 * max(map(int, peaks))


def cpu_seconds(bench: Bench, path: Path, *options: str) -> float:
    """Of the whole serial process on one thread, user and system."""

    def once() -> float:
        before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
        run([bench.meshcheck, path, "--threads", 1, *options])
        return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before

    return statistics.median(once() for _ in range(bench.repeats))


def ranks(bench: Bench) -> None:
    """The memory of each MPI rank, and the rate of one."""
    if not (shutil.which("mpirun") and bench.meshcheck.with_name("meshcheck-mpi").exists()):
        print("\nNo meshcheck-mpi to measure; ./dev build makes it.")
        return
    store = bench.store
    whole = store.scaled(WHOLE)
    counts = range(1, 5)

    def row(name: str, path: Path, *options: str) -> list[str]:
        alone = ms(cpu_seconds(bench, path, *options))
        return [name, alone, *(mb(largest_rank(bench, count, path, *options)) for count in counts)]

    with tempfile.TemporaryDirectory() as folder:
        ranges = {
            "Binary MSH 4.1": store.lattice(whole),
            "The same, shuffled": store.lattice(replace(whole, variant="shuffled")),
        }
        meshes = ranges | in_pieces(bench, Path(folder))
        header = ["Input", "CPU time, serial", *(f"K = {count}" for count in counts)]
        print_table(
            f"Peak memory of the largest rank, for {whole.elements:,} hexahedra of order 2",
            header,
            (row(*entry, "--elements-only") for entry in meshes.items()),
        )
        # The pieces lie on each other, which no real mesh's do.
        print_table("The same with the fit", header, (row(*entry) for entry in ranges.items()))

    kept = solver_formats.keeper(bench)
    solvers = {
        "HOPR": kept("_mesh.h5", solver_formats.write_hopr),
        "Exodus": kept(".e", partial(solver_formats.write_exodus, layout="NETCDF3_64BIT_OFFSET")),
        "`.re2`": kept(".re2", solver_formats.write_re2),
        "Raw `.vtu`": kept("-raw.vtu", solver_formats.write_raw_vtu),
    }
    title = f"The same for {store.scaled(solver_formats.MILLION).elements:,} linear hexahedra"
    print_table(title, header, (row(*entry) for entry in solvers.items()))
