"""The look of every figure, and a figure as the bytes of a file."""

import io
import warnings
from collections.abc import Callable, Iterable
from typing import Any

from matplotlib import font_manager, ft2font, style
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from pfsp_cli.display.escape import one_line
from pfsp_cli.errors import note

STYLE: dict[Any, Any] = {
    "text.parse_math": False,  # a $ in a name is a dollar
    "font.size": 9,
    "axes.titlelocation": "left",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "legend.frameon": False,
    "pdf.fonttype": 42,  # journals refuse the default, Type 3
    "svg.fonttype": "none",
    "svg.hashsalt": "pfsp",
}
UNDATED: dict[str, dict[str, Any]] = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}


def render(
    draw: Callable[[Axes], None], size: tuple[float, float], kind: str, names: Iterable[str]
) -> bytes:
    """`kind` is png, svg or pdf. `names` are the user's words that the figure may show."""
    look = STYLE | {"font.family": _fonts("".join(names))}
    with style.context(look, after_reset=True), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph|Matplotlib currently does not support")
        figure = Figure(size, layout="constrained")
        draw(figure.add_subplot())
        content = io.BytesIO()
        figure.savefig(content, format=kind, dpi=150, metadata=UNDATED.get(kind))
    return content.getvalue()


def short(name: str, limit: int = 32) -> str:
    name = one_line(name)
    return name if len(name) <= limit else f"{name[: limit // 2]}…{name[-(limit // 2) + 1 :]}"


def _fonts(text: str) -> list[str]:
    """Matplotlib's own font, and then installed ones for the characters that it lacks."""
    families = ["DejaVu Sans"]
    missing = _lacking(font_manager.findfont(families[0]), set(one_line(text)))
    for font in font_manager.fontManager.ttflist:
        usable = (
            missing
            and font.style == "normal"
            and font.weight == 400
            and "Last Resort" not in font.name
        )
        if usable and (left := _lacking(font.fname, missing)) != missing:
            families.append(font.name)
            missing = left
    if missing:
        note(f"no installed font has {min(missing)!r}; an SVG leaves the font to its viewer")
    return families


def _lacking(path: str, characters: set[str]) -> set[str]:
    try:
        font = ft2font.FT2Font(path)
    except (OSError, RuntimeError):  # the font has gone since Matplotlib listed it
        return characters
    return {character for character in characters if not font.get_char_index(ord(character))}
