"""A parameter's value, or the law that stands in its place."""

import re
from typing import Any

from zos_web.engine.model.parameters import LAW_FIELDS, LAWS, Parameter
from zos_web.i18n import N_
from zos_web.systems.forms.elements import Element
from zos_web.systems.forms.groups import Branch, Switch, side_by_side
from zos_web.systems.forms.inputs import Number, Share

_ABOUT = {
    "lognormal": N_("The error factor is the 95 % point over the median. With 3, it is known to about three times."),
    "beta": N_("For a probability. Its mean is α / (α + β)."),
    "gamma": N_("For a rate. Its mean is the shape parameter over the rate parameter."),
    "histogram": N_("Put semicolons between the numbers, and give one edge more than there are weights."),
}
_MAY_BE_SHARES = {"mean", "sigma", "low", "high"}


class NumberList(Share):
    """Apart by semicolons, since a comma may be a decimal mark and a space may group digits."""

    def show(self, value: Any) -> str:
        return "; ".join(map(super().show, value or ()))

    def parse(self, typed: str) -> list[Any]:
        return list(map(super().parse, filter(str.strip, re.split("[;\n]", typed))))


def value_or_law() -> Element:
    branches = [Branch("value", N_("One value"), [Share("value", N_("Value"), required=True)])]
    for law, keys in LAW_FIELDS.items():
        inputs = [_input(law, key) for key in keys]
        branches.append(
            Branch(law, LAWS[law], [side_by_side(*inputs)], help=_ABOUT.get(law, ""), constants={"law": law})
        )
    return Switch("law", N_("Given as"), branches, which=lambda record: record.get("law") or "value")


def _input(law: str, key: str) -> Element:
    kind = NumberList if law == "histogram" else Share if key in _MAY_BE_SHARES else Number
    return kind(key, Parameter.titles[key], required=True, alias=f"{law}_{key}")
