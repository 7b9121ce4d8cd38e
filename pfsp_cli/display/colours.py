"""The colours of families in charts. They are light, so that a black name can be read on each."""

from collections.abc import Sequence
from itertools import cycle

PALETTE = (
    *("#a6cee3", "#fdd9a0", "#b2df8a", "#cab2d6", "#fff59d", "#8dd3c7"),
    *("#fccde5", "#d7c49e", "#c5d5ff", "#e0f0c0", "#f7b98b", "#d9d9d9"),
)
TINTS = {
    **{"white": "#fffcec", "clear": "#dff3f1", "natural": "#efe6cf", "black": "#9a9a9a"},
    **{"grey": "#cfcfcf", "gray": "#cfcfcf", "red": "#f5a3a0", "orange": "#fdc586"},
    **{"yellow": "#fff08a", "green": "#b2df8a", "blue": "#9cc7ee", "purple": "#cab2d6"},
    **{"pink": "#fccde5", "brown": "#cdb08a"},
}
"""Families are often colours, and a family named red would mislead if it were drawn in green."""


def family_colours(names: Sequence[str]) -> list[str]:
    """Return a colour for each family. With more families than the palette has, they repeat."""
    if all(name.casefold() in TINTS for name in names):
        return [TINTS[name.casefold()] for name in names]
    return [colour for colour, _ in zip(cycle(PALETTE), names, strict=False)]
