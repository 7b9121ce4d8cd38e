"""The import of Matplotlib, shielded from the user's settings."""

import os
from contextlib import chdir
from pathlib import Path


def load_matplotlib() -> None:
    """Import Matplotlib so that it ignores the user's matplotlibrc and MPLBACKEND.

    Call this before importing a module that draws. Matplotlib reads both settings on its first
    import, and fails if they name the backend of a notebook.
    """
    saved_environment = dict(os.environ)
    os.environ.update(MPLBACKEND="", MATPLOTLIBRC=os.devnull)
    try:
        with chdir(Path(__file__).parent):  # A matplotlibrc in the working folder would win.
            import matplotlib  # noqa: F401
    finally:
        os.environ.clear()
        os.environ.update(saved_environment)
