"""Layers of protection: what stands between each initiator and an outcome, and how much more the norm needs."""

import math
from decimal import ROUND_CEILING, Context, Decimal
from functools import partial

from zos_web.engine.losses.risk import exceeds
from zos_web.engine.syntax.formulas import Formula, write_formula
from zos_web.locale import gettext
from zos_web.presentation.assessment import Assessment
from zos_web.presentation.barriers import Barriers
from zos_web.presentation.blocks import Column, Panel, ResultTable, Value
from zos_web.presentation.formatting import number

MAX_LAYERED = 50  # initiators whose layers are listed
_MAX_FORMULA = 300


def layers(assessment: Assessment, name: str) -> Panel | None:
    """For an end of a sequence, or an outcome that has a norm and several initiators."""
    barriers, figures = assessment.barriers, assessment.outcomes[name]
    shares, norm = figures.get("by_initiator") or {}, figures["norm"] if figures["yearly"] else None
    is_end = any(name in tree.ends for tree in assessment.model.event_trees.values())
    if (
        assessment.success
        or not shares
        or not (is_end or (norm is not None and len(shares) > 1 and not assessment.brief))
    ):
        return None
    rows: list[list[Value]] = []
    said, needed = [], partial(_needed, norm=norm, is_open=figures["verdict"] == "undecided")
    for at, initiator in enumerate(sorted(shares, key=lambda one: -(shares[one]["frequency"] or 0))):
        chance, reached = shares[initiator]["chance"], shares[initiator]["frequency"]
        found = barriers.layers(name, initiator) if at < MAX_LAYERED else None
        text = "…" if found is None else "; ".join(_layer(barriers, one) for one in found) or gettext("none")
        if found and (caution := _shared(barriers, found, chance)):
            text += "" if assessment.brief else f". {caution}"
            said = [gettext("Where layers share a cause, the product of their chances is not the figure.")]
        rows.append(
            [assessment.title(initiator), barriers.frequency(initiator), text, chance, reached, needed(reached)]
        )
    whole = figures["frequency"]
    rest = (whole or 0) - math.fsum(one["frequency"] or 0 for one in shares.values())
    if whole and rest > 1e-9 * whole and figures["yearly"]:
        rows.append([gettext("With no initiator"), "", "", "", rest, needed(rest)])
    if len(rows) > 1 and figures["yearly"]:
        rows.append([gettext("All together"), "", "", "", whole, needed(whole)])
        if norm is not None:
            said.append(gettext("The norm applies to the sum, so it is not enough for each row to meet it."))
    columns = [
        Column(gettext("Initiator")),
        Column(gettext("Times a year"), number),
        Column(
            gettext("Failed layers and conditions")
            if assessment.brief
            else gettext("Failed layers and conditions, each with its own chance")
        ),
        Column(gettext("Chance of the outcome each time"), number),
        Column(gettext("Frequency reached, times a year"), number),
        Column(gettext("Further reduction needed, times"), number),
    ]
    table = ResultTable(columns, rows) if norm else ResultTable(columns[:-1], [row[:-1] for row in rows])
    about = gettext("An initiator leads to the outcome only when all that is listed beside it holds.")
    return Panel(
        "layers",
        gettext("Layers of protection"),
        " ".join([about, *said]),
        _finding(assessment, name),
        table=table,
        term="LOPA",
    )


def _layer(barriers: Barriers, layer: Formula) -> str:
    if barriers.assessment.brief and len(text := write_formula(layer)) <= _MAX_FORMULA:  # a terminal's line is short
        return text
    chance = barriers.chance(layer)
    if chance is None:
        return barriers.words(layer)
    return f"{barriers.words(layer)} ({'≈ 1' if 0.9995 <= chance < 1 else number(chance, 3)})"


def _shared(barriers: Barriers, found: list[Formula], chance: float | None) -> str:
    causes = [barriers.causes(one) for one in found]
    if sum(map(len, causes)) == len(frozenset().union(*causes)):
        return ""
    own = [one for layer in found if (one := barriers.chance(layer)) is not None]
    if len(own) < len(found) or chance is None:
        return gettext("These share a cause.")
    if math.isclose(math.prod(own), chance, rel_tol=1e-3):
        return ""
    return gettext("These share a cause: their product would give {product}.").format(product=number(math.prod(own), 3))


def _factor(figure: float, norm: float) -> float:
    """Rounded up, so that it is enough."""
    return float(Context(3, ROUND_CEILING).divide(Decimal(f"{figure:.12g}"), Decimal(repr(norm))))


def _needed(figure: float | None, *, norm: float | None, is_open: bool) -> Value:
    if figure is None or not norm:
        return None
    if exceeds(figure, norm):
        return _factor(figure, norm)
    return gettext("none by the estimate alone") if is_open else gettext("not needed")


def _finding(assessment: Assessment, name: str) -> str:
    figures = assessment.outcomes[name]
    norm, figure, high = figures["norm"], figures["frequency"], figures["frequency_bounds"][1]
    if norm is None:
        return ""
    if not figures["yearly"]:
        return gettext("A chance on one occasion cannot be compared with the norm of {norm}.").format(norm=number(norm))
    if assessment.leaves_a_path_out(name):
        return gettext("A path that needs two frequencies at once is not counted, so the true figure is higher.")
    if figures["verdict"] == "met":
        return gettext("The norm of {norm} a year is met with these layers.").format(norm=number(norm))
    if not norm or not exceeds(high, norm):
        return ""
    values = {"norm": number(norm), "worst": number(_factor(high, norm))}
    if figure is None or not exceeds(figure, norm):
        template = gettext(
            "For the upper bound to meet the norm of {norm} a year, it must fall by a factor of {worst}."
        )
        return template.format(**values)
    values["factor"] = number(_factor(figure, norm))
    text = gettext("To meet the norm of {norm} a year, the frequency must fall by a further factor of {factor}.")
    if values["factor"] != values["worst"]:
        text += " " + gettext("For its upper bound to meet it too, the factor is {worst}.")
    return text.format(**values)
