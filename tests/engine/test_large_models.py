"""Shapes that break recursion, or that need a process of their own. Their speed is the benchmarks' concern."""

import os
import random
from pathlib import Path

import pytest
from pytest import approx

from tests.engine.brute_force import calc, codes, document
from zos_web.engine.analysis import compute
from zos_web.engine.validation import validate


def test_a_chain_five_thousand_events_deep():
    events, want = {"e0": {"formula": "x0"}}, 0.5
    for i in range(1, 5000):
        events[f"e{i}"] = {"formula": f"e{i - 1} {'&|'[i % 2]} x{i}"}
        want = (want + 1) / 2 if i % 2 else want / 2
    got = calc(document({f"x{i}": 0.5 for i in range(5000)}, "e4999", events=events), "paths")["outcomes"]["y"]
    assert (got["probability"], got["paths"]["count"]) == (approx(want), 2501)


def test_one_module_with_thousands_of_levels():
    count, p = 4500, 0.01
    model = document({f"x{i}": p for i in range(count)}, " | ".join(f"x{i} & x{i + 1}" for i in range(count - 1)))
    calm, last_failed = 1.0, 0.0
    for _ in range(count):
        calm, last_failed = (calm + last_failed) * (1 - p), calm * p
    got = calc(model, "paths")["outcomes"]["y"]
    assert got["probability"] == approx(1 - calm - last_failed, rel=1e-9)
    assert got["paths"]["by_length"] == {"2": count - 1}
    assert got["barriers"]["count"] is None  # more than 1e300


def test_a_chain_whose_every_link_uses_the_next_one_twice():
    events = {f"e{i}": {"formula": f"e{i + 1} & a{i} | e{i + 1} & b{i}"} for i in range(400)}
    model = document(
        {f"{x}{i}": 0.9 for x in "ab" for i in range(400)}, "e0", events={**events, "e400": {"formula": "true"}}
    )
    assert calc(model)["outcomes"]["y"]["probability"] == approx(0.99**400)


def test_many_units_on_one_supply_keep_their_own_parts_together():
    units = range(60)
    formula = " | ".join(f"a{i} & b{i} & (c{i} | supply) | a{i} & d{i}" for i in units)
    model = document({"supply": 0.1, **{f"{x}{i}": 0.1 for x in "abcd" for i in units}}, formula)
    calm = 0.1 * (1 - 0.1 * (1 - 0.9 * 0.9)) ** 60 + 0.9 * (1 - 0.1 * (1 - 0.99 * 0.9)) ** 60
    assert calc(model, node_limit=100_000)["outcomes"]["y"]["probability"] == approx(1 - calm)


def test_a_ladder_of_two_way_links():
    rungs = [pair for i in range(60) for pair in ((f"a{i}", f"a{i + 1}"), (f"b{i}", f"b{i + 1}"), (f"a{i}", f"b{i}"))]
    links = [{"from": a, "to": b, "via": f"{a}_{b}", "both_ways": True} for a, b in rungs]
    outcomes = {"y": {"network": {"sources": ["a0"], "target": "b60", "links": links}}}
    got = calc(document({link["via"]: 0.9 for link in links}, outcomes=outcomes), "simulation", trials=20_000)
    assert got["outcomes"]["y"]["exact"]
    assert got["outcomes"]["y"]["simulation"]["agrees"]


def tangle():
    """No order makes its diagram small."""
    rng = random.Random(1)
    names = [f"x{i}" for i in range(300)]
    return document(dict.fromkeys(names, 0.02), outcomes={"y": {"paths": [rng.sample(names, 3) for _ in range(900)]}})


def children():
    return [pid for path in Path(f"/proc/{os.getpid()}/task").glob("*/children") for pid in path.read_text().split()]


def test_past_the_time_limit_there_are_bounds_that_hold_the_simulation():
    before = children()
    result = calc(tangle(), "paths", "simulation", time_limit=2, trials=60_000)
    got = result["outcomes"]["y"]
    assert {"bounds_only", "over_budget"} <= codes(result)
    assert (got["probability"], got["paths"], got["possibility"]) == (None, None, 0.02)
    assert 0 < got["bounds"][0] < got["bounds"][1] < 900 * 0.02**3
    assert got["simulation"]["agrees"]
    assert children() == before


def test_a_vote_too_large_to_split_gets_the_widest_bounds():
    names = [f"x{i}" for i in range(1000)]
    result = calc(document(dict.fromkeys(names, 0.5), f"atleast(500, {', '.join(names)})"), node_limit=10)
    assert result["outcomes"]["y"]["bounds"] == [0, 1]
    assert {"bounds_only", "possibility_bound_only"} <= codes(result)


def test_outcomes_that_come_long_after_the_time_limit_are_not_read(monkeypatch):
    monkeypatch.setattr("zos_web.engine.quantification.compiled_outcome._GRACE", 0)
    result = calc(document({"a": 0.1}, "a"), "paths", "simulation", time_limit=1e-9)
    assert (result["outcomes"]["y"]["bounds"], result["outcomes"]["y"]["probability"]) == ([0, 1], None)
    assert "bounds_only" in codes(result)


def test_cancelling_ends_the_process_that_builds_the_diagram():
    before = children()

    def cancel_once_it_runs(stage, share):
        if children() != before or share >= 0.6:
            raise KeyboardInterrupt(stage)

    with pytest.raises(KeyboardInterrupt, match="Building"):
        compute(validate(tangle()), progress=cancel_once_it_runs)
    assert children() == before
