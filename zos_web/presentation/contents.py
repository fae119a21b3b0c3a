"""The chapters of a result, and the panels of each, in order."""

from collections.abc import Callable, Iterable
from typing import Any

from zos_web.locale import gettext
from zos_web.presentation import causes, insurance, measures, preconditions, protections, risk, structure, sweeps
from zos_web.presentation.assessment import Assessment
from zos_web.presentation.blocks import Chapter, Panel

# Each takes the assessment, and gives a panel, several, or None when it has nothing to say.
MakePanels = Callable[..., Panel | list[Panel] | None]

# These take an outcome's name as well.
_OF_AN_OUTCOME: tuple[MakePanels, ...] = (
    structure.tree,
    structure.network,
    causes.leading_causes,
    causes.importance,
    causes.paths,
    causes.barriers,
    measures.fuzzy,
    sweeps.sweep,
)
# A brief assessment leaves these out.
_SUPPLEMENTS: set[MakePanels] = {
    structure.tree,
    structure.network,
    causes.leading_causes,
    sweeps.risk_sweep,
    insurance.cases,
    preconditions.exceedances,
    preconditions.tolerances,
    preconditions.parameters,
    measures.consistency,
}


def chapters(assessment: Assessment, outcomes: Iterable[str]) -> list[Chapter]:
    """The causes are those of the given outcomes. A chapter with nothing to say is left out."""

    def made(*makers: MakePanels) -> list[Panel]:
        return _made(makers, assessment)

    found = [
        Chapter("measures", gettext("Measures"), made(sweeps.inverse, measures.measures)),
        Chapter("causes", gettext("Causes"), [one for name in outcomes for one in _outcome_panels(assessment, name)]),
        Chapter(
            "risk",
            gettext("Risk"),
            made(risk.risk, risk.by_kind, risk.by_stage, risk.stage_outcomes, sweeps.risk_sweep, risk.workforce),
        ),
        Chapter(
            "protections",
            gettext("Protections"),
            made(protections.protections, protections.effects, protections.frontier),
        ),
        Chapter("insurance", gettext("Insurance"), made(insurance.premium, insurance.cases, insurance.stages)),
        Chapter(
            "preconditions",
            gettext("Preconditions"),
            made(
                preconditions.evidence,
                preconditions.precondition_measures,
                preconditions.exceedances,
                preconditions.tolerances,
                preconditions.common_causes,
                preconditions.parameters,
            ),
            term=gettext("basic events"),
        ),
        Chapter("checks", gettext("Checks"), made(measures.consistency, measures.simulation, measures.opposite)),
    ]
    return [chapter for chapter in found if chapter.panels]


def panels(assessment: Assessment, outcomes: Iterable[str]) -> list[Panel]:
    return [panel for chapter in chapters(assessment, outcomes) for panel in chapter.panels]


def _outcome_panels(assessment: Assessment, name: str) -> list[Panel]:
    found = _made(_OF_AN_OUTCOME, assessment, name)
    for panel in found:
        panel.outcome = name
    return found


def _made(makers: Iterable[MakePanels], assessment: Assessment, *more: Any) -> list[Panel]:
    found: list[Panel] = []
    for make in makers:
        if not (assessment.brief and make in _SUPPLEMENTS):
            made = make(assessment, *more)
            found += [made] if isinstance(made, Panel) else made or []
    return found
