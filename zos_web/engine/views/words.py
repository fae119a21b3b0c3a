"""Logic in words."""

from collections.abc import Callable, Iterator

from zos_web.engine.logic.shared_impacts import sharers
from zos_web.engine.model.records import Network
from zos_web.engine.syntax.formulas import Formula, names_in
from zos_web.engine.views.request import CUT_NAMES, Request, View
from zos_web.engine.views.spelling import Speller
from zos_web.i18n import N_, Translate

_MAX_READ = 50


def read_formula(formula: Formula, label_of: Callable[[str], str], translate: Translate = str) -> str:
    """One sentence, which ends in “…” if the formula is very long."""
    return _sentence(translate(N_("Occurs when: {causes}.")), _speller(_MAX_READ, label_of, translate).write(formula))


def description(request: Request) -> View:
    speller = _speller(request.most_names, request.structure.label, request.translate)
    lines = request.first(_lines(request, speller))
    if not speller.complete:
        request.cut(CUT_NAMES, shown=request.most_names)
    return request.text("\n".join(lines))


def _lines(request: Request, speller: Speller) -> Iterator[str]:
    reached: set[str] = set()
    for name, formula in request.structure.events(request.name):
        reached.update(names_in(formula))
        event = request.model.definition(name)
        if event is None:
            continue  # a part of a network, which is told by its links
        if event.network:
            yield from _network(request, speller, name, event.network)
        else:
            template = request.translate(N_("{event} occurs when: {causes}."))
            yield _sentence(template, speller.write(formula), event=speller.show(name))
        if not speller.complete:
            return

    def listed(template: str, names: list[str]) -> str:
        members = ", ".join(map(speller.show, names[:_MAX_READ])) + ", …" * (len(names) > _MAX_READ)
        return request.say(template, members=members)

    for group in request.model.common_causes.values():
        if not reached.isdisjoint(group.members):
            yield listed(N_("These have a common cause: {members}."), group.members)
    used = {name: one for name, one in request.model.preconditions.items() if name in reached}
    if initiators := [name for name, one in used.items() if one.frequency is not None]:
        yield listed(N_("Counted in times a year, and never two at once: {members}."), initiators)
    for members in sharers(request.part).values():
        if len(members) > 1:
            yield listed(N_("These meet one and the same impact: {members}."), members)


def _network(request: Request, speller: Speller, name: str, network: Network) -> Iterator[str]:
    yield request.say(
        N_("{event} occurs when these links lead from {sources} to {target}:"),
        event=speller.show(name),
        sources=" / ".join(network.sources),
        target=network.target,
    )
    for link in network.links:
        ends = f"  {link.start} {'↔' if link.both_ways else '→'} {link.end}"
        yield f"{ends}: {speller.show(link.via)}" if link.via else ends


def _sentence(template: str, causes: str, **values: str) -> str:
    text = template.format(causes=causes, **values)
    return text.removesuffix(".") if causes.endswith("…") else text


def _speller(most_names: int, label_of: Callable[[str], str], translate: Translate) -> Speller:
    def blank(template: str) -> str:
        return translate(template).format(a="", b="", k="{k}")

    signs = {
        "and": blank(N_("{a} and {b}")),
        "or": blank(N_("{a} or {b}")),
        "xor": blank(N_("an odd number of {a}")) + "(",
        "not": blank(N_("not {a}")),
        "atleast": blank(N_("at least {k} of {a}")) + "(",
        "exactly": blank(N_("exactly {k} of {a}")) + "(",
        "true": translate(N_("a certain event")),
        "false": translate(N_("an impossible event")),
    }
    quoted = translate(N_("“{label}”"))
    return Speller(most_names, signs, lambda name: quoted.format(label=label_of(name)))
