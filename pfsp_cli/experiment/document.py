"""YAML, read safely: every scalar stays text, and nothing expands without limit."""

from collections.abc import Hashable
from typing import Any, ClassVar

import yaml

from pfsp_cli.errors import InputError, excerpt
from pfsp_cli.formats.cells.text import decode

MAX_BYTES = 2**20
MAX_VALUES = 1_000_000


class Quoted(str):
    """Text that was written in quotes, and so is no number."""


class _Loader(yaml.SafeLoader):
    """YAML 1.1 would read the name `no` as false, `010` as 8 and `1:30` as 90."""

    yaml_implicit_resolvers: ClassVar[dict[Any, Any]] = {  # type: ignore[misc]
        first: [entry for entry in entries if entry[0].endswith((":null", ":merge"))]
        for first, entries in yaml.SafeLoader.yaml_implicit_resolvers.items()
    }

    def construct_object(self, node: yaml.Node, deep: bool = False) -> Any:
        try:
            value = super().construct_object(node, deep)
        except (ValueError, LookupError, AttributeError, TypeError):  # such as `!!timestamp x`
            problem = f"{excerpt(node.value)} is no {node.tag.rpartition(':')[2]}"
            raise yaml.MarkedYAMLError(problem=problem, problem_mark=node.start_mark) from None
        quoted = isinstance(node, yaml.ScalarNode) and node.style and isinstance(value, str)
        return Quoted(value) if quoted else value


def parse(data: bytes) -> Any:
    if len(data) > MAX_BYTES:
        raise InputError("the config is over the limit of 1 MB; use ranges, globs or folders")
    try:
        loader = _Loader(decode(data).replace("\xa0", " "))
        root = loader.get_single_node()
        if root and _checked_size(root, {}) > MAX_VALUES:
            raise InputError(f"its aliases expand to over the limit of {MAX_VALUES:,} values")
        return root and loader.construct_document(root)
    except yaml.MarkedYAMLError as error:
        line = f"line {error.problem_mark.line + 1}: " if error.problem_mark else ""
        cure = "indent with spaces" if "'\\t'" in str(error.problem) else "correct the YAML there"
        raise InputError(f"{line}{error.problem}; {cure}") from None
    except (yaml.YAMLError, ValueError, KeyError) as error:
        if isinstance(error, InputError):
            raise
        raise InputError(f"not valid YAML: {str(error).splitlines()[0]}") from None
    except RecursionError:
        raise InputError("it is nested too deeply, or an alias contains itself") from None


def _checked_size(node: yaml.Node, sizes: dict[Hashable, int]) -> int:
    """The number of values with aliases expanded. PyYAML would let a repeated key win quietly."""
    if node not in sizes:
        children = node.value if isinstance(node, yaml.SequenceNode) else []
        if isinstance(node, yaml.MappingNode):
            children, seen = [value for _, value in node.value], set()
            for key, _ in node.value:
                name = (
                    key.value.casefold().replace("-", "_")
                    if isinstance(key, yaml.ScalarNode)
                    else None
                )
                if name is None or name in seen:
                    problem = f"the key {excerpt(name)} is repeated" if name else "a key is no word"
                    raise InputError(
                        f"line {key.start_mark.line + 1}: {problem}; give each key once"
                    )
                seen.add(name)
        sizes[node] = 1 + sum(_checked_size(child, sizes) for child in children)
    return sizes[node]
