"""Run the synthetic demo when the default dataset cannot be had."""

from pathlib import Path

from sfl._config.settings import Settings, dataset_names
from sfl._datasets.catalog import DEMO, SPELLMAN_FILES
from sfl._files.download import DownloadError, fetch

_DEFAULT = ["spellman_cdc15"]


def datasets_to_run(config: Settings, copies: list[str], *, named: bool) -> tuple[list[str], str]:
    """The datasets, and a notice if the demo stands in. Nothing is remembered between runs.

    `copies` are the download rule's outputs; `named` says that the command line chose datasets.
    """
    names = dataset_names(config)
    if named or names != _DEFAULT:
        return names, ""
    try:
        for name, copy in zip(SPELLMAN_FILES, copies, strict=True):
            if not Path(copy).exists():
                fetch(name, **config["downloads"][name])
    except DownloadError as error:
        places = "".join(
            f"  {name}  from {config['downloads'][name]['urls'][0]}\n" for name in SPELLMAN_FILES
        )
        return [DEMO], (
            f"{error}\n\nThe Spellman data are not available, so this run uses SYNTHETIC data "
            f"({DEMO}).\nFor the real study, put these two files in one folder:\n{places}"
            "Then set SFL_DATA_DIR to that folder and run the same command again.\n"
        )
    return names, ""
