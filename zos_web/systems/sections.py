"""The sections of a model. Their forms, lists, rows, renaming, references and differences all follow from here."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from django.db.models import QuerySet
from django.utils.translation import gettext

from zos_web.engine.evidence import Evidence
from zos_web.engine.evidence.exceedance import Exceedance
from zos_web.engine.model import event_trees, records
from zos_web.engine.model.records import Model
from zos_web.engine.problems import Place, Problem
from zos_web.engine.schema.titles import step_titles
from zos_web.engine.syntax.names import name_problem
from zos_web.i18n import N_
from zos_web.systems import models, summaries
from zos_web.systems.forms import layouts, top_level
from zos_web.systems.forms.elements import Element
from zos_web.systems.forms.event_trees import event_tree
from zos_web.systems.references import AsKey, InExpressions, InFormula, Reference


@dataclass(frozen=True, eq=False)
class Namespace:
    """The sections that share one cannot give a name twice. `references` are the fields that use its names."""

    references: tuple[Reference, ...] = ()
    check: Callable[[str, Place], Problem | None] = lambda name, place: None

    @property
    def sections(self) -> list["ModelSection"]:
        return [section for section in SECTIONS.values() if section.namespace is self]


CAUSES = Namespace(
    (
        InFormula(records.Event, "formula"),
        Reference(records.Event, "paths"),
        Reference(records.Link, "via"),
        InFormula(event_trees.EventTree, "start"),
        InFormula(event_trees.Sequence, "path"),
        Reference(event_trees.Sequence, "outcome"),
        Reference(records.CommonCause, "members"),
        Reference(records.Cover, "outcomes"),
        Reference(records.Cover, "joint"),
        Reference(records.WorkerCase, "outcome"),
        AsKey(records.Stage, "set", Evidence),
        AsKey(records.Protection, "set", Evidence),
    ),
    name_problem,
)
PARAMETERS = Namespace(
    (InExpressions(), AsKey(records.Stage, "set", float), AsKey(records.Protection, "set", float)),
    partial(name_problem, parameter=True),
)


@dataclass(frozen=True, kw_only=True)
class _Section:
    """Its texts are English, and translated when shown."""

    key: str  # in the model file
    about: str

    @property
    def title(self) -> str:
        return step_titles(Model, (self.key,))[0]


@dataclass(frozen=True, kw_only=True)
class ModelSection(_Section):
    """A mapping of named parts under its key."""

    one: str
    add: str
    layout: Callable[[], list[Element]]
    summary: Callable[[Model, models.Part], str]  # a part's line in a list
    standard_title: str = ""  # the field's words for `title` and `one`, where ours differ
    standard_one: str = ""
    namespace: Namespace = field(default_factory=Namespace)
    prefix: str = ""  # of the names that are made up for the user; with none, the user must give a name
    table: type[models.Part] = models.SectionPart
    in_preview: bool = False  # the figures of an outcome depend on it
    in_evidence: bool = False  # evidence can refer to it
    step: str = ""  # of the guided route
    on_first_page: bool = False

    @property
    def _own_columns(self) -> dict[str, str]:
        return {"section": self.key} if self.table is models.SectionPart else {}

    def rows(self, system: models.System) -> QuerySet[Any]:
        return self.table.objects.filter(system=system, **self._own_columns)

    def new_row(self, system: models.System, **columns: Any) -> models.Part:
        return self.table(system_id=system.id, **self._own_columns, **columns)

    def parts(self, model: Model) -> Mapping[str, Any]:
        return getattr(model, self.key)


@dataclass(frozen=True, kw_only=True)
class SingleSection(_Section):
    """A section with no named parts, edited in one form at the route `systems:KEY`."""

    layout: Callable[[Mapping[str, str], Sequence[Model]], list[Element]]  # from the outcomes' titles, and their models
    result_key: str  # what its preview shows of a result


_SECTIONS = (
    ModelSection(
        key="preconditions",
        one=N_("Precondition"),
        add=N_("Add a precondition"),
        about=N_("The separate things that can lead to an outcome: a leak, a spark, a failed alarm."),
        standard_title=N_("basic events"),
        standard_one=N_("basic event"),
        layout=layouts.precondition,
        summary=summaries.precondition,
        namespace=CAUSES,
        prefix="x",
        table=models.Precondition,
        in_preview=True,
        step="evidence",
        on_first_page=True,
    ),
    ModelSection(
        key="events",
        one=N_("Event"),
        add=N_("Add an event"),
        about=N_("A named combination of causes, for use in several places or to keep a large tree readable."),
        standard_title=N_("intermediate events, or gates"),
        standard_one=N_("intermediate event, or gate"),
        layout=layouts.event,
        summary=summaries.event,
        namespace=CAUSES,
        prefix="e",
        table=models.Event,
        in_preview=True,
        step="logic",
    ),
    ModelSection(
        key="outcomes",
        one=N_("Outcome"),
        add=N_("Add an outcome"),
        about=N_("What you fear: a fire, an injury, a breakdown."),
        standard_title=N_("top events"),
        standard_one=N_("top event"),
        layout=layouts.event,
        summary=summaries.event,
        namespace=CAUSES,
        prefix="y",
        table=models.Outcome,
        in_preview=True,
        step="logic",
        on_first_page=True,
    ),
    ModelSection(
        key="event_trees",
        one=N_("Event tree"),
        add=N_("Add an event tree"),
        about=N_("What follows a leak or a fire as each barrier holds or fails, and in which outcome each way ends."),
        layout=event_tree,
        summary=summaries.event_tree,
    ),
    ModelSection(
        key="parameters",
        one=N_("Parameter"),
        add=N_("Add a parameter"),
        about=N_("Named numbers, such as a time, that evidence and losses can use in expressions like 0.01*t."),
        layout=layouts.parameter,
        summary=summaries.parameter,
        namespace=PARAMETERS,
        table=models.Parameter,
        in_preview=True,
        in_evidence=True,
    ),
    ModelSection(
        key="impacts",
        one=N_("Shared impact"),
        add=N_("Add an impact"),
        about=N_("One dose or load that meets several thresholds, such as illness and death. Exceedances name it."),
        layout=layouts.impact,
        summary=summaries.impact,
        namespace=Namespace((Reference(Exceedance, "impact"),)),
        in_preview=True,
        in_evidence=True,
    ),
    ModelSection(
        key="common_causes",
        one=N_("Common-cause group"),
        add=N_("Add a group"),
        about=N_("Like parts can fail together. Without such a group, redundancy looks safer than it is."),
        layout=layouts.common_cause,
        summary=summaries.common_cause,
        prefix="g",
        table=models.CommonCause,
        in_preview=True,
    ),
    ModelSection(
        key="stages",
        one=N_("Stage"),
        add=N_("Add a stage"),
        about=N_("Periods of the life cycle, such as start-up and operation, each with its own figures."),
        layout=layouts.stage,
        summary=summaries.stage,
        namespace=Namespace((Reference(records.Cover, "stages"),)),
        table=models.Stage,
    ),
    ModelSection(
        key="protections",
        one=N_("Protection"),
        add=N_("Add a protection"),
        about=N_("What you could buy or do, at what cost, and what it would change. A run finds the best set."),
        layout=layouts.protection,
        summary=summaries.protection,
        table=models.Protection,
        step="protections",
    ),
)
_SINGLE_SECTIONS = (
    SingleSection(
        key="cover",
        about=N_("The terms of insurance. With them, a run also gives the premium."),
        layout=top_level.cover,
        result_key="premium",
    ),
    SingleSection(
        key="workforce",
        about=N_(
            "Who works here, and what their injuries and illnesses cost. "
            "A case takes an outcome or a measure of its own."
        ),
        layout=top_level.workforce,
        result_key="workforce",
    ),
)
SECTIONS = {section.key: section for section in _SECTIONS}
SINGLE_SECTIONS = {section.key: section for section in _SINGLE_SECTIONS}


def part_title(place: Place) -> str:
    """The part of a model that holds this place, in words; empty if none does."""
    match place:
        case (str(key), name, *_) if key in SECTIONS:
            return f"{gettext(SECTIONS[key].one)} {gettext('“{name}”').format(name=name)}"
        case (str(key), *_) if key in SINGLE_SECTIONS:
            return gettext(SINGLE_SECTIONS[key].title)
    return ""
