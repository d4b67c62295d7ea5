"""Recomputes the figures of docs/paper.md, as Markdown tables and pictures."""

import argparse
import tempfile
from pathlib import Path

import bounds
import box_errors
import rotation
from page import Bench

ROOT = Path(__file__).resolve().parents[2]

EXPERIMENTS = {
    "tables": box_errors.published_tables,
    "convergence": box_errors.convergence,
    "step": bounds.step_function,
    "levels": bounds.levels,
    "tightness": bounds.tightness,
    "triangles": bounds.triangles,
    "rotation": rotation.rotation,
}


def main() -> None:
    parser = argparse.ArgumentParser(prog="./dev paper", description=__doc__)
    parser.add_argument("names", nargs="*", help=f"any of {', '.join(EXPERIMENTS)} (default: all)")
    parser.add_argument("--mesh", type=Path, help="only measure the tightness on this mesh")
    parser.add_argument("--build", type=Path, default=ROOT / "build", help="the build folder")
    parser.add_argument("--pictures", type=Path, help="where they go (default: BUILD/paper)")
    args = parser.parse_args()
    if unknown := set(args.names) - set(EXPERIMENTS):
        parser.error(f"no experiment is called {min(unknown)}; there are {', '.join(EXPERIMENTS)}")

    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(args.build.resolve(), args.pictures or args.build / "paper", Path(scratch))
        if args.mesh:
            print(bounds.tightness_of(bench, args.mesh))
            return
        bench.pictures.mkdir(parents=True, exist_ok=True)
        for name in args.names or EXPERIMENTS:
            print(f"## {name}\n\n{EXPERIMENTS[name](bench)}", flush=True)
        print(f"Pictures are in {bench.pictures}")


if __name__ == "__main__":
    main()
