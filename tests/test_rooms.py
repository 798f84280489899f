"""The package's layout: imports point one way, and the public names are typed."""

import ast

from support import ROOT

import sfl

PACKAGE = ROOT / "sfl"
BASE = {"_errors", "_fields", "_location", "_options", "_progress", "_wording"}
# A room may import the base and the rooms before it.
ROOMS = [
    *("_numerics", "_estimators", "_files", "_reading", "_preparing", "_datasets", "_discovery"),
    *("_paper", "_storing", "_plots", "_report", "_config", "_api", "_workflow", "_cli"),
    "__main__",
]
# Reading knows no model, and the models know no file.
BARRED = {"_files": ROOMS[:2], "_reading": ROOMS[:2], "_preparing": ["_estimators"]}


def imported_rooms(path):
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.Import):
            names = [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, f"{path} has a relative import"
            names = [f"{node.module}.{alias.name}" for alias in node.names]
        else:
            continue
        yield from (name.split(".")[1] for name in names if name.startswith("sfl."))


def test_no_import_runs_upward():
    upward = []
    for path in PACKAGE.rglob("*.py"):
        room = path.relative_to(PACKAGE).parts[0].removesuffix(".py")
        below = [] if room in {*BASE, "__init__"} else ROOMS[: ROOMS.index(room) + 1]
        allowed = {*BASE, *below, "__version__"} - set(BARRED.get(room, []))
        upward += [f"{path} imports {name}" for name in set(imported_rooms(path)) - allowed]
    assert upward == []


def test_the_stub_names_what_the_package_loads():
    stub = ast.parse((PACKAGE / "__init__.pyi").read_text("utf-8"))
    imports = [node for node in stub.body if isinstance(node, ast.ImportFrom)]
    typed = {alias.asname: node.module for node in imports for alias in node.names}
    assert typed == {name: f"sfl.{module}" for name, module in sfl._PUBLIC.items()}
    assert all(getattr(sfl, name) for name in sfl.__all__)
