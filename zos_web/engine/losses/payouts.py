"""What a cover pays for one case."""

import numpy as np

from zos_web.engine.distributions.discrete_laws import Law
from zos_web.engine.losses.risk import exceeds
from zos_web.engine.model.loss_laws import LossLaw
from zos_web.engine.model.records import Cover

_RAREST = 1e-12  # larger losses share one value, which keeps their mean
_SMALLEST = 1e-3  # of the mean payout; smaller payouts share one value


def _terms(cover: Cover, most: float) -> tuple[float, float, float]:
    """The deductible, what of it is taken off a greater loss, and the most that is paid."""
    deductible = cover.deductible or (cover.deductible_percent or 0) * cover.sum_insured / 100
    most = min(most, cover.sum_insured, *([] if cover.limit is None else [cover.limit]))
    return deductible, 0.0 if cover.deductible_kind == "conditional" else deductible, most


def payout(cover: Cover, loss: float, law: LossLaw | None = None, most: float = np.inf) -> float:
    """The deductible comes off before the limit. With a `law`, `loss` and the payout are means."""
    deductible, off, most = _terms(cover, most)
    if law is None or not loss:
        return min(loss - off, most) if exceeds(loss, deductible) else 0.0
    chances, parts = law.beyond(np.array([deductible, max(deductible, off + most)]) / loss)
    return max(0.0, float(loss * (parts[0] - parts[1]) - off * (chances[0] - chances[1]) + most * chances[1]))


def payout_law(cover: Cover, loss: float, law: LossLaw | None, points: int) -> Law:
    """Each value is the mean payout in a bin, so the law keeps the mean."""
    mean = payout(cover, loss, law)
    if law is None or not mean:
        return Law.certain(mean)
    deductible, off, most = _terms(cover, np.inf)
    least, (paid, _) = min(deductible - off, most), law.beyond(deductible / loss)
    top = float(np.clip(loss * law.exceeded_with(max(_RAREST * paid, 1e-300)) - off, least, most))
    floor = min(top, max(least, _SMALLEST * mean / paid, loss * law.exceeded_with(1 - 1e-9) - off))
    edges = np.concatenate([[least], np.geomspace(floor, top, points) if floor else [], [most]])
    chances, parts = law.beyond(np.maximum(edges + off, deductible) / loss)
    masses = np.maximum(-np.diff(chances), 0)
    with np.errstate(all="ignore"):
        values = np.clip(-loss * np.diff(parts) / masses - off, edges[:-1], edges[1:])
    values, masses = np.concatenate([[0], values, [most]]), np.concatenate([[1 - chances[0]], masses, chances[-1:]])
    return Law(values[masses > 0], masses[masses > 0], float(np.log(top / floor)) / points if floor else 0.0)
