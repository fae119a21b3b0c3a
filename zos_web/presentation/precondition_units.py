"""What each precondition's figure counts. Unless it says, it is yearly alone and per occasion beside an initiator."""

from zos_web.engine.logic.compiler import Logic
from zos_web.engine.logic.rewriting import one_at_a_time
from zos_web.engine.model.records import Model
from zos_web.engine.model.scenario import Scenario
from zos_web.presentation.units import Unit


def precondition_units(scenario: Scenario) -> dict[str, Unit]:
    beside, alone = _roles(scenario.model)

    def unit(name: str) -> Unit:
        if scenario.evidence_of(name).frequency is not None:
            return "frequency"
        return scenario.per(name) or ("year" if name not in beside else "either" if name in alone else "occasion")

    return {name: unit(name) for name in scenario.model.preconditions}


def _roles(model: Model) -> tuple[set[str], set[str]]:
    """The preconditions of outcomes that have initiators, and those that act with no initiator."""
    if all(one.frequency is None for one in model.preconditions.values()):
        return set(), set()
    logic = Logic(model)
    beside: set[str] = set()
    alone: set[str] = set()
    for outcome in model.outcomes:
        harm = logic.literal(outcome) ^ (model.describes == "success")
        used = logic.graph.signs(harm)
        if initiators := used.keys() & logic.rates.keys():
            beside.update(map(logic.precondition_of, used))
            used = logic.graph.signs(one_at_a_time(logic.graph, harm, initiators)[0])
        alone.update(map(logic.precondition_of, used))
    return beside, alone
