"""Matplotlib, loaded with none of the user's settings."""

import os
from contextlib import chdir
from pathlib import Path


def load_matplotlib() -> None:
    """On import it reads a matplotlibrc and MPLBACKEND, and fails on a notebook's backend."""
    before = dict(os.environ)
    os.environ.update(MPLBACKEND="", MATPLOTLIBRC=os.devnull)
    try:
        with chdir(Path(__file__).parent):  # a matplotlibrc in the working folder would win
            import matplotlib  # noqa: F401
    finally:
        os.environ.clear()
        os.environ.update(before)
