"""The former names of modules, by which users' pickles still ask for their classes."""

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType

# Only those whose classes a public object holds.
MOVED = {
    "sfl._preparing.normalizer": "sfl._preprocessing.normalizer",
    "sfl._discovery.joining.fitted": "sfl._loading.joining.fitted",
}


class FormerNames:
    """An importer that leads a former name to today's module, through empty former packages."""

    def find_spec(self, name: str, path: object, target: object = None) -> ModuleSpec | None:
        is_package = any(former.startswith(f"{name}.") for former in MOVED)
        if name in MOVED or is_package:
            return ModuleSpec(name, self, is_package=is_package)  # type: ignore[arg-type]
        return None

    def create_module(self, spec: ModuleSpec) -> None:
        """None asks for an ordinary module."""

    def exec_module(self, module: ModuleType) -> None:
        if module.__name__ in MOVED:
            sys.modules[module.__name__] = import_module(MOVED[module.__name__])
