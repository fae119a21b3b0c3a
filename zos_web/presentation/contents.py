"""The chapters of a result, and the panels of each, in order.

A module is imported only when the result has something for it, so that a plain run in a terminal starts sooner.
"""

from collections.abc import Iterable, Iterator

from zos_web.locale import gettext
from zos_web.presentation import measures, preconditions, risk
from zos_web.presentation.assessment import Assessment
from zos_web.presentation.blocks import Chapter, Panel

# None stands for a panel that has nothing to say. A brief assessment leaves the supplements out.
Made = Iterator[Panel | None]


def chapters(assessment: Assessment, outcomes: Iterable[str]) -> list[Chapter]:
    """The causes are those of the given outcomes. A chapter with nothing to say is left out."""

    def chapter(key: str, title: str, made: Made, term: str = "") -> Chapter:
        return Chapter(key, title, [panel for panel in made if panel], term)

    found = [
        chapter("measures", gettext("Measures"), _measures(assessment)),
        chapter("causes", gettext("Causes"), _causes(assessment, outcomes)),
        chapter("consequences", gettext("Consequences"), _consequences(assessment)),
        chapter("risk", gettext("Risk"), _risk(assessment)),
        chapter("protections", gettext("Protections"), _protections(assessment)),
        chapter("insurance", gettext("Insurance"), _insurance(assessment)),
        chapter("preconditions", gettext("Preconditions"), _preconditions(assessment), gettext("basic events")),
        chapter("checks", gettext("Checks"), _checks(assessment)),
    ]
    return [one for one in found if one.panels]


def panels(assessment: Assessment, outcomes: Iterable[str]) -> list[Panel]:
    return [panel for chapter in chapters(assessment, outcomes) for panel in chapter.panels]


def _measures(assessment: Assessment) -> Made:
    if assessment.result.get("inverse"):
        from zos_web.presentation import sweeps

        yield sweeps.inverse(assessment)
    yield measures.measures(assessment)
    if "uncertainty" in assessment.result["risk"]:
        from zos_web.presentation import spread

        yield spread.outcomes(assessment)


def _causes(assessment: Assessment, outcomes: Iterable[str]) -> Made:
    for name in outcomes:
        for panel in filter(None, _of_an_outcome(assessment, name)):
            panel.outcome = name
            yield panel


def _of_an_outcome(assessment: Assessment, name: str) -> Made:
    if not assessment.brief:
        from zos_web.presentation import structure

        yield structure.tree(assessment, name)
        yield structure.network(assessment, name)
    if assessment.outcomes[name].get("by_initiator") and (assessment.model.event_trees or not assessment.brief):
        from zos_web.presentation import protection_layers

        yield protection_layers.layers(assessment, name)
    if assessment.outcomes[name].keys() & {"importance", "paths", "barriers"}:
        from zos_web.presentation import causes

        if not assessment.brief:
            yield causes.leading_causes(assessment, name)
        if assessment.outcomes[name]["verdict"] == "undecided":
            from zos_web.presentation import next_measurement

            yield next_measurement.panel(assessment, name)
        yield causes.importance(assessment, name)
        yield causes.paths(assessment, name)
        yield causes.barriers(assessment, name)
    yield measures.fuzzy(assessment, name)
    if assessment.result.get("sweep"):
        from zos_web.presentation import sweeps

        yield sweeps.sweep(assessment, name)


def _consequences(assessment: Assessment) -> Made:
    if assessment.result.get("event_trees"):
        from zos_web.presentation import event_trees

        yield from event_trees.event_trees(assessment)


def _risk(assessment: Assessment) -> Made:
    yield risk.risk(assessment)
    if assessment.result["risk"].get("uncertainty"):
        from zos_web.presentation import spread

        yield spread.loss(assessment)
    if not assessment.brief or assessment.model.event_trees or assessment.result["risk"].get("deaths_bounds"):
        from zos_web.presentation import accidents

        yield accidents.deaths(assessment)
        yield accidents.fn_curve(assessment)
        yield accidents.fg_curve(assessment)
    yield risk.by_kind(assessment)
    yield risk.by_stage(assessment)
    yield risk.stage_outcomes(assessment)
    if not assessment.brief:
        from zos_web.presentation import sweeps

        yield sweeps.risk_sweep(assessment)
    yield risk.workforce(assessment)


def _protections(assessment: Assessment) -> Made:
    if assessment.result.get("protection"):
        from zos_web.presentation import protections

        yield protections.protections(assessment)
        yield protections.effects(assessment)
        yield protections.frontier(assessment)


def _insurance(assessment: Assessment) -> Made:
    if assessment.result.get("premium"):
        from zos_web.presentation import insurance

        yield insurance.premium(assessment)
        if not assessment.brief:
            yield insurance.cases(assessment)
        yield insurance.stages(assessment)


def _preconditions(assessment: Assessment) -> Made:
    yield preconditions.evidence(assessment)
    yield preconditions.precondition_measures(assessment)
    if any("update" in one for one in assessment.result["preconditions"].values()):
        from zos_web.presentation import priors

        yield from priors.priors(assessment)
    if not assessment.brief:
        from zos_web.presentation import laws

        yield from laws.exceedances(assessment)
        yield from laws.tolerances(assessment)
    yield preconditions.common_causes(assessment)
    yield preconditions.parameters(assessment)


def _checks(assessment: Assessment) -> Made:
    if not assessment.brief:
        yield measures.consistency(assessment)
    yield measures.simulation(assessment)
    yield measures.opposite(assessment)
