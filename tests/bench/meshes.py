"""The benchmark's meshes, made on first use and kept."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import gmsh_meshes
import make_mesh


@dataclass(frozen=True)
class Lattice:
    """A recipe for make_mesh.py."""

    shape: str
    order: int
    cells: int
    noise: float = 0
    variant: str = ""  # or "shuffled" or "collapsed"

    @property
    def dim(self) -> int:
        return 3 if self.shape == "hex" else 2

    @property
    def elements(self) -> int:
        return self.cells**self.dim

    def resized(self, elements: float) -> "Lattice":
        cells = max(2, round(elements ** (1 / self.dim)))
        return Lattice(self.shape, self.order, cells, self.noise, self.variant)

    def __str__(self) -> str:
        noise = f" --noise {self.noise}" if self.noise else ""
        variant = f", {self.variant}" if self.variant else ""
        return f"{self.shape} {self.order} {self.cells}{noise}{variant}"

    def write(self, path: Path, seed: int) -> None:
        grid = make_mesh.pipe_bend(self.dim, self.order, self.cells, self.noise, seed)
        if self.variant == "shuffled":
            grid = make_mesh.shuffled(grid, seed)
        elif self.variant == "collapsed":
            grid = make_mesh.collapsed(grid)
        make_mesh.write(path, grid)


THE_SIX = [
    Lattice("hex", 1, 100),
    Lattice("hex", 2, 60),
    Lattice("hex", 4, 24),
    Lattice("quad", 4, 500),
    Lattice("hex", 2, 40, noise=0.2),
    Lattice("hex", 4, 16, noise=0.035),
]


@dataclass(frozen=True)
class Store:
    folder: Path
    seed: int
    scale: float  # the share of each mesh's elements to make

    def scaled(self, recipe: Lattice) -> Lattice:
        return recipe.resized(recipe.elements * self.scale)

    def keep(self, name: str, write: Callable[[Path], object]) -> Path:
        path = self.folder / name
        if not path.exists():
            self.folder.mkdir(parents=True, exist_ok=True)
            partial = self.folder / f"partial-{name}"
            write(partial)
            partial.rename(path)
        return path

    def lattice(self, recipe: Lattice) -> Path:
        name = "-".join(word.strip("-,") for word in str(recipe).split())
        if recipe.noise or recipe.variant == "shuffled":
            name += f"-seed{self.seed}"
        return self.keep(f"{name}.msh", lambda path: recipe.write(path, self.seed))

    def sphere(self, size: float, layers: int) -> Path:
        size = min(0.4, size / self.scale ** (1 / 3))
        return self.keep(
            f"sphere-{size:.4f}-{layers}-layers.msh",
            lambda path: gmsh_meshes.sphere_in_flow(path, size, layers),
        )

    def boundary_layer(self) -> Path:
        return self.sphere(0.08, layers=8)

    def void(self) -> Path:
        size = min(0.2, 0.021 / self.scale ** (1 / 3))
        return self.keep(f"void-{size:.4f}.msh", lambda path: gmsh_meshes.box_with_void(path, size))

    def void_as_text(self, linear: bool = False) -> Path:
        source = self.void()
        return self.keep(
            f"{source.stem}-{'linear-' if linear else ''}text.msh",
            lambda path: gmsh_meshes.save_as_text(source, path, 4.1, linear),
        )
