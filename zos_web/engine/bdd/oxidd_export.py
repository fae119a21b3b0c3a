"""Gets a diagram out of OxiDD as arrays. Its DDDMP export is several times faster than a walk from Python."""

import mmap
import os
import resource
import tempfile
from collections.abc import Sequence
from itertools import takewhile
from typing import Any, TypeVar

import numpy as np
from oxidd.bcdd import BCDDFunction, BCDDManager
from oxidd.zbdd import ZBDDFunction, ZBDDManager

from zos_web.engine.bdd.task import Dump, Ids

Manager = TypeVar("Manager", BCDDManager, ZBDDManager)
_MAX_CACHE = 1 << 22
_WORKER_STACK = 16 << 20
_HEADROOM = 96 << 20  # bytes, for a manager of the size that is built outside a child process
_M_ARENA_MAX = -8  # of glibc's mallopt


def new_manager(capacity: int, levels: int, kind: type[Manager]) -> Manager:
    # Each manager starts a worker that is never used here. Its stack is 1 GiB by default, and where the address
    # space is limited, failing to get that aborts the process.
    os.environ.setdefault("OXIDD_STACK_SIZE", str(_WORKER_STACK))
    if resource.getrlimit(resource.RLIMIT_AS)[0] != resource.RLIM_INFINITY:
        _make_room()
    # With too small a cache, one operation can take exponential time.
    manager = kind(capacity, min(capacity, _MAX_CACHE), 1)
    manager.add_vars(levels)
    return manager


def _make_room() -> None:
    """OxiDD aborts the process when it is denied memory, so the lack is found first."""
    import ctypes

    if mallopt := getattr(ctypes.CDLL(None), "mallopt", None):
        mallopt(_M_ARENA_MAX, 1)  # otherwise each of its threads reserves 64 MiB
    try:
        mmap.mmap(-1, _HEADROOM).close()
    except OSError:
        raise MemoryError from None


def dump(manager: BCDDManager, roots: Sequence[BCDDFunction]) -> Dump:
    _, level, high, low, tops = _exported(manager, roots)
    # OxiDD's end node is true, so each node here is the negation of OxiDD's, and so are its branches.
    return Dump(level, _literals(-high), _literals(-low), _literals(tops))


def dump_families(manager: ZBDDManager, roots: Sequence[ZBDDFunction]) -> list[Ids]:
    """Levels, high and low branches, and roots. Id 0 is no sets, 1 is the empty set alone, and row i is i + 2."""
    ends, level, *columns = _exported(manager, roots)
    ids = np.concatenate([[0], [end == "B" for end in ends], np.arange(2, len(level) + 2)])
    return [level, *(ids[column] for column in columns)]


def _exported(manager: Any, roots: Sequence[Any]) -> tuple[list[str], Ids, Ids, Ids, Ids]:
    """The names of the end nodes, then levels, branches and roots. The ids count from 1, and the ends come first."""
    with tempfile.NamedTemporaryFile("r", prefix="zos-") as file:
        manager.export_dddmp(file.name, roots, ascii=True)
        lines = [line.split() for line in takewhile(lambda line: not line.startswith(".nodes"), file)]
        header = {key: values for key, *values in lines}
        ends = [line.split()[1] for line in takewhile(lambda line: line.endswith(" 0 0\n"), file)]
        count, skipped = int(header[".nnodes"][0]) - len(ends), len(lines) + 1 + len(ends)
        rows = np.empty((0, 4), np.int32)  # id, level among those used, then, else
        if count:
            rows = np.loadtxt(file.name, np.int32, comments=None, skiprows=skipped, max_rows=count, ndmin=2)
    level = np.array(header.get(".permids", []), np.int32)[rows[:, 1]]
    if np.any(np.diff(level) > 0) or np.any(rows[:, 0] != np.arange(count) + len(ends) + 1):
        raise RuntimeError("OxiDD wrote its nodes in an unexpected order")
    return ends, level, rows[:, 2], rows[:, 3], np.array(header[".rootids"], np.int32)


def _literals(ids: Ids) -> Ids:
    return 2 * (np.abs(ids) - 1) + (ids > 0)
