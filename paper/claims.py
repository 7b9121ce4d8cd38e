"""The claims in the text of Companys and Ribas, each beside our figure and a verdict.

`make reproduce` runs this on the stored runs of Tables 1-3. It writes claims.md and
inverse_gain.png into the results folder, which is its one argument.
"""

import sys
from collections.abc import Mapping
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from pfsp_cli.display.figures import render
from pfsp_cli.display.grids import Grid, to_markdown
from pfsp_cli.files import write_whole
from pfsp_cli.library.published import TABLES, published, published_means
from pfsp_cli.report.page import SIGNIFICANCE_LEVEL
from pfsp_cli.report.statistics import signed_rank_p_values
from pfsp_cli.workflow import load_experiment

PUBLISHED_GAINS = {"NEHR": 10, "NMR": 7, "MMR": 11, "PFR": 16, "TRR": 18}
"""Section 4.2 says that both directions improve each heuristic by this percentage."""
STATED_INSTANCES = 110
"""Section 4 says that both experiments use this many instances."""
INSTANCES_PER_SIZE = 10
GAIN_TOLERANCE = 1
"""A gain within this many percentage points of the published one counts as the same."""
PRINTED_NEHD = "NEHD (as published)"
"""This column of ours has the rule that gives the paper's column NEHD."""
NOTES = [
    "The paper does not define its gains. Ours say by what percentage the direct mean is above the "
    "mean with both directions, which fits the paper's figures best.",
    "The other figures are mean deviations I, where less is better. The method that the claim "
    "favours stands first. A p is that of a two-sided Wilcoxon test on the instances, with no "
    f"correction. At {SIGNIFICANCE_LEVEL} or more, the difference may be chance.",
    "The paper's column NEHD is not Dong's rule. The claims that name the rule use our reading of "
    "it, which others' figures do not confirm. The paper's mean for NMR rests on misprinted cells.",
]


class Claim(NamedTuple):
    """A claim with its figure in the paper, our figure and the verdict, all as text."""

    statement: str
    published: str
    ours: str
    verdict: str


def claims(deviations: pd.DataFrame) -> list[Claim]:
    """Return the claims, given a row for each instance and the columns of all three tables.

    The two levels of the columns are the table and the method.
    """
    ties, direct, both = (_Table(name, pd.DataFrame(deviations[name]).dropna()) for name in TABLES)
    dong = _Table(ties.name, ties.deviations.drop(columns=PRINTED_NEHD))
    return [
        *(_gain_claim(name, gain) for name, gain in gains(deviations).items()),
        ties.claim("The paper's tie-breaker is the best of the five that it prints", "NEHR"),
        dong.claim("It is better than Dong's rule", "NEHR", "NEHD"),
        dong.claim("Dong's rule is worse than plain NEH", "NEH0", "NEHD"),
        direct.claim("LPT is the best order in the direct direction", "NEHR"),
        both.claim("NM is slightly better than LPT in both directions", "NMR2", "NEHR2"),
        _instances_claim(),
    ]


def gains(deviations: pd.DataFrame) -> dict[str, float]:
    """Return by what percentage each heuristic's direct mean is above that of both directions."""
    means = deviations.mean()
    return {
        name: _gain(means["table2", name], means["table3", f"{name}2"]) for name in PUBLISHED_GAINS
    }


def _gain(direct: float, both: float) -> float:
    return 100 * (direct / both - 1)


def _gain_claim(heuristic: str, gain: float) -> Claim:
    excess = round(gain) - PUBLISHED_GAINS[heuristic]
    verdict = "holds" if gain > 0 else "fails"
    if gain > 0 and abs(excess) > GAIN_TOLERANCE:
        verdict += ", with a larger gain" if excess > 0 else ", with a smaller gain"
    statement = f"Both directions improve {heuristic}"
    printed = _gain(
        published_means("table2")[heuristic], published_means("table3")[f"{heuristic}2"]
    )
    theirs = f"{PUBLISHED_GAINS[heuristic]}%; its tables give {printed:.0f}%"
    return Claim(statement, theirs, f"{gain:.0f}%", verdict)


def _instances_claim() -> Claim:
    counts = [INSTANCES_PER_SIZE * len({size for size, _ in published(name)}) for name in TABLES]
    others = [f"Table {k}" for k, count in enumerate(counts, 1) if count != STATED_INSTANCES]
    return Claim(
        f"Both experiments use {STATED_INSTANCES} instances",
        str(STATED_INSTANCES),
        ", ".join(map(str, counts)) + " in its three tables",
        f"fails for {' and '.join(others)}" if others else "holds",
    )


class _Table(NamedTuple):
    name: str
    deviations: pd.DataFrame

    def claim(self, statement: str, better: str, worse: str | None = None) -> Claim:
        """Return the claim that one method beats another, or else all that the paper prints."""
        theirs = published_means(self.name)
        rivals = [worse] if worse else [name for name in theirs if name != better]
        if PRINTED_NEHD in theirs:
            theirs["NEHD"] = theirs[PRINTED_NEHD]
        ours = {str(name): mean for name, mean in self.deviations.mean().items()}
        return Claim(
            statement,
            _against_the_nearest(theirs, better, rivals),
            _against_the_nearest(ours, better, rivals),
            verdict_on(self.deviations, better, rivals),
        )


def _against_the_nearest(means: Mapping[str, float], better: str, rivals: list[str]) -> str:
    nearest = min(rivals, key=means.__getitem__)
    return f"{better} {means[better]:.2f}, {nearest} {means[nearest]:.2f}"


def verdict_on(deviations: pd.DataFrame, better: str, rivals: list[str]) -> str:
    """Return whether `better` has a lower mean than each rival, and where chance may explain it."""
    leads = deviations[rivals].sub(deviations[better], axis=0)
    p_values = pd.Series(signed_rank_p_values(leads.to_numpy().T), rivals)
    is_ahead = leads.mean() > 0
    verdict = "holds" if is_ahead.all() else "fails"
    deciding = p_values if is_ahead.all() else p_values[~is_ahead]
    doubts = [f"{name} (p = {p:.2f})" for name, p in deciding.items() if p >= SIGNIFICANCE_LEVEL]
    return (
        f"{verdict} in the means; too close to tell from {' and '.join(doubts)}"
        if doubts
        else verdict
    )


def draw_gains(axes: Axes, deviations: pd.DataFrame) -> None:
    """Draw each heuristic's gain from both directions as two bars: the published one and ours."""
    ours, means = gains(deviations), deviations.mean()
    places = np.arange(len(ours))
    width = 0.36
    for label, values, shift, colour in (
        ("the paper's text", PUBLISHED_GAINS, -width / 2, "0.7"),
        ("pfsp", ours, width / 2, "C0"),
    ):
        bars = axes.bar(places + shift, list(values.values()), width, color=colour, label=label)
        axes.bar_label(bars, fmt="{:.0f}%", padding=2)
    labels = [
        f"{name}\n{means['table2', name]:.2f} → {means['table3', f'{name}2']:.2f}" for name in ours
    ]
    axes.set_xticks(places, labels)
    axes.set(title="What each heuristic gains by solving the inverse instance too", yticks=[])
    axes.set(xlabel="our mean I, direct → with both directions; a bar is their ratio, less 1")
    axes.spines["left"].set_visible(False)
    axes.margins(y=0.12)
    axes.legend(loc="upper left")


def main(out: Path) -> None:
    """Write the table of claims and the picture of the gains, and print the table."""
    tables = {name: load_experiment(name, out).results.deviations for name in TABLES}
    deviations = pd.concat(tables, axis=1)
    header = ["claim", "published", "ours", "verdict"]
    rows = [list(claim) for claim in claims(deviations)]
    page = to_markdown(Grid("The paper's claims", header, rows, NOTES, len(header)), level=1)
    write_whole(out / "claims.md", page)
    picture = render(partial(draw_gains, deviations=deviations), (7, 2.8), "png", [])
    write_whole(out / "inverse_gain.png", picture)
    print(page)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
