"""The `wayfront` command of the Python package. It calls the extension, so no binary is needed."""

import signal
import sys

from . import _native


def main() -> int:
    # Rust handles Ctrl-C. Python's handler would add a traceback afterwards.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _native.command_line(["wayfront", *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
