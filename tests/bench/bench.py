"""Times meshcheck and prints Markdown tables. Run it on an idle machine."""

import argparse
import os
import platform
from pathlib import Path

import sections
from comparison import comparison, mfem
from measure import Bench, run
from meshes import Store
from ranks import ranks
from repair import repair
from solver_formats import solvers

ROOT = Path(__file__).resolve().parents[2]
SECTIONS = {
    section.__name__: section
    for section in (
        comparison,
        mfem,
        solvers,
        sections.reading,
        sections.writing,
        sections.size,
        sections.threads,
        sections.memory,
        ranks,
        sections.startup,
        sections.collapsed,
        sections.quality,
        repair,
        sections.plot,
    )
}


def parse_arguments() -> argparse.Namespace:
    listing = "".join(f"  {name:12}{section.__doc__}\n" for name, section in SECTIONS.items())
    parser = argparse.ArgumentParser(
        prog="./dev bench",
        description=__doc__,
        epilog=f"sections:\n{listing}  {'all':12}Every one of these.",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    add = parser.add_argument
    add("sections", nargs="*", metavar="SECTION", help="default: comparison")
    add("--meshes", type=Path, default=ROOT / "build/bench-meshes", help="where meshes are kept")
    add("--scale", type=float, default=1, help="the share of each mesh's elements to make")
    add("--seed", type=int, default=1, help="for the rough and the shuffled meshes")
    add("--repeats", type=int, default=7, help="runs of meshcheck, of which the median counts")
    add("--plot", type=Path, default=ROOT / "build/scaling.png", help="where the plot goes")
    add(
        "--meshcheck",
        type=Path,
        default=ROOT / "build/meshcheck",
        help="with bench-floor beside it",
    )
    add(
        "--current-python",
        type=Path,
        default=ROOT / ".venv/current/bin/python",
        help="has current Gmsh and PyMFEM; without it their columns are left out",
    )
    args = parser.parse_args()
    if unknown := set(args.sections) - {*SECTIONS, "all"}:
        parser.error(f"no section is called {', '.join(sorted(unknown))}")
    if args.scale <= 0 or args.repeats < 1:
        parser.error("--scale and --repeats must be positive")
    return args


def processor() -> str:
    info = Path("/proc/cpuinfo")
    lines = info.read_text().splitlines() if info.exists() else []
    names = [line.split(":")[1].strip() for line in lines if line.startswith("model name")]
    return names[0] if names else platform.machine()


def main() -> None:
    args = parse_arguments()
    bench = Bench(
        args.meshcheck.resolve(),
        args.current_python if args.current_python.exists() else None,
        Store(args.meshes, args.seed, args.scale),
        args.repeats,
        args.plot,
    )
    version = " ".join(run([bench.meshcheck, "--version"]).stdout.split())
    print(f"{version}; {processor()}, {os.cpu_count()} cores; median of {args.repeats} runs.")
    for name in SECTIONS if "all" in args.sections else args.sections or ["comparison"]:
        SECTIONS[name](bench)


if __name__ == "__main__":
    main()
