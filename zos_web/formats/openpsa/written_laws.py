"""Laws of parameters, and posteriors, as random deviates."""

from functools import cached_property
from xml.etree.ElementTree import Element

import numpy as np

from zos_web.engine.evidence import Evidence
from zos_web.engine.evidence.frequency import FrequencyRecord
from zos_web.engine.model.parameters import LAW_FIELDS, Parameter
from zos_web.engine.model.scenario import Scenario
from zos_web.engine.problems import InputError
from zos_web.engine.results import PriorUpdate
from zos_web.engine.schema.fields import MAX_AMOUNT
from zos_web.engine.schema.scope import Scope
from zos_web.engine.syntax.expressions import Expression
from zos_web.formats.openpsa.written_numbers import constant, element

_CORNERS = 64
_LONG_TAIL = 100  # times a law's reach, past which its draws add next to nothing to the mean


def deviate(parameter: Parameter) -> Element:
    """A law with no spread is its value, since SCRAM refuses such a deviate."""
    law = parameter.law or ""
    first, second = (getattr(parameter, field) for field in LAW_FIELDS[law])
    if law == "histogram":
        bins = (element("bin", *map(constant, pair)) for pair in zip(first[1:], second, strict=True))
        return element("histogram", constant(first[0]), *bins)
    if second == {"lognormal": 1, "normal": 0, "uniform": first}.get(law):
        return constant(first)
    figures = {"lognormal": (first, second, 0.95), "gamma": (first, 1 / (second or 1))}.get(law, (first, second))
    return element(f"{law}-deviate", *map(constant, figures))


def posterior(update: PriorUpdate) -> Parameter:
    figures = dict(zip(LAW_FIELDS[update["law"]], update["posterior"], strict=True))
    return Parameter.model_construct(None, law=update["law"], **figures)


def reach(parameter: Parameter) -> tuple[float, float]:
    """No less than the range that SCRAM takes a deviate to have."""
    if parameter.law == "beta":  # it takes 1 over the chance of a value below 0.99
        return 0.0, 1.0 if parameter.quantile(1 - 2**-53) < 0.9 else 2.0
    if parameter.law == "gamma":
        return 0.0, 101 * (parameter.shape or 0) / (parameter.rate or 1)
    tail = 1e-3 if parameter.law == "lognormal" else 1e-10
    low, high = parameter.quantile(np.array([tail, 1 - tail]))
    return 0.0 if parameter.law == "lognormal" else low, high


def clipped(made: Element, low: float, high: float, most: float) -> Element:
    """ZOS moves a draw that is out of range to its end. SCRAM refuses the file unless that is spelt out."""
    made = made if low >= 0 else element("max", made, constant(0))
    return made if high <= most else element("min", made, constant(most))


class Reach:
    """How far the laws can take an expression."""

    def __init__(self, scenario: Scenario) -> None:
        self._scenario = scenario

    def of(self, number: float | Expression) -> tuple[float, float]:
        if not (isinstance(number, Expression) and self._scenario.laws):
            return 0.0, 0.0
        try:
            values = self._corners.value(number)
        except InputError:
            return -np.inf, np.inf
        return float(np.min(values)), float(np.max(values))

    def of_frequency(self, evidence: Evidence) -> tuple[Parameter | Expression, float] | None:
        """An initiator's posterior, or its expression over laws, with its greatest draw. None if it has neither."""
        given, scope = evidence.frequency, self._scenario.scope
        if isinstance(given, FrequencyRecord):
            if update := evidence.details(scope).get("update"):
                return (law := posterior(update)), float(law.quantile(1 - 1e-9))
            given = None if given.bounds or given.error_factor else given.value
        if isinstance(given, Expression) and scope.at_ends(given):
            high = _LONG_TAIL * max(self.of(given)[1], float(scope.value(given)))
            return (given, high) if high < MAX_AMOUNT else None
        return None

    @cached_property
    def _corners(self) -> Scope:
        """All laws at their lower ends, all at their upper ends, and mixtures of the two."""
        laws = self._scenario.laws
        ends = np.random.default_rng(0).integers(2, size=(len(laws), _CORNERS))
        ends[:, :2] = 0, 1
        return self._scenario.changed(
            {name: np.array(reach(law))[row] for row, (name, law) in zip(ends, laws.items(), strict=True)}
        ).scope
