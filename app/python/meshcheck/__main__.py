"""`python -m meshcheck` is the command."""

import os
import sys

if __name__ == "__main__":
    os.execv(os.path.join(os.path.dirname(__file__), "meshcheck"), ["meshcheck", *sys.argv[1:]])
