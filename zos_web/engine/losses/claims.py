"""Which of a contract's cases happen together."""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from zos_web.engine.results import Harm


class Claims(NamedTuple):
    """One independent source of claims. Row i of `happened` marks the cases of one way in which it can strike.

    `chances[i, s]` is that way's chance in a year under scenario s, or if it `repeats` how many times a year it comes.
    """

    happened: np.ndarray
    chances: np.ndarray
    repeats: bool


class JointClaims(NamedTuple):
    """In two scenarios: at the estimates, and at the upper bounds. The second may not put every case at its own."""

    claims: Sequence[Claims]
    reaches_ceiling: bool


class JointFigures(dict[str, Harm]):
    """Figures that can also tell how their outcomes coincide. `joint` gives None where that is too hard."""

    def __init__(self, figures: Mapping[str, Harm], joint: Callable[[Sequence[str]], JointClaims | None]) -> None:
        super().__init__(figures)
        self.joint = joint
