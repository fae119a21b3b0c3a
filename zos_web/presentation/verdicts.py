"""A verdict against a norm: its badge, how far the figure is from the norm, and why."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from zos_web.engine.losses.risk import exceeds
from zos_web.i18n import N_
from zos_web.locale import gettext, ngettext
from zos_web.presentation.formatting import number, percent, plural_form

_BADGES = {
    "met": ("ok", N_("Norm met")),
    "not_met": ("bad", N_("Norm not met")),
    "undecided": ("warn", N_("Norm undecided")),
}


class VerdictText(NamedTuple):
    tone: str
    title: str
    distance: str
    reason: str = ""

    @property
    def summary(self) -> str:
        return f"{self.title}: {self.distance}" if self.distance else self.title


def is_above(figures: Mapping[str, Any]) -> bool:
    """The norm is not met, or it is undecided and the estimate is above it."""
    code = figures.get("verdict")
    return code == "not_met" or (code == "undecided" and exceeds(figures.get("times_norm") or 0, 1))


def standing(figures: Mapping[str, Any]) -> int:
    """2 above the norm, 1 undecided, and 0 within it or with none."""
    return 2 if is_above(figures) else int(figures.get("verdict") == "undecided")


def verdict(figures: Mapping[str, Any]) -> VerdictText | None:
    """An undecided outcome whose estimate is above the norm must not look like one whose estimate is below it."""
    if not (code := figures.get("verdict")):
        return None
    ratio, (tone, title) = figures.get("times_norm"), _BADGES[code]
    if code == "undecided" and is_above(figures):
        tone, title = "bad", N_("Norm apparently not met")
    return VerdictText(tone, gettext(title), distance(ratio) if ratio else "")


def summary(figures: Mapping[str, Any]) -> str:
    return found.summary if (found := verdict(figures)) else ""


def explained(harm: Mapping[str, Any], norm: float | None) -> VerdictText | None:
    if not (found := verdict(harm)) or norm is None:
        return None
    return found._replace(reason=_reason(harm, norm).format(norm=number(norm)))


def distance(ratio: float) -> str:
    if ratio < 0.01:
        return gettext("under 1\u00a0% of the norm")
    if not exceeds(ratio, 1):
        return gettext("{share} of the norm").format(share=percent(ratio if exceeds(1, ratio) else 1, 2))
    # Just above the norm must not read as the norm itself.
    factor = next(one for digits in range(2, 18) if (one := float(f"{ratio:.{digits}g}")) > 1)
    template = ngettext("{factor} time the norm", "{factor} times the norm", plural_form(factor))
    return template.format(factor=number(factor, 15 if factor < 2 else None))


def _reason(harm: Mapping[str, Any], norm: float) -> str:
    if not harm["yearly"]:
        return gettext("A chance on one occasion cannot be compared with the norm of {norm}.")
    if harm["verdict"] == "met":
        if harm["frequency"] is None and harm.get("exact") and exceeds(harm["possibility"], norm):
            return gettext(
                "An earlier release judged by the upper bound alone. The possibility is above the norm of {norm}, "
                "so recompute before you rely on this verdict."
            )
        return gettext("Even the upper bound is within the norm of {norm} a year.")
    if harm["verdict"] == "not_met":
        return gettext("Even the lower bound is above the norm of {norm} a year.")
    if exceeds(harm["frequency_bounds"][1], norm):
        return gettext("The norm of {norm} a year lies between the bounds.")
    if harm["frequency"] is None and exceeds(harm["possibility"], norm):
        return gettext(
            "The upper bound is within the norm of {norm} a year. With no probability the possibility must be "
            "within it too, and it is not."
        )
    return gettext("The figure is within the norm of {norm} a year, but it leaves a path out: see the warnings.")
