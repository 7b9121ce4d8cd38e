"""JSON text as Python's values, within the limits of an input."""

import json
import re
from collections import Counter
from decimal import Decimal
from typing import Any

from pfsp_cli.errors import InputError, excerpt
from pfsp_cli.formats.cells.text import PRINTED_ARRAY, check_extent
from pfsp_cli.problem.limits import MAX_CELLS

MAX_DEPTH = 20
OPENS = re.compile(r"""\s*(\{\s*["'\n}]|\[\s*[\[{])""")


def parse(text: str) -> Any:
    """None for text of another kind. Floats are binary fractions, unless pfsp wrote them."""
    if not OPENS.match(text):
        return None
    check_extent(text)
    try:
        number_type = Decimal if '[machine]"' in text else float
        document = json.loads(text, parse_float=number_type, object_pairs_hook=_with_unique_keys)
    except InputError:
        raise
    except json.JSONDecodeError as error:
        if PRINTED_ARRAY.match(text.lstrip()):
            return None
        raise InputError(f"line {error.lineno}: not valid JSON ({error.msg}); correct it") from None
    except (ValueError, RecursionError):
        raise InputError("this JSON has a number too long, or is nested too deeply") from None
    level = [document]
    for _ in range(MAX_DEPTH):
        inner = (each.values() if isinstance(each, dict) else each for each in level)
        level = [each for values in inner for each in values if isinstance(each, list | dict)]
        if len(level) > MAX_CELLS:
            raise InputError(f"over the limit of {MAX_CELLS:,} lists and objects; split the file")
    if level:
        raise InputError("this JSON is nested too deeply; keep only the instance")
    return document


def _with_unique_keys(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """Return an object's members. The json module alone would keep only a repeated key's last."""
    members = dict(pairs)
    if len(members) < len(pairs):
        ((key, _),) = Counter(key for key, _ in pairs).most_common(1)
        raise InputError(f"the key {excerpt(key)} stands twice in one object; give each key once")
    return members
