"""Gets a diagram out of OxiDD as arrays. Its DDDMP export is several times faster than a walk from Python."""

import tempfile
from collections.abc import Sequence
from itertools import islice, takewhile
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Ids = NDArray[np.int32]
_LARGEST_CACHE = 1 << 22


class Dump(NamedTuple):
    """Nodes from the bottom level up. As an id, 0 is false or empty, 1 is true or {∅}, and node i is i + 2.

    In a diagram with complement edges, −id negates, and 0 does not occur.
    """

    level: Ids
    high: Ids
    low: Ids
    roots: Ids


def new_manager(kind: Any, capacity: int, levels: int) -> Any:
    # With too small a cache, one operation can take exponential time.
    manager = kind(capacity, min(capacity, _LARGEST_CACHE), 1)
    manager.add_vars(levels)
    return manager


def dump(manager: Any, roots: Sequence[Any]) -> Dump:
    with tempfile.NamedTemporaryFile("r", prefix="zos-") as file:
        manager.export_dddmp(file.name, roots, ascii=True)
        lines = [line.split() for line in takewhile(lambda line: not line.startswith(".nodes"), file)]
        header = {key: values for key, *values in lines}
        first_rows = [line.split() for line in islice(file, 2)]
        terminals = [row[1] in ("T", "B") for row in first_rows if row[2:] == ["0", "0"]]
        count = int(header[".nnodes"][0]) - len(terminals)
        rows = np.empty((0, 4), np.int32)
        if count:
            skipped = len(lines) + 1 + len(terminals)
            rows = np.loadtxt(file.name, np.int32, comments=None, skiprows=skipped, max_rows=count, ndmin=2)
    level = np.array(header.get(".permids", []), np.int32)[rows[:, 1]]
    if np.any(np.diff(level) > 0) or np.any(np.diff(rows[:, 0]) != 1):
        raise RuntimeError("OxiDD wrote its nodes in an unexpected order")
    ids = np.concatenate([[0, *terminals], np.arange(2, count + 2)]).astype(np.int32)
    columns = (rows[:, 2], rows[:, 3], np.array(header[".rootids"], np.int32))
    return Dump(level, *(np.sign(column) * ids[np.abs(column)] for column in columns))
