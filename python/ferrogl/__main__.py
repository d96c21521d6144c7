"""The `ferrogl` command, which is a native program inside the package."""

import os
import signal
import sys
from typing import NoReturn

from . import _PACKAGE


def main() -> NoReturn:
    # Python ignores these, and the program under test would inherit that.
    for ignored in signal.SIGPIPE, signal.SIGXFSZ:
        signal.signal(ignored, signal.SIG_DFL)
    os.execv(_PACKAGE / "bin" / "ferrogl", ["ferrogl", *sys.argv[1:]])


if __name__ == "__main__":
    main()
