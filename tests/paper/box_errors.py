"""The error of the boxes themselves: beside the paper's tables, and against M."""

import math

from page import Bench, markdown, panels

# The errors of the boxes in the paper's appendix, by M - N, for N = 3 to 7.
PUBLISHED = {
    0: (0.42896, 0.59347, 0.79049, 0.97470, 1.15722),
    1: (0.19066, 0.37143, 0.51322, 0.66246, 0.81777),
    2: (0.10724, 0.22534, 0.37048, 0.48336, 0.61356),
}
BASES = ("lobatto", "legendre", "equispaced", "bernstein")
NODE_KINDS = ("optimal", "lobatto", "legendre", "chebyshev", "equispaced")
FUNCTIONS = 6
CONTROL_NODES = (3, 4, 5, 6, 8, 11, 15, 21, 41)


def error(bench: Bench, basis: str, n: int, m: int, nodes: str) -> float:
    options = ("--basis", basis, "-N", n, "-M", m, "--nodes", nodes, "--json", "-")
    return float(bench.run("meshcheck", "table", *options)["error"])


def published_tables(bench: Bench) -> str:
    rows = [
        [f"M = N + {extra}" if extra else "M = N"]
        + [
            f"{error(bench, 'lobatto', n, n + extra, 'optimal'):.5f} ({theirs:.5f})"
            for n, theirs in enumerate(published, start=3)
        ]
        for extra, published in PUBLISHED.items()
    ]
    return markdown(["Ours (paper)", *(f"N = {n}" for n in range(3, 8))], rows)


def convergence(bench: Bench) -> str:
    figure, axes = panels(len(BASES), 11, 3.2, sharey=True)
    rows = []
    for basis, plot in zip(BASES, axes, strict=True):
        row = [basis]
        for nodes in NODE_KINDS:
            errors = [error(bench, basis, FUNCTIONS, m, nodes) for m in CONTROL_NODES]
            plot.loglog(CONTROL_NODES, errors, ".-", label=f"{nodes} nodes")
            row.append(f"{errors[-2]:.4f}, {math.log2(errors[-2] / errors[-1]):.2f}")
        plot.loglog((10, 41), (3, 3 * (10 / 41) ** 2), "k:", label="second order")
        plot.set(title=f"{basis} basis", xlabel="M")
        plot.set_xticks((3, 5, 10, 20, 40), ("3", "5", "10", "20", "40"))
        plot.minorticks_off()
        rows.append(row)
    axes[0].set_ylabel(f"box error, N = {FUNCTIONS}")
    axes[-1].legend(fontsize="small")
    bench.save(figure, "box-errors.svg")
    return markdown(["Basis", *(f"{nodes} nodes" for nodes in NODE_KINDS)], rows)
