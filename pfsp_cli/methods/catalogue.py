"""Every built-in name. `pfsp list`, the help, config checks and error hints all read this."""

from pfsp_cli.errors import choose
from pfsp_cli.kernels import ties
from pfsp_cli.methods import classic, orders, sides
from pfsp_cli.methods.heuristics import Direct, Heuristic, Insertion, Order, Search, TieBreaker
from pfsp_cli.methods.params import IG_DEFAULTS

ORDERS: dict[str, Order] = {
    "lpt": orders.lpt,
    "tr": orders.trapezium,
    "lpt-tr": orders.lpt_trapezium,
    "nm": orders.nagano_moccellin,
    "mm": orders.minmax,
    "pf": orders.profile_fitting,
    "avgdev": orders.average_deviation,
    "kk1": orders.kk1,
    "kk2": orders.kk2,
    "ljp": orders.ljp,
}

TIE_BREAKERS = {
    "first": TieBreaker(side=sides.first),
    "last": TieBreaker(side=sides.last),
    "ends": TieBreaker(side=sides.ends),
    "kk1": TieBreaker(side=sides.kk1),
    "kk2": TieBreaker(side=sides.kk2),
    "idle": TieBreaker(ties.idle, sides.kk1),
    "dong": TieBreaker(ties.dong),
    "ff": TieBreaker(ties.ff),
    "ljp": TieBreaker(ties.ljp),
}

PAIRS = {
    "NEH0": ("lpt", "first"),
    "NEH1": ("lpt", "ends"),
    "NEHKK1": ("lpt", "kk1"),
    "NEHD": ("lpt", "dong"),
    "NEHR": ("lpt-tr", "idle"),
    "NMR": ("nm", "idle"),
    "MMR": ("mm", "idle"),
    "PFR": ("pf", "idle"),
    "TRR": ("tr", "idle"),
    "NEHKK2": ("kk2", "kk2"),
    "NEHFF": ("avgdev", "ff"),
    "NEHLJP1": ("ljp", "ljp"),
}

_TIME = {"time_limit": None, "time_factor": None}
_ALL: list[Heuristic] = [
    *(Insertion(name, ORDERS[order], TIE_BREAKERS[tie]) for name, (order, tie) in PAIRS.items()),
    Direct("JOHNSON", classic.johnson),
    Direct("PALMER", classic.palmer),
    Direct("CDS", classic.cds),
    Direct("RA", classic.rapid_access),
    Search("FRB5", "frb5", False, _TIME),
    Search("IG", "iterated_greedy", True, _TIME | {"iterations": None} | IG_DEFAULTS),
    Search("BEAM", "beam", False, _TIME | {"width": None, "guide": "both", "memory": 512}),
    Search("BEST", "best", True, _TIME | {"iterations": None, "width": None, "memory": 512}),
]
HEURISTICS = {heuristic.name: heuristic for heuristic in _ALL}

SEARCH_SUMMARIES = {
    "FRB5": "NEH with an insertion descent after every job",
    "IG": "Iterated greedy (Ruiz and Stützle)",
    "BEAM": "Bidirectional beam search; can prove optimality",
    "BEST": "Beam search and iterated greedy, sharing the time",
}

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
