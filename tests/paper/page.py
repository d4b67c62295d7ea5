"""What every experiment shares: the built programs, and Markdown tables and pictures."""

import json
import subprocess
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from matplotlib import rc_context
from matplotlib.figure import Figure


@dataclass(frozen=True)
class Bench:
    """Where the programs are, and where pictures and temporary files go."""

    build: Path
    pictures: Path
    scratch: Path

    def run(self, program: str, *args: object) -> Any:
        """The JSON that a built program prints."""
        command = [str(self.build / program), *map(str, args)]
        done = subprocess.run(command, stdout=subprocess.PIPE, text=True)
        if done.returncode != 0:
            raise SystemExit(f"{program} failed with exit code {done.returncode}")
        return json.loads(done.stdout)

    def save(self, figure: Figure, name: str) -> None:
        # Text stays text, and the same figure gives the same bytes.
        with rc_context({"svg.fonttype": "none", "svg.hashsalt": name}):
            metadata = {"Date": None, "Creator": None} if name.endswith(".svg") else {}
            figure.savefig(self.pictures / name, dpi=90, metadata=metadata)


def panels(count: int, width: float, height: float, **shared: Any) -> tuple[Figure, Any]:
    figure = Figure(figsize=(width, height), layout="constrained")
    return figure, figure.subplots(1, count, squeeze=False, **shared)[0]


def markdown(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "".join("| " + " | ".join(map(str, line)) + " |\n" for line in lines)
