"""The two ways to minimal sets, and the time that barriers may take."""

import itertools
import math
import random

import pytest

from tests.engine.brute_force import Case, calc, document
from zos_web.engine.bdd.zbdd import families, monotone
from zos_web.engine.budget import Budget


def listed(sets):
    return {frozenset(one["preconditions"]) for one in sets["top"]}


@pytest.fixture
def in_oxidd(monkeypatch):
    calls, minimal_sets = [], monotone.minimal_sets

    def watched(plain, capacity, dual):
        calls.append(dual)
        return minimal_sets(plain, capacity, dual)

    monkeypatch.setattr(families, "_FEW_NODES", 0)
    monkeypatch.setattr(monotone, "minimal_sets", watched)
    return calls


def test_the_set_difference_finds_the_sets_that_enumeration_finds(in_oxidd):
    for seed in range(150):
        case = Case(seed, most=7)
        got = calc(case.document, "paths", top=1000)["outcomes"]["y"]
        assert (listed(got["paths"]), listed(got["barriers"])) == (case.paths, case.barriers), seed
    assert min(in_oxidd.count(False), in_oxidd.count(True)) > 20


def test_both_ways_agree_on_tangled_monotone_logic(monkeypatch):
    for seed in range(5):
        rng = random.Random(seed)
        names = [f"x{number}" for number in range(18)]
        formula = " | ".join(" & ".join(rng.sample(names, rng.randint(3, 5))) for _ in range(40))
        found = []
        for few in (0, math.inf):
            monkeypatch.setattr(families, "_FEW_NODES", few)
            got = calc(document(dict.fromkeys(names, 0.1), formula), "paths", top=1000)["outcomes"]["y"]
            found.append([(got[key]["by_length"], listed(got[key])) for key in ("paths", "barriers")])
        assert found[0] == found[1]
        paths, barriers = (sets for _, sets in found[0])
        assert all(path & barrier for path, barrier in itertools.product(paths, barriers))


@pytest.mark.parametrize(("spent", "allowed"), [(0, 3), (8, 8), (500, 15)])
def test_barriers_under_not_get_as_long_as_the_run_has_taken(monkeypatch, spent, allowed):
    monkeypatch.setattr("time.monotonic", lambda: 0)
    whole = Budget(100 + spent, 1000)
    monkeypatch.setattr("time.monotonic", lambda: spent)
    monkeypatch.setattr(families, "_within", lambda budget, *_: budget.left)
    assert families._closure(None, whole.part(1)) == pytest.approx(allowed)
