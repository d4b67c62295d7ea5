"""Solid-body rotation, by the example program."""

from pathlib import Path

import numpy as np
from numpy.polynomial import legendre
from numpy.typing import NDArray
from page import Bench, markdown, panels

PUBLISHED_MAXIMA = {16: 0.97632323, 32: 0.98881219, 64: 0.99984185, 128: 0.99999856}


def sampled(values: Path, size: int, at: NDArray[np.float64]) -> NDArray[np.float64]:
    """[y][x]: the solution that the program wrote, at these points of [-1,1] in each element."""
    nodes = legendre.leggauss(4)[0]
    basis = legendre.legvander(at, 3) @ np.linalg.inv(legendre.legvander(nodes, 3))
    elements = basis @ np.loadtxt(values).reshape(size, size, 4, 4) @ basis.T
    return elements.transpose(0, 2, 1, 3).reshape(size * len(at), -1)


def rotation(bench: Bench) -> str:
    figure, axes = panels(len(PUBLISHED_MAXIMA), 10, 2.6)
    values = bench.scratch / "rotation.txt"
    rows = []
    for (size, published), plot in zip(PUBLISHED_MAXIMA.items(), axes, strict=True):
        run = bench.run("rotation", size, "--values", values)
        limited, unlimited = run["limited"], run["unlimited"]
        rows.append(
            [
                f"{size}²",
                f"{limited['max']:.7f} ({published:.7f})",
                f"{limited['min']:.1e}",
                f"{limited['mass_drift']:.0e}",
                f"{unlimited['min']:.3f} to {unlimited['max']:.3f}",
                f"{limited['seconds']:.1f} s",
                f"{run['limiter_share']:.0%}",
            ]
        )
        pixels = 256 // size
        image = sampled(values, size, (2 * np.arange(pixels) + 1) / pixels - 1)
        shown = plot.imshow(image, origin="lower", vmin=0, vmax=1, cmap="Blues")
        plot.set(title=f"{size}² elements", xticks=[], yticks=[])
    figure.colorbar(shown, ax=axes)
    bench.save(figure, "rotation.png")
    header = ["Elements", "Maximum (paper)", "Minimum", "Mass drift", "Without the limiter"]
    return markdown([*header, "CPU time", "Limiter's share"], rows)
