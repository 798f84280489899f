"""The package as a whole: its public names, its former ones, and what starting it imports."""

import ast
import pickle
import re
import sys

import pytest
from support import ROOT, run

import sfl

PACKAGE = ROOT / "sfl"


def test_the_stub_names_what_the_package_loads():
    stub = ast.parse((PACKAGE / "__init__.pyi").read_text("utf-8"))
    imports = [node for node in stub.body if isinstance(node, ast.ImportFrom)]
    typed = {alias.asname: node.module for node in imports for alias in node.names}
    assert typed == {name: f"sfl.{module}" for name, module in sfl._PUBLIC.items()}
    assert all(getattr(sfl, name) for name in sfl.__all__)


@pytest.mark.parametrize("line", (ROOT / "tests/stored/pickled_classes.txt").read_text().split())
def test_a_class_that_a_released_pickle_names_is_found(line):
    module, _, name = line.rpartition(".")
    assert pickle.loads(f"c{module}\n{name}\n.".encode()).__name__ == name


def test_a_name_that_never_was_is_not_found():
    with pytest.raises(ModuleNotFoundError):
        pickle.loads(b"csfl._preparing.other\nNormalizer\n.")


def test_the_snakefile_and_the_help_import_nothing_heavy(tmp_path):
    rules = "".join(path.read_text() for path in (ROOT / "workflow/rules").glob("*.smk"))
    imports = re.findall(r"^from sfl[\w.]* import (?:\([^)]*\)|.*)", rules, re.M)
    program = "\n".join([*imports, "import sfl._cli, sys", "print(*sys.modules)"])
    loaded = set(run([sys.executable, "-c", program], tmp_path).split())
    assert "sfl._config.settings" in loaded
    assert loaded & {"anndata", "matplotlib", "pandas", "scipy", "sklearn"} == set()
