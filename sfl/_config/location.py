"""Moved to sfl._location."""

from sfl._location import DEFAULTS, WORKFLOW_DIR

__all__ = ["DEFAULTS", "WORKFLOW_DIR"]
