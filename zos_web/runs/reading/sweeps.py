"""An outcome as one parameter moves, and the parameter's value that meets a target."""

from django.utils.translation import gettext

from zos_web.i18n import N_
from zos_web.pictures.charts import Band, Mark, Series, line_chart
from zos_web.pictures.svg import BLUE, GREEN, ORANGE
from zos_web.runs.reading.basis import Reading
from zos_web.runs.reading.measures import measure_columns
from zos_web.runs.reading.parts import Column, Fact, Panel, Table
from zos_web.web.forms import language
from zos_web.web.templatetags.zos import money, number

MEASURES = {
    "probability": N_("Probability"),
    "upper_bound": N_("Upper bound"),
    "possibility": N_("Possibility"),
    "necessity": N_("Necessity"),
}


def _precise(value: float | None) -> str:
    return number(value, 6)


def sweep(reading: Reading, name: str) -> Panel | None:
    found = reading.result.get("sweep")
    if not found or not (curves := found["outcomes"].get(name)):
        return None
    axis = reading.parameter_title(found["parameter"])
    title = gettext("Dependence on “{parameter}”").format(parameter=axis)
    order = [curves[key] for key in ("probability", "lower", "upper", "possibility", "necessity")]

    def draw() -> str:
        lines = [
            Series(gettext(MEASURES[key]), curves[key], colour, dashed=key != "probability")
            for key, colour in (("probability", BLUE), ("possibility", ORANGE), ("necessity", GREEN))
            if any(curves[key])
        ]
        heights = [value for line in lines for value in line.values if value]
        norm = None if reading.success else reading.outcomes[name].get("norm")
        return line_chart(
            title,
            found["values"],
            lines,
            band=Band(gettext("Bounds"), curves["lower"], curves["upper"]),
            levels=[Mark(gettext("Norm"), norm)] if norm else (),
            x_label=axis,
            y_label=reading.title(name),
            log_x=found["scale"] == "log",
            log_y=bool(heights) and max(heights) > 1000 * min(*heights, norm or 1),
            language=language(),
        )

    table = Table([Column(axis, _precise), *measure_columns()], list(zip(found["values"], *order, strict=True)))
    return Panel("sweep", title, table=table, draw=draw)


def risk_sweep(reading: Reading) -> Panel | None:
    found = reading.result.get("sweep")
    if not found or not any(found["risk"]["ceiling"]):
        return None
    axis = reading.parameter_title(found["parameter"])
    title = gettext("Risk against “{parameter}”").format(parameter=axis)
    titles = {
        "expected": gettext("Expected loss"),
        "possibilistic": gettext("Possibilistic risk"),
        "ceiling": gettext("Ceiling of the loss"),
    }
    curves = [Series(label, found["risk"][key], dashed=key == "ceiling") for key, label in titles.items()]
    columns = [Column(axis, _precise), *(Column(label, money) for label in titles.values())]
    peaks = [peak for curve in curves if (peak := max(filter(None, curve.values), default=0))]
    log_x, log_y = found["scale"] == "log", max(peaks) > 20 * min(peaks)
    return Panel(
        "risk-sweep",
        title,
        table=Table(columns, list(zip(found["values"], *(curve.values for curve in curves), strict=True))),
        draw=lambda: line_chart(
            title, found["values"], curves, x_label=axis, log_x=log_x, log_y=log_y, language=language()
        ),
    )


def inverse(reading: Reading) -> Panel | None:
    if not (found := reading.result.get("inverse")):
        return None
    if found["status"] == "always":
        template = gettext("The target is met over the whole range, from {start} to {end}.")
    elif found["status"] == "never":
        template = gettext("No value from {start} to {end} meets the target.")
    elif found["met"] == "below":
        template = gettext("The target is met while “{parameter}” is at most {value}.")
    else:
        template = gettext("The target is met once “{parameter}” is at least {value}.")
    parameter = reading.parameter_title(found["parameter"])
    start, end = _precise(found["from"]), _precise(found["to"])
    finding = template.format(parameter=parameter, value=_precise(found["value"]), start=start, end=end)
    if len(found["crossings"]) > 1:
        template = gettext("That holds only as far as the next crossing. The measure crosses the target at: {values}.")
        finding += " " + template.format(values="; ".join(map(_precise, found["crossings"])))
    goal = f"{reading.harm_title(found['outcome'])}: {gettext(MEASURES[found['measure']]).lower()}"
    facts = [Fact(gettext("Target"), found["target"], note=goal)]
    if found["value"] is not None:
        searched = gettext("Searched from {start} to {end}").format(start=start, end=end)
        facts.append(Fact(gettext("Value found"), found["value"], _precise, searched))
    if best := found.get("best"):
        where = gettext("At {value}").format(value=_precise(best["value"]))
        facts.append(Fact(gettext("The least within the range"), best["measure"], note=where))
    return Panel("inverse", gettext("Inverse task"), finding=finding, facts=facts)
