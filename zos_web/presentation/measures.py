"""The outcomes' measures, their opposites, and the checks on them."""

from collections.abc import Mapping
from typing import Any

from zos_web import pictures
from zos_web.i18n import N_
from zos_web.locale import gettext, language
from zos_web.presentation.assessment import Assessment
from zos_web.presentation.blocks import Column, Fact, Panel, ResultTable, Value
from zos_web.presentation.conclusions import verdict
from zos_web.presentation.formatting import number, short_of_one, span

_MAX_DRAWN = 20


def measure_columns() -> list[Column]:
    titles = (N_("Probability"), N_("Lower bound"), N_("Upper bound"), N_("Possibility"), N_("Necessity"))
    return [Column(gettext(title), number) for title in titles]


def measure_cells(figures: Mapping[str, Any]) -> list[float | None]:
    return [figures["probability"], *figures["bounds"], figures["possibility"], figures["necessity"]]


def measures(assessment: Assessment) -> Panel | None:
    """Of the harmful events, so that they stand beside their norms."""
    if not assessment.outcomes:
        return None
    rows: list[list[Any]] = []
    for name, figures in assessment.outcomes.items():
        found, title = verdict(figures.get("verdict")), assessment.harm_title(name)
        rows.append([title, *measure_cells(assessment.harm(name)), figures.get("norm"), found.title if found else ""])
    columns = [Column(gettext("Outcome")), *measure_columns()]
    if any(figures.get("verdict") for figures in assessment.outcomes.values()):
        columns += [Column(gettext("Norm"), number), Column(gettext("Verdict"))]

    def draw() -> str:
        drawn = [
            pictures.measures.Measured(assessment.harm_title(name), assessment.harm(name), figures.get("norm"))
            for name, figures in list(assessment.outcomes.items())[:_MAX_DRAWN]
        ]
        return pictures.measures.measures(drawn, translate=gettext, language=language())

    return Panel(
        "measures",
        gettext("Measures on one scale"),
        gettext(
            "Probability is the chance that the outcome happens in a year, and the bounds show how far the evidence "
            "lets it move. Possibility is how far the evidence admits the outcome; necessity, how far it compels it."
        ),
        table=ResultTable(columns, [row[: len(columns)] for row in rows]),
        draw=draw,
    )


def opposite(assessment: Assessment) -> Panel | None:
    if not assessment.outcomes or (assessment.brief and not assessment.success):
        return None
    rows = []
    for name, figures in assessment.outcomes.items():
        probability, low, high, possibility, necessity = measure_cells(assessment.harm(name))
        success = measure_cells(figures if assessment.success else figures["opposite"])
        rows.append(
            [assessment.title(name), *map(short_of_one, success, (probability, high, low, necessity, possibility))]
        )
    about = gettext("The same outcomes read the other way: a year passes without them.")
    if assessment.success:
        about = gettext("The model describes success. These are its outcomes as written: each holds for a year.")
    table = ResultTable([Column(gettext("Outcome")), *measure_columns()], rows)
    return Panel("opposite", gettext("Read as success"), about, table=table)


def _said(answer: bool | None) -> str:
    return "—" if answer is None else gettext("yes") if answer else gettext("no")


def consistency(assessment: Assessment) -> Panel | None:
    rows: list[list[Value]] = [
        [assessment.title(name), one["necessity"], one["probability"], one["possibility"], _said(one["consistent"])]
        for name, one in assessment.outcomes.items()
        if one["probability"] is not None
    ]
    figures = [Column(gettext(title), number) for title in (N_("Necessity"), N_("Probability"), N_("Possibility"))]
    table = ResultTable([Column(gettext("Outcome")), *figures, Column(gettext("Agrees"))], rows)
    about = gettext("A probability should lie between the necessity and the possibility.")
    return Panel("consistency", gettext("Agreement of the measures"), about, table=table) if rows else None


def simulation(assessment: Assessment) -> Panel | None:
    runs = {name: found for name, one in assessment.outcomes.items() if (found := one.get("simulation"))}
    if not runs:
        return None
    rows: list[list[Value]] = [
        [
            assessment.title(name),
            assessment.outcomes[name]["probability"],
            one["estimate"],
            span(*one["interval"]),
            _said(one["agrees"]),
        ]
        for name, one in runs.items()
    ]
    figures = [Column(gettext(title), number) for title in (N_("Probability"), N_("Simulated"), N_("95 % interval"))]
    first = next(iter(runs.values()))
    about = gettext(
        "A Monte Carlo simulation plays the year many times over, as an independent check. "
        "A rare outcome may never come up in it, and then only the interval tells anything."
    )
    given = gettext("Trials: {trials}; seed: {seed}.").format(trials=number(first["trials"]), seed=first["seed"])
    table = ResultTable([Column(gettext("Outcome")), *figures, Column(gettext("Agrees"))], rows)
    return Panel("simulation", gettext("Monte Carlo check"), about, table=table, given=given)


def fuzzy(assessment: Assessment, name: str) -> Panel | None:
    found = assessment.outcomes[name].get("fuzzy")
    if not found or found["cuts"][0][0] == found["cuts"][0][1]:
        return None
    facts = [
        Fact(gettext("Mode"), found["mode"], note=gettext("The most plausible value")),
        Fact(gettext("Left spread"), found["left"]),
        Fact(gettext("Right spread"), found["right"]),
        Fact(gettext("Doubt"), found["doubt"], note=gettext("From 0.5 up, the result is too wide to trust")),
    ]
    columns = [Column(gettext(title), number) for title in (N_("Membership"), N_("Lower bound"), N_("Upper bound"))]
    last = len(found["cuts"]) - 1
    return Panel(
        "fuzzy",
        gettext("Fuzzy probability"),
        gettext(
            "How the vagueness of the evidence carries over to the outcome. "
            "The higher the curve, the more plausible the value."
        ),
        facts=facts if found["mode"] is not None else (),
        table=ResultTable(columns, [[level / last, *cut] for level, cut in enumerate(found["cuts"])]),
        draw=lambda: pictures.measures.fuzzy_result(found, translate=gettext, language=language()),
    )
