"""The picture of a log's estimate over time."""

from typing import Any

from django.utils.translation import gettext

from zos_web.engine.evidence.log_estimates import Totals
from zos_web.formats.journals.journal import ESTIMATE_NAMES
from zos_web.i18n import N_
from zos_web.logs.estimates import Summary, counts_rows, history
from zos_web.logs.models import Log
from zos_web.pictures.charts import Band, Series, line_chart
from zos_web.web.forms import language

_HEADLINES = {"failures": "rate", "measurements": "core"}
_RUNNING_COUNTS = {
    "incidents": N_("Incidents so far"),
    "compliance": N_("Held so far"),
    "failures": N_("Failures so far"),
}


def chart(log: Log) -> str | None:
    periods = history(log)
    if len(periods) < 2:
        return None
    days, own, running = zip(*periods, strict=True)
    if counts_rows(log):
        # The person-years and the plan are known for the whole log only, so there is no estimate for a part of it.
        label = gettext(_RUNNING_COUNTS[log.kind])
        counts = [
            one.incidents if log.kind == "incidents" else one.failures + one.held + (one.briefings or 0)
            for one in running
        ]
        return line_chart(label, days, [Series(label, counts, dots=True, steps=True)], language=language())
    headline = "frequency" if log.is_of_work else _HEADLINES.get(log.kind, "probability")
    estimates = [_estimate(log, totals) for totals in running]
    alone = [totals.mean if headline == "core" else _estimate(log, totals).get(headline) for totals in own]
    lows, highs = zip(*(one.get("bounds", (None, None)) for one in estimates), strict=True)
    series = [
        Series(
            gettext("Estimate from all entries up to the date"), [one.get(headline) for one in estimates], dots=True
        ),
        Series(gettext("Each period alone"), alone, dashed=True),
    ]
    band = Band(gettext("Core ± spread") if headline == "core" else gettext(ESTIMATE_NAMES["bounds"]), lows, highs)
    y_label = gettext(ESTIMATE_NAMES[headline])
    return line_chart(gettext("The estimate over time"), days, series, band=band, y_label=y_label, language=language())


def _estimate(log: Log, totals: Totals) -> dict[str, Any]:
    found = Summary(log.kind, totals, None, None, None, log.per_year).outcome()[0] or {}
    if "frequency" in found:
        found["bounds"] = found["frequency_bounds"]
    if "core" in found:
        found["bounds"] = (found["core"] - found["spread"], found["core"] + found["spread"])
    return found
