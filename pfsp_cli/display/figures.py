"""The style that all figures share, and the rendering of a figure to the bytes of a file."""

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
    "text.parse_math": False,  # A $ in a name is a dollar.
    "font.size": 9,
    "axes.titlelocation": "left",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "legend.frameon": False,
    "pdf.fonttype": 42,  # Journals refuse the default, Type 3.
    "svg.fonttype": "none",
    "svg.hashsalt": "pfsp",
}
UNDATED_METADATA: dict[str, dict[str, Any]] = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}
"""A file carries no date, so that the same figure always gives the same bytes."""
DOTS_PER_INCH = 150
DEFAULT_FONT = "DejaVu Sans"
"""This font comes with Matplotlib."""
REGULAR_WEIGHT = 400


class NotebookFigure(Figure):
    """A figure that a notebook shows as a picture, whether or not pyplot has been set up."""

    def savefig(self, *arguments: Any, **keywords: Any) -> None:
        """Save the figure as Matplotlib does, with the fonts embedded in the package's style."""
        with style.context(STYLE):
            super().savefig(*arguments, **keywords)

    def _repr_png_(self) -> bytes:
        return file_bytes(self, "png")


def make_figure(
    draw: Callable[[Figure], None], size: tuple[float, float], names: Iterable[str]
) -> Figure:
    """Draw a figure in the package's style.

    Args:
        draw: The function that draws on the empty figure.
        size: The width and the height, in inches.
        names: The user's words that the figure may show. Fonts are chosen to cover them.
    """
    with style.context(STYLE | {"font.family": _fonts_for("".join(names))}, after_reset=True):
        figure = NotebookFigure(size, layout="constrained")
        draw(figure)
    return figure


def file_bytes(figure: Figure, file_type: str) -> bytes:
    """Return a figure as the bytes of a "png", "svg" or "pdf" file."""
    with style.context(STYLE, after_reset=True), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph|Matplotlib currently does not support")
        content = io.BytesIO()
        metadata = UNDATED_METADATA.get(file_type)
        figure.savefig(content, format=file_type, dpi=DOTS_PER_INCH, metadata=metadata)
    return content.getvalue()


def render(
    draw: Callable[[Axes], None], size: tuple[float, float], file_type: str, names: Iterable[str]
) -> bytes:
    """Return the file of a figure with one pair of axes, on which `draw` draws.

    The other arguments are those of `make_figure` and `file_bytes`.
    """
    return file_bytes(
        make_figure(lambda figure: draw(figure.add_subplot()), size, names), file_type
    )


def shorten(name: str, limit: int = 32) -> str:
    """Return a name on one line, with an ellipsis for its middle if it is over `limit` long."""
    name = one_line(name)
    if len(name) <= limit:
        return name
    half = limit // 2
    return f"{name[:half]}…{name[-half + 1 :]}"


def _fonts_for(text: str) -> list[str]:
    """Return the default font, followed by installed fonts for the characters that it lacks."""
    families = [DEFAULT_FONT]
    missing = _missing_characters(font_manager.findfont(DEFAULT_FONT), set(one_line(text)))
    for font in filter(_is_regular_font, font_manager.fontManager.ttflist):
        if not missing:
            break
        still_missing = _missing_characters(font.fname, missing)
        if still_missing != missing:
            families.append(font.name)
            missing = still_missing
    if missing:
        note(f"no installed font has {min(missing)!r}; an SVG leaves the font to its viewer")
    return families


def _is_regular_font(font: font_manager.FontEntry) -> bool:
    """Return whether a font is upright, of normal weight, and not a font of placeholders."""
    is_placeholder = "Last Resort" in font.name
    return font.style == "normal" and font.weight == REGULAR_WEIGHT and not is_placeholder


def _missing_characters(font_path: str, characters: set[str]) -> set[str]:
    """Return those of the characters for which the font has no glyph."""
    try:
        font = ft2font.FT2Font(font_path)
    except (OSError, RuntimeError):  # The font has gone since Matplotlib listed it.
        return characters
    return {character for character in characters if not font.get_char_index(ord(character))}
