"""Initiators and shared impacts as gates over independent basic events, the only kind that Open-PSA has."""

import math
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass, field

from zos_web.engine.budget import Budget
from zos_web.engine.evidence.frequency import Frequency
from zos_web.engine.logic.compiler import Logic, place_of
from zos_web.engine.logic.rewriting import one_at_a_time
from zos_web.engine.model.records import Model
from zos_web.engine.problems import refuse
from zos_web.engine.quantification.inputs import measure_inputs
from zos_web.engine.quantification.occasions import can_hold
from zos_web.engine.schema.scope import Scope
from zos_web.engine.syntax.formulas import Formula, Gate
from zos_web.engine.views.formulas import negation
from zos_web.i18n import N_

_SECONDS, _MAX_NODES = 5.0, 1_000_000  # to tell whether an event can hold with no initiator


@dataclass
class Dependence:
    """`new_name` names an auxiliary event after a precondition."""

    model: Model
    new_name: Callable[[str], str]
    gates: dict[str, Formula] = field(default_factory=dict)  # preconditions and auxiliary gates
    chances: dict[str, float] = field(default_factory=dict)  # auxiliary basic events
    random: dict[str, str] = field(default_factory=dict)  # those of them that follow a law, with their initiators
    room: float = 1.0  # what the other initiators leave of the scale

    def add_initiators(self, used: Collection[str], scope: Scope, highs: Mapping[str, float]) -> float:
        """They exclude each other, each with the probability λ / scale. Returns the scale, a power of ten.

        The probability of a gate that needs an initiator is then exactly its frequency over the scale. `highs` are
        the greatest draws of the frequencies that have laws, for which the scale leaves room.
        """
        rates = {
            name: float(Frequency.of(one).rates(scope)[0])
            for name, one in self.model.preconditions.items()
            if name in used and one.frequency is not None
        }
        scale = left = 10.0 ** math.ceil(math.log10(max(1.0, math.fsum({**rates, **highs}.values()))))
        self.room = scale - math.fsum(rate for name, rate in rates.items() if name not in highs)
        earlier: list[str] = []
        for name, rate in sorted(rates.items(), key=lambda item: item[0] in highs):
            if len(earlier) > 1:
                self.gates[either := self.new_name(name)] = Gate("or", tuple(earlier))
                earlier = [either]
            own = self._chance(name, rate / left if rate < left else float(rate > 0))
            self.gates[name] = Gate("and", (own, negation(earlier[0]))) if earlier else own
            if name in highs:
                self.random[own] = name
            earlier.append(own)
            left -= rate
        return scale

    def add_sharers(self, used: Collection[str]) -> list[str]:
        """By the chain rule: each has a basic event for every state of those before it. Returns their names."""
        meeting = {name: one for name, one in self.model.preconditions.items() if name in used and one.impact_name}
        if len(meeting) < 2:
            return []
        sections: dict[str, dict[str, object]] = {
            key: {} for key in ("events", "event_trees", "outcomes", "common_causes", "stages", "protections")
        }
        model = self.model.model_copy(update={**sections, "preconditions": meeting})
        logic = Logic(model)
        p = measure_inputs(model, logic).table.p[:, 0].tolist()
        for group in logic.impacts.values():
            links = {
                link: self._chance(group.members[link.bit_length() - 1], p[row])
                for link, row in enumerate(group.links, 1)
            }
            for depth, (name, negated) in enumerate(zip(group.members, group.negated, strict=True)):
                holds = _linked(links, 1, depth)
                self.gates[name] = negation(holds) if negated else holds
        return [name for group in logic.impacts.values() for name in group.members]

    def _chance(self, owner: str, probability: float) -> str:
        self.chances[name := self.new_name(owner)] = probability
        return name


def _linked(links: dict[int, str], link: int, depth: int) -> Formula:
    if not depth:
        return links[link]
    held = Gate("and", (links[link], _linked(links, 2 * link + 1, depth - 1)))
    return Gate("or", (held, Gate("and", (negation(links[link]), _linked(links, 2 * link, depth - 1)))))


def initiated(model: Model, tops: Iterable[str]) -> list[str]:
    """The top gates that initiators start. Refuses one that can also come about with none."""
    if all(one.frequency is None for one in model.preconditions.values()):
        return []
    logic, budget, found = Logic(model), Budget(_SECONDS, _MAX_NODES), []
    for name in tops:
        harm = logic.literal(name) ^ (model.describes == "success")
        if initiators := logic.rates.keys() & logic.graph.signs(harm):
            if can_hold(logic.graph, one_at_a_time(logic.graph, harm, initiators)[0], budget):
                template = N_(
                    "this can come about both with an initiator and with none, and a top gate cannot add a frequency "
                    "to a yearly chance. Give that chance as a frequency too, or make two outcomes"
                )
                raise refuse(template, *place_of(model, name))
            found.append(name)
    return found
