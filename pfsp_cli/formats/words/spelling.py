"""Splitting a label into plain words, whatever its letter case, accents and escapes."""

import re
import unicodedata

LONGEST_LABEL = 200
"""Only this many characters of a label are read, so that a huge cell costs no time."""
CAMEL_CASE_GAP = re.compile(r"(?<=[a-z])(?=[A-Z][a-z])")
IN_BRACKETS = re.compile(r"\(.*?\)|\[.*?\]")
WORD_OR_NUMBER = re.compile(r"[^\W\d_]+|\d+")


def decode_escapes(text: str) -> str:
    """Return a text with Excel's escapes decoded, such as _x000D_ for a carriage return."""
    if "_x" not in text:
        return text
    decoded = re.sub(r"_x([0-9A-Fa-f]{4})_", lambda match: chr(int(match[1], 16)), text)
    # A character beyond 16 bits is escaped as its two halves in UTF-16.
    return decoded.encode("utf-16", "surrogatepass").decode("utf-16", "replace")


def split_words(text: str) -> tuple[str, ...]:
    """Return a text's words and numbers in lower case, without accents or what is in brackets.

    For example, "dueDate2 (h)" gives "due", "date" and "2".
    """
    outside_brackets = IN_BRACKETS.sub(" ", decode_escapes(text[:LONGEST_LABEL]))
    letters = unicodedata.normalize("NFKD", outside_brackets)
    unaccented = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return tuple(WORD_OR_NUMBER.findall(CAMEL_CASE_GAP.sub(" ", unaccented).casefold()))


def split_all_words(text: str) -> tuple[str, ...]:
    """Return the words of a text as `split_words` does, but with those in round brackets."""
    return split_words(text.replace("(", " "))
