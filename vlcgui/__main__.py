"""Lets `python -m vlcgui` start the program."""

import sys

from vlcgui.cli import main

if __name__ == "__main__":
    sys.exit(main())
