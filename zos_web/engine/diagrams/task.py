"""One module's logic, numbered for building its decision diagram.

Literals are as in the graph: node 0 is false, nodes 1 to `leaves` are the leaves, and the gates follow.
"""

from collections.abc import Sequence
from typing import NamedTuple

Order = Sequence[int]  # leaves, from the top level down


class Task(NamedTuple):
    leaves: int
    gates: tuple[tuple[int, tuple[int, ...]], ...]  # (k, inputs), the root last
