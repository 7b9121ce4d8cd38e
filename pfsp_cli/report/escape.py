"""A user's text, kept as text in each kind of output."""

import re

_LATEX = {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
_LATEX |= {"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}"}
_LATEX |= {"[": "{[}", "]": "{]}", "*": "{*}"}  # these would join the \\ of the row before
_LATEX |= {character: "\\" + character for character in "&%$#_{}"}


def one_line(text: str) -> str:
    """With no line break, terminal code or other control character."""
    return re.sub(r"[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff\ufffe\uffff]+", " ", text)


def spreadsheet(text: str) -> str:
    """For CSV: an apostrophe before what a spreadsheet would run as a formula."""
    return "'" + text if text.lstrip().startswith(("=", "+", "-", "@")) else text


def markdown(text: str) -> str:
    return re.sub(r"[\\`*_\[\]<>|~$&#]", r"\\\g<0>", one_line(text))


def latex(text: str) -> str:
    return "".join(_LATEX.get(character, character) for character in one_line(text))
