"""Checking a document against a pydantic model, with the first error in plain words."""

from collections.abc import Mapping
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError

from pfsp_cli.errors import Fault, InputError, excerpt

Model = TypeVar("Model", bound=BaseModel)

EXPECTED = {
    "list": "a value or a list of values",
    "too_short": "a list that is not empty",
    "string_pattern": "a name",
    "string": "text",
    "bool": "true or false",
    "int": "a whole number",
    "float": "a number",
    "greater": "a greater number",
    "less": "a smaller number",
    "datetime": "a date with a time",
    "timezone": "a date with a time and no zone",
    "literal": "one of its known values",
}
"""These words say what a value must be, by the beginning of pydantic's name for the error."""


def validated(
    model: type[Model], document: object, expected: Mapping[str, str] | None = None
) -> Model:
    """Return the document as the model, or raise an InputError that names the key at fault.

    Args:
        model: The model.
        document: The keys and their values.
        expected: For some of the top keys, what all that is under them must be.
    """
    try:
        return model.model_validate(document)
    except ValidationError as error:
        first, last = error.errors()[0], error.errors()[-1]
    top_key = str(last["loc"][0]) if last["loc"] else ""
    if expected and top_key in expected and last["type"] != "missing":
        raise InputError(f"{top_key} must be {expected[top_key]}, not {excerpt(last['input'])}")
    raise _in_words(first)


def _in_words(error: Any) -> InputError:
    # Where a value may have several types, pydantic puts the type that it tried among the keys.
    keys = [each for each in error["loc"] if isinstance(each, str) and not _is_type(each)]
    key = ".".join(keys)
    if error["loc"][-1:] == ("[key]",):
        return Fault(f"under {keys[0]}, a key is empty or null", "put it in quotes")
    if error["type"] == "value_error":
        return InputError(f"{key}: {error['ctx']['error']}".removeprefix(": "))
    if error["type"] == "missing":
        return Fault(f"the key {key} is missing or empty", "add it")
    if error["input"] is None and key and isinstance(error["loc"][-1], int):
        return Fault(
            f"under {key}, YAML reads Null, ~ and nothing as no value", "put the name in quotes"
        )
    if error["input"] is None and key:
        return Fault(
            f"{key} has no value", "write [] for none, and put a key with a comma in quotes"
        )
    kinds = (words for start, words in EXPECTED.items() if error["type"].startswith(start))
    expected = next(kinds, "keys with values, as in {key: value}")
    return InputError(f"{key or 'it'} must be {expected}, not {excerpt(error['input'])}")


def _is_type(part: str) -> bool:
    return part == "str" or part.startswith(("list[", "dict["))
