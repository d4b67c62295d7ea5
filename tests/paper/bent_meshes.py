"""The experiments' meshes. An element is an array [node][x, y] of equispaced nodes, u fastest."""

from pathlib import Path
from typing import Any

import numpy as np
from numpy.polynomial import polynomial
from scipy import optimize

Array = Any


def reference_nodes(order: int, triangle: bool = False) -> Array:
    steps = range(order + 1)
    return (
        np.array([(i, j) for j in steps for i in steps if not triangle or i + j <= order]) / order
    )


def write_mfem(path: Path, elements: Array, order: int) -> Path:
    """Writes elements that share no nodes."""
    corners, geometry = (4, 3) if len(elements[0]) == (order + 1) ** 2 else (3, 2)
    vertices = np.arange(len(elements) * corners).reshape(-1, corners)
    with path.open("w") as out:
        out.write(f"MFEM mesh v1.0\ndimension\n2\nelements\n{len(elements)}\n")
        np.savetxt(out, vertices, fmt=f"1 {geometry}" + " %d" * corners)
        out.write(f"boundary\n0\nvertices\n{vertices.size}\nnodes\nFiniteElementSpace\n")
        out.write(f"FiniteElementCollection: L2_T4_2D_P{order}\nVDim: 2\nOrdering: 1\n")
        np.savetxt(out, np.reshape(elements, (-1, 2)))
    return path


def vortex(cells: int, order: int, triangles: bool = False) -> Array:
    """The unit square, wound up around its middle as a Lagrangian flow would leave it."""
    local = reference_nodes(order, triangles)
    shapes = (local, 1 - local) if triangles else (local,)
    flat = np.array(
        [(s + (i, j)) / cells for j in range(cells) for i in range(cells) for s in shapes]
    )
    z = flat[..., 0] + 1j * flat[..., 1] - (0.53 + 0.48j)
    core = np.exp(-(np.abs(z) ** 2) / 0.2**2)
    wound = z * (1 - 0.5 * core) * np.exp(4j * core)
    return np.stack([wound.real, wound.imag], axis=-1)


def least_det(quad: Array) -> tuple[float, Array]:
    """min det J of an order-2 quadrilateral, and where it lies."""
    to_powers = np.linalg.inv(polynomial.polyvander([0, 0.5, 1], 2))
    x, y = (to_powers @ quad[:, c].reshape(3, 3).T @ to_powers.T for c in (0, 1))
    slopes = [polynomial.polyder(c, axis=axis) for c in (x, y) for axis in (0, 1)]

    def det(at: Array) -> Array:
        x_u, x_v, y_u, y_v = (polynomial.polyval2d(at[0], at[1], slope) for slope in slopes)
        return x_u * y_v - x_v * y_u

    grid = reference_nodes(40).T
    found = optimize.minimize(det, grid[:, det(grid).argmin()], bounds=[(0, 1)] * 2, tol=1e-13)
    return found.fun, found.x


def barely_inverted(count: int, minimum: float) -> Array:
    """Unit squares of order 2, bent in random ways until min det J is this, away from a corner."""
    random = np.random.default_rng(1)
    square = reference_nodes(2)
    quads: list[Array] = []
    while len(quads) < count:
        bend = random.normal(size=square.shape)
        if least_det(square + bend)[0] > minimum:
            continue
        size = optimize.brentq(
            lambda s, bend: least_det(square + s * bend)[0] - minimum, 0, 1, (bend,), xtol=1e-10
        )
        if not np.isin(least_det(square + size * bend)[1], (0, 1)).all():
            quads.append(square + size * bend)
    return np.array(quads)
