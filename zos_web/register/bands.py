"""The 5×5 matrix of frequency against loss, and the bands that an organisation gives it."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from itertools import pairwise
from typing import NamedTuple

from django.db import transaction
from django.utils.translation import gettext

from zos_web.audit.services import Target, action, record
from zos_web.engine.losses.risk import exceeds
from zos_web.engine.model.records import read_currency
from zos_web.engine.problems import InputError, refuse
from zos_web.i18n import N_
from zos_web.presentation.formatting import money, number
from zos_web.register.models import MatrixBands
from zos_web.web.actor import Actor, Right

CHANGED = action("matrix.changed", N_("Changed the bands of the risk matrix"))
EDGES = 4
MAX_EDGE = 1e15
LEVELS = {"low": N_("Low risk"), "medium": N_("Medium risk"), "high": N_("High risk")}


class Cell(NamedTuple):
    """Both bands count from 1."""

    frequency: int
    loss: int

    @property
    def score(self) -> int:
        """The bands are orders of magnitude, so their sum, not their product, follows the yearly loss."""
        return self.frequency + self.loss

    @property
    def level(self) -> str:
        return "high" if self.score >= 8 else "medium" if self.score >= 6 else "low"

    @property
    def title(self) -> str:
        return gettext(LEVELS[self.level])

    @property
    def code(self) -> str:
        return f"{self.frequency}-{self.loss}"


CELLS = [[Cell(frequency, loss) for loss in range(1, EDGES + 2)] for frequency in range(EDGES + 1, 0, -1)]


@dataclass(frozen=True)
class Bands:
    """The four edges between five bands. A figure on an edge belongs to the band above it."""

    frequency: Sequence[float] = (1e-4, 1e-3, 1e-2, 1e-1)
    loss: Sequence[float] = (1e5, 1e6, 1e7, 1e8)
    currency: str = "RUB"

    def cell(self, frequency: float, loss: float) -> Cell:
        return Cell(_band(frequency, self.frequency), _band(loss, self.loss))

    @property
    def frequency_titles(self) -> list[str]:
        return _titles([number(edge, 12) for edge in self.frequency])

    @property
    def loss_titles(self) -> list[str]:
        return _titles(list(map(_short_sum, self.loss)))


def _band(value: float, edges: Sequence[float]) -> int:
    return 1 + sum(not exceeds(edge, value) for edge in edges)


def _short_sum(value: float) -> str:
    """Five of them must fit across a phone."""
    for size, template in ((1e9, N_("{sum} billion")), (1e6, N_("{sum} million")), (1e3, N_("{sum} thousand"))):
        if value >= size:
            return gettext(template).format(sum=number(value / size, 12))
    return money(value)


def _titles(edges: list[str]) -> list[str]:
    return [gettext("under {edge}").format(edge=edges[0]), *(gettext("from {edge}").format(edge=one) for one in edges)]


def bands_of(actor: Actor) -> Bands:
    stored = MatrixBands.objects.filter(organisation_id=actor.organisation_id).first()
    return Bands(tuple(stored.frequency), tuple(stored.loss), stored.currency) if stored else Bands()


@transaction.atomic
def set_bands(*, actor: Actor, frequency: Sequence[float], loss: Sequence[float], currency: str) -> Bands:
    actor.require(Right.ADMINISTER)
    for key, edges in (("frequency", frequency), ("loss", loss)):
        for at, (low, high) in enumerate(pairwise([0, *edges])):
            if not low < high <= MAX_EDGE:
                raise refuse(N_("an edge must be above 0 and above the one before it, and at most 10¹⁵"), key, at)
    try:
        read_currency(currency)
    except InputError as error:
        raise refuse(error.problems[0].template, "currency") from None
    old, new = bands_of(actor), Bands(tuple(map(float, frequency)), tuple(map(float, loss)), currency)
    if new != old:
        MatrixBands.objects.update_or_create(organisation_id=actor.organisation_id, defaults=asdict(new))
        record(actor, CHANGED, organisation_target(actor), before=asdict(old), after=asdict(new))
    return new


def organisation_target(actor: Actor) -> Target:
    return Target("accounts.organisation", actor.organisation_id, actor.organisation_name)
