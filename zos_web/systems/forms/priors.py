"""The prior of counted evidence, folded away under its counts."""

from typing import Any

from zos_web.engine.evidence.priors import PRIORS
from zos_web.i18n import N_
from zos_web.systems.forms.elements import Element, Values
from zos_web.systems.forms.groups import Branch, Fields, Pair, Shorthand, Switch
from zos_web.systems.forms.inputs import Number


class _Prior(Shorthand):
    def pack(self, record: dict[Any, Any]) -> Any:
        return super().pack(record) or None


def prior_of_chance() -> Element:
    figures = N_("α: failures that it is worth"), N_("β: successes that it is worth")
    return _prior("beta", N_("Beta law"), N_("Its mean is α / (α + β). With it, the trials may be 0."), *figures)


def prior_of_rate() -> Element:
    return _gamma(N_("β: hours that it is worth"))


def prior_of_frequency() -> Element:
    return _gamma(N_("β: years that it is worth"))


def _gamma(time: str) -> Element:
    about = N_("Its mean is α / β. With it, the time observed may be 0.")
    return _prior("gamma", N_("Gamma law"), about, N_("α: failures that it is worth"), time)


def _prior(law: str, title: str, about: str, first: str, second: str) -> Element:
    figures = Pair([Number(0, first, required=True), Number(1, second, required=True)], key=law, look="row")
    branches = [
        Branch("none", N_("No prior"), [Fields([])], help=N_("Only your own record counts, so no cases give 0.")),
        Branch(
            "jeffreys",
            PRIORS["jeffreys"],
            [Fields([])],
            help=N_("It adds half a case to your record, so the estimate is never 0."),
            constants={"name": "jeffreys"},
        ),
        Branch(law, title, [figures], help=about),
    ]

    def which(record: Values) -> str:
        return law if law in record else record.get("name", "none")

    switch = Switch("law", N_("Prior"), branches, which=which)
    return Fields(
        [_Prior([switch], key="prior", alone="name")], legend=N_("What was known beforehand (prior)"), look="folded"
    )
