"""The built-in methods by name. `pfsp list`, the help, configs and error hints all read this."""

from pfsp_cli.errors import choose
from pfsp_cli.methods import (
    appending,
    baseline_methods,
    beam,
    best,
    classic,
    enumeration,
    exact,
    frb5,
    iterated_greedy,
    neh,
    orders,
)
from pfsp_cli.methods import tie_breakers as ties
from pfsp_cli.toolkit.method import Method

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
_HEURISTICS: list[Method] = [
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
    classic.GUPTA,
    classic.RA,
    classic.FCFS,
    classic.SORT_SPT,
    classic.SORT_EDD,
    enumeration.OPTIMUM,
    frb5.FRB5,
    iterated_greedy.IG,
    baseline_methods.IG_RS,
    baseline_methods.IG_FF,
    baseline_methods.IG_ALL,
    baseline_methods.IG_BOB,
    beam.BEAM,
    best.BEST,
    exact.EXACT,
]
ORDERS = {each.name: each for each in _ORDERS}
TIE_BREAKERS = {each.name: each for each in _TIE_BREAKERS}
HEURISTICS = {each.name: each for each in _HEURISTICS}

ALIASES = {"NEH": "NEH0", "NYMR": "NMR", "MMER": "MMR", "PFER": "PFR"}
"""These are other names for some methods, such as the paper's Spanish abbreviations."""

TWO_WAY = "NEHR", "NMR", "MMR", "PFR", "TRR"
"""With a trailing 2, as in the paper, these names mean a run in both directions."""

_MEANINGS = {name: name for name in HEURISTICS} | ALIASES
_TWO_WAY_MEANINGS = {f"{name}2": meant for name, meant in _MEANINGS.items() if meant in TWO_WAY}
NAMES = [*_MEANINGS, *_TWO_WAY_MEANINGS]
"""--heuristic takes any of these."""


def method_named(name: str) -> tuple[Method, bool]:
    """Return the method of that name, and whether the name (as NEHR2) asks for both directions.

    Raises:
        InputError: No method has that name, in any letter case.
    """
    name = choose("heuristic", name, NAMES)
    if name in _TWO_WAY_MEANINGS:
        return HEURISTICS[_TWO_WAY_MEANINGS[name]], True
    return HEURISTICS[_MEANINGS[name]], False
