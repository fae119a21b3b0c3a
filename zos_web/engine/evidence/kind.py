"""What every kind of evidence gives: its measures, and its figures in words."""

from typing import Any, ClassVar, NamedTuple, Self

from zos_web.engine.evidence.measure import Measure
from zos_web.engine.evidence.sampling import triangular
from zos_web.engine.results import EvidenceDetails
from zos_web.engine.schema.fields import Record
from zos_web.engine.schema.scope import Scope
from zos_web.engine.syntax.expressions import Expression, Value
from zos_web.engine.syntax.numbers import show_number
from zos_web.i18n import Translate


class Wording(NamedTuple):
    translate: Translate
    language: str

    def number(self, value: float | Expression) -> str:
        return value.text if isinstance(value, Expression) else show_number(value, self.language, 6)

    def fill(self, template: str, **values: Any) -> str:
        shown = {key: self.number(one) if isinstance(one, float | Expression) else one for key, one in values.items()}
        return self.translate(template).format_map(shown)


class Kind:
    title: ClassVar[str]
    is_random: ClassVar[bool] = False  # the uncertainty analysis draws it

    @classmethod
    def of(cls, evidence: Any) -> Self:
        """For a kind whose fields stand in the precondition itself: gathers them."""
        raise NotImplementedError

    def measure(self, scope: Scope) -> Measure:
        raise NotImplementedError

    def draw(self, scope: Scope, shares: Value) -> Value:
        """Its probability at these shares of its law. By default that is the triangle on its bounds and estimate."""
        measure = self.measure(scope)
        return triangular(measure.lo, measure.p, measure.hi, shares)

    def describe(self, wording: Wording) -> str:
        """Every figure that was given, in one line."""
        raise NotImplementedError

    def details(self, scope: Scope) -> EvidenceDetails:
        """What the result holds beside the four measures."""
        return {}

    def describe_details(self, details: EvidenceDetails, wording: Wording) -> str:
        return ""


class NestedKind(Record, Kind):
    """The usual sort: a record that stands in the model file under the kind's key."""

    title: ClassVar[str]
    is_random: ClassVar[bool] = False
