"""What the commands give back. Names and meanings are those of their JSON reports."""

import dataclasses
import enum
import html
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._core import MeshError

_FRAME = '<iframe sandbox="allow-scripts" style="width:100%;height:780px;border:0" srcdoc="{}">'


class Verdict(enum.IntEnum):
    """What is proved of det J on an element. These are the values of Report.verdicts."""

    VALID = 0
    DEGENERATE = 1
    REVERSED = 2
    INVALID = 3


@dataclasses.dataclass(frozen=True)
class Finding:
    """One way in which the elements do not fit together."""

    kind: str  #: like "overlap"
    message: str
    flaw: bool  #: else it is a note, which a proved mesh may have
    failed: bool  #: whether it fails the mesh, under the options that were given
    count: int
    point: list[float]  #: a place to look at
    groups: list[str]
    involved: int  #: the number of elements, of which `elements` has the first 1000
    elements: list[int]
    boundary: list[int]

    def __str__(self) -> str:
        return f"{self.kind}: {self.message}"


@dataclasses.dataclass(repr=False, eq=False)
class _Result:
    passed: bool
    text: str  #: what the command prints
    json: dict[str, Any]  #: the JSON report

    @property
    def fit(self) -> str:
        """One of "proved", "flawed", "undecided" and "unchecked"."""
        return str(self.json["fit"])

    @property
    def findings(self) -> list[Finding]:
        names = [field.name for field in dataclasses.fields(Finding)]
        return [Finding(*(own[name] for name in names)) for own in self.json["findings"]]

    def __bool__(self) -> bool:
        return self.passed

    def __repr__(self) -> str:
        return self.text.rstrip("\n")


@dataclasses.dataclass(repr=False, eq=False)
class Report(_Result):
    """The result of a check. It is true if the mesh passed.

    The arrays have an entry for each element, by ascending id. Of a file with time steps, this is
    the first step that fails, or else the first, and `steps` has them all.
    """

    ids: NDArray[np.int64]  #: as the mesh's own tools show them; of arrays, the row
    verdicts: NDArray[np.uint8]  #: see Verdict
    failed: NDArray[np.bool_]  #: under the options that were given
    ratios: NDArray[np.float64]  #: min det J / max |det J|, within twice the tolerance
    #: Proved [lower, upper] brackets, with `quality` or a gate on the shape; else None.
    scaled_jacobians: NDArray[np.float64] | None
    isotropies: NDArray[np.float64] | None
    labels: list[str] | None  #: like "Part-1.7", where a file numbers its parts afresh; else None
    steps: list["Report"] = dataclasses.field(default_factory=list)
    _draw: Callable[[], str] | None = None

    @property
    def counts(self) -> dict[str, int]:
        """The number of elements with each verdict, by its name, like "invalid"."""
        return dict(self.json["counts"])

    def html(self) -> str:
        """The HTML page. It is drawn on demand, from a mesh that must not have changed."""
        if self._draw is None:
            raise MeshError("this report no longer has its mesh; check that again")
        return self._draw()

    def _repr_html_(self) -> str:
        summary = f"<pre>{html.escape(repr(self))}</pre>"
        try:
            return _FRAME.format(html.escape(self.html())) + "</iframe>" + summary
        except (MeshError, OSError):
            return summary

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "_draw": None}


@dataclasses.dataclass(repr=False, eq=False)
class Repair(_Result):
    """The result of a repair. It is true if the mended mesh passed."""

    @property
    def before(self) -> dict[str, int]:
        """The number of elements with each verdict in the input."""
        return dict(self.json["before"]["counts"])

    @property
    def counts(self) -> dict[str, int]:
        """The same in the mended mesh."""
        return dict(self.json["after"]["counts"])

    @property
    def remaining(self) -> list[dict[str, Any]]:
        """The elements that were not mended, each with the reason."""
        return list(self.json["remaining"])
