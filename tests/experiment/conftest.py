from pathlib import Path

import pandas as pd
import pytest


@pytest.fixture
def experiment(pfsp):
    """Write e.yaml and run it. The result also has `table` and `runs`, if they were written."""

    def run(config, options=""):
        Path("e.yaml").write_text(config.replace(" / ", "\n"), encoding="utf-8")
        result = pfsp(f"run e.yaml {options}")
        if result.code == 0 and Path("results/e.csv").exists():
            result.table = pd.read_csv("results/e.csv", index_col="group")
            result.runs = pd.read_csv("results/e/runs.csv")
        return result

    return run
