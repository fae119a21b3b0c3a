"""Start-up is most of a small `zos calc`, so it leaves out what it has no use for."""

import gc
import importlib
import sys
from contextlib import suppress
from types import ModuleType


def prepare() -> None:
    gc.set_threshold(200_000)  # imports and models are many small objects, and none of them is garbage
    # Here, not deep in the engine's imports: there NumPy's calls straddle the end of a chunk of Python's frame stack,
    # which is then mapped and unmapped thousands of times. Pydantic also patches `typing`, which slows NumPy's types.
    importlib.import_module("numpy")
    if "importlib.metadata" in sys.modules:
        return
    # Pydantic imports this, and with it email and zipfile, even when its plugins are off. Only that import meets
    # the stand-in. If it comes to need more, it fails here and is repeated in full later.
    stand_in = sys.modules["importlib.metadata"] = ModuleType("importlib.metadata")
    vars(stand_in).update(entry_points=lambda **_: (), distributions=lambda **_: ())
    try:
        with suppress(ImportError, AttributeError):
            importlib.import_module("pydantic.plugin._loader")
    finally:
        del sys.modules["importlib.metadata"]
