"""The fields of an outcome's loss law."""

from typing import Any

from zos_web.engine.model.loss_laws import LAW_FIELDS, LOSS_LAWS, LossLaw
from zos_web.i18n import N_
from zos_web.systems.forms.elements import Element
from zos_web.systems.forms.groups import Branch, Nested, Switch
from zos_web.systems.forms.inputs import Number, Share

_HELP = {
    "sigma": N_("With 1, one case in twenty costs over three times the mean."),
    "cv": N_("The standard deviation of the loss, over its mean."),
    "shape": N_("Above 1. The nearer it is to 1, the more often a loss is huge."),
}


class _LawOrNone(Nested):
    def pack(self, record: dict[Any, Any]) -> Any:
        return record or None


def loss_law() -> Element:
    branches = [Branch("fixed", N_("Every case costs the same"))]
    for law, key in LAW_FIELDS.items():
        figure = (Share if key == "cv" else Number)(key, LossLaw.titles[key], _HELP[key], required=True)
        about = N_("The losses above are then the mean. The spread matters to a deductible, a limit and a cluster.")
        branches.append(Branch(law, LOSS_LAWS[law], [figure], help=about, constants={"law": law}))
    switch = Switch("law", N_("Spread of the loss"), branches, which=lambda record: record.get("law", "fixed"))
    return _LawOrNone([switch], key="loss_law")
