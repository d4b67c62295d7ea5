"""Proves whether a curved finite element mesh is valid, or shows where it is not.

>>> report = meshcheck.check("wing.msh", min_ratio=0.1)
>>> report.passed, report.ids[report.failed]

Keywords are the options of the command `meshcheck`, with `_` for `-`.
"""

from ._commands import check, check_arrays, repair
from ._core import MeshError
from ._core import version as __version__
from ._results import Finding, Repair, Report, Verdict

__all__ = [
    "Finding",
    "MeshError",
    "Repair",
    "Report",
    "Verdict",
    "__version__",
    "check",
    "check_arrays",
    "repair",
]
