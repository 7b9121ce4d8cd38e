"""The start of the `pfsp` command, which `python -m pfsp_cli` runs too."""

import sys

INTERRUPTED = 130


def start() -> None:
    """Load the command and run it. Ctrl-C ends it quietly, even while it loads."""
    try:
        from pfsp_cli.cli import main

        main()
    except KeyboardInterrupt:
        sys.exit(INTERRUPTED)


if __name__ == "__main__":
    start()
