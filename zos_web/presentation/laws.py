"""Pictures of the evidence that is given by laws: exceedances and tolerances."""

from functools import partial
from itertools import islice

from zos_web import pictures
from zos_web.engine.evidence.exceedance import Exceedance
from zos_web.engine.evidence.tolerance import Tolerance
from zos_web.locale import gettext, language
from zos_web.presentation.assessment import Assessment
from zos_web.presentation.blocks import Column, Panel, ResultTable
from zos_web.presentation.formatting import number

_MAX_DRAWN = 6  # of each kind


def exceedances(assessment: Assessment) -> list[Panel]:
    fixed = {*assessment.options.exclude, *assessment.options.certain}
    found = (
        (name, known)
        for name in assessment.result["preconditions"]
        if name not in fixed and (known := assessment.scenario.evidence_of(name).exceedance) and known.margin is None
    )
    first = enumerate(islice(found, _MAX_DRAWN), 1)
    return [_exceedance(assessment, f"exceedance-{index}", name, known) for index, (name, known) in first]


def _exceedance(assessment: Assessment, key: str, name: str, known: Exceedance) -> Panel:
    figures, unit = assessment.result["preconditions"][name], f", {known.unit}" if known.unit else ""
    columns = [Column(gettext("Quantity")), Column(gettext("Core"), number), Column(gettext("Spread"), number)]
    sides = {
        gettext("Impact, after attenuation"): figures["impact"],
        gettext("Susceptibility"): figures["susceptibility"],
    }
    return Panel(
        key,
        gettext("Exceedance: {name}").format(name=assessment.title(name)),
        gettext("The further the impact lies to the left of the susceptibility, the safer."),
        table=ResultTable(columns, [(title + unit, side["core"], side["spread"]) for title, side in sides.items()]),
        draw=partial(_draw, assessment, known),
    )


def tolerances(assessment: Assessment) -> list[Panel]:
    fixed = {*assessment.options.exclude, *assessment.options.certain}
    found = (
        (name, known)
        for name in assessment.result["preconditions"]
        if name not in fixed and (known := assessment.scenario.evidence_of(name).tolerance)
    )
    first = enumerate(islice(found, _MAX_DRAWN), 1)
    return [_tolerance(assessment, f"tolerance-{index}", name, known) for index, (name, known) in first]


def _tolerance(assessment: Assessment, key: str, name: str, known: Tolerance) -> Panel:
    def draw() -> str:
        scope = assessment.scenario.scope
        law = known.value.distribution(scope, scope.value(known.k), "value")
        low, high = (None if end is None else float(scope.value(end)) for end in (known.low, known.high))
        return pictures.exceedance.tolerance(law, low, high, unit=known.unit, translate=gettext, language=language())

    title = gettext("Tolerance: {name}").format(name=assessment.title(name))
    return Panel(key, title, gettext("The less of the curve lies outside the allowed band, the safer."), draw=draw)


def _draw(assessment: Assessment, known: Exceedance) -> str:
    laws = known.laws(assessment.scenario.scope)
    return pictures.exceedance.exceedance(*laws, unit=known.unit, translate=gettext, language=language())
