"""Every built-in name. `pfsp list`, the help, config checks and error hints all read this."""

from pfsp_cli.errors import choose
from pfsp_cli.methods import (
    appending,
    beam,
    best,
    classic,
    exact,
    frb5,
    iterated_greedy,
    neh,
    orders,
)
from pfsp_cli.methods import tie_breakers as ties
from pfsp_cli.toolkit.method import Heuristic

_ORDERS = [
    orders.LPT,
    orders.TR,
    orders.LPT_TR,
    orders.NM,
    orders.MM,
    orders.PF,
    orders.AVGDEV,
    orders.KK1,
    orders.KK2,
    orders.LJP,
    orders.SPT,
    orders.EDD,
]
_TIE_BREAKERS = [
    ties.FIRST,
    ties.LAST,
    ties.ENDS,
    ties.KK1,
    ties.KK2,
    ties.IDLE,
    ties.DONG,
    ties.FF,
    ties.LJP,
]
_HEURISTICS: list[Heuristic] = [
    neh.NEH0,
    neh.NEH1,
    neh.NEHKK1,
    neh.NEHD,
    neh.NEHR,
    neh.NMR,
    neh.MMR,
    neh.PFR,
    neh.TRR,
    neh.NEHKK2,
    neh.NEHFF,
    neh.NEHLJP1,
    neh.NEHEDD,
    neh.WINDOW,
    appending.PFNEH,
    appending.LR,
    classic.JOHNSON,
    classic.PALMER,
    classic.CDS,
    classic.RA,
    frb5.FRB5,
    iterated_greedy.IG,
    beam.BEAM,
    best.BEST,
    exact.EXACT,
]
ORDERS = {each.name: each for each in _ORDERS}
TIE_BREAKERS = {each.name: each for each in _TIE_BREAKERS}
HEURISTICS = {each.name: each for each in _HEURISTICS}

ALIASES = {"NEH": "NEH0", "NYMR": "NMR", "MMER": "MMR", "PFER": "PFR"}

TWO_WAY = "NEHR", "NMR", "MMR", "PFR", "TRR"
"""The paper names these, run in both directions, with a trailing 2."""

_MEANINGS = {name: name for name in HEURISTICS} | ALIASES
NAMES = {name: (meant, False) for name, meant in _MEANINGS.items()} | {
    f"{name}2": (meant, True) for name, meant in _MEANINGS.items() if meant in TWO_WAY
}


def named(name: str) -> tuple[Heuristic, bool]:
    """The heuristic, and whether its name asks for both directions."""
    meant, both = NAMES[choose("heuristic", name, NAMES)]
    return HEURISTICS[meant], both
