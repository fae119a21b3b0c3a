"""Small random models with initiators, a shared impact, a tolerance and a common cause."""

import random


def initiated_model(seed, *, initiators=True, sharers=True, anyway=False):
    """With `anyway`, the outcome y can also come about with no initiator."""
    rng = random.Random(seed)

    def meeting(threshold):
        impact = "dose" if sharers else {"core": "level", "spread": 3}
        exceedance = {"impact": impact, "susceptibility": {"core": threshold, "spread": 1}}
        return {"exceedance": exceedance, "negated": rng.random() < 0.2, "per": "occasion"}

    def chance():
        return {"probability": rng.uniform(0.05, 0.9), "illustrative": rng.random() < 0.3}

    preconditions = {
        **{name: meeting(threshold) for name, threshold in zip("abc", (1, 2, 3), strict=True)},
        "d": {"tolerance": {"value": {"core": 5, "spread": 3}, "low": 4, "high": 7}, "per": "occasion"},
        "e": {"interval": [0.1, 0.4]},
        "f": chance(),
        **{name: {"probability": 0.3, "per": "occasion"} for name in "gh"},
    }

    def condition():
        a, b, c, d = (rng.choice(["", "", "", "!"]) + name for name in rng.sample(list("abcdefgh"), 4))
        return rng.choice([f"({a} & {b} | {c})", f"atleast(2, {a}, {b}, {c})", f"({a} | {b}) & ({c} | {d})"])

    formulas = {"y": f"i & {condition()} | (j | k) & {condition()} | i & j", "z": f"l & a & b | k & {condition()}"}
    formulas["y"] += " | e & f" * anyway
    often = rng.choice([0.1, 30])
    starts = [rng.random() * often, {"events": 2, "years": 10}, "level / 10", {"value": 0.2, "bounds": [0.1, 1]}]
    for name, frequency in zip("ijkl", starts, strict=True):
        preconditions[name] = {"frequency": frequency} if initiators else chance()
    return {
        "format": "zos/1",
        "name": "n",
        "parameters": {"level": 2},
        "impacts": {"dose": {"core": "level", "spread": 3}},
        "preconditions": preconditions,
        "common_causes": {"pair": {"members": ["g", "h"], "model": "beta-factor", "factors": [0.1]}},
        "outcomes": {name: {"formula": formula} for name, formula in formulas.items()},
    }


def figures(outcome):
    """Of an outcome in a result."""
    single = ("probability", "possibility", "necessity", "frequency", "yearly")
    return [*(float(outcome[key]) for key in single), *outcome["bounds"], *outcome["frequency_bounds"]]
