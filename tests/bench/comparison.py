"""The main table: meshcheck's whole process beside Gmsh. And MFEM's bounds, for scale."""

import statistics
import subprocess
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from measure import Bench, mb, ms, peer, print_table
from meshes import THE_SIX, Lattice

GMSH_WORK = ("--elements-only", "--tol", "1e-3", "--threads", "1")  # what Gmsh's plugin does
MFEM_SAMPLE_NODES = 3000


@dataclass(frozen=True)
class Column:
    title: str
    options: tuple[str, ...]
    kernel: str = ""


@dataclass(frozen=True)
class Row:
    name: str
    facts: list[str]
    gmsh: float
    ours: list[float]

    def cells(self) -> list[str]:
        ours = [f"{ms(time)} ({self.gmsh / time:.0f}×)" for time in self.ours]
        return [self.name, *self.facts, *ours]


def columns() -> list[Column]:
    """With those for AVX2 where that is not the best that the processor has."""
    cpu = Path("/proc/cpuinfo")
    listed = [
        Column("Elements", ("--elements-only",)),
        Column("With a ratio", ("--elements-only", "--min-ratio", "0.1")),
        Column("Gmsh's work, one core", GMSH_WORK),
        Column("Whole mesh", ()),
    ]
    if cpu.exists() and "avx512f" in cpu.read_text().split():
        listed += [Column(f"{own.title}, AVX2", own.options, "avx2") for own in listed[::2]]
    return listed


def gmsh_seconds(python: Path | str, path: Path) -> float:
    return sum(peer(python, "gmsh_times", path, "check").values())


def measure_row(bench: Bench, name: str, path: Path) -> Row:
    """A shared host's speed drifts, so our runs take turns, before and after Gmsh's."""

    def rounds() -> list[list[float]]:
        return [
            [bench.once(path, *own.options, kernel=own.kernel) for own in columns()]
            for _ in range(bench.repeats)
        ]

    elements = bench.counts(path)[0]  # which brings the file into the page cache
    before = rounds()
    gmsh = gmsh_seconds(sys.executable, path)
    ours = [statistics.median(times) for times in zip(*before, *rounds())]
    facts = [f"{elements:,}", mb(path.stat().st_size), f"{gmsh:.2f} s"]
    if bench.current_python is not None:
        facts.append(f"{gmsh_seconds(bench.current_python, path):.2f} s")
    facts.append(ms(bench.floor(path)))
    return Row(name, facts, gmsh, ours)


def table_rows(bench: Bench) -> Iterator[list[str]]:
    store = bench.store

    def lattice_row(recipe: Lattice) -> Row:
        recipe = store.scaled(recipe)
        return measure_row(bench, f"`{recipe}`", store.lattice(recipe))

    yield measure_row(bench, "Order-2 tetrahedra", store.void()).cells()
    yield measure_row(bench, "The same, ASCII", store.void_as_text()).cells()
    yield measure_row(bench, "Linear tetrahedra, ASCII", store.void_as_text(linear=True)).cells()
    yield measure_row(bench, "Order-2 tetrahedra on prism layers", store.boundary_layer()).cells()
    yield lattice_row(Lattice("hex", 2, 60, variant="shuffled")).cells()
    six = []
    for recipe in THE_SIX:
        six.append(lattice_row(recipe))
        yield six[-1].cells()
    speedups = zip(*([row.gmsh / time for time in row.ours] for row in six))
    means = [f"**{statistics.geometric_mean(column):.0f}×**" for column in speedups]
    yield ["**Geometric mean of these six**", *[""] * len(six[0].facts), *means]


def gmsh_version(python: Path | str) -> str:
    script = "import gmsh; gmsh.initialize(); print(gmsh.option.getString('General.Version'))"
    return subprocess.check_output([python, "-c", script], text=True).split()[-1]


def comparison(bench: Bench) -> None:
    """The whole run, beside Gmsh and the floor."""
    pythons = [python for python in (sys.executable, bench.current_python) if python is not None]
    versions = [f"Gmsh {gmsh_version(python)}" for python in pythons]
    header = ["Mesh", "Size", "File", *versions, "Floor", *(own.title for own in columns())]
    print_table("Beside Gmsh", header, table_rows(bench))
    print(f"\nFactors are against {versions[0]}'s read and check, without its start-up.")


def mfem(bench: Bench) -> None:
    """MFEM's time to bound det J once, scaled from a small mesh."""

    def row(python: Path, recipe: Lattice) -> list[str]:
        sample = Lattice(recipe.shape, recipe.order, recipe.cells)
        sample = sample.resized(min(recipe.elements, MFEM_SAMPLE_NODES / recipe.order**recipe.dim))
        times = peer(python, "mfem_times", bench.store.lattice(sample), recipe.order)
        return [f"`{recipe}`", f"{times['per_element'] * recipe.elements:.0f} s"]

    if (python := bench.current_python) is not None:
        rows = (row(python, bench.store.scaled(recipe)) for recipe in THE_SIX)
        print_table("MFEM's bounds", ["Mesh", "Time"], rows)
