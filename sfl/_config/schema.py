"""Give settings their types and check them, both by the schema."""

import math
from collections.abc import Iterable, Mapping
from contextlib import suppress
from difflib import get_close_matches
from functools import cache
from typing import Any

import yaml
from jsonschema import Draft202012Validator, ValidationError

from sfl._config.parse import Place
from sfl._errors import InputError
from sfl._location import SCHEMA
from sfl._options import (
    DEFAULT_VALUES,
    OF_EXPERIMENT,
    ONE_FOR_EACH_TABLE,
    OPTIONS,
    RUNNING,
    Rule,
    pick,
)
from sfl._paper.methods import METHODS

_FLAGS = {"true": True, "yes": True, "on": True, "false": False, "no": False, "off": False}


@cache
def schema() -> Rule:
    def expand(node: Any) -> Any:
        if not isinstance(node, dict):
            return node
        if node.get("format") == "method":
            return {"enum": list(METHODS)}
        return {key: expand(value) for key, value in node.items() if key != "$defs"}

    whole = expand(yaml.safe_load(SCHEMA.read_text(encoding="utf-8")))
    whole["properties"] |= _rules(DEFAULT_VALUES)
    entry = whole["properties"]["datasets"]["items"]["properties"]
    entry |= _rules_of_dataset(name for name in OPTIONS if name not in ("seed", *RUNNING))
    _block_rule(whole)["properties"] |= _rules(OF_EXPERIMENT)
    return whole


def _rules(names: Iterable[str]) -> dict[str, Rule]:
    return {name: OPTIONS[name].rule for name in names}


def _rules_of_dataset(names: Iterable[str]) -> dict[str, Rule]:
    """As `_rules`, but an option of an experiment may also be a list, with null to skip one."""
    rules = _rules(names)
    for name in rules.keys() & ONE_FOR_EACH_TABLE:
        item = {"if": {"type": "null"}, "then": {}, "else": rules[name]}
        rules[name] = {"if": {"type": "array"}, "then": {"items": item}, "else": rules[name]}
    return rules


def _block_rule(whole: Rule) -> Rule:
    """That of one experiment, in a dataset's list of them."""
    return whole["properties"]["datasets"]["items"]["properties"]["expression"]["items"]


def checked_block(block: Mapping[str, Any], names: Iterable[str], number: int) -> dict[str, Any]:
    """An experiment from Python or the command line, which may have the options `names`."""
    source = f"table {number}"
    if block.get("expression") is None:
        raise InputError(f'{source}: is missing. In a dict, give the table as "expression".')
    objects = pick(block, ["expression", "samples"])  # They may be in memory.
    rules = pick(_block_rule(schema())["properties"], ["name", "expression", *names])
    options = {key: value for key, value in block.items() if key not in objects}
    rule = {"properties": rules, "additionalProperties": False}
    return objects | checked(options, source, {}, rule)


def checked_options(given: Mapping[str, Any], names: Iterable[str], source: str) -> dict[str, Any]:
    """The options `names`, from Python or the command line, checked as a config's would be."""
    rules = _rules_of_dataset(names)
    typed = checked(given, source, {}, {"properties": rules, "additionalProperties": False})
    return pick(DEFAULT_VALUES, rules) | typed


def checked(
    settings: Any, source: str, lines: dict[Place, int], rule: Rule | None = None
) -> dict[str, Any]:
    """Typed `settings`, or an InputError that lists every fault with its line in `source`."""
    rule = rule or schema()
    typed = _typed(settings, rule)
    faults = []
    for error in Draft202012Validator(rule).iter_errors(typed):
        for place, message in _explain(error):
            line = f", line {lines[place]}" if place in lines else ""
            faults.append(f"{source}{line}: {message}")
    if faults:
        raise InputError("\n".join(dict.fromkeys(faults)))
    return typed


def _typed(value: Any, rule: Rule) -> Any:
    if "if" in rule:
        return _typed_by_branch(value, rule)
    kinds = rule.get("type", [])
    if isinstance(value, Mapping):
        rules = rule.get("properties", {})
        # A key with nothing after it keeps its default. An empty list must be written as [].
        return {
            key: _typed(item, rules.get(key, {}))
            for key, item in value.items()
            if key not in rules or rules[key].get("type") == "array" or not _is_blank(item)
        }
    if isinstance(value, Iterable) and not isinstance(value, str):
        return [_typed(item, rule.get("items", {})) for item in value]
    text = str(value).strip()
    if "array" in kinds and "string" not in kinds and not _is_blank(value):
        return _typed([text] if kinds == "array" else text.split(","), rule)
    if "boolean" in kinds:
        return _FLAGS.get(text.lower(), text)
    if "integer" in kinds or "number" in kinds:
        with suppress(ValueError):
            return int(text) if "integer" in kinds else _finite(text)
        return text.lower()
    if "yes" in rule.get("enum", []) and text.lower() in _FLAGS:
        return "yes" if _FLAGS[text.lower()] else "no"
    return text.lower() if "enum" in rule else text


def _typed_by_branch(value: Any, rule: Rule) -> Any:
    """For the two choices of `_rules_of_dataset`."""
    if rule["if"]["type"] == "null":
        return None if _is_blank(value) else _typed(value, rule["else"])
    return _typed(value, rule["then" if isinstance(value, list | tuple) else "else"])


def _is_blank(value: Any) -> bool:
    return value is None or (isinstance(value, str) and value in ("", "~", "null"))


def _finite(text: str) -> float:
    if not math.isfinite(number := float(text)):
        raise ValueError(text)
    return number


def _explain(error: ValidationError) -> list[tuple[Place, str]]:
    place: Place = tuple(error.absolute_path)
    name = ".".join(part for part in place if isinstance(part, str))
    rule: Any = error.schema
    found: Any = error.instance
    if error.validator == "additionalProperties":
        known = list(rule["properties"])
        return [
            ((*place, key), f"unknown setting `{f'{name}.{key}'.lstrip('.')}`. {hint(key, known)}")
            for key in found
            if key not in known
        ]
    if error.validator == "required":
        return [(place, f"an entry of `{name}` has no `{rule['required'][0]}`. Add one.")]
    if error.validator == "enum":
        return [(place, f"`{name}` cannot be {found!r}. {hint(found, rule['enum'])}")]
    subject = f"`{name}`" if name else "the file"
    return [(place, f"{subject} is {found!r:.80}. It must be {rule['description']}.")]


def hint(word: object, choices: list[str]) -> str:
    close = get_close_matches(str(word).lower(), choices, n=1)
    return f"Did you mean `{close[0]}`?" if close else f"Choose from: {', '.join(choices)}."
