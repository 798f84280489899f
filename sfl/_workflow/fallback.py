"""Run the synthetic demo when the default dataset cannot be had."""

from sfl._datasets.catalog import DEMO, SPELLMAN_FILES
from sfl._datasets.obtain import Downloads, obtain
from sfl._files.download import MissingFileError, is_offline, local_copies
from sfl._workflow.messages import paragraphs
from sfl._workflow.sources import stamps

DEFAULT = ["spellman_cdc15"]


def search(downloads: Downloads) -> str:
    """Why the Spellman files cannot be had; nothing once they are on this machine."""
    try:
        for name in SPELLMAN_FILES:
            obtain(name, downloads)
    except MissingFileError as error:
        return error.problem  # Without its advice, which `notice` gives for both files.
    return ""


def circumstances(downloads: Downloads, started: float) -> object:
    """What a search for the data depends on. The network may answer otherwise in every run."""
    if not is_offline():
        return started
    places = [path for name in downloads for path in local_copies(name, downloads[name]["sha256"])]
    return [stamp for stamp in stamps(places) if stamp]


def notice(failure: str, downloads: Downloads) -> str:
    remedy = [
        f"The Spellman data are not available, so this run uses SYNTHETIC data ({DEMO}).",
        "For the real study, put these two files in one folder, set SFL_DATA_DIR to it, and run "
        "the same command again:",
        *(f"  {name}  from {downloads[name]['urls'][0]}" for name in SPELLMAN_FILES),
    ]
    return paragraphs([failure], remedy)
