"""One small plant to which features are added, and its right figures by listing every state.

A start (`s`) does harm if both pumps (`a`, `b`) fail and a guard is down. Then `c` decides whether people are hurt
(`y`), and `d` whether they die (`z`). The figures here share no code with the engine.
"""

import itertools

import numpy as np
from scipy import stats

FEATURES = (
    *("initiator", "yearly", "group", "prior", "law", "panel", "interval", "possibility"),
    *("impact", "tree", "success", "network", "not", "constant"),
)
LOSSES, DEATHS = {"y": 100, "z": 1000}, {"y": 1, "z": 5}
BETA, THRESHOLDS = 0.1, {"c": (11, 1), "d": (12, 0.5)}
PANEL = (0.002506, 0.000597, 0.006298)  # the manual's example
_SCORES, _WEIGHTS = np.polynomial.hermite_e.hermegauss(120)


class Plant:
    """`m` is a parameter that scales the start and moves the dose. `pumps` are the failures seen in 20 trials."""

    def __init__(self, features):
        self.has = has = set(features)
        optional = {"yearly": "f", "panel": "g", "interval": "h", "possibility": "u", "constant": "k"}
        self.guards = ["e", *(optional[one] for one in ("panel", "interval", "possibility", "constant") if one in has)]
        self.names = ["s", "a", "b", "c", "d", *self.guards, *["f"] * ("yearly" in has)]
        self.variables = [*self.names, *["pumps[a,b]"] * ("group" in has)]
        states = np.array(list(itertools.product([False, True], repeat=len(self.variables))))
        self.states = dict(zip(self.variables, states.T, strict=True))

    def pumps(self, failures):
        counts = {"events": failures, "trials": 20, "prior": {"beta": [2, 8]}}
        return dict.fromkeys("ab", {"counts": counts} if "prior" in self.has else {"probability": (2 + failures) / 30})

    @property
    def document(self):
        has, success = self.has, "success" in self.has
        evidence = {
            "s": {"frequency": "3*m"} if "initiator" in has else {"probability": "0.3*m"},
            **self.pumps(3),
            **{name: self._threshold(name) for name in "cd"},
            "e": {"probability": 0.2},
            "f": {"probability": 0.01, "per": "year"},
            "g": {"experts": {"opinions": [{"term": "FL", "weight": 2}, {"term": "M"}]}},
            "h": {"interval": [0.1, 0.3]},
            "u": {"possibility": 0.4},
            "k": {"probability": 0},
        }
        # In a model of success every chance is negated, so that the formulas read as those of failure.
        turned = set(self.names) - ({"s"} if "initiator" in has else set()) if success else set()
        bad = {name: "!" * (name in turned) + name for name in self.names}
        events = {f"{name}_down": {"formula": bad[name]} for name in "ab"}
        links = [{"from": "in", "to": "mid", "via": "a_down"}, {"from": "mid", "to": "out", "via": "b_down"}]
        network = {"network": {"sources": ["in"], "target": "out", "links": links}}
        events["dry"] = network if "network" in has else {"formula": "a_down & b_down"}
        events["open"] = {"formula": " | ".join(bad[name] for name in self.guards)}
        hurt = [bad["c"], *["!" + bad["d"]] * ("not" in has)]
        ways = {"y": [bad["s"], "dry", "open", *hurt], "z": [bad["s"], "dry", "open", bad["d"]]}
        own = {name: [] if "tree" in has else [" & ".join(way)] for name, way in ways.items()}
        own["y"] += [bad["f"]] if "yearly" in has else []
        outcomes = {name: {"losses": {"p": LOSSES[name]}, "deaths": DEATHS[name]} for name in ways}
        for name in (name for name in ways if own[name]):
            outcomes[name]["formula"] = "!" * success + f"({' | '.join(own[name])})"
        tree = {"start": bad["s"], "sequences": [{"path": way[1:], "outcome": name} for name, way in ways.items()]}
        return {
            "format": "zos/1",
            "name": "Plant",
            "describes": "success" if success else "failure",
            "parameters": {"m": {"law": "uniform", "low": 0.5, "high": 1.5} if "law" in has else 1},
            "impacts": {"dose": {"mean": "9 + m", "sigma": 1.5}} if "impact" in has else {},
            "preconditions": {name: {**evidence[name], "negated": name in turned} for name in self.names},
            "events": events,
            "outcomes": outcomes,
            "event_trees": {"t": tree} if "tree" in has else {},
            "common_causes": {"pumps": {"members": ["a", "b"], "model": "beta-factor", "factors": [BETA]}}
            if "group" in has
            else {},
            "stages": {"wear": {"years": 2, "set": {"m": 1.4, **self.pumps(8)}}},
            "protections": {"care": {"cost": 1, "set": {"m": 0.6}}, "new": {"cost": 2, "set": self.pumps(0)}},
        }

    def _threshold(self, name):
        mean, sigma = THRESHOLDS[name]
        if "impact" in self.has:
            return {"exceedance": {"impact": "dose", "susceptibility": {"mean": mean, "sigma": sigma}}}
        return {"probability": sigma / 2}

    def holds(self, name, states):
        """Of the harmful event."""
        dry = states["a"] & states["b"] | states.get("pumps[a,b]", False)
        started = states["s"] & dry & np.any([states[guard] for guard in self.guards], axis=0)
        if name == "z":
            return started & states["d"]
        return started & states["c"] & ~(states["d"] & ("not" in self.has)) | states.get("f", False)

    def masses(self, m=1.0, pumps=3, fixed=None, **chances):
        """The frequency of each state, by scenario. `fixed` makes one variable certain, or excludes it."""
        m, q = np.atleast_1d(m), (2 + pumps) / 30
        p = {"s": 0.3 * m, "a": q, "b": q, "e": 0.2, "f": 0.01, "g": PANEL[0], "h": 0.2, "u": np.nan, "k": 0, **chances}
        if "group" in self.has:
            p |= {"a": (1 - BETA) * p["a"], "b": (1 - BETA) * p["a"], "pumps[a,b]": BETA * p["a"]}
        p |= {name: sigma / 2 for name, (_, sigma) in THRESHOLDS.items()}
        if "impact" in self.has:
            dose = 9 + m + 1.5 * _SCORES[:, None]
            p |= {name: stats.norm.cdf(dose, *law) for name, law in THRESHOLDS.items()}
        p |= fixed or {}

        def chance(name):
            return np.where(self.states[name][:, None], p[name], 1 - p[name])

        at_dose = [
            (p["c"] if c else 1 - p["c"]) * (p["d"] if d else 1 - p["d"]) + np.zeros((len(_SCORES), len(m)))
            for c, d in itertools.product([0, 1], repeat=2)
        ]
        masses = (_WEIGHTS / _WEIGHTS.sum() @ np.array(at_dose))[2 * self.states["c"] + self.states["d"]]
        for name in set(self.variables) - set("sfcd"):
            masses = masses * chance(name)
        flood = chance("f") if "yearly" in self.has else 1
        if "initiator" not in self.has:
            return masses * flood * chance("s")
        at_start = 10 * p["s"] * ~self.states.get("f", np.zeros(len(masses), bool))[:, None]
        return masses * np.where(self.states["s"][:, None], at_start, flood)

    def frequency(self, name, **scenario):
        return self.holds(name, self.states) @ self.masses(**scenario)

    def loss(self, **scenario):
        return sum(loss * self.frequency(name, **scenario) for name, loss in LOSSES.items())

    def curve(self):
        deaths = sum(count * self.holds(name, self.states) for name, count in DEATHS.items())
        points = [[count, ((deaths >= count) @ self.masses())[0]] for count in sorted(set(deaths) - {0})]
        return np.array([point for point in points if point[1]])

    def corners(self):
        """Every combination of the ends of the doubtful inputs, as one scenario of arrays."""
        pump = stats.beta(5, 25).ppf([0.025, 0.975])
        ends = {"m": [0.525, 1.475] if "law" in self.has else [1.0], "g": PANEL[1:], "h": [0.1, 0.3], "u": [0, 0.4]}
        ends |= {"a": pump, "b": pump} if "prior" in self.has else {}
        return dict(zip(ends, np.array(list(itertools.product(*ends.values()))).T, strict=True))

    def draws(self, count):
        shares = stats.qmc.Sobol(5, seed=7).random(count).T
        low, mode, high = PANEL[1], PANEL[0], PANEL[2]
        found = {"g": stats.triang((mode - low) / (high - low), low, high - low).ppf(shares[0])}
        found |= {"h": 0.1 + 0.2 * shares[1], "m": 0.5 + shares[2] if "law" in self.has else np.ones(count)}
        pumps = dict(zip("ab", stats.beta(5, 25).ppf(shares[3:]), strict=True))
        return found | (pumps if "prior" in self.has else {})

    def paths(self, name):
        held = np.array([self.states[one] for one in self.variables]).T[self.holds(name, self.states)]
        found = []
        for state in sorted((frozenset(itertools.compress(self.variables, row)) for row in held), key=len):
            found += [] if any(path <= state for path in found) else [state]
        return set(found)
