"""What a workforce loses in a year to injury and illness."""

import math
from collections.abc import Sequence

from zos_web.engine.losses.risk import Figures, times, total
from zos_web.engine.model.records import Worker, WorkerCase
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


def case_costs(worker: Worker, case: WorkerCase) -> tuple[float, float]:
    """For one person: the lost labour, and the treatment."""
    return worker.daily_rate * case.days_lost, case.treatment_rate * case.treatment_days


def case_measures(case: WorkerCase, figures: Figures) -> tuple[float, float | None, float, float]:
    """The possibility, the frequency, and the bounds of that. A stated measure stands for them all."""
    if case.outcome is None:
        measure = case.measure or 0.0
        return measure, measure, measure, measure
    harm = figures[case.outcome]
    return harm["possibility"], harm["frequency"], harm["frequency_bounds"][0], harm["frequency_bounds"][1]


def _worker(worker: Worker, figures: Figures) -> WorkerResult:
    whole, labour, treatment, expected = [0.0], [0.0], [0.0], []
    for case in worker.cases:
        possibility, frequency, _, _ = case_measures(case, figures)
        lost, treated = (worker.count * cost for cost in case_costs(worker, case))
        whole.append(possibility * (lost + treated))
        labour.append(possibility * lost)
        treatment.append(possibility * treated)
        expected.append(times(frequency, lost + treated))
    return {
        "name": worker.name,
        "count": worker.count,
        "possibilistic": max(whole),
        "expected": total(expected),
        "labour": max(labour),
        "treatment": max(treatment),
    }
