"""JSON text as Python's values, within the limits of an input."""

import json
import re
from decimal import Decimal
from typing import Any

from pfsp_cli.errors import InputError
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
        document = json.loads(text, parse_float=Decimal if '[machine]"' in text else float)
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
