"""Reading a working time that a key or a flag gives, such as `margin: 2h` or `--freeze 90min`."""

import math
from string import ascii_lowercase

from pfsp_cli.errors import InputError, excerpt
from pfsp_cli.formats.cells.amounts import NumberStyle, clock_seconds, readings
from pfsp_cli.planning.inputs.line_file import LineFile
from pfsp_cli.planning.inputs.working_time import REACH, SECOND, YEARS

UNIT_OF_WORD = {
    **dict.fromkeys(["s", "sec", "second", "seconds"], "s"),
    **dict.fromkeys(["m", "min", "minute", "minutes"], "min"),
    **dict.fromkeys(["h", "hr", "hour", "hours"], "h"),
}


def parse_duration(text: str, line: LineFile) -> int:
    """Return the whole seconds in a number with a unit.

    A plain number has the line's unit. A time may also be written as "1:30", which is 90 minutes.
    """
    spelling = text.strip().lower()
    number = spelling.rstrip(ascii_lowercase).strip()
    word = spelling.removeprefix(number).strip()
    is_amount = bool(readings(number)) or clock_seconds(number) is not None
    if not is_amount or (word and word not in UNIT_OF_WORD):
        raise InputError(f"{excerpt(text)} is no working time; write it like 4h or 90min")
    style = NumberStyle(line.decimal, trusted_marks=("point",))
    seconds = math.ceil(style.seconds(number, UNIT_OF_WORD.get(word, line.unit)))
    if seconds > REACH // SECOND:
        raise InputError(f"{excerpt(text)} is over the limit of {YEARS} years; correct it")
    return seconds
