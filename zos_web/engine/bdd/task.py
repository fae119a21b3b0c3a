"""One module's logic, numbered for building its decision diagram, and the diagram as each builder gives it.

Literals are as in the graph: node 0 is false, nodes 1 to `leaves` are the leaves, and the gates follow.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Ids = NDArray[np.int32]
Order = Sequence[int]  # leaves, from the top level down


class Task(NamedTuple):
    leaves: int
    gates: tuple[tuple[int, tuple[int, ...]], ...]  # (k, inputs), the root last


class Dump(NamedTuple):
    """Nodes from the bottom level up. Row i is node i + 1, and node 0 is false.

    The rest are literals: 2·node, plus 1 if negated. No high branch is negated.
    """

    level: Ids
    high: Ids
    low: Ids
    roots: Ids
