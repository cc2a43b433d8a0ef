"""Start vlcgui from a checkout."""

import sys

from vlcgui.cli import main

if __name__ == "__main__":
    sys.exit(main())
