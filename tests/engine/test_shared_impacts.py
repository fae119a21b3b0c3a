"""One impact on several things, against a sum over every state at each draw, and against simulation."""

import itertools
import math
import random

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from tests.engine.brute_force import calc, document, random_tree
from zos_web.engine.problems import InputError

SCORES = np.linspace(-9, 9, 6001)


class Shared:
    """A random outcome of sharers `s…`, each with its own attenuation and susceptibility, and of plain chances."""

    def __init__(self, seed):
        rng = random.Random(seed)
        self.sharers = {
            f"s{i}": (rng.uniform(0.5, 1), rng.uniform(4, 12), rng.uniform(0.5, 4)) for i in range(rng.randint(2, 4))
        }
        self.plain = {f"x{i}": rng.random() for i in range(rng.randint(0, 2))}
        self.names = [*self.sharers, *self.plain]
        self.formula, self.holds = random_tree(rng, self.names, 2, negation=seed % 2)

    def document(self, impact="dose"):
        sharers = {
            name: {
                "exceedance": {"impact": impact, "attenuation": f, "susceptibility": {"core": core, "spread": spread}}
            }
            for name, (f, core, spread) in self.sharers.items()
        }
        return document(sharers | self.plain, self.formula, impacts={"dose": {"core": 9, "spread": 6}})

    def probability(self, fixed=None):
        given = {
            name: stats.norm.cdf(f * (9 + 2 * SCORES), core, spread / 3)
            for name, (f, core, spread) in self.sharers.items()
        }
        given |= self.plain | (fixed or {})
        total = np.zeros_like(SCORES)
        for state in itertools.product((False, True), repeat=len(self.names)):
            if self.holds(set(itertools.compress(self.names, state))):
                total += math.prod(given[n] if on else 1 - given[n] for n, on in zip(self.names, state, strict=True))
        return np.trapezoid(total * stats.norm.pdf(SCORES), SCORES)


@pytest.mark.parametrize("seed", range(24))
def test_the_probability_is_the_integral_over_one_draw(seed):
    case = Shared(seed)
    got = calc(case.document(), "importance", "simulation", trials=20_000)["outcomes"]["y"]
    apart = calc(case.document({"core": 9, "spread": 6}))["outcomes"]["y"]
    assert got["probability"] == approx(case.probability(), abs=1e-10)
    assert got["simulation"]["agrees"]
    assert got["possibility"] == approx(apart["possibility"])
    assert got["bounds"][0] <= min(got["probability"], apart["bounds"][0]) + 1e-12
    assert got["bounds"][1] >= max(got["probability"], apart["bounds"][1]) - 1e-12
    for name, row in got["importance"].items():
        assert row["significance"] == approx(case.probability({name: 1}) - case.probability({name: 0}), abs=1e-10)


@pytest.mark.parametrize("seed", range(5))
def test_doses_and_thresholds_drawn_at_random_give_the_same(seed):
    case, draws, trials = Shared(seed), np.random.default_rng(seed), 20_000
    dose = draws.normal(9, 2, trials)
    states = [f * dose >= draws.normal(core, spread / 3, trials) for f, core, spread in case.sharers.values()]
    states += [draws.random(trials) < p for p in case.plain.values()]
    distinct, counts = np.unique(np.array(states).T, axis=0, return_counts=True)
    hits = sum(
        n for state, n in zip(distinct, counts, strict=True) if case.holds(set(itertools.compress(case.names, state)))
    )
    assert calc(case.document())["outcomes"]["y"]["probability"] == approx(hits / trials, abs=0.015)


def test_an_initiator_meets_one_draw_each_time():
    case = Shared(2)
    model = case.document()
    model["preconditions"]["leak"] = {"frequency": 30}
    model["outcomes"]["y"]["formula"] = f"leak & ({case.formula})"
    assert calc(model)["outcomes"]["y"]["frequency"] == approx(30 * case.probability())


def test_a_sweep_of_the_impact_equals_separate_runs():
    model = {**Shared(4).document(), "parameters": {"v": 9}, "impacts": {"dose": {"core": "v", "spread": 6}}}
    swept = calc(model, sweep={"parameter": "v", "from": 5, "to": 13, "points": 3})["sweep"]["outcomes"]["y"]
    assert swept["probability"] == approx(
        [calc(model, set={"v": v})["outcomes"]["y"]["probability"] for v in (5, 9, 13)]
    )


def test_too_many_sharers_are_refused():
    one = {"exceedance": {"impact": "dose", "susceptibility": {"core": 1, "spread": 1}}}
    with pytest.raises(InputError, match="at most 8"):
        calc(document({f"s{i}": one for i in range(9)}, "s0", impacts={"dose": {"core": 9, "spread": 6}}))
