"""The outcomes' measures, their opposites, and the checks on them."""

from collections.abc import Mapping, Sequence
from typing import Any

from zos_web import pictures
from zos_web.i18n import N_
from zos_web.locale import gettext, language
from zos_web.presentation import verdicts
from zos_web.presentation.assessment import Assessment
from zos_web.presentation.blocks import Column, Fact, Panel, ResultTable, Value
from zos_web.presentation.conclusions import leading
from zos_web.presentation.formatting import number, short_of_one, span
from zos_web.presentation.units import Unit, figure_title, is_yearly, per, period_of, unit_name

_MAX_DRAWN = 20


def measure_columns(first: str) -> list[Column]:
    titles = (N_("Lower bound"), N_("Upper bound"), N_("Possibility"), N_("Necessity"))
    return [Column(first, number), *(Column(gettext(title), number) for title in titles)]


def measure_cells(figures: Mapping[str, Any]) -> list[float | None]:
    return [figures["probability"], *figures["bounds"], figures["possibility"], figures["necessity"]]


def counted(figures: Mapping[str, Any]) -> dict[str, Any]:
    """With the frequency in the probability's place. Where there is no initiator, they are the same."""
    if "frequency" not in figures:
        return dict(figures)
    return {**figures, "probability": figures["frequency"], "bounds": figures["frequency_bounds"]}


def with_units(
    columns: Sequence[Column], rows: Sequence[Sequence[Value]], units: Sequence[Unit], at: int = 1
) -> ResultTable:
    """Titles column `at` by what it counts. Where the rows differ in that, each says so after its figure."""
    if len(set(units)) == 1 and units[0] != "either":
        return ResultTable([*columns[:at], Column(figure_title(units[0]), number), *columns[at + 1 :]], rows)
    both = [Column(gettext("Estimate"), number), Column(gettext("What it counts"))]
    told = [[*row[: at + 1], unit_name(unit), *row[at + 1 :]] for row, unit in zip(rows, units, strict=True)]
    return ResultTable([*columns[:at], *both, *columns[at + 1 :]], told)


def scale(rows: Sequence[tuple[str, Assessment, str]]) -> str:
    """The picture of outcomes, each given by its label, its assessment and its name."""
    units = {assessment.unit(name) for _, assessment, name in rows}
    drawn = [
        pictures.measures.Measured(
            label,
            counted(assessment.harm(name)),
            assessment.outcomes[name]["norm"] if is_yearly(assessment.unit(name)) else None,
        )
        for label, assessment, name in rows
    ]
    estimate = gettext("Probability")
    if "frequency" in units:
        estimate = figure_title("frequency") if len(units) == 1 else gettext("Probability or frequency")
    axis = gettext("{figure}, logarithmic scale").format(figure=per(gettext("Figures"), period_of(units)))
    return pictures.measures.measures(drawn, estimate=estimate, axis=axis, translate=gettext, language=language())


def measures(assessment: Assessment) -> Panel | None:
    """Of the harmful events, so that they stand beside their norms."""
    if not assessment.outcomes:
        return None
    units = list(map(assessment.unit, assessment.outcomes))
    columns = [Column(gettext("Outcome")), *measure_columns("")]
    rows: list[list[Value]] = [
        [assessment.harm_title(name), *measure_cells(counted(assessment.harm(name)))] for name in assessment.outcomes
    ]
    if any(figures["verdict"] for figures in assessment.outcomes.values()):
        columns += [Column(gettext("Norm"), number), Column(gettext("Verdict"))]
        for row, figures in zip(rows, assessment.outcomes.values(), strict=True):
            row += [figures["norm"], verdicts.summary(figures)]
    told = {
        "frequency": gettext("Frequency is how many times a year the outcome happens, on average."),
        "year": gettext("Probability is the chance that the outcome happens in a year."),
        "occasion": gettext("A chance on one occasion does not tell how often the outcome happens."),
    }
    about = [text for unit, text in told.items() if unit in units]
    about.append(
        gettext(
            "The bounds show how far the evidence lets the figure move. Possibility, from 0 to 1, is how far the "
            "evidence admits the outcome; necessity, how far it compels it."
        )
    )
    drawn = [(assessment.harm_title(name), assessment, name) for name in leading(assessment, _MAX_DRAWN)]
    table = with_units(columns, rows, units)
    return Panel("measures", gettext("Measures on one scale"), " ".join(about), table=table, draw=lambda: scale(drawn))


def _chance_units(assessment: Assessment, names: Sequence[str]) -> list[Unit]:
    """Of the outcomes' probabilities."""
    return [assessment.period([name]) for name in names]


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
    about = gettext("The same outcomes read the other way: the chance that they do not happen.")
    if assessment.success:
        about = gettext("The model describes success. These are its outcomes as written: the chance that each holds.")
    columns = [Column(gettext("Outcome")), *measure_columns("")]
    table = with_units(columns, rows, _chance_units(assessment, list(assessment.outcomes)))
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
    units = _chance_units(
        assessment, [name for name, one in assessment.outcomes.items() if one["probability"] is not None]
    )
    table = with_units([Column(gettext("Outcome")), *figures, Column(gettext("Agrees"))], rows, units, 2)
    about = gettext("A probability should lie between the necessity and the possibility.")
    return Panel("consistency", gettext("Agreement of the measures"), about, table=table) if rows else None


def analysed_title(assessment: Assessment, name: str) -> str:
    """With initiators the analyses speak of the harmful event, and otherwise of the outcome as it is written."""
    return assessment.harm_title(name) if assessment.outcomes[name]["initiators"] else assessment.title(name)


def simulation(assessment: Assessment) -> Panel | None:
    runs = {name: found for name, one in assessment.outcomes.items() if (found := one.get("simulation"))}
    if not runs:
        return None
    rows: list[list[Value]] = [
        [
            analysed_title(assessment, name),
            assessment.outcomes[name]["frequency" if assessment.outcomes[name]["initiators"] else "probability"],
            one["estimate"],
            span(*one["interval"]),
            _said(one["agrees"]),
        ]
        for name, one in runs.items()
    ]
    figures = [Column(gettext(title), number) for title in (N_("Probability"), N_("Simulated"), N_("95 % interval"))]
    first = next(iter(runs.values()))
    about = gettext(
        "A Monte Carlo simulation draws the preconditions at random many times over, as an independent check. "
        "A rare outcome may never come up in it, and then only the interval tells anything."
    )
    given = gettext("Trials: {trials}; seed: {seed}.").format(trials=number(first["trials"]), seed=first["seed"])
    columns = [Column(gettext("Outcome")), *figures, Column(gettext("Agrees"))]
    table = with_units(columns, rows, list(map(assessment.unit, runs)))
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
    last, is_frequency = len(found["cuts"]) - 1, bool(assessment.outcomes[name]["initiators"])
    title = gettext("Fuzzy frequency") if is_frequency else gettext("Fuzzy probability")
    axis = figure_title(assessment.unit(name))
    return Panel(
        "fuzzy",
        title,
        gettext(
            "How the vagueness of the evidence carries over to the outcome. "
            "The higher the curve, the more plausible the value."
        ),
        facts=facts if found["mode"] is not None else (),
        table=ResultTable(columns, [[level / last, *cut] for level, cut in enumerate(found["cuts"])]),
        given=f"{analysed_title(assessment, name)}: {axis.lower()}.",
        draw=lambda: pictures.measures.fuzzy_result(
            found, title=title, axis=axis, is_frequency=is_frequency, translate=gettext, language=language()
        ),
    )
