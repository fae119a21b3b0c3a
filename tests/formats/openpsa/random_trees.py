"""Random event trees: as Open-PSA with every construct, and as model files."""

import random

from tests.formats.openpsa.mef import define, refs, tag

EVENTS, HOUSES = "abcdef", ("h0", "h1")


class RandomFile:
    """`text(x)` is the same file for each value of its parameter x."""

    def __init__(self, seed, numeric):
        self.random, self.numeric = random.Random(seed), numeric
        self.heavy = self.random.random() < 0.4
        self.gates = []
        parts = []
        for index in range(4):
            parts.append(define("gate", f"g{index}", self.formula(2, nested=True)))
            self.gates.append(f"g{index}")
        self.rules = []
        for name in ("r0", "r1"):
            parts.append(define("rule", name, self.instruction(), self.instruction()))
            self.rules.append(name)
        self.several = self.random.random() < 0.4
        starts = {"I": "main", **({"J": self.random.choice(["main", "next"])} if self.several else {})}
        self.parts = [
            *(define("initiating-event", name, **{"event-tree": tree}) for name, tree in starts.items()),
            self.tree("main", link="next"),
            self.tree("next"),
            *parts[4:],
            define("fault-tree", "systems", *parts[:4]),
        ]
        self.data = [define("basic-event", name, self.random.choice([0.1, 0.25, 0.5, 0.9])) for name in EVENTS]
        self.data += [define("house-event", name, self.truth()) for name in HOUSES]

    def text(self, x=0.2):
        return tag("opsa-mef", *self.parts, tag("model-data", *self.data, define("parameter", "x", x)))

    def truth(self):
        return tag("constant", value=self.random.choice(["true", "false"]))

    def formula(self, depth, nested=False):
        pool = [*map(refs, EVENTS), *(refs([one], "house-event") for one in HOUSES)]
        pool += [refs([one], "gate") for one in self.gates]
        if not nested and self.random.random() < 0.6:
            return self.random.choice(pool)
        inputs = self.random.sample(pool, 2) + [self.formula(depth - 1, nested=True) for _ in range(depth > 1)]
        return tag(self.random.choice(["and", "or", "or", "nand"]), *inputs)

    def number(self):
        return self.random.choice([refs("x", "parameter"), 0, 0.01, 0.3, 1, *[0.8, 2.5] * self.heavy])

    def collect(self):
        return tag("collect-expression", self.number()) if self.numeric else tag("collect-formula", self.formula(1))

    def instruction(self):
        kind = self.random.randrange(6)
        if kind == 0 and self.rules:
            return refs([self.random.choice(self.rules)], "rule")
        if kind == 1:
            test = self.random.choice(
                [
                    tag("test-initiating-event", name="I"),
                    tag("test-functional-event", name=f"F{self.random.randrange(3)}", state="s0"),
                    tag("gt", refs("x", "parameter"), 0.25),
                ]
            )
            return tag("if", test, *(self.instruction() for _ in range(self.random.randint(1, 2))))
        if kind == 2:
            return tag("block", self.instruction(), self.collect())
        if kind == 3:
            return self.collect()
        return tag("set-house-event", self.truth(), name=self.random.choice(HOUSES))

    def tree(self, name, link=None):
        self.ends = [f"{name}{index}" for index in range(3)]
        sequences = [define("sequence", end, *self.some()) for end in self.ends]
        if link:
            sequences.append(define("sequence", "onward", *self.some(), refs([link], "event-tree")))
            self.ends.append("onward")
        shared = define("branch", "shared", self.branch(2, None))
        events = [define("functional-event", f"F{index}") for index in range(3)]
        initial = tag("initial-state", self.branch(0, refs(["shared"], "branch")))
        return define("event-tree", name, *events, *sequences, shared, initial)

    def some(self):
        return [self.instruction()] if self.random.random() < 0.3 else []

    def branch(self, level, shared):
        if level == 3 or (level and self.random.random() < 0.3):
            end = refs([self.random.choice(self.ends)], "sequence")
            return "".join([*self.some(), shared if shared and level < 3 and self.random.random() < 0.5 else end])
        if self.random.random() < 0.5:
            collects = [self.collect() for _ in range(self.random.randint(1, 3))]
        elif self.numeric:
            p = self.random.choice([refs("x", "parameter"), 0.3])
            collects = [tag("collect-expression", p), tag("collect-expression", tag("sub", 1, p))]
        else:
            asked = self.formula(1)
            collects = [tag("collect-formula", asked), tag("collect-formula", tag("not", asked))]
        paths = [tag("path", one, self.branch(level + 1, shared), state=f"s{at}") for at, one in enumerate(collects)]
        return "".join([*self.some(), tag("fork", *paths, **{"functional-event": f"F{level}"})])


def random_model(seed):
    chance = random.Random(seed)
    preconditions = {name: {"probability": chance.choice([0.1, 0.3, 0.8])} for name in EVENTS}
    initiated = seed % 2
    if initiated:
        preconditions |= {"leak": {"frequency": 0.02}, "job": {"frequency": chance.choice([0.5, 30])}}
    outcomes = {"y0": {"label": "Fire"}, "y1": {}, "y2": {}}

    def sequences(path, depth):
        if not depth or chance.random() < 0.2:
            end = chance.choice([*outcomes, None])
            row = {"path": path} | ({"outcome": end} if end else {})
            return [row | ({"label": "Late"} if chance.random() < 0.2 else {})]
        asked = chance.choice([*EVENTS, "pump", "a & b", "c | !d"])
        branches = [asked, f"!({asked})" if " " in asked else f"!{asked}", "e"][: chance.choice([1, 2, 2, 2, 3])]
        return [row for branch in branches for row in sequences([*path, branch], depth - 1)]

    starts = ["leak", "job & f"] if initiated else [None, "a | f"]
    trees = {
        f"tree{at}": ({"start": start} if start else {}) | {"sequences": sequences([], 3)}
        for at, start in enumerate(starts[: chance.randint(1, 2)])
    }
    reached = {row.get("outcome") for tree in trees.values() for row in tree["sequences"]}
    for name, outcome in outcomes.items():
        if name not in reached or chance.random() < 0.2:
            outcome["formula"] = "leak & c" if initiated else "b & c | e"
    if chance.random() < 0.3 and "y0" in reached:
        outcomes["worse"] = {"formula": "y0 & d"}
    sections = {"preconditions": preconditions, "events": {"pump": {"formula": "a | e & f"}}, "event_trees": trees}
    return {"format": "zos/1", "name": "plant", **sections, "outcomes": outcomes}
