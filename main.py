"""Start vlcgui from a checkout, or in the bundle."""

import sys

from vlcgui._shipped_kernels import choose_processor
from vlcgui.cli import main

if __name__ == "__main__":
    choose_processor()
    sys.exit(main())
