"""Tables 1-3 of Companys and Ribas as printed, with what is known of each cell."""

from dataclasses import dataclass

from pfsp_cli.library import records

TABLES = "table1", "table2", "table3"
TOLERANCE = 0.025
"""How far a cell may be from the paper's and still match it."""


@dataclass(frozen=True)
class Remark:
    """Why some cells are not expected to match."""

    status: str
    mark: str
    reason: str


REMARKS = {
    "repeated": Remark(
        "misprint",
        "†",
        "from 50x20 on, the paper prints one column four times, under NMR, MMR, PFR and TRR",
    ),
    "neh1": Remark("open", "‡", "the paper gives no formula for NEH1's tie rule"),
    "pf": Remark("open", "‡", "the paper gives no machine weights for Profile Fitting"),
    "trr2": Remark("open", "§", "TRR2 on 100x5 is 0.04 under the paper's value; cause unknown"),
}


@dataclass(frozen=True)
class Cell:
    value: float
    remark: Remark | None


def published(table: str) -> dict[tuple[str, str], Cell]:
    """A table's cells by group and column."""
    return {
        (row["group"], row["column"]): Cell(float(row["value"]), REMARKS.get(row["remark"]))
        for row in records("published")
        if row["table"] == table
    }
