"""The numbers that `collect-expression` gathers, as chances of branches that exclude each other.

A fork whose weights add up to 1 or less keeps them as its chances. Any other is divided by its total, which moves
up to the branch before it, and so in the end to the start. A path's product stays the same.
"""

import math
from collections.abc import Callable, Iterator, Mapping
from typing import NamedTuple

from zos_web.formats.openpsa.tree_walk import Branch

_SLACK = 1e-12  # rounding in a sum that is meant to be 1
_TINY = "1e-300"  # keeps 0 / 0 at 0


class Weight(NamedTuple):
    """`text` is an operand over parameters, or empty for a constant."""

    value: float
    text: str = ""

    def __str__(self) -> str:
        return self.text or repr(self.value).removesuffix(".0")

    @property
    def number(self) -> float | str:
        return self.text or self.value


ONE = Weight(1.0)


def product(weights: list[Weight]) -> Weight:
    return _joined(" * ", [one for one in weights if one != ONE] or [ONE], math.prod(one.value for one in weights))


def _total(weights: list[Weight]) -> Weight:
    return _joined(" + ", weights, sum(one.value for one in weights))


def _joined(sign: str, weights: list[Weight], value: float) -> Weight:
    if len(weights) == 1:
        return weights[0]
    return Weight(value, f"({sign.join(map(str, weights))})" if any(one.text for one in weights) else "")


class Chances:
    """`start` is the weight before the first fork. `keep` makes a parameter of a total that is used repeatedly."""

    def __init__(self, root: Branch, own: Mapping[Branch, Weight], keep: Callable[[Branch, Weight], Weight]) -> None:
        self._root, self._own = root, own
        self._weights: dict[Branch, Weight] = {}
        self._divided: set[Branch] = set()
        # A start above 1 has to be a frequency, which is avoided if the paths themselves add up to less.
        self._weigh(lambda _, total: Weight(total.value), every=True)
        exact = self.start.value
        self._weigh(lambda _, total: Weight(total.value), every=False)
        self._weigh(keep, every=exact <= 1 + _SLACK < self.start.value)

    @property
    def start(self) -> Weight:
        start = self._weights[self._root]
        return ONE if not start.text and abs(start.value - 1) <= _SLACK else start

    def _weigh(self, keep: Callable[[Branch, Weight], Weight], *, every: bool) -> None:
        self._divided = set()
        for branch in reversed(list(self._root.walk())):
            self._weights[branch] = self._own[branch]
            weights = [self._weights[one] for one in branch.onward]
            if weights and not _complement(weights) and ((total := _total(weights)).value > 1 + _SLACK or every):
                self._divided.add(branch)
                self._weights[branch] = product([self._own[branch], keep(branch, total) if total.text else total])

    def of_fork(self, branch: Branch) -> Iterator[tuple[Branch, float | str | None]]:
        """Each branch with its chance, given that none before it is taken. None stands for all that is left."""
        # The rarest come first, so that none is the small difference of two large numbers.
        onward = sorted(branch.onward, key=lambda one: self._weights[one].value)
        weights = [self._weights[one] for one in onward]
        if pair := _complement(weights):
            yield onward[weights.index(pair[0])], pair[0].number
            yield onward[weights.index(pair[1])], None
            return
        total, divided = _total(weights), branch in self._divided
        whole = divided or (not total.text and abs(total.value - 1) <= _SLACK)
        for index, (one, weight) in enumerate(zip(onward, weights, strict=True)):
            if whole and index == len(onward) - 1:
                yield one, None
            elif divided:
                left = _total(weights[index:])
                yield one, f"{weight} / max({left}, {_TINY})" if left.text else _ratio(weight.value, left.value)
            elif index == 0:
                yield one, weight.number
            elif (so_far := _total(weights[: index + 1])).text:
                # If a changed parameter takes the sum past 1, the sum stands here and is refused as a probability.
                share = f"{weight} / max(1 - {_total(weights[:index])}, {weight}, {_TINY})"
                yield one, f"if({so_far} - 1 - {_SLACK}, {so_far}, {share})"
            else:
                yield one, _ratio(weight.value, 1 - _total(weights[:index]).value)


def _ratio(part: float, whole: float) -> float:
    return part / max(whole, part) if part else 0.0


def _complement(weights: list[Weight]) -> tuple[Weight, Weight] | None:
    """p and 1 − p, in that order."""
    for pair in (weights, weights[::-1]) if len(weights) == 2 else ():
        if pair[1].text == f"(1 - {pair[0]})":
            return pair[0], pair[1]
    return None
