"""sfl init"""

from argparse import Namespace

from sfl._errors import InputError
from sfl._files.atomic import write_text
from sfl._location import DEFAULTS
from sfl._progress import say


def main(arguments: Namespace) -> None:
    path = arguments.folder / "config.yaml"
    if path.exists():
        raise InputError(f"{path} exists already. Edit it, or give `sfl init` another folder.")
    write_text(path, DEFAULTS.read_text(encoding="utf-8"))
    say(f"Wrote {path}. List your data under `datasets`, then, in its folder: sfl run --cores 8")
