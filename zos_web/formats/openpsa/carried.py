"""What Open-PSA has no place for. It travels as JSON in the attribute `zos`, which other tools pass over."""

import json
from typing import Any, Literal

from pydantic import BaseModel, ConfigDict, ValidationError

from zos_web.engine.problems import InputError
from zos_web.engine.results import Per
from zos_web.formats.model_file import parse_json
from zos_web.formats.openpsa.xml_file import Element
from zos_web.i18n import N_

ATTRIBUTE = "zos"
MEANING = "zos-meaning"  # of a top gate's figure, for whoever opens the file


class Marks(BaseModel):
    model_config = ConfigDict(extra="forbid", strict=True, defer_build=True)

    per: Per | None = None
    illustrative: bool = False
    log: dict[str, Any] | None = None  # as in a model file

    def marks(self) -> dict[str, Any]:
        return self.model_dump(include=set(Marks.model_fields), exclude_defaults=True)


class Carried(Marks):
    evidence: dict[str, Any] = {}  # of a precondition, as in a model file
    written: float | None = None  # the probability in the file, by which a later change is noticed
    figures: list[float] = []  # for the same end, the numbers in a random expression
    negated: bool = False  # the expression is 1 less that of the evidence
    auxiliary: bool = False  # it only serves to write a precondition as a gate
    members: list[Marks] = []  # of a common-cause group
    outcome: bool = False  # a gate or a sequence that is the outcome of its name, in a file with event trees
    lower: bool = False  # the gate below such an outcome's top gate, which formulas use in its place
    as_written: bool = False  # an event tree whose branches are the formulas of a model file
    labels: list[str] = []  # of its sequences
    describes: Literal["failure", "success"] = "failure"
    impacts: dict[str, Any] = {}

    def attributes(self) -> dict[str, str]:
        given = self.model_dump(exclude_defaults=True)
        return {ATTRIBUTE: json.dumps(given)} if given else {}


def take_carried(remarks: dict[str, Any], element: Element) -> Carried | None:
    """Removes it from the remarks of a definition."""
    attributes = remarks.get("attributes", {})
    if ATTRIBUTE not in attributes and MEANING not in attributes:
        return None
    attributes.pop(MEANING, None)
    text = attributes.pop(ATTRIBUTE, "{}")
    if not attributes:
        del remarks["attributes"]
    try:
        return Carried.model_validate(parse_json(text))
    except (InputError, ValidationError):
        template = N_("the attribute “zos” is not as ZOS writes it. Export the model again, or delete the attribute")
        raise element.error(template) from None
