"""What a workforce loses in a year to injury and illness."""

import math
from collections.abc import Sequence
from typing import Any

from zos_web.engine.losses.risk import Figures, times, total
from zos_web.engine.model.records import Worker
from zos_web.engine.results import WorkerResult, WorkforceResult


def workforce_losses(workforce: Sequence[Worker], figures: Figures) -> WorkforceResult:
    workers = [_worker(worker, figures) for worker in workforce]
    return {
        "possibilistic": math.fsum(worker["possibilistic"] for worker in workers),
        "expected": total(worker["expected"] for worker in workers),
        "labour": math.fsum(worker["labour"] for worker in workers),
        "treatment": math.fsum(worker["treatment"] for worker in workers),
        "workers": workers,
    }


def _worker(worker: Worker, figures: Figures) -> WorkerResult:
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
