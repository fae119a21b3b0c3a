"""Pictures as standalone SVG, drawn from plain data. One picture serves the page, the download and the documents.

After `from zos_web import pictures`, a module such as `pictures.bars` loads at its first use. So the terminal, which
shares its tables with the page and draws nothing, loads none.
"""

from importlib import import_module
from types import ModuleType
from typing import TYPE_CHECKING

__all__ = ["bars", "bow_tie", "charts", "event_tree", "exceedance", "measures", "network", "ranges", "staircase", "svg"]

if TYPE_CHECKING:
    from zos_web.pictures import (
        bars,
        bow_tie,
        charts,
        event_tree,
        exceedance,
        measures,
        network,
        ranges,
        staircase,
        svg,
    )
else:

    def __getattr__(name: str) -> ModuleType:
        if name not in __all__:
            raise AttributeError(name)
        return import_module(f"{__name__}.{name}")
