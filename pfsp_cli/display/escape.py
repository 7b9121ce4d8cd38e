"""Escaping, so that no output takes a user's text for markup, a formula or a control code."""

import re
import unicodedata

_LATEX = {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
_LATEX |= {"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}"}
_LATEX |= {"[": "{[}", "]": "{]}", "*": "{*}"}  # These would join the \\ of the row before.
_LATEX |= {character: "\\" + character for character in "&%$#_{}"}
_LATEX |= {'"': r'\texttt{"}', "`": r"\textasciigrave{}", "†": r"\dag{}", "‡": r"\ddag{}"}
_LATEX |= {"ß": r"\ss{}", "æ": r"\ae{}", "Æ": r"\AE{}", "œ": r"\oe{}", "Œ": r"\OE{}"}
_LATEX |= {"ø": r"\o{}", "Ø": r"\O{}", "ł": r"\l{}", "Ł": r"\L{}", "\u0131": r"\i{}"}
_GREEK = "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΦΨΩ"
_ACCENTS = {
    unicodedata.lookup(f"combining {name}"): macro
    for name, macro in {
        "grave accent": "`", "acute accent": "'", "circumflex accent": "^", "tilde": "~",
        "macron": "=", "breve": "u", "dot above": ".", "diaeresis": '"', "ring above": "r",
        "double acute accent": "H", "caron": "v", "dot below": "d", "cedilla": "c",
    }.items()
}  # fmt: skip


def one_line(text: str) -> str:
    """Return the text with a space for each run of line breaks and other control characters."""
    return re.sub(r"[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff\ufffe\uffff]+", " ", text)


def spreadsheet(text: str) -> str:
    """Return the text for a CSV cell, behind an apostrophe if it would run as a formula."""
    return "'" + text if text.lstrip().startswith(("=", "+", "-", "@")) else text


def markdown(text: str) -> str:
    """Return the text on one line, with a backslash before each character of Markdown's markup."""
    return re.sub(r"[\\`*_\[\]<>|~$&#]", r"\\\g<0>", one_line(text))


def latex(text: str) -> str:
    """Return LaTeX source that prints the text. It is ASCII, so any engine can compile it."""
    escaped = "".join(map(_latex_character, unicodedata.normalize("NFC", one_line(text))))
    return re.sub(r"-(?=-)", "-{}", escaped)  # Two hyphens would become a dash.


def _latex_character(character: str) -> str:
    """Return the ASCII source with which LaTeX prints one character."""
    if character in _LATEX or character.isascii():
        return _LATEX.get(character, character)
    if character in _GREEK:
        name = unicodedata.name(character).split()[-1].replace("LAMDA", "LAMBDA")
        return f"$\\{name.title() if character.isupper() else name.lower()}$"
    letter, *marks = list(unicodedata.normalize("NFD", character))
    if letter.isascii() and len(marks) == 1 and marks[0] in _ACCENTS:
        return f"\\{_ACCENTS[marks[0]]}{{{letter}}}"
    # XeTeX and LuaTeX can set any character that the font has; pdfTeX shows its code.
    code = f"{ord(character):04X}"
    return rf'{{\ifdefined\Umathchar\char"{code}\else[U+{code}]\fi}}'
