"""Puts off a module from which a dependency imports a function that it never calls."""

import importlib
import sys
from types import ModuleType
from typing import Any


def defer(name: str, function: str) -> None:
    """The module loads when the function is called, or when anything else of it is asked for."""

    def load(attribute: str) -> Any:
        if sys.modules.get(name) is stand_in:
            del sys.modules[name]
        return getattr(importlib.import_module(name), attribute)

    def call(*arguments: Any, **options: Any) -> Any:
        return load(function)(*arguments, **options)

    stand_in = ModuleType(name)
    vars(stand_in).update({"__getattr__": load, "__path__": [], function: call})
    sys.modules.setdefault(name, stand_in)
