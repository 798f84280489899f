"""What a command line says: its tables, and which of the flags belong to each."""

import os
import re
from argparse import Namespace
from typing import Any

from sfl._errors import InputError
from sfl._loading.joining.joined_names import experiment_names
from sfl._options import NAME_PATTERN, OF_EXPERIMENT, OF_SEVERAL_COLUMNS, OPTIONS, pick
from sfl._wording import count, examples, quoted

Block = dict[str, Any]


def share_out_flags(arguments: Namespace) -> None:
    """Leave in `arguments` only the flags that all tables share.

    `arguments.expression` becomes one table, or a list of blocks with each table's own options.
    """
    blocks = [_block(word) for word in arguments.expression]
    by_name = {block["expression"]: block for block in blocks}
    by_name |= zip(experiment_names(blocks), blocks, strict=True)
    for option in OF_EXPERIMENT:
        if OPTIONS[option].metavar and (words := getattr(arguments, option, None)):
            setattr(arguments, option, _share_out(option, words, blocks, by_name))
    is_plain = len(blocks) == 1 and len(blocks[0]) == 1
    arguments.expression = blocks[0]["expression"] if is_plain else blocks


def given_flags(arguments: Namespace) -> dict[str, Any]:
    """The options that the command line sets, unchecked. Only a repeated flag gives a list."""
    flags = pick(vars(arguments), OPTIONS)
    for name, value in flags.items():
        if OPTIONS[name].repeated and len(value) == 1:
            flags[name] = value[0]
    return flags


def input_files(arguments: Namespace) -> list[str]:
    from sfl._workflow.sources import every_file  # Late, so --help answers at once.

    return every_file({"expression": arguments.expression} | given_flags(arguments))


def _named(word: str) -> tuple[str, str]:
    """The two halves of NAME=VALUE. A file with such a name is only a file."""
    name, _, value = word.partition("=")
    if not value or os.path.exists(word):  # noqa: PTH110, as a Path fails on a very long word
        return "", word
    return name, value


def _block(word: str) -> Block:
    name, table = _named(word)
    if re.fullmatch(NAME_PATTERN, name):
        return {"name": name, "expression": table}
    return {"expression": word}


def _share_out(
    option: str, words: list[str], blocks: list[Block], by_name: dict[str, Block]
) -> str | None:
    """Put values in their tables' blocks, and return the one for the other tables, if any."""
    flag, plain = f"--{option.replace('_', '-')}", []
    for word in words:
        name, value = _named(word)
        if name in by_name:
            by_name[name][option] = value
        elif name and len(blocks) > 1:
            raise InputError(
                f"{flag} {word}: no table is named {quoted(name)}. Write one of "
                f"{examples(experiment_names(blocks), 12)} before the =."
            )
        else:
            plain.append(word)
    if len(blocks) == 1 and option in OF_SEVERAL_COLUMNS:
        return ",".join(plain) or None
    if len(blocks) == 1 or len(plain) < 2:
        return plain[-1] if plain else None
    if len(plain) != len(blocks):
        raise InputError(
            f"{flag} is given {len(plain)} times for {count(len(blocks), 'table')}. Give it once "
            "for all, or once for each, or name the table that each is for: "
            f"{flag} {experiment_names(blocks)[0]}={plain[0]}"
        )
    for block, value in zip(blocks, plain, strict=True):
        block.setdefault(option, value)
    return None
