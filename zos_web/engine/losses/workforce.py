"""What a workforce loses in a year to injury and illness."""

from collections.abc import Sequence
from typing import Any

from zos_web.engine.losses.risk import Figures, times, total
from zos_web.engine.model.records import Worker

_SUMS = ("possibilistic", "expected", "labour", "treatment")


def workforce_losses(workforce: Sequence[Worker], figures: Figures) -> dict[str, Any]:
    workers = [_worker(worker, figures) for worker in workforce]
    return {**{key: total(worker[key] for worker in workers) for key in _SUMS}, "workers": workers}


def _worker(worker: Worker, figures: Figures) -> dict[str, Any]:
    whole, labour, treatment, expected = [0.0], [0.0], [0.0], []
    for case in worker.cases:
        possibility: Any = case.measure if case.outcome is None else figures[case.outcome]["possibility"]
        probability = case.measure if case.outcome is None else figures[case.outcome]["probability"]
        lost = worker.count * worker.daily_rate * case.days_lost
        treated = worker.count * case.treatment_rate * case.treatment_days
        whole.append(possibility * (lost + treated))
        labour.append(possibility * lost)
        treatment.append(possibility * treated)
        expected.append(times(probability, lost + treated))
    return {
        "name": worker.name,
        "count": worker.count,
        "possibilistic": max(whole),
        "expected": total(expected),
        "labour": max(labour),
        "treatment": max(treatment),
    }
