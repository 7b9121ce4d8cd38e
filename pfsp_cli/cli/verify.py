"""The command `pfsp verify`, which checks an experiment's stored values and tables."""

from pathlib import Path

from pfsp_cli.cli import options, terminal
from pfsp_cli.display.escape import one_line
from pfsp_cli.display.matplotlib_loader import load_matplotlib
from pfsp_cli.display.wording import pluralise
from pfsp_cli.errors import RunError

MOST_DIFFERENCES = 50


def command(config: options.StoredConfig, out: options.OutFolder = Path("results")) -> None:
    """Evaluate every stored sequence again, and name each value and cell that differs."""
    load_matplotlib()
    from pfsp_cli.verification import verify

    verdict = verify(config, out)
    for difference in verdict.differences[:MOST_DIFFERENCES]:
        terminal.out.out(one_line(difference))
    if count := len(verdict.differences):
        shown = f", of which these are the first {MOST_DIFFERENCES}" * (count > MOST_DIFFERENCES)
        raise RunError(
            f"found {count:,} {pluralise('difference', count)}{shown}; if a file is only older "
            "than the store, `pfsp run` and `pfsp report` write it anew"
        )
    terminal.out.out(
        f"All {verdict.runs:,} stored sequences have their values, and the tables in "
        f"{verdict.files} files follow from them."
    )
