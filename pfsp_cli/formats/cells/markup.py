"""The facts about a worksheet that openpyxl does not give in read-only mode.

That mode reads a large sheet in little memory, but it knows no merged or hidden cells, and it gives
a formula's text or its saved value but never both. So these facts come from the sheet's own XML.
"""

import io
import re
from dataclasses import dataclass, field
from xml.etree.ElementTree import Element, iterparse

from openpyxl.utils import coordinate_to_tuple
from openpyxl.worksheet.cell_range import CellRange

XML_TRUE = "1", "true"
WORTH_PARSING = re.compile(rb"[<:](f[\s>/]|mergeCell\s)|hidden\s*=\s*.(1|true)")
"""This matches a formula, a merged cell or a hidden one. Other sheets are not parsed again."""


@dataclass(frozen=True)
class Markup:
    """What a sheet's XML says beside its values. Rows and columns count from 1.

    Attributes:
        formulas: The saved value of each formula by (row, column), or None if it has none.
        merged: The ranges of merged cells.
        hidden_rows: The numbers of the hidden rows.
        hidden_columns: The numbers of the hidden columns, in ranges.
    """

    formulas: dict[tuple[int, int], str | None] = field(default_factory=dict)
    merged: list[CellRange] = field(default_factory=list)
    hidden_rows: list[int] = field(default_factory=list)
    hidden_columns: list[range] = field(default_factory=list)


def read_markup(xml: bytes) -> Markup:
    """Return the formulas, the merged cells and the hidden cells of a worksheet's XML."""
    markup = Markup()
    if not WORTH_PARSING.search(xml):
        return markup
    row = 0
    for _, element in iterparse(io.BytesIO(xml)):
        name = _local_name(element)
        is_hidden = element.get("hidden") in XML_TRUE
        if element.tag.endswith("main}row"):  # A drawing has rows too.
            row = int(float(element.get("r", row + 1)))
            markup.formulas.update(_formulas_in(element, row))
            if is_hidden:
                markup.hidden_rows.append(row)
            element.clear()
        elif name == "col" and is_hidden:
            first, last = int(element.attrib["min"]), int(element.attrib["max"])
            markup.hidden_columns.append(range(first, last + 1))
        elif name == "mergeCell":
            markup.merged.append(CellRange(element.attrib["ref"]))
    return markup


def _local_name(element: Element) -> str:
    """Return an element's tag without its namespace."""
    return element.tag.rpartition("}")[2]


def _formulas_in(row_element: Element, row: int) -> dict[tuple[int, int], str | None]:
    """Return the saved value of each formula in a row by (row, column), or None if it has none."""
    formulas = {}
    column = 0
    for cell in row_element:
        reference = cell.get("r")
        column = coordinate_to_tuple(reference)[1] if reference else column + 1
        parts = {_local_name(part): part.text for part in cell}
        if "f" in parts:
            # The tag f holds a formula, v its saved value, and "is" a text that is saved inline.
            gave_text = (cell.get("t") == "str" and "v" in parts) or "is" in parts
            formulas[row, column] = parts.get("v") or ("" if gave_text else None)
    return formulas
