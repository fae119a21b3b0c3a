"""An outcome as one parameter moves, and the parameter's value that meets a target."""

from zos_web import pictures
from zos_web.engine.model.options import MEASURES
from zos_web.locale import gettext, language
from zos_web.presentation.assessment import Assessment
from zos_web.presentation.blocks import Column, Fact, Panel, ResultTable
from zos_web.presentation.formatting import money, number
from zos_web.presentation.measures import analysed_title, measure_columns
from zos_web.presentation.units import figure_title, is_yearly, per, unit_name


def _precise(value: float | None) -> str:
    return number(value, 6)


def sweep(assessment: Assessment, name: str) -> Panel | None:
    found = assessment.result.get("sweep")
    if not found or not (curves := found["outcomes"].get(name)):
        return None
    axis = assessment.parameter_title(found["parameter"])
    title = gettext("Dependence on “{parameter}”").format(parameter=axis)
    unit, is_frequency = assessment.unit(name), bool(assessment.outcomes[name]["initiators"])
    keys = ["probability", "lower", "upper", "possibility", "necessity"]
    if is_frequency:  # possibility and necessity are on another scale, and in a model of success of another event
        keys = ["frequency", "frequency_lower", "frequency_upper"]
    order, subject = [curves[key] for key in keys], f"{analysed_title(assessment, name)}: {figure_title(unit).lower()}"

    def draw() -> str:
        colours = {
            keys[0]: pictures.svg.BLUE,
            "possibility": pictures.svg.ORANGE,
            "necessity": pictures.svg.GREEN,
        }
        lines = [
            pictures.charts.Series(gettext(MEASURES[key]), curves[key], colour, dashed=key != keys[0])
            for key, colour in colours.items()
            if key in keys and any(curves[key])
        ]
        heights = [value for line in lines for value in line.values if value]
        of_harm = is_frequency or not assessment.success
        norm = assessment.outcomes[name]["norm"] if of_harm and is_yearly(unit) else None
        return pictures.charts.line_chart(
            title,
            found["values"],
            lines,
            band=pictures.charts.Band(gettext("Bounds"), order[1], order[2]),
            levels=[pictures.charts.Mark(gettext("Norm"), norm)] if norm else (),
            x_label=axis,
            y_label=subject,
            log_x=found["scale"] == "log",
            log_y=bool(heights) and max(heights) > 1000 * min(*heights, norm or 1),
            language=language(),
        )

    columns = [Column(axis, _precise), *measure_columns(figure_title(unit))[: len(keys)]]
    table = ResultTable(columns, list(zip(found["values"], *order, strict=True)))
    return Panel("sweep", title, table=table, draw=draw, given=f"{subject}." if assessment.success else "")


def risk_sweep(assessment: Assessment) -> Panel | None:
    found = assessment.result.get("sweep")
    if not found or not any(found["risk"]["ceiling"]):
        return None
    axis = assessment.parameter_title(found["parameter"])
    title = gettext("Risk against “{parameter}”").format(parameter=axis)
    titles = {
        "expected": gettext("Expected loss"),
        "possibilistic": gettext("Possibilistic risk"),
        "ceiling": gettext("Ceiling of the loss"),
    }
    titles = {key: per(label, assessment.loss_period) for key, label in titles.items()}
    curves = {key: found["risk"][key] for key in titles}
    columns = [Column(axis, _precise), *(Column(label, money) for label in titles.values())]

    def draw() -> str:
        lines = [pictures.charts.Series(titles[key], curve, dashed=key == "ceiling") for key, curve in curves.items()]
        peaks = [peak for curve in curves.values() if (peak := max(filter(None, curve), default=0))]
        log_x, log_y = found["scale"] == "log", max(peaks) > 20 * min(peaks)
        return pictures.charts.line_chart(
            title, found["values"], lines, x_label=axis, log_x=log_x, log_y=log_y, language=language()
        )

    table = ResultTable(columns, list(zip(found["values"], *curves.values(), strict=True)))
    return Panel("risk-sweep", title, table=table, draw=draw)


def _measure(assessment: Assessment, name: str, measure: str) -> str:
    unit, title = assessment.unit(name), gettext(MEASURES[measure])
    if measure == "frequency":
        return figure_title(unit)
    if measure == "upper_bound":
        return f"{title}, {unit_name(unit)}"
    return per(title, unit) if measure == "probability" else title


def inverse(assessment: Assessment) -> Panel | None:
    if not (found := assessment.result.get("inverse")):
        return None
    if found["status"] == "always":
        template = gettext("The target is met over the whole range, from {start} to {end}.")
    elif found["status"] == "never":
        template = gettext("No value from {start} to {end} meets the target.")
    elif found["met"] == "below":
        template = gettext("The target is met while “{parameter}” is at most {value}.")
    else:
        template = gettext("The target is met once “{parameter}” is at least {value}.")
    parameter = assessment.parameter_title(found["parameter"])
    start, end = _precise(found["from"]), _precise(found["to"])
    finding = template.format(parameter=parameter, value=_precise(found["value"]), start=start, end=end)
    if len(found["crossings"]) > 1:
        template = gettext("That holds only as far as the next crossing. The measure crosses the target at: {values}.")
        finding += " " + template.format(values="; ".join(map(_precise, found["crossings"])))
    goal = (
        f"{assessment.harm_title(found['outcome'])}: {_measure(assessment, found['outcome'], found['measure']).lower()}"
    )
    facts = [Fact(gettext("Target"), found["target"], note=goal)]
    if found["value"] is not None:
        searched = gettext("Searched from {start} to {end}").format(start=start, end=end)
        facts.append(Fact(gettext("Value found"), found["value"], _precise, searched))
    if best := found.get("best"):
        where = gettext("At {value}").format(value=_precise(best["value"]))
        facts.append(Fact(gettext("The least within the range"), best["measure"], note=where))
    return Panel("inverse", gettext("Inverse task"), finding=finding, facts=facts)
