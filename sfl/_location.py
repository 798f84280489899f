"""Where the Snakefile, the default settings and their schema are."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent
# A wheel carries them inside the package; a checkout has them at its top.
WORKFLOW_DIR = _PACKAGE / "_bundled" if (_PACKAGE / "_bundled").is_dir() else _PACKAGE.parent
SNAKEFILE = str(WORKFLOW_DIR / "Snakefile")
# The config.yaml beside the Snakefile starts as a copy of this, and is the user's to edit.
DEFAULTS = _PACKAGE / "_config" / "defaults.yaml"
SCHEMA = WORKFLOW_DIR / "workflow" / "schemas" / "config.schema.yaml"
