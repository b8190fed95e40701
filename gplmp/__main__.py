"""``python -m gplmp``."""

import sys

from gplmp.cli.main import main

if __name__ == "__main__":
    sys.exit(main())
