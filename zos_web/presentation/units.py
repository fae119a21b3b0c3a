"""What a figure counts, and the words that say so."""

from collections.abc import Iterable
from typing import Literal

from zos_web.i18n import N_
from zos_web.locale import gettext, ngettext
from zos_web.presentation.formatting import number, percent, plural_form

# `mixed` adds a chance on one occasion to a yearly figure. `either` is a precondition's, which is yearly by itself
# and per occasion beside an initiator.
Unit = Literal["frequency", "year", "occasion", "mixed", "either"]

_NAMES = {
    "frequency": N_("times a year"),
    "year": N_("chance in a year"),
    "occasion": N_("chance on one occasion"),
    "mixed": N_("mixed units"),
    "either": N_("chance in a year; beside a frequency, on one occasion"),
}
_PERIODS = {
    "frequency": N_("{figure} for a year"),
    "year": N_("{figure} for a year"),
    "occasion": N_("{figure} on one occasion"),
    "mixed": N_("{figure} in mixed units"),
}


def unit_name(unit: Unit) -> str:
    return gettext(_NAMES[unit])


def is_yearly(unit: Unit) -> bool:
    return unit in ("frequency", "year")


def period_of(units: Iterable[Unit]) -> Unit:
    """Of a sum of such figures, or of the money that they cost."""
    periods: set[Unit] = {"year" if is_yearly(unit) else unit for unit in units} or {"year"}
    return periods.pop() if len(periods) == 1 else "mixed"


def per(figure: str, unit: Unit) -> str:
    """The title of a chance or of a sum of money, with its period."""
    return gettext(_PERIODS[unit]).format(figure=figure)


def figure_title(unit: Unit) -> str:
    if unit == "frequency":
        return gettext("Frequency, times a year")
    return gettext("Probability") if unit == "either" else per(gettext("Probability"), unit)


def how_often(figure: float, unit: Unit = "year") -> str:
    """A frequency, or a probability for one year. It is above 0."""
    if unit == "frequency" and figure > 0.1:
        count = float(f"{figure:.3g}") if figure < 1000 else round(figure)
        if count == 1:
            return gettext("once a year")
        return ngettext("{count} time a year", "{count} times a year", plural_form(count)).format(count=number(count))
    if figure >= 0.995:
        return gettext("every year") if figure == 1 else gettext("almost every year")
    if figure > 0.1:
        years = round(figure * 100)
        template = ngettext("in about {count} year out of 100", "in about {count} years out of 100", years)
        return template.format(count=years)
    if figure < 1e-9:
        return gettext("less than once in a billion years")
    years = _one_in(figure)
    return ngettext("about once in {count} year", "about once in {count} years", years).format(count=number(years))


def in_words(figure: float, unit: Unit) -> str:
    """What follows "it happens". A figure in mixed units has no such words."""
    if is_yearly(unit):
        return how_often(figure, unit)
    if figure == 1:
        return gettext("on every occasion")
    if figure > 0.1:
        return gettext("on {share} of occasions").format(share=percent(figure, 2))
    if figure < 1e-9:
        return gettext("on fewer than one occasion in a billion")
    return gettext("on about one occasion in {count}").format(count=number(_one_in(figure)))


def _one_in(figure: float) -> int:
    return int(float(f"{1 / figure:.2g}"))
