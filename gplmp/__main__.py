"""``python -m gplmp``."""

import sys

from gplmp.cli.launch import gplmp

if __name__ == "__main__":
    sys.exit(gplmp())
