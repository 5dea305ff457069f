"""Makes `python -m kpaths` run the same command as `kpaths`."""

import sys

from ._cli import main

if __name__ == "__main__":
    sys.exit(main())
