"""The `cfqcd` command, which is also `python -m cfqcd`."""

import signal
import sys

from cfqcd import _native


def main() -> None:
    """Runs the command line. Ctrl-C is then its own to handle."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    sys.exit(_native.main(["cfqcd", *sys.argv[1:]]))


if __name__ == "__main__":
    main()
