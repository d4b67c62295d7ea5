"""Running programs and timing them."""

import json
import os
import statistics
import subprocess
import sys
import time
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from meshes import Store


def run(command: Sequence[object], **environment: str) -> subprocess.CompletedProcess[str]:
    """Runs to the end. Exit code 1 is a verdict; any other failure stops the benchmark."""
    words = [str(word) for word in command]
    done = subprocess.run(words, capture_output=True, text=True, env=os.environ | environment)
    if done.returncode not in (0, 1):
        sys.exit(f"{' '.join(words)} exited with {done.returncode}:\n{done.stderr}")
    return done


def timed(command: Sequence[object], **environment: str) -> float:
    """The seconds of the whole process."""
    start = time.perf_counter()
    run(command, **environment)
    return time.perf_counter() - start


def peer(python: Path | str, job: str, *arguments: object) -> Any:
    """The result of a job in peers.py."""
    done = run([python, Path(__file__).with_name("peers.py"), job, *arguments])
    if done.returncode != 0:
        sys.exit(f"{job} failed:\n{done.stderr}")
    return json.loads(done.stdout.splitlines()[-1])


@dataclass(frozen=True)
class Bench:
    meshcheck: Path
    current_python: Path | None  # has current Gmsh and PyMFEM
    store: Store
    repeats: int
    plot: Path

    def median_seconds(self, command: Sequence[object]) -> float:
        """After one run that brings the file into the page cache."""
        run(command)
        return statistics.median(timed(command) for _ in range(self.repeats))

    def seconds(self, *arguments: object) -> float:
        return self.median_seconds([self.meshcheck, *arguments])

    def once(self, *arguments: object, kernel: str = "") -> float:
        chosen = {"MESHCHECK_KERNEL": kernel} if kernel else {}
        return timed([self.meshcheck, *arguments], **chosen)

    def floor(self, path: Path) -> float:
        return self.median_seconds([self.meshcheck.with_name("bench-floor"), path])

    def phases(self, *arguments: object) -> dict[str, float]:
        """The median seconds of each phase that --timings names."""
        samples: dict[str, list[float]] = {}
        for _ in range(1 + self.repeats):
            for line in run([self.meshcheck, *arguments, "--timings"]).stderr.splitlines():
                match line.split():
                    case [name, value, "s"]:
                        samples.setdefault(name, []).append(float(value))
        return {name: max(1e-4, statistics.median(times[1:])) for name, times in samples.items()}

    def peak_bytes(self, *arguments: object) -> int:
        """Resident memory, mapped input included. A child of Python would inherit Python's peak."""
        done = run(["/usr/bin/time", "-f", "%M", self.meshcheck, *arguments])
        return 1024 * int(done.stderr.split()[-1])

    def counts(self, path: Path) -> tuple[int, int]:
        """The number of elements, and of those that are not valid."""
        mesh = json.loads(run([self.meshcheck, path, "--json", "-"]).stdout)["meshes"][0]
        return mesh["elements"], mesh["elements"] - mesh["counts"]["valid"]


def print_table(title: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Prints Markdown, each row as soon as it is known."""
    print(f"\n### {title}\n\n| {' | '.join(header)} |\n|---|{'--:|' * (len(header) - 1)}")
    for row in rows:
        print(f"| {' | '.join(map(str, row))} |", flush=True)


def ms(seconds: float) -> str:
    return f"{1e3 * seconds:.1f} ms" if seconds < 0.1 else f"{1e3 * seconds:.0f} ms"


def mb(size: float) -> str:
    return f"{size / 1e6:.0f} MB"
