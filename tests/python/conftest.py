"""The module under test is the one built beside $MESHCHECK, or else the installed one."""

import os
import sys
from pathlib import Path

program = Path(os.environ.get("MESHCHECK", Path(__file__).parents[2] / "build/meshcheck"))
if (program.parent / "python/meshcheck").is_dir():
    sys.path.insert(0, str(program.resolve().parent / "python"))
