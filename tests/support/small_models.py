"""Small random model files, and their meaning found by trying every state."""

import itertools
import math
import random

from zos_web.engine.syntax.formulas import Gate, parse_formula


def random_model(seed, *, monotone=None, size=6):
    rng = random.Random(seed)
    monotone = seed % 2 == 0 if monotone is None else monotone
    preconditions = {f"x{index}": {"probability": round(rng.uniform(0.02, 0.9), 3)} for index in range(size)}
    for record in preconditions.values():
        if rng.random() < 0.15:
            record["negated"] = True
    names = list(preconditions)
    document = {"format": "zos/1", "name": f"Random {seed}", "preconditions": preconditions}
    for section, defined in (("events", ["e0", "e1", "e2"]), ("outcomes", ["y", "z"])):
        document[section] = {}
        for name in defined:
            document[section][name] = _logic(rng, names, monotone)
            names.append(name)
    return document


def _logic(rng, names, monotone):
    kind = rng.random()
    if kind < 0.15:
        return {"paths": [rng.sample(names, rng.randint(1, 3)) for _ in range(rng.randint(1, 4))]}
    if kind < 0.35:
        ends = [rng.sample("sabct", 2) for _ in range(6)] + [["s", "a"], ["b", "t"]]
        links = [{"from": a, "to": b, "via": rng.choice(names), "both_ways": rng.random() < 0.4} for a, b in ends]
        return {"network": {"sources": ["s"], "target": "t", "links": links}}
    return {"formula": _formula(rng, names, monotone, 2)}


def _formula(rng, names, monotone, depth):
    if depth == 0 or (depth == 1 and rng.random() < 0.3):
        return rng.choice(["true", "false"]) if rng.random() < 0.03 else rng.choice(names)
    kind = rng.choice(["&", "|", "&", "|", "atleast"] + ([] if monotone else ["xor", "!", "exactly"]))
    parts = [_formula(rng, names, monotone, depth - 1) for _ in range(rng.randint(2, 4))]
    if kind == "!":
        return f"!({parts[0]})"
    if kind in ("atleast", "exactly"):
        return f"{kind}({rng.randint(0, len(parts))}, {', '.join(parts)})"
    return "(" + f" {kind} ".join(parts) + ")"


def formula_holds(formula, holds):
    if not isinstance(formula, Gate):
        return holds(formula) if isinstance(formula, str) else formula
    return gate_holds(formula.kind, formula.k, [formula_holds(part, holds) for part in formula.inputs])


def gate_holds(kind, k, values):
    count = sum(values)
    rules = {"and": all(values), "or": any(values), "xor": count % 2 == 1, "not": not count}
    return {**rules, "atleast": count >= k, "exactly": count == k}[kind]


def truth_table(document, name):
    """Pairs of a state of the preconditions and whether the event holds in it."""
    records = {**document.get("events", {}), **document["outcomes"]}
    parsed = {key: parse_formula(record["formula"]) for key, record in records.items() if "formula" in record}

    def holds(key):
        if key not in known:
            record = records[key]
            if key in parsed:
                known[key] = formula_holds(parsed[key], holds)
            elif "paths" in record:
                known[key] = any(all(map(holds, path)) for path in record["paths"])
            else:
                known[key] = _connected(record["network"], holds)
        return known[key]

    table = []
    for values in itertools.product((False, True), repeat=len(document["preconditions"])):
        state = dict(zip(document["preconditions"], values, strict=True))
        known = dict(state)
        table.append((state, holds(name)))
    return table


def _connected(network, holds):
    reached = set(network["sources"])
    for _ in network["links"]:
        for link in network["links"]:
            ends = {link["from"], link["to"]}
            enters = link["from"] in reached or (link.get("both_ways") and link["to"] in reached)
            if enters and ("via" not in link or holds(link["via"])):
                reached |= ends
    return network["target"] in reached


def chances(document):
    return {
        name: 1 - record["probability"] if record.get("negated") else record["probability"]
        for name, record in document["preconditions"].items()
    }


def enumerated_probability(document, name, p=None):
    p = p or chances(document)
    return sum(
        math.prod(p[key] if value else 1 - p[key] for key, value in state.items())
        for state, holds in truth_table(document, name)
        if holds
    )
