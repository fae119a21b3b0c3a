"""The views that show the logic as its author wrote it."""

from collections.abc import Iterator

from zos_web.engine.syntax.formulas import Formula
from zos_web.engine.views.request import CUT_NAMES, CUT_ROWS, Request, View
from zos_web.engine.views.scheme import Input, Node, scheme
from zos_web.engine.views.spelling import Speller
from zos_web.i18n import N_

_JOINS = {
    "and": N_("AND"),
    "or": N_("OR"),
    "xor": N_("XOR"),
    "atleast": N_("at least {k}"),
    "exactly": N_("exactly {k}"),
}


def formula(request: Request) -> View:
    def expand(name: str) -> Formula | None:
        request.budget.check()
        return request.structure.formula(name)

    speller = Speller(request.most_names, expand=expand)
    text = f"{request.name} = {speller.write(request.name)}"
    if not speller.complete:
        request.cut(CUT_NAMES, shown=request.most_names)
    return request.text(text)


def tuples(request: Request) -> View:
    speller = Speller(request.most_names)
    events = request.structure.events(request.name)
    lines = []
    for name, causes in request.first(events):
        if speller.complete:
            lines.append(f"{name} ← {speller.write(causes)}")
    if not speller.complete:
        request.cut(CUT_NAMES, shown=request.most_names)
    return request.text("\n".join(lines))


def tree(request: Request) -> View:
    return request.text("\n".join(request.first(_branches(request))))


def _branches(request: Request) -> Iterator[str]:
    """An event that stands in several places is unfolded in the first."""
    unfolded = set()
    pending = [(Input(request.name, False), "", "")]
    while pending:
        (key, inverted), lead, indent = pending.pop()
        node = request.structure.node(key)
        line = f"{lead}{'¬' * inverted}{key}" + (f": {node.label}" if node.label not in ("", key) else "")
        if key in unfolded:
            yield request.say(N_("{event} (see above)"), event=line)
            continue
        yield f"{line} [{join}]" if (join := _join(request, node)) else line
        if node.inputs:
            unfolded.add(key)
            pending.append((node.inputs[-1], indent + "└─ ", indent + "   "))
            pending += [(one, indent + "├─ ", indent + "│  ") for one in reversed(node.inputs[:-1][: request.limit])]


def links(request: Request) -> View:
    event = request.model.definition(request.name)
    if event and event.network:
        label = request.own_label
        ends = (
            [link.start, "↔" if link.both_ways else "→", link.end, link.via or "", label(link.via or "")]
            for link in event.network.links
        )
        request.note(
            N_("Sources: {sources}. Target: {target}."),
            sources=", ".join(event.network.sources),
            target=event.network.target,
        )
        columns = (N_("From node"), N_("Direction"), N_("To node"), N_("Holds when"), N_("Label"))
        return request.table(columns, request.first(ends))
    return request.table((N_("Cause"), N_("Label"), N_("Leads to"), N_("Joined by")), request.first(_links(request)))


def _links(request: Request) -> Iterator[list[str]]:
    queue, seen = [request.name], {request.name}
    for key in queue:
        node = request.structure.node(key)
        for cause, inverted in node.inputs:
            yield ["¬" * inverted + cause, request.own_label(cause), key, _join(request, node)]
            if cause not in seen:
                seen.add(cause)
                queue.append(cause)


def scheme_table(request: Request) -> View:
    nodes, complete = scheme(request.model, request.name, request.limit)
    rows = []
    for node in nodes:
        inputs = ["¬" * inverted + key for key, inverted in node.inputs] + ["…"] * node.cut
        rows.append([node.key, request.own_label(node.key), _join(request, node), ", ".join(inputs)])
    if any(one.inverted for node in nodes for one in node.inputs):
        request.note(N_("¬ marks an input that is taken from a node's inverted output."))
    if not complete:
        request.cut(CUT_ROWS, shown=len(rows))
    return request.table((N_("Node"), N_("Label"), N_("Joined by"), N_("Inputs")), rows)


def _join(request: Request, node: Node) -> str:
    if node.join is None or (node.join == "and" and len(node.inputs) == 1 and not node.cut):
        return ""
    return request.say(_JOINS[node.join], k=node.k)
