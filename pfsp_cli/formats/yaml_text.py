"""YAML, read safely: every scalar stays text, and nothing expands without limit."""

import re
from collections.abc import Hashable
from typing import Any, ClassVar

import yaml

from pfsp_cli.errors import InputError, excerpt, note
from pfsp_cli.formats.cells.text import decode

MAX_BYTES = 2**20
MAX_VALUES = 1_000_000
"""A document may hold this many values with its aliases expanded. A tiny file can hold more."""
SINGLE_QUOTES = "put a path with backslashes in single quotes, as in 'C:\\Users\\routing.csv'"
CUT_NAME = re.compile(r"[^#]*?(\w[^#:,\[{]{0,60}(?<=\S) #(\d\w*|\w?))\s*([,\]}]|$)")
"""This finds a name such as `Oven #2` or `Order #`, whose end YAML takes for a comment."""


class Quoted(str):
    """Text that was written in quotes, and so must not be taken for a number."""


class _TextLoader(yaml.SafeLoader):
    """A loader that keeps scalars as text, and marks those in quotes as `Quoted`.

    YAML 1.1 would read the name `no` as false, `010` as 8 and `1:30` as 90.
    """

    yaml_implicit_resolvers: ClassVar[dict[Any, Any]] = {  # type: ignore[misc]
        first: [(tag, pattern) for tag, pattern in entries if tag.endswith((":null", ":merge"))]
        for first, entries in yaml.SafeLoader.yaml_implicit_resolvers.items()
    }

    def construct_object(self, node: yaml.Node, deep: bool = False) -> Any:
        """Return a node's value, and report a value that does not suit its tag with its line."""
        try:
            value = super().construct_object(node, deep)
        except (ValueError, LookupError, AttributeError, TypeError):  # `!!timestamp x` gets here.
            problem = f"{excerpt(node.value)} is no {node.tag.rpartition(':')[2]}"
            raise yaml.MarkedYAMLError(problem=problem, problem_mark=node.start_mark) from None
        is_quoted = isinstance(node, yaml.ScalarNode) and node.style and isinstance(value, str)
        return Quoted(value) if is_quoted else value


def parse_yaml(content: bytes) -> Any:
    """Return a YAML document as dicts, lists and text, or None if it is empty.

    Raises:
        InputError: The YAML is invalid, repeats a key, or is over a limit.
    """
    if len(content) > MAX_BYTES:
        raise InputError("the file is over the limit of 1 MB; shorten its lists, as with ranges")
    lines = decode(content).replace("\N{NO-BREAK SPACE}", " ").split("\n")
    for number, line in enumerate(lines, 1):
        if "#" in line and (name := CUT_NAME.match(line)) and not re.search("['\"]", line):
            note(f'line {number}: # starts a comment; if it belongs to the name, write "{name[1]}"')
    try:
        return _load("\n".join(line.rstrip() for line in lines))
    except InputError:  # It is a ValueError too, and its message needs no change.
        raise
    except yaml.MarkedYAMLError as error:
        line = f"line {error.problem_mark.line + 1}: " if error.problem_mark else ""
        cure = "correct the YAML there"
        if "escape" in str(error.problem):
            cure = SINGLE_QUOTES
        elif "'\\t'" in str(error.problem):
            cure = "write spaces in place of the tab"
        raise InputError(f"{line}{error.problem}; {cure}") from None
    except (yaml.YAMLError, ValueError, KeyError) as error:
        raise InputError(f"not valid YAML: {str(error).splitlines()[0]}") from None
    except RecursionError:
        raise InputError("it is nested too deeply, or an alias contains itself") from None


def _load(text: str) -> Any:
    """Return the document in the text. Its size is checked before any alias is expanded."""
    loader = _TextLoader(text)
    root = loader.get_single_node()
    if root is None:
        return None
    if _count_values(root, {}) > MAX_VALUES:
        raise InputError(f"its aliases expand to over the limit of {MAX_VALUES:,} values")
    return loader.construct_document(root)


def _count_values(node: yaml.Node, counts: dict[Hashable, int]) -> int:
    """Return how many values a node holds with its aliases expanded, and check its keys.

    `counts` remembers the nodes that are done, so that each is visited once.
    """
    if node not in counts:
        children = []
        if isinstance(node, yaml.SequenceNode):
            children = node.value
        elif isinstance(node, yaml.MappingNode):
            _check_keys(node)
            children = [value for _, value in node.value]
        counts[node] = 1 + sum(_count_values(child, counts) for child in children)
    return counts[node]


def _check_keys(mapping: yaml.MappingNode) -> None:
    """Refuse a key that is not text, or that is repeated. PyYAML would let the last one win."""
    seen = set()
    for key, _ in mapping.value:
        name = key.value.casefold().replace("-", "_") if isinstance(key, yaml.ScalarNode) else None
        if name is None or name in seen:
            problem = f"the key {excerpt(name)} is repeated" if name else "a key is no word"
            raise InputError(f"line {key.start_mark.line + 1}: {problem}; give each key once")
        seen.add(name)
