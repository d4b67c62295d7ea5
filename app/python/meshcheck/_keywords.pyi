"""The commands' options as keywords, for type checkers and editors. None is the default."""

from collections.abc import Iterable
from os import PathLike
from typing import Literal, TypedDict

File = str | bytes | PathLike[str] | PathLike[bytes]
Words = str | Iterable[str]

class _Shared(TypedDict, total=False):
    min_ratio: float | None
    min_scaled_jacobian: float | None
    min_isotropy: float | None
    json: File | None
    html: File | None
    vtu: File | None
    reader: Literal["native", "gmsh"] | None
    wedge_order: Literal["majority", "parametric", "mirrored"] | None
    nek_order: int | None
    plane: Literal["xy", "xz", "yz"] | None
    threads: int | None
    timings: bool | None
    quiet: bool | None
    config: File | None

class CheckOptions(_Shared, total=False):
    allow: Words | None
    strict: bool | None
    deny: Words | None
    elements_only: bool | None
    axisymmetric: Literal["x", "y"] | None
    contact_tolerance: float | None
    quality: bool | None
    csv: File | None
    junit: File | None
    witnesses: File | None
    findings: File | None
    tagged: File | None
    github: bool | None
    tol: float | None
    method: Literal["auto", "boxes", "bernstein", "exact"] | None
    refine: Literal["adaptive", "subdivide", "control-nodes"] | None
    control_nodes: int | None
    exclude: Words | None

class RepairOptions(_Shared, total=False):
    no_slide: bool | None
    thorough: bool | None
    straighten: bool | None
