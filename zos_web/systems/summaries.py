"""A part of a model in one line of a list. It is empty while the part has no evidence or logic."""

from django.utils.translation import gettext

from zos_web.engine.evidence.kind import Wording
from zos_web.engine.model.parameters import Parameter
from zos_web.engine.model.records import GROUP_MODELS, Model
from zos_web.systems.models import Part
from zos_web.systems.wording import figure, sentence
from zos_web.web.forms import language


def precondition(model: Model, row: Part) -> str:
    found = model.preconditions.get(row.name)
    return found.describe(gettext, language()) if found else ""


def impact(model: Model, row: Part) -> str:
    found = model.impacts.get(row.name)
    return f"{found.describe(Wording(gettext, language()))} {found.unit}" if found else ""


def event(model: Model, row: Part) -> str:
    definition = model.definition(row.name)
    return sentence(model, definition) if definition else ""


def event_tree(model: Model, row: Part) -> str:
    tree = model.event_trees[row.name]
    ends = ", ".join(map(model.label_of, tree.ends)) or gettext("nothing")
    return gettext("Sequences: {count}. Outcomes: {names}").format(count=len(tree.sequences), names=ends)


def parameter(model: Model, row: Part) -> str:
    record, found = row.record, model.parameters.get(row.name)
    if isinstance(found, Parameter) and found.law:
        return "; ".join(filter(None, (found.describe(Wording(gettext, language())), found.unit)))
    return f"{figure(record['value'])} {record.get('unit', '')}" if isinstance(record, dict) else figure(record)


def common_cause(model: Model, row: Part) -> str:
    return f"{gettext(GROUP_MODELS[row.record['model']])}: {', '.join(row.record['members'])}"


def stage(model: Model, row: Part) -> str:
    return gettext("Years: {years}. Changes: {names}").format(years=figure(row.record["years"]), names=_changed(row))


def protection(model: Model, row: Part) -> str:
    return gettext("Cost: {cost}. Changes: {names}").format(cost=figure(row.record["cost"]), names=_changed(row))


def _changed(row: Part) -> str:
    return ", ".join(row.record.get("set", ())) or gettext("nothing")
