"""The textual and tabular views of one outcome or event."""

from collections.abc import Callable

from zos_web.engine.budget import Budget, OverBudget
from zos_web.engine.model.records import Model
from zos_web.engine.problems import InputError
from zos_web.engine.syntax.names import unknown
from zos_web.engine.validation import missing
from zos_web.engine.views import machine, normal_forms, outlines, possibility, tables, words
from zos_web.engine.views.request import MAX_NODES, Request, View
from zos_web.i18n import N_, Translate

__all__ = ["VIEWS", "View", "view"]

_KINDS: dict[str, tuple[str, Callable[[Request], View]]] = {
    "description": (N_("Description in words"), words.description),
    "formula": (N_("Expanded formula"), outlines.formula),
    "tree": (N_("Tree as text"), outlines.tree),
    "links": (N_("Link table"), outlines.links),
    "paths": (N_("Paths by length"), tables.paths),
    "paths-by-element": (N_("Paths by element"), tables.paths_by_element),
    "tuples": (N_("Tuples"), outlines.tuples),
    "scheme": (N_("Functional-integrity scheme"), outlines.scheme_table),
    "dnf": (N_("Disjunctive normal form"), normal_forms.dnf),
    "cnf": (N_("Conjunctive normal form"), normal_forms.cnf),
    "orthogonal": (N_("Orthogonal DNF"), normal_forms.orthogonal),
    "polynomial": (N_("Probability polynomial"), normal_forms.polynomial),
    "possibility": (N_("Possibility function"), possibility.function),
    "contributions": (N_("Contribution table"), tables.contributions),
    "machine": (N_("Machine file"), machine.machine_file),
}
VIEWS = {kind: title for kind, (title, _) in _KINDS.items()}


def view(
    model: Model,
    name: str,
    kind: str,
    translate: Translate = str,
    *,
    language: str = "en",
    limit: int = 200,
    seconds: float = 2.0,
) -> View:
    """At most `limit` rows, lines or terms, found in about `seconds`. A view that is cut says so in its notes."""
    if kind not in _KINDS:
        raise InputError([unknown(kind, _KINDS, N_("unknown view"), ("view",))])
    if model.definition(name) is None:
        raise InputError([unknown(name, [*model.outcomes, *model.events], N_("unknown outcome"), ("outcome",))])
    if problems := missing(model):
        raise InputError(problems[:20])
    title, make = _KINDS[kind]
    request = Request(model, name, kind, translate(title), translate, language, limit, Budget(seconds, MAX_NODES))
    try:
        return make(request)
    except OverBudget:
        request.notes.clear()
        request.cut(N_("This event is too large for this view. Choose one of the events that it is made of."))
        return request.text("")
