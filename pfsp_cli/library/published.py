"""Tables 1-3 of Companys and Ribas as printed, with what is known of each cell."""

from dataclasses import dataclass

from pfsp_cli.library import records

TABLES = "table1", "table2", "table3"
TOLERANCE = 0.025
"""A cell matches the paper if it is within this many percentage points of the printed value."""


@dataclass(frozen=True)
class Remark:
    """The reason why some cells are not expected to match the paper.

    Attributes:
        status: "misprint" if the paper is wrong, or "open" if the difference is unexplained.
        mark: The footnote sign that such cells carry.
        reason: The text of the footnote.
    """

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


COLUMN_NOTES = {
    "NEHD (as published)": (
        "The paper's column NEHD is not Dong's rule: in all 12 sizes it equals NEH with ties going "
        "to the last position. That rule is shown as NEHD (as published), and is compared with the "
        "paper. The column NEHD is pfsp's reading of Dong's tie-breaker, which others' figures "
        "do not confirm."
    ),
}
"""A table that is compared with the paper and has one of these columns gets its footnote."""


@dataclass(frozen=True)
class Cell:
    """A mean deviation as the paper prints it, with a remark if ours is not expected to match."""

    value: float
    remark: Remark | None


def published(table: str) -> dict[tuple[str, str], Cell]:
    """Return the cells of one of the paper's tables, by size group (as "20x5") and column."""
    return {
        (row["group"], row["column"]): Cell(float(row["value"]), REMARKS.get(row["remark"]))
        for row in records("published")
        if row["table"] == table
    }


def published_means(table: str) -> dict[str, float]:
    """Return the row of means that the paper prints under one of its tables, by column."""
    rows = records("published_means")
    return {row["column"]: float(row["value"]) for row in rows if row["table"] == table}
