import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import pfsp_cli

pytest.importorskip("numba")

LANES = """
import numpy as np
from pfsp_cli.kernels.compiled.descent import workspace
print(workspace(np.ones((1, 1), np.int32)).shape[1])
"""


def lanes_and_whether_compiled():
    done = subprocess.run([sys.executable, "-c", LANES], capture_output=True, text=True, check=True)
    return int(done.stdout), "compiling" in done.stderr


def test_the_cache_is_used_until_any_compiled_file_changes(folder):
    source = Path(pfsp_cli.__file__).parent
    shutil.copytree(source, "pfsp_cli", ignore=shutil.ignore_patterns("__pycache__"))
    assert lanes_and_whether_compiled() == (16, True)
    assert lanes_and_whether_compiled() == (16, False)
    simd = Path("pfsp_cli/kernels/compiled/simd.py")
    simd.write_text(simd.read_text().replace("BYTES = 64", "BYTES = 128"))
    assert lanes_and_whether_compiled() == (32, True)
