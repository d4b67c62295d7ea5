"""meshcheck repair beside the Gmsh SDK's two high-order optimisers."""

import csv
import io
import json
import math
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import gmsh
import numpy as np
from folded_meshes import RECIPES
from gmsh_meshes import session
from measure import Bench, ms, print_table, run

OPTIMISERS = ("HighOrder", "HighOrderElastic")


def run_gmsh(recipe: str, optimiser: str | None, path: Path) -> float:
    """Gmsh's optimisers need the geometry, so each run makes the mesh again."""
    with session():
        gmsh.option.setNumber("General.AbortOnError", 0)
        RECIPES[recipe]()
        start = time.perf_counter()
        if optimiser:
            gmsh.model.mesh.optimize(optimiser)
        seconds = time.perf_counter() - start
        gmsh.option.setNumber("Mesh.Binary", 1)
        gmsh.write(str(path))
    return seconds


def nodes_of(path: Path) -> np.ndarray:
    with session():
        gmsh.open(str(path))
        tags, coordinates, _ = gmsh.model.mesh.getNodes()
    return np.asarray(coordinates).reshape(-1, 3)[np.argsort(tags)]


def worst_ratio(bench: Bench, path: Path) -> float:
    rows = csv.DictReader(io.StringIO(run([bench.meshcheck, path, "--csv", "-"]).stdout))
    ranges = [(float(row["min_lower"]), float(row["max_upper"])) for row in rows]
    return min(least / max(most, -least) for least, most in ranges)


def compare(bench: Bench, recipe: str, folder: Path) -> Iterator[list[str]]:
    source, result = folder / "folded.msh", folder / "result.msh"
    run_gmsh(recipe, None, source)
    before = nodes_of(source)

    def row(tool: str, seconds: float) -> list[str]:
        moves = np.linalg.norm(nodes_of(result) - before, axis=1)
        figures = [f"{worst_ratio(bench, result):.3f}", ms(seconds), str(np.sum(moves > 1e-12))]
        return [recipe, tool, *figures, f"{moves.max():.3f}", f"{moves.sum():.2f}"]

    best = 0.0
    for optimiser in OPTIMISERS:
        yield row(f"Gmsh {optimiser}", run_gmsh(recipe, optimiser, result))
        best = max(best, worst_ratio(bench, result))
    for options in ([], ["--min-ratio", f"{math.ceil(100 * best) / 100:.2f}"]):
        command = ["repair", source, "-o", result, *options]
        seconds = bench.seconds(*command)
        report = json.loads(run([bench.meshcheck, *command, "--json", "-"]).stdout)
        missed = [] if report["passed"] else ["(missed)"]
        yield row(" ".join(["repair", *options, *missed]), seconds)


def repair(bench: Bench) -> None:
    """Untangling, beside Gmsh's optimisers."""
    with tempfile.TemporaryDirectory() as folder:
        print_table(
            "Repair (meshcheck's whole process; Gmsh's optimiser alone)",
            ["Mesh", "Tool", "Worst ratio", "Time", "Nodes moved", "Largest move", "Sum of moves"],
            (row for recipe in RECIPES for row in compare(bench, recipe, Path(folder))),
        )
