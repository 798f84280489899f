"""Read a YAML file with every value left as text, and remember each value's line."""

import re
from pathlib import Path
from typing import Any

import yaml

from sfl._errors import InputError
from sfl._files.text import read_text

Place = tuple[str | int, ...]
_MAX_VALUES = 100_000


def parse_yaml(path: Path) -> tuple[Any, dict[Place, int]]:
    """YAML's own typing would turn a dataset 0012 into 10; the schema types the values instead."""
    lines: dict[Place, int] = {}

    def convert(node: yaml.Node, place: Place) -> Any:
        lines.setdefault(place, node.start_mark.line + 1)
        if len(lines) > _MAX_VALUES or len(place) > 10:
            raise InputError(f"{path}: too large or too deeply nested to be a config file.")
        if isinstance(node, yaml.ScalarNode):
            return node.value
        if isinstance(node, yaml.SequenceNode):
            return [convert(item, (*place, index)) for index, item in enumerate(node.value)]
        mapping: dict[str, Any] = {}
        merged: dict[str, Any] = {}
        for key_node, value in node.value:
            key, line = str(key_node.value).strip(), key_node.start_mark.line + 1
            if key in mapping:
                raise InputError(
                    f"{path}, line {line}: `{key}` is set twice, first on line "
                    f"{lines[*place, key]}. Keep one."
                )
            if key == "<<" and isinstance(value, yaml.MappingNode):
                merged |= convert(value, (*place, key))
            else:
                lines[*place, key] = line
                mapping[key] = convert(value, (*place, key))
        return merged | mapping

    # Editors and web pages leave tabs and no-break spaces where YAML wants plain spaces.
    text = "\n".join(line.rstrip() for line in _text_of(path).replace("\xa0", " ").split("\n"))
    try:
        root = yaml.compose(text, Loader=yaml.BaseLoader)
    except (yaml.YAMLError, RecursionError) as error:
        mark = getattr(error, "problem_mark", None)
        raise InputError(
            f"{path}{f', line {mark.line + 1}' if mark else ''}: not valid YAML "
            f"({getattr(error, 'problem', error)}). Indent with spaces, not tabs, and put single "
            "quotes around a value that holds : # * or \\."
        ) from error
    return ({} if root is None else convert(root, ())), lines


def _text_of(path: Path) -> str:
    try:
        return read_text(path)
    except InputError as error:
        # The setting `encoding` is for data files, and could not be read from this one anyway.
        raise InputError(re.sub(r", or set `encoding`.*", ".", str(error))) from error
