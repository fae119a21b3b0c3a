"""Random small models, and their right answers by listing every state. Shares no code with the engine."""

import itertools
import math
import random

from zos_web.engine.analysis import compute
from zos_web.engine.validation import validate, validate_options


def document(preconditions, formula=None, **parts):
    outcomes = {"outcomes": {"y": {"formula": formula}}} if formula else {}
    stated = {name: one if isinstance(one, dict) else {"probability": one} for name, one in preconditions.items()}
    return {"format": "zos/1", "name": "Test", "preconditions": stated, **outcomes, **parts}


def calc(model_file, *extras, **options):
    model = validate(model_file)
    return compute(model, validate_options({"with": list(extras), **options}, model))


def codes(result):
    return {warning["code"] for warning in result["warnings"]}


def random_tree(rng, names, depth, negation):
    """A formula's text, and a function of the set of names that hold."""
    if depth == 0 or rng.random() < 0.15:
        name = rng.choice(names)
        return name, lambda state: name in state
    kind = rng.choice(["&", "&", "|", "|", "atleast", *(["!", "xor", "exactly"] if negation else [])])
    if kind == "!":
        text, holds = random_tree(rng, names, depth - 1, negation)
        return f"!{text}", lambda state: not holds(state)
    count = rng.randint(2, 4)
    # Dealing the names out among the inputs makes modules; sharing them makes repeats.
    hands = [names[i::count] for i in range(count)] if len(names) >= count and rng.random() < 0.4 else [names] * count
    texts, parts = zip(*(random_tree(rng, hand, depth - 1, negation) for hand in hands), strict=True)
    k = rng.randint(1, count)
    test = {"&": lambda n: n == count, "|": lambda n: n > 0, "xor": lambda n: n % 2 == 1}.get(kind)
    test = test or {"atleast": lambda n: n >= k, "exactly": lambda n: n == k}[kind]
    text = f"{kind}({k}, {', '.join(texts)})" if kind in ("atleast", "exactly") else f"({f' {kind} '.join(texts)})"
    return text, lambda state: test(sum(part(state) for part in parts))


class Case:
    """One random outcome `y`. Each precondition has a probability `p`, `bounds`, and possibilities `pos`."""

    def __init__(self, seed, most=8, depth=3):
        self.rng = rng = random.Random(seed)
        self.names = [f"x{i}" for i in range(rng.randint(2, most))]
        self.formula, holds = random_tree(rng, self.names, depth, negation=seed % 3 != 0)
        self.states = [frozenset(s) for n in range(len(self.names) + 1) for s in itertools.combinations(self.names, n)]
        self.true = {state for state in self.states if holds(state)}
        self.evidence, self.p, self.bounds, self.pos = {}, {}, {}, {}
        for name in self.names:
            a, b = sorted(rng.choice([rng.random(), rng.random(), 10 ** -rng.uniform(1, 9)]) for _ in range(2))
            self.evidence[name], self.p[name], self.bounds[name], self.pos[name] = rng.choice(
                [
                    ({"probability": a}, a, (a, a), (a, 1)),
                    ({"interval": [a, b]}, (a + b) / 2, (a, b), (b, 1)),
                    ({"probability": a, "possibility": b}, a, (0, b), (b, 1)),
                    ({"probability": b, "possibility": 1, "necessity": a}, b, (a, 1), (1, 1 - a)),
                ]
            )

    @property
    def document(self):
        return document(self.evidence, self.formula)

    def probability(self, changed=None, states=None):
        p = {**self.p, **(changed or {})}
        states = self.true if states is None else states
        return math.fsum(math.prod(p[n] if n in state else 1 - p[n] for n in self.names) for state in states)

    def possibility(self, changed=None, states=None):
        pos = {**self.pos, **(changed or {})}
        states = self.true if states is None else states
        return max((min(pos[n][n not in state] for n in self.names) for state in states), default=0)

    def extremes(self, bounds):
        corners = itertools.product(*(set(bounds[name]) for name in self.names))
        found = [self.probability(dict(zip(self.names, corner, strict=True))) for corner in corners]
        return [min(found), max(found)]

    @property
    def paths(self):
        return minimal(self.true)

    @property
    def barriers(self):
        return minimal({gone for gone in self.states if all(state & gone for state in self.true)})


def minimal(sets):
    return {one for one in sets if not any(other < one for other in sets)}
