"""Boxes against Bernstein coefficients, as the bounding engine computes both."""

from pathlib import Path

import numpy as np
from bent_meshes import Array, barely_inverted, vortex, write_mfem
from matplotlib.collections import PolyCollection
from matplotlib.colors import LogNorm
from page import Bench, markdown, panels

METHODS = ("Bernstein", "M = N", "M = N + 1", "M = N + 2")

PUBLISHED_STEP = {
    "Exact": (0.6286, 0.5342, 0.6368, 0.5340, 0.6389),
    "Bernstein": (1.1967, 0.7116, 3.0758, 1.1040, 8.8450),
    "M = N": (0.6530, 0.5867, 0.6780, 0.6236, 0.7080),
}
PUBLISHED_MINIMUM = -0.0002156
# Less the bound on min det J at each level, as plotted in the paper. Its Bernstein curve has one
# more point than it needs.
PUBLISHED_LEVELS = {
    "Bernstein": (0.41912, 0.10871, 9.1725e-3, 4.2475e-3, 1.7850e-3, 5.5382e-4, 2.3632e-4),
    "M = N": (0.199, 0.0210, 1.46e-3, 4.65e-4, 2.82e-4),
    "M = N + 1": (0.0973, 8.83e-3, 7.89e-4, 2.58e-4),
    "M = N + 2": (0.0310, 3.87e-3, 3.22e-4),
}


def step_function(bench: Bench) -> str:
    ours = bench.run("paper-measure", "steps")
    rows = [
        [name, *(f"{a:.4f} ({b:.4f})" for a, b in zip(ours[name], theirs, strict=True))]
        for name, theirs in PUBLISHED_STEP.items()
    ]
    rows.append(["M = N + 2", *(f"{bound:.4f}" for bound in ours["M = N + 2"])])
    return markdown(["Ours (paper)", *(f"Order {p}" for p in range(3, 8))], rows)


def levels(bench: Bench) -> str:
    mesh = write_mfem(bench.scratch / "quads.mesh", barely_inverted(50, PUBLISHED_MINIMUM), 2)
    ours = bench.run("paper-measure", "levels", mesh)
    np.testing.assert_allclose(ours["min"], PUBLISHED_MINIMUM, atol=5e-8)

    figure, axes = panels(2, 8, 3.2, sharex=True, sharey=True)
    rows = []
    for name in METHODS:
        axes[0].semilogy(np.negative(ours[f"{name} bounds"]), ".-", label=name)
        axes[1].semilogy(PUBLISHED_LEVELS[name], ".-")
        needed = np.array(ours[f"{name} levels"], dtype=int)
        spread = f"{np.median(needed):g} ({needed.min()} to {needed.max()})"
        cells = f"{np.median(ours[f'{name} cells']):g}"
        rows.append([name, len(PUBLISHED_LEVELS[name]) - 1, needed[0], spread, cells])
    for plot, title in zip(axes, ("our first element", "the paper's element"), strict=True):
        plot.axhline(-PUBLISHED_MINIMUM, color="black", linestyle=":")
        plot.set(title=title, xlabel="level")
    axes[0].set_ylabel("-(lower bound on det J)")
    axes[0].legend(fontsize="small")
    bench.save(figure, "levels.svg")
    return markdown(
        ["", "Paper", "Our first", "Median of 50 (range)", "Cells bounded, median"], rows
    )


def gap(measured: dict[str, Array], name: str) -> Array:
    """How far below each element's minimum a bound is, as a share of max |det J|."""
    least, greatest = np.array(measured["min"]), np.array(measured["max"])
    gaps = (least - measured[name]) / np.maximum(-least, greatest)
    assert gaps.min() > -1e-8, f"{name} is no lower bound"
    return gaps.clip(min=0).round(9)


def gap_table(measured: dict[str, Array]) -> str:
    gaps = [gap(measured, name) for name in METHODS]
    valid = np.array(measured["min"]) > 0
    rows: list[list[object]] = [
        ["Worst element", *(f"{g.max():.2g}" for g in gaps)],
        ["Median element", *(f"{np.median(g):.2g}" for g in gaps)],
        ["Tighter than Bernstein on", "", *(f"{np.mean(g < gaps[0]):.0%}" for g in gaps[1:])],
        [
            f"Not yet proved, of {valid.sum()} valid",
            *(np.sum(valid & (np.array(measured[name]) <= 0)) for name in METHODS),
        ],
    ]
    return markdown(["", *METHODS], rows)


def tightness_of(bench: Bench, mesh: Path) -> str:
    return gap_table(bench.run("paper-measure", "gaps", mesh))


def tightness(bench: Bench) -> str:
    elements = vortex(8, 3)
    mesh = write_mfem(bench.scratch / "vortex.mesh", elements, 3)
    measured = bench.run("paper-measure", "gaps", mesh)

    sides = elements[:, [[0, 1, 2, 3], [3, 7, 11, 15], [15, 14, 13, 12], [12, 8, 4, 0]]]
    along = np.vander(np.linspace(0, 1, 12), 4) @ np.linalg.inv(np.vander(np.linspace(0, 1, 4)))
    outlines = (along @ sides).reshape(len(elements), -1, 2)
    figure, axes = panels(3, 10, 3.3)
    for plot, name in zip(axes, ("Bernstein", "M = N", "M = N + 2"), strict=True):
        cells = PolyCollection(outlines, edgecolors="black", linewidths=0.3, cmap="YlOrRd")
        cells.set(array=gap(measured, name).clip(min=1e-4), norm=LogNorm(1e-4, 1))
        plot.add_collection(cells)
        plot.set(title=name, aspect="equal")
        plot.autoscale()
        plot.axis("off")
    figure.colorbar(cells, ax=axes, label="gap / max det J")
    bench.save(figure, "tightness.png")
    return gap_table(measured)


def triangles(bench: Bench) -> str:
    rows: list[list[object]] = []
    for order in (2, 3, 4, 5):
        mesh = write_mfem(bench.scratch / "vortex.mesh", vortex(48 // order, order, True), order)
        measured = bench.run("paper-measure", "triangles", mesh)
        for name in ("Collapsed", "Triangle, same M", "Triangle, as many nodes"):
            gaps, (time,) = gap(measured, name), measured[f"{name} time"]
            rows.append([order, name, f"{gaps.max():.2g}", f"{np.median(gaps):.2g}", f"{time:.0f}"])
    return markdown(["Order", "Boxes", "Worst gap", "Median gap", "Nanoseconds"], rows)
