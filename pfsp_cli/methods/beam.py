"""Beam search, after Libralesso et al."""

from pfsp_cli.methods import needs
from pfsp_cli.methods.method import TIME_LIMITS, Search
from pfsp_cli.methods.parameters import COUNT, Parameter, one_of
from pfsp_cli.methods.search import State, begin

UNTIMED_WIDTH = 256

WIDTH = Parameter("width", COUNT, None, "of the widest beam; 256 if there is no time limit")
MEMORY = Parameter("memory", COUNT, 512, "megabytes for the beam, which caps its width")
GUIDE = Parameter("guide", one_of("both", "walpha", "gap", "slack"), "both", "what ranks the nodes")


def beam(state: State, width: int | None, guide: str, memory: int) -> None:
    """Beams of width 1, 2, 4, ..."""
    begin(state)
    last = widest(state, width, memory)
    with state.until(1):
        for power in range((last - 1).bit_length() + 1):
            for each in ("walpha", "gap") if guide == "both" else [guide]:
                sweep(state, min(2**power, last), each)


def widest(state: State, width: int | None, memory: int) -> int:
    from pfsp_cli.kernels.compiled.plain import bidirectional

    return int(
        min(state.count(width, UNTIMED_WIDTH), bidirectional.widest(state.narrow, memory << 20))
    )


def sweep(state: State, width: int, guide: str) -> None:
    from pfsp_cli.kernels.compiled.plain import bidirectional

    if state.running:
        sequence, code = state.sequence.copy(), ("walpha", "gap", "slack").index(guide)
        _, proven = bidirectional.sweep(
            state.narrow, width, code, state.value, sequence, state.stop
        )
        state.offer(sequence)
        if proven:
            state.bound = state.value


BEAM = Search(
    name="BEAM",
    summary="Beam search; can prove optimality",
    function=beam,
    parameters=(*TIME_LIMITS, WIDTH, GUIDE, MEMORY),
    needs=(needs.plain("a quick rule"),),
)
