"""The views that multiply the logic out: normal forms and the probability polynomial."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from itertools import islice

from zos_web.engine.bdd import Diagram
from zos_web.engine.budget import OverBudget
from zos_web.engine.methods.minimal_cut_sets import MinimalSets
from zos_web.engine.views.request import Request, View
from zos_web.engine.views.terms import Term, count_disjoint_terms, disjoint_terms, prime_terms, shortest_sets
from zos_web.engine.warning_codes import some_names
from zos_web.i18n import N_

# Each product of probabilities, as the set of its variables, with its coefficient.
Polynomial = dict[frozenset[int], int]
_MAX_EXPANDED_NODES = 2000  # nodes of the diagram


def dnf(request: Request) -> View:
    terms, count = shortest_terms(request, negated=False)
    lines = [_joined(request, term, " ∧ ", "true") for term in request.fitting(terms, count)]
    return _equation(request, request.name, [f"∨ {line}" for line in lines], "false")


def cnf(request: Request) -> View:
    terms, count = shortest_terms(request, negated=True)
    clauses = [{index: not holds for index, holds in term.items()} for term in request.fitting(terms, count)]
    lines = [_joined(request, clause, " ∨ ", "false") for clause in clauses]
    return _equation(request, request.name, [f"∧ ({line})" if " " in line else f"∧ {line}" for line in lines], "true")


def orthogonal(request: Request) -> View:
    lines = [_joined(request, term, " ∧ ", "true") for term in _orthogonal_terms(request, request.diagram)]
    if request.initiators:
        request.note(N_("No two terms can hold together. They hold initiators, so they do not add up to a frequency."))
    else:
        request.note(N_("No two terms can hold together, so their probabilities add up."))
    if request.sharers:
        template = N_("{names} meet one draw of an impact, so their probabilities do not multiply.")
        request.note(template, names=some_names(request.sharers))
    return _equation(request, request.name, [f"∨ {line}" for line in lines], "false")


def polynomial(request: Request) -> View:
    if request.sharers:
        template = N_(
            "This event has no probability polynomial, because {names} meet one draw of an impact, and so their "
            "probabilities do not multiply. The result gives its probability."
        )
        request.cut(template, names=some_names(request.sharers))
        return request.text("")
    if request.initiators:
        return _frequency_polynomial(request)
    return _equation(request, f"P({request.name})", _signed(request, request.diagram), "0")


def _frequency_polynomial(request: Request) -> View:
    initiator_of = {row: request.logic.variables[index] for index, row in request.logic.rates.items()}

    def lines() -> Iterator[str]:
        for term in request.compiled.frequencies[request.name].apart.terms:
            rates = " + ".join(f"λ({initiator_of[row]})" for row in term.rates)
            factor = f"({rates})" if len(term.rates) > 1 else rates
            yield from _signed(request, term.outcome.diagram, factor)

    found = list(islice(lines(), request.limit + 1))
    if len(found) > request.limit or sum(line.count("λ(") for line in found) > request.most_names:
        raise OverBudget  # with negative terms, a part of it says nothing
    success = request.model.describes == "success"
    request.note(
        N_(
            "F is how many times a year the event comes about, and λ(x) is the frequency of the initiator x. "
            "A probability beside λ is that on one occasion."
        )
    )
    return _equation(request, f"F({'¬' * success}{request.name})", found, "0")


def _signed(request: Request, diagram: Diagram, factor: str = "") -> list[str]:
    """In P alone where that is short. Otherwise in P and Q, with only positive terms, which can be cut."""
    expanded = _expanded(request, diagram)
    if expanded is None:
        terms = [(1, term) for term in _orthogonal_terms(request, diagram)]
        request.note(N_("P(x) is the probability of x, and Q(x) = 1 − P(x)."))
    else:
        products = sorted(expanded, key=lambda product: (len(product), sorted(product)))
        terms = [(expanded[product], dict.fromkeys(product, True)) for product in products]
        request.note(N_("P(x) is the probability of x."))
    lines = []
    for times, term in terms:
        factors = [str(abs(times)) * (abs(times) > 1), factor, *_probabilities(request, term)]
        lines.append(f"{'+' if times > 0 else '−'} {'·'.join(filter(None, factors)) or 1}")
    return lines


def shortest_terms(request: Request, *, negated: bool) -> tuple[Iterable[Term], float | None]:
    """Prime implicants of the event or of its negation, and their number if it is known."""
    logic, diagram = request.logic, request.diagram
    if request.monotone:
        sets = MinimalSets(diagram, request.budget, barriers=negated)
        found = shortest_sets(sets, len(logic.variables))
        return (dict.fromkeys(one, not negated) for one in found), sets.count
    return prime_terms(diagram, diagram.root ^ negated, len(logic.variables), request.budget), None


def _orthogonal_terms(request: Request, diagram: Diagram) -> list[Term]:
    count = count_disjoint_terms(diagram, len(request.logic.variables))
    return request.fitting(disjoint_terms(diagram, diagram.root, request.budget), count)


def _expanded(request: Request, diagram: Diagram) -> Polynomial | None:
    if diagram.size > _MAX_EXPANDED_NODES:
        return None
    polynomials: list[Polynomial] = [{}, *({frozenset([int(index)]): 1} for index in diagram.variables)]

    def of(literal: int) -> Polynomial:
        direct = polynomials[literal >> 1]
        return _sum([(frozenset(), 1)], _scaled(direct, -1)) if literal & 1 else direct

    for node in range(diagram.first_decision, diagram.size):
        request.budget.check()
        test, high, low = (of(int(literals[node])) for literals in (diagram.test, diagram.high, diagram.low))
        gain = _sum(high.items(), _scaled(low, -1))
        # A test shares no variable with its branches, so no product cancels another.
        if len(test) * len(gain) > 4 * request.limit:
            return None
        products = ((one | other, a * b) for one, a in test.items() for other, b in gain.items())
        polynomials.append(_sum(low.items(), products))
    whole = of(diagram.root)
    return whole if len(whole) <= request.limit and sum(map(len, whole)) <= request.most_names else None


def _scaled(polynomial: Polynomial, factor: int) -> Iterator[tuple[frozenset[int], int]]:
    return ((product, factor * coefficient) for product, coefficient in polynomial.items())


def _sum(*parts: Iterable[tuple[frozenset[int], int]]) -> Polynomial:
    total: Polynomial = defaultdict(int)
    for part in parts:
        for product, coefficient in part:
            total[product] += coefficient
    return {product: coefficient for product, coefficient in total.items() if coefficient}


def _literals(request: Request, term: Term, write: Callable[[str, bool], str]) -> list[str]:
    return [write(request.logic.variables[index], term[index]) for index in sorted(term)]


def _joined(request: Request, term: Term, sign: str, empty: str) -> str:
    return sign.join(_literals(request, term, lambda name, holds: name if holds else f"¬{name}")) or empty


def _probabilities(request: Request, term: Term) -> list[str]:
    return _literals(request, term, lambda name, holds: f"{'P' if holds else 'Q'}({name})")


def _equation(request: Request, left: str, lines: list[str], empty: str) -> View:
    """Each line starts with its sign, which the first does without unless it is a minus."""
    if not request.complete:
        lines.append(f"{lines[0][0]} …")
    first = empty if not lines else lines[0] if lines[0].startswith("−") else lines[0][2:]
    return request.text("\n".join([f"{left} =", f"    {first}", *(f"  {line}" for line in lines[1:])]))
