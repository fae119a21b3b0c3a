"""A model with its result: what every sentence, table and picture is made from."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any, cast

from zos_web.engine.evidence.kind import Wording
from zos_web.engine.model.options import Options
from zos_web.engine.model.parameters import Parameter
from zos_web.engine.model.records import Model
from zos_web.engine.model.scenario import Scenario
from zos_web.engine.results import Harm, OutcomeResult, RunResult
from zos_web.locale import gettext, language
from zos_web.presentation import verdicts
from zos_web.presentation.formatting import money
from zos_web.presentation.units import Unit, period_of

if TYPE_CHECKING:
    from zos_web.presentation.barriers import Barriers

_MEASURE_KEYS = ("probability", "possibility", "necessity", "bounds", "verdict", "times_norm")
_ABSENT = "¬"


def changes_figures(options: Options) -> bool:
    return bool(options.set or options.exclude or options.certain)


def size_of(figures: Mapping[str, Any]) -> float:
    """The frequency; where that is 0 or not known, its upper bound."""
    return figures["frequency"] or figures["frequency_bounds"][1]


def is_unseen(figures: Mapping[str, Any]) -> bool:
    """The estimate is 0, as when no failure was seen, but the data do not rule the harm out."""
    return figures["frequency"] == 0 < figures["frequency_bounds"][1]


@dataclass
class Assessment:
    """`brief` is for a terminal: things go by their names, as in the flags, and supplements are left out.

    `statuses` are those of the protections in the action plan, which may have moved on since the run.
    """

    model: Model
    result: RunResult
    options: Options = field(default_factory=Options)
    brief: bool = False
    statuses: Mapping[str, str] = field(default_factory=dict)

    @classmethod
    def without_result(cls, model: Model) -> "Assessment":
        """Enough for titles and for pictures of the logic."""
        return cls(model, cast(RunResult, {}))

    @property
    def outcomes(self) -> dict[str, OutcomeResult]:
        """With the derived events that were analysed as outcomes."""
        return self.result.get("outcomes", {})

    @property
    def success(self) -> bool:
        return self.model.describes == "success"

    @cached_property
    def scenario(self) -> Scenario:
        return Scenario(self.model, self.options.set)

    def harm(self, name: str) -> Harm:
        """The figures to which the norm and the losses apply: in a model of success, those of the failure."""
        figures = self.outcomes[name]
        return cast(Harm, {**figures, **figures["opposite"]} if self.success else figures)

    def unit(self, name: str, yearly: bool | None = None) -> Unit:
        """Of an outcome's `frequency`. `yearly` is that of a stage or a protection, if the figure is theirs."""
        figures = self.outcomes[name]
        if self.model.event_trees and yearly is None and not figures["frequency_bounds"][1]:
            # An end that never happens is 0 in any unit, and takes that of its causes, as the other ends do.
            if self.barriers.initiators(name):
                return "frequency"
            if set(map(self.scenario.per, self.preconditions_of(name))) == {"occasion"}:
                return "occasion"
        if name not in self.model.outcomes and figures["yearly"] and not figures["initiators"]:
            # Alone, an event would pass for yearly. Beside its outcome's initiator it is a chance on one occasion.
            units = {one: self.precondition_units[one] for one in self.preconditions_of(name)}
            if any(unit == "occasion" and not self.scenario.per(one) for one, unit in units.items()):
                return "mixed" if "year" in units.values() else "occasion"
        if figures["yearly"] if yearly is None else yearly:
            return "frequency" if figures["initiators"] else "year"
        used = self.preconditions_of(name)
        alike = not figures["initiators"] and all(self.scenario.per(one) != "year" for one in used)
        return "occasion" if alike else "mixed"

    def gravest_first(self, names: Iterable[str]) -> list[str]:
        """By the verdict, the distance from the norm and the stages; then the deadliest, dearest and likeliest."""

        def gravity(name: str) -> tuple[float, ...]:
            figures = self.outcomes[name]
            standing, harms = verdicts.standing(figures), (figures.get("deaths", 0), figures["loss"], 1)
            distance = (figures["times_norm"] or 0) if standing else 0
            return standing, distance, bool(self.worse_stages(name)), *(size_of(figures) * one for one in harms)

        return sorted(names, key=gravity, reverse=True)

    def worse_stages(self, name: str) -> dict[str, Harm]:
        """The stages at which an outcome stands worse against its norm than in the usual year."""
        usual = verdicts.standing(self.outcomes[name])
        return {
            stage: harm
            for stage, figures in self.result["risk"]["stages"].items()
            if (harm := figures.get("outcomes", {}).get(name)) and verdicts.standing(harm) > usual
        }

    def breaks_norm_at_a_stage(self, name: str) -> bool:
        return any(map(verdicts.is_above, self.worse_stages(name).values()))

    def leaves_a_path_out(self, name: str) -> bool:
        return ("initiators_coincide", name) in self._warned

    def may_recur(self, name: str) -> bool:
        return ("may_recur", name) in self._warned

    @cached_property
    def _warned(self) -> set[tuple[str, object]]:
        return {(one["code"], one.get("values", {}).get("outcome")) for one in self.result["warnings"]}

    def status_of(self, protection: str) -> str:
        return self.statuses.get(protection, self.model.protections[protection].status)

    def preconditions_of(self, name: str) -> set[str]:
        return self.model.preconditions.keys() & self.barriers.causes(name)

    def period(self, names: Iterable[str]) -> Unit:
        """Of a sum over these outcomes."""
        return period_of(self.unit(name) for name in names if name in self.outcomes)

    @cached_property
    def loss_period(self) -> Unit:
        return self.period(name for name, one in self.model.outcomes.items() if one.losses)

    @cached_property
    def workforce_period(self) -> Unit:
        named = {case.outcome for worker in self.model.workforce for case in worker.cases}
        return period_of(self.unit(name) if name in self.outcomes and name else "year" for name in named)

    @cached_property
    def precondition_units(self) -> dict[str, Unit]:
        from zos_web.presentation.precondition_units import precondition_units

        return precondition_units(self.scenario)

    @cached_property
    def barriers(self) -> "Barriers":
        from zos_web.presentation.barriers import Barriers

        return Barriers(self)

    def harm_title(self, name: str) -> str:
        title = self.title(name)
        return gettext("Failure of “{name}”").format(name=title) if self.success else title

    def title(self, name: str) -> str:
        """The label, with the name where the label alone would not tell two things apart."""
        if name.startswith(_ABSENT) and not self.brief:
            if name[1:] in self.outcomes:
                return self.harm_title(name[1:])
            if name[1:] in self.result.get("common_causes", {}):
                return self._common_cause_title(name[1:], holds=False)
            return gettext("No “{name}”").format(name=self.title(name[1:]))
        if name in self.result.get("common_causes", {}):
            return self._common_cause_title(name, holds=True)
        if self.brief:
            return name
        label = self.model.label_of(name)
        return f"{label} ({name})" if label in self._repeated_labels else label

    def _common_cause_title(self, name: str, *, holds: bool) -> str:
        """Where the members are negated, so is their shared event: it holds when the cause is absent."""
        shared = self.result["common_causes"][name]
        group, members = self.model.common_causes[shared["group"]], shared["members"]
        present = holds != self.model.preconditions[members[0]].negated
        if group.label and not self.brief and len(members) == len(group.members):
            template = gettext("Common cause “{name}”") if present else gettext("No common cause “{name}”")
            return template.format(name=group.label)
        template = gettext("Common cause of {names}") if present else gettext("No common cause for {names}")
        return template.format(names=", ".join(map(self.title, members)))

    def quoted(self, name: str) -> str:
        return gettext("“{name}”").format(name=self.title(name))

    def law_of(self, name: str) -> str:
        """A parameter's law in words. It is empty if there is none, or if this run sets the parameter."""
        law = self.scenario.laws.get(name)
        return law.describe(Wording(gettext, language())) if law else ""

    def parameter_title(self, name: str) -> str:
        parameter = self.model.parameters[name]
        if self.brief or not isinstance(parameter, Parameter):
            return name
        title = f"{parameter.label} ({name})" if parameter.label else name
        return f"{title}, {parameter.unit}" if parameter.unit else title

    def part_title(self, section: str, name: str) -> str:
        """Of a stage, a protection or an event tree."""
        return name if self.brief else getattr(self.model, section)[name].label or name

    def money(self, value: float | None) -> str:
        """Only a cover names a currency."""
        unit = f" {self.model.cover.currency}" if self.model.cover and value is not None else ""
        return money(value) + unit

    def headline(self) -> dict[str, Any] | None:
        """The gravest outcome, for a list of runs."""
        for name in self.gravest_first(self.model.outcomes or self.outcomes):
            harm = self.harm(name)
            figures = {key: harm.get(key) for key in (*_MEASURE_KEYS, "frequency", "frequency_bounds")}
            return {
                "title": self.model.label_of(name),
                "success": self.success,
                "unit": self.unit(name),
                "stage_above_norm": self.breaks_norm_at_a_stage(name),
                "more": len(self.outcomes) - 1,
                **figures,
            }
        return None

    @cached_property
    def _repeated_labels(self) -> set[str]:
        named = (self.model.preconditions, self.model.events, self.model.outcomes)
        counts = Counter(one.label for section in named for one in section.values() if one.label)
        return {label for label, count in counts.items() if count > 1}
