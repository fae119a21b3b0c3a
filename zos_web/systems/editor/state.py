"""A revision as the page's graph. Each part is known by its key: its name in that revision."""

from typing import Any

from django.urls import reverse
from django.utils.translation import gettext

from zos_web.engine.model.event_trees import EventTree
from zos_web.engine.model.records import Event, Model
from zos_web.engine.syntax.formulas import Formula, Gate
from zos_web.systems.documents import Document
from zos_web.systems.editor.grid import cells_of
from zos_web.systems.models import Revision, System
from zos_web.systems.references import users_by_name
from zos_web.systems.sections import CAUSES, SECTIONS, SINGLE_SECTIONS

MAX_PARTS = 20_000
TREES = "event_trees"
DRAWN = (*(section.key for section in CAUSES.sections), TREES)
TREE_MARK = "@"


def key_of(section: str, name: str) -> str:
    """An event tree may be called as a cause is, so its key has a mark that no cause's name can have."""
    return TREE_MARK + name if section == TREES else name


def name_of(section: str, key: str) -> str:
    return key.removeprefix(TREE_MARK) if section == TREES else key


def fits(model: Model) -> bool:
    return sum(len(section.parts(model)) for section in CAUSES.sections) <= MAX_PARTS


def state_of(system: System, revision: Revision) -> dict[str, Any]:
    document, model = revision.document, revision.model
    parts = []
    for section in DRAWN:
        for name, record in document.get(section, {}).items():
            key = key_of(section, name)
            part = {"key": key, "name": key, "section": section, "record": record}
            if section == TREES:
                part["tree"] = _steps_of(model.event_trees[name])
            elif definition := model.events.get(name) or model.outcomes.get(name):  # its own logic, with no sequences
                part["isEnd"] = any(name in tree.ends for tree in model.event_trees.values())
                part["tree"] = own_tree(definition, record)
            else:
                part["cells"] = cells_of(model.preconditions[name], record)
            parts.append(part)
    return {
        "revision": revision.number,
        "head": system.head.number,
        "parts": parts,
        "rows": row_ids(system),
        "users": _users(system, model),
        "groups": [group.members for group in model.common_causes.values()],
        "done": {"protections": bool(model.protections), "cover": model.cover is not None},
    }


def own_tree(event: Event, record: Document) -> dict[str, Any] | None:
    """The page writes an AND of one cause as `(cause)`, so that it is still an AND when the next cause comes."""
    if isinstance(event.formula, str) and record["formula"].lstrip().startswith("("):
        return tree_of(Gate("and", (event.formula,)))
    return None if event.formula is None else tree_of(event.formula)


def tree_of(formula: Formula) -> dict[str, Any]:
    if isinstance(formula, Gate):
        return {"kind": formula.kind, "k": formula.k, "inputs": [tree_of(part) for part in formula.inputs]}
    return {"key": formula} if isinstance(formula, str) else {"constant": formula}


def _steps_of(tree: EventTree) -> dict[str, Any]:
    """The start and then each path, as lists of terms."""
    lists = [[] if tree.start is None else [tree.start], *(one.path for one in tree.sequences)]
    return {"inputs": [{"inputs": [tree_of(step) for step in steps]} for steps in lists]}


def row_ids(system: System) -> dict[str, str]:
    """A row keeps its id when it is renamed, which tells another editor's renaming from a deletion."""
    rows = {section: SECTIONS[section].rows(system).values_list("name", "id") for section in DRAWN}
    return {key_of(section, name): str(id) for section in DRAWN for name, id in rows[section]}


def outside_users(model: Model) -> dict[str, list[tuple[Any, ...]]]:
    """For each name, the parts that use it and are not drawn: stages, protections, groups, the cover."""
    return users_by_name(model.model_copy(update={key: {} for key in DRAWN}), CAUSES.references)


def _users(system: System, model: Model) -> dict[str, list[dict[str, str]]]:
    def link(place: tuple[Any, ...]) -> dict[str, str]:
        key = place[0]
        if key in SINGLE_SECTIONS:
            return {"title": gettext(SINGLE_SECTIONS[key].title), "url": reverse(f"systems:{key}", args=[system.id])}
        title = getattr(SECTIONS[key].parts(model)[place[1]], "label", "") or place[1]
        return {
            "title": f"{gettext(SECTIONS[key].one)} {gettext('“{name}”').format(name=title)}",
            "url": reverse("systems:section", args=[system.id, key]),
        }

    users = {name: [link(place) for place in places] for name, places in outside_users(model).items()}
    linked = SECTIONS["preconditions"].rows(system).filter(log_link__isnull=False)
    for name, row_id, log in linked.values_list("name", "id", "log_link__log__name"):
        title = gettext("The log “{name}”").format(name=log)
        users.setdefault(name, []).append({"title": title, "url": reverse("logs:link", args=[row_id])})
    return users
