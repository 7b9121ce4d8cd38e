"""Parsing JSON text into Python's values, within the limits of an input."""

import json
import re
from collections import Counter
from decimal import Decimal
from typing import Any

from pfsp_cli.errors import InputError, excerpt
from pfsp_cli.formats.cells.text import PRINTED_ARRAY, check_text_size
from pfsp_cli.problem.limits import MAX_CELLS

MAX_DEPTH = 20
JSON_START = re.compile(r"""\s*(\{\s*["'\n}]|\[\s*[\[{])""")


def parse(text: str) -> Any:
    """Return the document in a JSON text, or None if the text is of another kind.

    Decimal numbers become floats. Those in a file that pfsp wrote stay exact.

    Raises:
        InputError: The text starts like JSON but is invalid, repeats a key or is over a limit.
    """
    if not JSON_START.match(text):
        return None
    check_text_size(text)
    number_type = Decimal if '[machine]"' in text else float  # Only pfsp writes that tag.
    try:
        document = json.loads(text, parse_float=number_type, object_pairs_hook=_build_object)
    except InputError:
        raise
    except json.JSONDecodeError as error:
        if PRINTED_ARRAY.match(text.lstrip()):
            return None
        raise InputError(f"line {error.lineno}: not valid JSON ({error.msg}); correct it") from None
    except (ValueError, RecursionError):
        raise InputError("this JSON has a number too long, or is nested too deeply") from None
    _check_nesting(document)
    return document


def _check_nesting(document: Any) -> None:
    level = [document]
    for _ in range(MAX_DEPTH):
        contents = (each.values() if isinstance(each, dict) else each for each in level)
        level = [value for values in contents for value in values if isinstance(value, list | dict)]
        if len(level) > MAX_CELLS:
            raise InputError(f"over the limit of {MAX_CELLS:,} lists and objects; split the file")
    if level:
        raise InputError("this JSON is nested too deeply; keep only the instance")


def _build_object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """Return an object's members, and refuse a repeated key, of which json would keep the last."""
    members = dict(pairs)
    if len(members) < len(pairs):
        ((key, _),) = Counter(key for key, _ in pairs).most_common(1)
        raise InputError(f"the key {excerpt(key)} stands twice in one object; give each key once")
    return members
