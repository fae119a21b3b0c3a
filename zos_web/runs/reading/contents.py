"""The order in which a result is read."""

from collections.abc import Iterable

from django.utils.translation import gettext

from zos_web.runs.reading import causes, insurance, measures, preconditions, risk, structure, sweeps
from zos_web.runs.reading.basis import Reading
from zos_web.runs.reading.parts import Panel, Section

_OF_AN_OUTCOME = (
    structure.tree,
    structure.network,
    causes.leading_causes,
    causes.importance,
    causes.paths,
    causes.barriers,
    measures.fuzzy,
    sweeps.sweep,
)


def outcome_panels(reading: Reading, name: str) -> list[Panel]:
    panels = [panel for make in _OF_AN_OUTCOME if (panel := make(reading, name))]
    for panel in panels:
        panel.outcome = name
    return panels


def sections(reading: Reading, outcomes: Iterable[str]) -> list[Section]:
    """The causes are those of the given outcomes. A section with nothing to say is left out."""

    def section(key: str, title: str, *panels: Panel | None) -> Section:
        return Section(key, title, [panel for panel in panels if panel])

    found = [
        section("measures", gettext("Measures"), sweeps.inverse(reading), measures.measures(reading)),
        section("causes", gettext("Causes"), *(one for name in outcomes for one in outcome_panels(reading, name))),
        section(
            "risk",
            gettext("Risk"),
            *(make(reading) for make in (risk.risk, risk.by_kind, risk.by_stage, sweeps.risk_sweep, risk.workforce)),
        ),
        section("protections", gettext("Protections"), insurance.protections(reading), insurance.frontier(reading)),
        section("insurance", gettext("Insurance"), insurance.premium(reading), insurance.cases(reading)),
        section(
            "preconditions",
            gettext("Preconditions"),
            preconditions.evidence(reading),
            preconditions.precondition_measures(reading),
            *preconditions.exceedances(reading),
            preconditions.common_causes(reading),
            preconditions.parameters(reading),
        ),
        section(
            "checks",
            gettext("Checks"),
            measures.consistency(reading),
            measures.simulation(reading),
            measures.opposite(reading),
        ),
    ]
    return [one for one in found if one.panels]
