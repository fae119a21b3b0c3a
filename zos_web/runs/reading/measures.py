"""The outcomes' measures, their opposites, and the checks on them."""

from collections.abc import Mapping
from typing import Any

from django.utils.translation import gettext

from zos_web.engine.problems import N_
from zos_web.pictures import measures as pictures
from zos_web.runs.reading.basis import Reading
from zos_web.runs.reading.parts import Column, Fact, Panel, Table, Value
from zos_web.runs.reading.words import span, verdict
from zos_web.web.forms import language
from zos_web.web.templatetags.zos import number

_MOST_DRAWN = 20


def measure_columns() -> list[Column]:
    titles = (N_("Probability"), N_("Lower bound"), N_("Upper bound"), N_("Possibility"), N_("Necessity"))
    return [Column(gettext(title), number) for title in titles]


def measure_cells(figures: Mapping[str, Any]) -> list[Value]:
    return [figures["probability"], *figures["bounds"], figures["possibility"], figures["necessity"]]


def measures(reading: Reading) -> Panel | None:
    """Of the harmful events, so that they stand beside their norms."""
    if not reading.outcomes:
        return None
    rows, drawn = [], []
    for name, figures in reading.outcomes.items():
        found, title = verdict(figures.get("verdict")), reading.harm_title(name)
        rows.append([title, *measure_cells(reading.harm(name)), figures.get("norm"), found.title if found else ""])
        drawn.append(pictures.Measured(title, reading.harm(name), figures.get("norm")))
    columns = [Column(gettext("Outcome")), *measure_columns()]
    if any(figures.get("verdict") for figures in reading.outcomes.values()):
        columns += [Column(gettext("Norm"), number), Column(gettext("Verdict"))]
    return Panel(
        "measures",
        gettext("Measures on one scale"),
        gettext(
            "Probability is the chance that the outcome happens in a year, and the bounds show how far the evidence "
            "lets it move. Possibility is how far the evidence admits the outcome; necessity, how far it compels it."
        ),
        table=Table(columns, [row[: len(columns)] for row in rows]),
        draw=lambda: pictures.measures(drawn[:_MOST_DRAWN], translate=gettext, language=language()),
    )


def opposite(reading: Reading) -> Panel | None:
    if not reading.outcomes:
        return None
    rows = [
        [reading.title(name), *measure_cells(figures if reading.success else figures["opposite"])]
        for name, figures in reading.outcomes.items()
    ]
    about = gettext("The same outcomes read the other way: a year passes without them.")
    if reading.success:
        about = gettext("The model describes success. These are its outcomes as written: each holds for a year.")
    table = Table([Column(gettext("Outcome")), *measure_columns()], rows)
    return Panel("opposite", gettext("Read as success"), about, table=table)


def checks(reading: Reading) -> Panel | None:
    said = {True: gettext("yes"), False: gettext("no"), None: "—"}
    rows: list[list[Value]] = []
    for name, figures in reading.outcomes.items():
        row = [reading.title(name), figures["probability"], said[figures.get("consistent")]]
        if run := figures.get("simulation"):
            row += [run["estimate"], span(*run["interval"]), said[run["agrees"]], run["trials"], str(run["seed"])]
        rows.append(row + [None] * (8 - len(row)))
    if not any(row[1] is not None or row[3] is not None for row in rows):
        return None
    columns = [
        Column(gettext("Outcome")),
        Column(gettext("Probability"), number),
        Column(gettext("Between necessity and possibility")),
        Column(gettext("Simulated"), number),
        Column(gettext("95 % interval"), number),
        Column(gettext("Agrees")),
        Column(gettext("Trials"), number),
        Column(gettext("Seed"), number),
    ]
    about = gettext("A probability should lie between the necessity and the possibility.")
    if any(row[3] is not None for row in rows):
        about += " " + gettext(
            "A Monte Carlo simulation plays the year many times over, as an independent check. "
            "A rare outcome may never come up in it, and then only the interval tells anything."
        )
    return Panel("checks", gettext("Checks"), about, table=Table(columns, rows).filled())


def fuzzy(reading: Reading, name: str) -> Panel | None:
    found = reading.outcomes[name].get("fuzzy")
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
        table=Table(columns, [[level / last, *cut] for level, cut in enumerate(found["cuts"])]),
        draw=lambda: pictures.fuzzy_result(found, translate=gettext, language=language()),
    )
