"""The benchmark's smaller tables. Each docstring is a line of --help."""

import os
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path

import gmsh_meshes
from measure import Bench, mb, ms, peer, print_table, run
from meshes import THE_SIX, Lattice

TEXT_MESH = Lattice("hex", 2, 40)


def rate(path: Path, seconds: float) -> str:
    return f"{mb(path.stat().st_size / seconds)}/s"


def encodings(bench: Bench) -> dict[str, Path]:
    """One mesh in each common encoding."""
    store = bench.store
    source = store.lattice(store.scaled(TEXT_MESH))

    def convert(path: Path) -> None:
        run([bench.meshcheck, source, "--tagged", path])
        path.with_suffix(".gf").unlink(missing_ok=True)

    def by_gmsh(suffix: str, version: float) -> Path:
        save = partial(gmsh_meshes.save_as_text, source, version=version)
        return store.keep(source.stem + suffix, save)

    def by_vtk(suffix: str, encoding: str) -> Path:
        vtu = store.keep(f"{source.stem}.vtu", convert)
        return store.keep(
            f"{source.stem}.{encoding}{suffix}",
            lambda path: peer(sys.executable, "vtk_save", vtu, path, encoding),
        )

    return {
        "MSH 4.1, binary": source,
        "MSH 4.1, ASCII": by_gmsh(".ascii41.msh", 4.1),
        "MSH 2.2, ASCII": by_gmsh(".ascii22.msh", 2.2),
        "MFEM": store.keep(f"{source.stem}.mesh", convert),
        "VTK legacy, ASCII": by_vtk(".vtk", "ascii"),
        "VTU, ASCII": by_vtk(".vtu", "ascii"),
        "VTU, raw": by_vtk(".vtu", "raw"),
        "VTU, zlib": by_vtk(".vtu", "zlib"),
    }


def reading(bench: Bench) -> None:
    """The rate of reading each format."""

    def row(name: str, path: Path) -> list[str]:
        ours = bench.phases(path)["read"]
        alone = bench.phases(path, "--threads", 1)["read"]
        gmsh = ""
        if path.suffix == ".msh":
            theirs = peer(sys.executable, "gmsh_times", path)["read"]
            gmsh = f"{ms(theirs)} ({theirs / ours:.0f}×)"
        return [name, mb(path.stat().st_size), ms(ours), rate(path, ours), rate(path, alone), gmsh]

    print_table(
        f"Reading `{bench.store.scaled(TEXT_MESH)}`",
        ["Format", "File", "Read", "Rate", "On one thread", "Gmsh's read"],
        (row(*entry) for entry in encodings(bench).items()),
    )


def quality(bench: Bench) -> None:
    """--quality on one thread, beside Gmsh's plugin with all three measures."""
    store = bench.store
    recipes = [("quad", 2, 300), ("quad", 4, 200), ("hex", 1, 40), ("hex", 2, 24)]
    lattices = [Lattice(*recipe) for recipe in recipes] + [Lattice("hex", 2, 10, noise=0.15)]
    meshes = {f"`{recipe}`": store.lattice(recipe) for recipe in map(store.scaled, lattices)}
    meshes["order-2 tets"] = store.sphere(0.08, layers=0)

    def row(name: str, path: Path) -> list[str]:
        ours = bench.seconds(path, "--quality", "--threads", 1, "--elements-only")
        theirs = sum(peer(sys.executable, "gmsh_times", path, "check", "shapes").values())
        return [
            name,
            f"{bench.counts(path)[0]:,}",
            ms(theirs),
            f"{ms(ours)} ({theirs / ours:.0f}×)",
        ]

    print_table(
        "Shape measures",
        ["Mesh", "Elements", "Gmsh, read + check", "meshcheck"],
        (row(*entry) for entry in meshes.items()),
    )


def writing(bench: Bench) -> None:
    """The cost of --csv and --tagged, beside reading the like."""
    files = encodings(bench)
    text, binary = files["MSH 4.1, ASCII"], files["MSH 4.1, binary"]
    text_rate = text.stat().st_size / bench.phases(text)["read"]

    def row(name: str, source: Path, option: str, path: Path) -> list[str]:
        write = bench.phases(source, option, path)["write"]
        size = path.stat().st_size
        read = size / text_rate if option == "--csv" else bench.phases(path)["read"]
        return [name, mb(size), ms(write), rate(path, write), ms(read), f"{write / read:.1f}"]

    with tempfile.TemporaryDirectory(dir=bench.store.folder) as folder:
        outputs = [
            ("CSV (read: as much ASCII MSH)", binary, "--csv", Path(folder, "a.csv")),
            ("MSH, ASCII", text, "--tagged", Path(folder, "a.msh")),
            ("MSH, binary", binary, "--tagged", Path(folder, "b.msh")),
            ("MFEM", files["MFEM"], "--tagged", Path(folder, "a.mesh")),
            ("VTU, zlib", files["VTU, zlib"], "--tagged", Path(folder, "a.vtu")),
        ]
        header = ["Output", "File", "Write", "Rate", "Read", "Write / read"]
        print_table("Writing", header, (row(*output) for output in outputs))


def print_relative(bench: Bench, title: str, recipes: list[Lattice]) -> None:
    recipes = [bench.store.scaled(recipe) for recipe in recipes]
    times = [bench.seconds(bench.store.lattice(recipe)) for recipe in recipes]
    rows = [
        [f"`{r}`", f"{r.elements:,}", ms(t), f"{t / times[0]:.1f}"] for r, t in zip(recipes, times)
    ]
    print_table(title, ["Mesh", "Elements", "Whole run", "Relative"], rows)


def size(bench: Bench) -> None:
    """Ten times the elements."""
    print_relative(bench, "Size", [Lattice("hex", 2, 60), Lattice("hex", 2, 129)])


def threads(bench: Bench) -> None:
    """The checking phase on more threads."""
    cores = os.cpu_count() or 1
    counts = sorted({cores} | {2**k for k in range(cores.bit_length())})

    def row(recipe: Lattice) -> list[str]:
        path = bench.store.lattice(recipe)
        times = [bench.phases(path, "--elements-only", "--threads", n)["check"] for n in counts]
        return [f"`{recipe}`", *(f"{ms(time)} ({times[0] / time:.2f}×)" for time in times)]

    rows = (row(bench.store.scaled(recipe)) for recipe in THE_SIX)
    print_table("Checking, by number of threads", ["Mesh", *map(str, counts)], rows)


def memory(bench: Bench) -> None:
    """Peak memory beside the file's size."""

    def rows() -> Iterator[list[str]]:
        for recipe in map(bench.store.scaled, [*THE_SIX, Lattice("hex", 2, 129)]):
            path = bench.store.lattice(recipe)
            peaks = [bench.peak_bytes(path, *options) for options in ((), ("--csv", os.devnull))]
            yield [f"`{recipe}`", mb(path.stat().st_size), *map(mb, peaks)]

    print_table("Peak resident memory", ["Mesh", "File", "Default", "With `--csv`"], rows())


def startup(bench: Bench) -> None:
    """Small meshes, start-up included."""
    often = replace(bench, repeats=5 * bench.repeats)
    recipes = [Lattice("quad", 2, 10), Lattice("hex", 2, 6), Lattice("hex", 4, 4, noise=0.1)]
    rows = ([f"`{r}`", r.elements, ms(often.seconds(bench.store.lattice(r)))] for r in recipes)
    print_table("Small meshes", ["Mesh", "Elements", "Whole run"], rows)


def collapsed(bench: Bench) -> None:
    """Prisms stored as hexahedra, beside sound hexahedra."""
    sound = Lattice("hex", 1, 47)
    print_relative(bench, "Collapsed hexahedra", [sound, replace(sound, variant="collapsed")])


def plot(bench: Bench) -> None:
    """A plot of time against element count and order."""
    from matplotlib.figure import Figure

    most_nodes = 5e6 * bench.store.scale
    figure = Figure(figsize=(9, 3.6), layout="constrained")
    panels = figure.subplots(1, 2, sharey=True)
    families = [("quad", "Quadrilaterals", (1, 2, 4, 8)), ("hex", "Hexahedra", (1, 2, 3, 4, 6))]
    for axes, (shape, title, orders) in zip(panels, families):
        for order in orders:
            recipes = [Lattice(shape, order, 1).resized(10 ** (k / 2)) for k in range(4, 13)]
            recipes = [r for r in recipes if r.elements * order**r.dim <= most_nodes]
            times = [
                1e3 * bench.seconds(bench.store.lattice(r), "--elements-only") for r in recipes
            ]
            axes.loglog([r.elements for r in recipes], times, "o-", ms=3, label=f"order {order}")
        axes.set(title=title, xlabel="elements")
        axes.grid(which="both", alpha=0.2)
        axes.legend(frameon=False)
    panels[0].set_ylabel("whole run (ms)")
    low, high = panels[0].get_ylim()
    ticks = [tick for k in range(4) for step in (1, 2, 5) if low <= (tick := step * 10**k) <= high]
    panels[0].set_yticks(ticks, [str(tick) for tick in ticks])
    figure.savefig(bench.plot, dpi=110)
    print(f"\nThe plot is in {bench.plot}.")
