import itertools
import math
import random
from collections import Counter

import pytest
from pytest import approx

from tests.engine.brute_force import Case, calc, codes, document
from zos_web.engine.quantification import interval_bounds


def close(value, rel=1e-9, floor=1e-300):
    return approx(value, rel=rel, abs=floor)


@pytest.mark.parametrize("seeds", [range(start, start + 60) for start in range(0, 240, 60)])
def test_probability_possibility_and_necessity(seeds):
    for seed in seeds:
        case = Case(seed)
        got = calc(case.document)["outcomes"]["y"]
        false = set(case.states) - case.true
        assert got["probability"] == close(case.probability()), seed
        assert got["opposite"]["probability"] == close(case.probability(states=false)), seed
        assert got["possibility"] == close(case.possibility()), seed
        assert got["necessity"] == close(1 - case.possibility(states=false)), seed


def test_bounds_are_the_extremes_over_the_corners():
    for seed in range(150):
        case = Case(seed, most=6)
        assert calc(case.document)["outcomes"]["y"]["bounds"] == close(case.extremes(case.bounds)), seed


def test_outer_bounds_hold_the_true_ones_and_say_so(monkeypatch):
    monkeypatch.setattr(interval_bounds, "MAX_BOTH_WAYS", 0)
    warned = 0
    for seed in range(100):
        case = Case(seed, most=6)
        result = calc(case.document)
        (lo, hi), (least, most) = result["outcomes"]["y"]["bounds"], case.extremes(case.bounds)
        assert lo <= least * (1 + 1e-9), seed
        assert hi >= most * (1 - 1e-9), seed
        warned += "outer_bounds" in codes(result)
        assert "outer_bounds" in codes(result) or [lo, hi] == close([least, most]), seed
    assert warned > 20


def test_starved_of_nodes_the_bounds_still_hold():
    starved = 0
    for seed in range(120):
        case = Case(seed, most=6)
        result = calc(case.document, node_limit=10, time_limit=[1e-6, 0.02][seed % 2])
        got, (least, most) = result["outcomes"]["y"], case.extremes(case.bounds)
        assert got["bounds"][0] <= least * (1 + 1e-13), seed
        assert got["bounds"][1] >= most * (1 - 1e-13), seed
        assert got["opposite"]["bounds"][0] <= 1 - most + 1e-13, seed
        assert got["opposite"]["bounds"][1] >= 1 - least - 1e-13, seed
        assert got["possibility"] >= case.possibility(), seed
        assert "possibility_bound_only" in codes(result) or got["possibility"] == close(case.possibility()), seed
        assert (got["probability"] is None) == ("bounds_only" in codes(result)) == (not got["exact"])
        starved += not got["exact"]
    assert starved > 40


def test_given_time_the_bounds_close_on_the_probability():
    for seed in range(40):
        case = Case(seed)
        got = calc(document(case.p, case.formula), node_limit=10)["outcomes"]["y"]
        assert got["bounds"] == close([case.probability()] * 2, rel=1e-7, floor=1e-9), seed


def test_paths_and_barriers():
    for seed in range(200):
        case = Case(seed, most=7)
        got = calc(case.document, "paths", top=1000)["outcomes"]["y"]
        for key, sets, weight in (
            ("paths", case.paths, case.p),
            ("barriers", case.barriers, {name: 1 - p for name, p in case.p.items()}),
        ):
            top = got[key]["top"]
            assert got[key]["count"] == len(top) == len(sets), (seed, key)
            assert {frozenset(one["preconditions"]) for one in top} == sets, (seed, key)
            assert got[key]["by_length"] == Counter(str(len(one)) for one in sets), (seed, key)
            falling = sorted((math.prod(weight[name] for name in one) for one in sets), reverse=True)
            assert [one["probability"] for one in top] == close(falling), (seed, key)


def test_importance():
    for seed in range(150):
        case = Case(seed, most=7)
        whole = case.probability()
        table = calc(case.document, "importance")["outcomes"]["y"]["importance"]
        for name in case.names:
            excluded, certain = (case.probability({name: value}) for value in (0, 1))
            if name not in table:
                assert excluded == close(certain), seed
                continue
            halves = dict.fromkeys(case.names, 0.5)
            floor = 1e-13 * max(excluded, certain)
            del table[name]["narrowing"]  # test_uncertainty.py holds it against enumeration
            assert table[name] == {
                "significance": close(certain - excluded, floor=floor),
                "contribution_minus": close(excluded - whole, floor=floor),
                "contribution_plus": close(certain - whole, floor=floor),
                "structural": approx(case.probability({**halves, name: 1}) - case.probability({**halves, name: 0})),
                "criticality": close((whole - excluded) / whole, floor=1e-13) if whole else None,
                "achievement_worth": close(certain / whole) if whole else None,
                "reduction_worth": close(whole / excluded) if excluded else None,
                "possibility_drop": approx(case.possibility() - case.possibility({name: (0, 1)})),
                "paths": sum(name in path for path in case.paths),
            }, (seed, name)


REACH = {
    "triangular": lambda level: 1 - level,
    "hyperbolic": lambda level: 1 / level - 1,
    "exponential": lambda level: -math.log(level),
    "gaussian": lambda level: math.sqrt(-math.log(level)),
}


def test_fuzzy_cuts_and_spreads():
    for seed in range(60):
        case = Case(seed, most=5)
        sides = {name: (p - case.bounds[name][0], case.bounds[name][1] - p, "triangular") for name, p in case.p.items()}
        for name in case.names[::2]:
            sides[name] = (case.rng.random() / 3, case.rng.random() / 3, case.rng.choice(list(REACH)))
            case.evidence[name] = {
                "fuzzy": {"mode": case.p[name], **dict(zip(("left", "right", "shape"), sides[name], strict=True))}
            }
        got = calc(case.document, "fuzzy")["outcomes"]["y"]["fuzzy"]
        for step in (1, 5, 10):
            cuts = {
                name: (
                    max(0, case.p[name] - left * REACH[shape](step / 10)),
                    min(1, case.p[name] + right * REACH[shape](step / 10)),
                )
                for name, (left, right, shape) in sides.items()
            }
            assert got["cuts"][step] == close(case.extremes(cuts), floor=1e-15), (seed, step)
        slopes = {name: case.probability({name: 1}) - case.probability({name: 0}) for name in case.names}
        assert got["left"] == close(sum(abs(s) * sides[name][s < 0] for name, s in slopes.items()), floor=1e-14), seed
        assert got["right"] == close(sum(abs(s) * sides[name][s > 0] for name, s in slopes.items()), floor=1e-14), seed


def test_the_best_protections_and_the_frontier():
    for seed in range(80):
        case = Case(seed, most=6)
        rng = case.rng
        protections, effects = {}, {}
        for number in range(rng.randint(1, 7)):
            effects[f"p{number}"] = {name: rng.random() for name in rng.sample(case.names, rng.randint(1, 2))}
            changes = {
                (f"q_{name}" if name < "x3" else name): p if name < "x3" else {"probability": p}
                for name, p in effects[f"p{number}"].items()
            }
            protections[f"p{number}"] = {"cost": rng.randint(0, 6), "set": changes}
        model = document(
            {name: f"q_{name}" for name in case.names},
            parameters={f"q_{name}": p for name, p in case.p.items()},
            outcomes={"y": {"formula": case.formula, "losses": {"property": 1000}}},
            protections=protections,
        )
        sets = {}
        for chosen in (one for size in range(8) for one in itertools.combinations(effects, size)):
            changed = [pair for name in chosen for pair in effects[name].items()]
            if len(dict(changed)) == len(changed):
                sets[chosen] = (
                    sum(protections[name]["cost"] for name in chosen),
                    1000 * case.probability(dict(changed)),
                )

        def best_within(budget, sets=sets):
            least = min(risk for cost, risk in sets.values() if cost <= budget)
            return min(cost for cost, risk in sets.values() if risk <= least * (1 + 1e-12)), least

        budget = rng.randint(0, 15)
        got = calc(model, budget=budget)["protection"]
        assert (got["cost"], got["risk"]) == close(best_within(budget)), seed
        assert sets[tuple(got["chosen"])] == close(best_within(budget)), seed
        assert [point["cost"] for point in got["frontier"]] == sorted({best_within(most)[0] for most in range(43)}), (
            seed
        )
        for name, effect in got["effects"].items():
            assert effect["risk"] == close(sets[name,][1]), seed


def test_a_what_if_equals_a_probability_of_zero_or_one():
    for seed in range(40):
        case = Case(seed)
        got = calc(case.document, exclude=["x0"], certain=["x1"])["outcomes"]["y"]
        assert got["probability"] == close(case.probability({"x0": 0, "x1": 1})), seed
        assert got["possibility"] == close(case.possibility({"x0": (0, 1), "x1": (1, 0)})), seed


def test_the_probability_is_null_only_if_it_truly_depends_on_a_precondition_without_one():
    for seed in range(120):
        case = Case(seed)
        case.evidence["x0"] = {"possibility": 0.5}
        depends = any((state | {"x0"} in case.true) != (state - {"x0"} in case.true) for state in case.states)
        result = calc(case.document, "importance", "fuzzy", "paths")
        assert result["outcomes"]["y"]["probability"] == (None if depends else close(case.probability())), seed
        assert ("no_probability" in codes(result)) == depends, seed


def test_a_network_holds_when_a_source_reaches_the_target():
    for seed in range(80):
        rng = random.Random(seed)
        p = {f"x{i}": rng.random() for i in range(6)}
        links = [
            {
                "from": rng.choice("sabcdt"),
                "to": rng.choice("sabcdt"),
                "via": rng.choice(list(p)),
                "both_ways": rng.random() < 0.4,
            }
            for _ in range(9)
        ] + [{"from": "s", "to": "a"}, {"from": "d", "to": "t", "via": "x0"}, {"from": "b", "to": "c", "via": "x1"}]
        sources = ["s", "b"][: 1 + seed % 2]
        want = 0
        for values in itertools.product([False, True], repeat=len(p)):
            state, reached = {None: True, **dict(zip(p, values, strict=True))}, set(sources)
            for link in links * 6:
                ends = {link["from"], link["to"]}
                if state[link.get("via")] and (link["from"] in reached or (link.get("both_ways") and ends & reached)):
                    reached |= ends
            want += ("t" in reached) * math.prod(p[name] if state[name] else 1 - p[name] for name in p)
        model = document(p, outcomes={"y": {"network": {"sources": sources, "target": "t", "links": links}}})
        assert calc(model)["outcomes"]["y"]["probability"] == close(want), seed


def test_events_shared_between_gates_in_larger_models():
    """Shared gates are what flattening, merging and the search for modules act on."""
    for seed in range(150):
        rng = random.Random(seed)
        p = {f"x{i}": rng.random() for i in range(12)}
        states = range(1 << len(p))
        holds = {name: sum(1 << state for state in states if state >> bit & 1) for bit, name in enumerate(p)}
        events, unused, everywhere = {}, list(p), (1 << len(states)) - 1
        while len(unused) > 1:
            rng.shuffle(unused)
            inputs = [unused.pop() for _ in range(min(len(unused), rng.randint(1, 3)))]
            inputs += rng.sample(list(holds), rng.choice([0, 0, 1, 2])) if len(events) % 3 else list(holds)[-14:-12]
            negated = [seed % 2 and rng.random() < 0.2 for _ in inputs]
            sign, table = rng.choice([("&", everywhere), ("|", 0)])
            for name, no in zip(inputs, negated, strict=True):
                operand = holds[name] ^ everywhere * no
                table = table & operand if sign == "&" else table | operand
            unused.append(f"g{len(events)}")
            events[unused[-1]] = {
                "formula": sign.join("!" * no + name for name, no in zip(inputs, negated, strict=True))
            }
            holds[unused[-1]] = table
        weights = [1.0]
        for value in p.values():
            weights = [w * (1 - value) for w in weights] + [w * value for w in weights]
        want = math.fsum(w for w, bit in zip(weights, f"{holds[unused[0]]:04096b}"[::-1], strict=True) if bit == "1")
        assert calc(document(p, unused[0], events=events))["outcomes"]["y"]["probability"] == close(want), seed
