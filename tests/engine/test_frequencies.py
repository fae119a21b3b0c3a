"""Initiators, against every state of random models and against years that are played out."""

import itertools
import math

import numpy as np
import pytest
from pytest import approx

from tests.engine.brute_force import Case, calc, codes, document
from zos_web.engine.problems import InputError


class Started(Case):
    """A random outcome, some of whose preconditions are frequencies."""

    def __init__(self, seed):
        super().__init__(seed, most=7)
        self.initiators = self.rng.sample(self.names, self.rng.randint(1, min(3, len(self.names) - 1)))
        for name in self.initiators:
            low, value, high = sorted(10 ** self.rng.uniform(-3, 1.3) for _ in range(3))
            self.evidence[name] = {"frequency": {"value": value, "bounds": [low, high]}}
            self.p[name], self.bounds[name] = value, (low, high)
            self.pos[name] = (1 - math.exp(-high), 1)
        self.others = [name for name in self.names if name not in self.initiators]
        self.quiet = [state for state in self.states if state.isdisjoint(self.initiators)]
        self.anyway = {state for state in self.quiet if state in self.true}
        self.monotone = all(state | {name} in self.true for state in self.true for name in self.names)

    def needs(self, initiator):
        """The states of the other preconditions in which it brings the outcome about."""
        if not self.anyway:
            return {state for state in self.quiet if state | {initiator} in self.true}
        paths = [path for path in self.paths if initiator in path]
        return {state for state in self.quiet if any(path <= state | {initiator} for path in paths)}

    def chance(self, states, p):
        return math.fsum(math.prod(p[n] if n in state else 1 - p[n] for n in self.others) for state in states)

    def parts(self, changed=None):
        p = {**self.p, **(changed or {})}
        return self.chance(self.anyway, p), math.fsum(
            p[one] * self.chance(self.needs(one), p) for one in self.initiators
        )

    def probability(self, changed=None, states=None):
        """`extremes` then gives the frequency's bounds."""
        return sum(self.parts(changed))


# With NOT, and an outcome that can hold by itself, the paths keep their negations; closed forms test that below.
CASES = {seed: case for seed in range(130) if (case := Started(seed)).monotone or not case.anyway}


@pytest.mark.parametrize("seed", CASES)
def test_the_frequency_its_bounds_and_its_importance_equal_enumeration(seed):
    case = CASES[seed]
    got = calc(case.document, "importance")["outcomes"]["y"]
    anyway, started = case.parts()
    assert got["frequency"] == approx(anyway + started, rel=1e-9, abs=1e-15)
    assert got["probability"] == approx(anyway - (1 - anyway) * math.expm1(-started), rel=1e-9, abs=1e-15)
    assert got["frequency_bounds"] == approx(case.extremes(case.bounds), rel=1e-9, abs=1e-15)
    assert got["possibility"] == approx(case.possibility())
    assert got["bounds"][0] <= got["probability"] <= got["bounds"][1] <= 1
    for name, row in got["importance"].items():
        without, with_it = case.probability({name: 0}), case.probability({name: 1})
        assert row["significance"] == approx(with_it - without, abs=1e-12)
        assert row["contribution_minus"] == approx(without - anyway - started, abs=1e-12)
        assert (row["contribution_plus"] is None) == (name in case.initiators)


@pytest.mark.parametrize("seed", list(CASES)[:25])
def test_a_model_of_success_has_the_frequency_of_its_failure(seed):
    case = CASES[seed]
    failure = calc(case.document)["outcomes"]["y"]
    success = calc(document(case.evidence, f"!({case.formula})", describes="success"))["outcomes"]["y"]
    assert [success["frequency"], *success["frequency_bounds"]] == approx(
        [failure["frequency"], *failure["frequency_bounds"]]
    )
    assert success["opposite"]["probability"] == approx(failure["probability"])


@pytest.mark.parametrize("seed", [seed for seed, case in CASES.items() if case.parts()[1] > 0.01][:12])
def test_years_played_out_give_the_frequency_and_the_probability(seed):
    case, random, years = CASES[seed], np.random.default_rng(seed), 40_000
    chances = [case.p[name] for name in case.others]

    def hits(states, count):
        wanted = [sum(1 << at for at, name in enumerate(case.others) if name in state) for state in states]
        return np.isin((random.random((count, len(chances))) < chances) @ (1 << np.arange(len(chances))), wanted)

    cases = hits(case.anyway, years).astype(float)
    for name in case.initiators:
        when = np.repeat(np.arange(years), random.poisson(case.p[name], years))
        cases += np.bincount(when, hits(case.needs(name), len(when)), years)
    got = calc(case.document, "simulation", trials=20_000)["outcomes"]["y"]
    assert got["frequency"] == approx(cases.mean(), abs=4.5 * cases.std() / math.sqrt(years) + 1e-4)
    assert got["probability"] == approx((cases > 0).mean(), abs=0.01)
    assert got["simulation"]["agrees"]


PUMP = document(
    {"trip": {"frequency": "f"}, "spare": {"interval": [0.05, 0.15], "per": "occasion"}, "flood": 0.01},
    parameters={"f": 20},
    outcomes={"y": {"formula": "trip & spare | flood", "losses": {"p": 1000}, "norm": 0.5}},
    stages={"start": {"years": 2, "set": {"f": 100}}},
    protections={
        "care": {"cost": 1, "set": {"trip": {"frequency": 2}}},
        "new": {"cost": 2, "set": {"spare": {"probability": 0.05}}},
    },
)


def test_every_analysis_speaks_of_the_frequency():
    task = {"parameter": "f", "outcome": "y", "target": 1.51, "from": 0, "to": 100}
    result = calc(
        PUMP, "paths", "fuzzy", budget=2, inverse=task, sweep={"parameter": "f", "from": 0, "to": 40, "points": 3}
    )
    got = result["outcomes"]["y"]
    assert (got["frequency"], got["times_norm"], got["verdict"]) == (approx(2.01), approx(4.02), "not_met")
    assert [one["frequency"] for one in got["paths"]["top"]] == approx([2, 0.01])
    assert (got["fuzzy"]["mode"], got["fuzzy"]["cuts"][0]) == (approx(2.01), approx([1.01, 3.01]))
    assert result["sweep"]["outcomes"]["y"]["frequency"] == approx([0.01, 2.01, 4.01])
    assert result["sweep"]["risk"]["expected"] == approx([10, 2010, 4010])
    assert (result["inverse"]["measure"], result["inverse"]["value"]) == ("frequency", approx(15))
    assert result["risk"]["life_cycle"] == approx(20_020)
    assert result["risk"]["stages"]["start"]["outcomes"]["y"]["frequency"] == approx(10.01)
    assert (result["protection"]["chosen"], result["protection"]["risk"]) == (["care"], approx(210))
    effects = {name: one["outcomes"]["y"] for name, one in result["protection"]["effects"].items()}
    assert (effects["care"]["verdict"], effects["new"]["frequency"]) == ("met", approx(1.01))


def test_every_set_of_protections_equals_a_run_of_its_own():
    for point in calc(PUMP, "protections")["protection"]["frontier"]:
        changes = dict(
            itertools.chain.from_iterable(PUMP["protections"][one]["set"].items() for one in point["chosen"])
        )
        assert point["risk"] == approx(calc(PUMP, set=changes)["risk"]["expected"])


def test_a_path_keeps_its_negation_beside_a_yearly_cause():
    model = document({"job": {"frequency": 200}, "gloves": 0.99, "flood": 0.01}, "job & !gloves | flood")
    assert calc(model)["outcomes"]["y"]["frequency"] == approx(200 * 0.01 + 0.01)


def test_a_negation_that_changes_nothing_is_on_no_path():
    model = document({"job": {"frequency": 2}, "flood": 0.5}, "flood | !flood & job")
    assert calc(model)["outcomes"]["y"]["frequency"] == approx(2.5)


def test_excluding_an_initiator_leaves_the_rest():
    assert calc(PUMP, exclude=["trip"])["outcomes"]["y"]["frequency"] == approx(0.01)


def test_a_yearly_chance_beside_an_initiator_is_warned_of():
    model = document({"job": {"frequency": 200}, "flood": {"probability": 0.01, "per": "year"}}, "job & flood")
    assert "taken_per_occasion" in codes(calc(model))


@pytest.mark.parametrize(
    ("formula", "yearly"), [("share", False), ("share | flood", False), ("share & flood", True), ("share & job", True)]
)
def test_an_outcome_is_yearly_unless_chances_on_one_occasion_can_make_it(formula, yearly):
    given = {"share": {"probability": 1e-9, "per": "occasion"}, "flood": 1e-9, "job": {"frequency": 2}}
    result = calc(document(given, outcomes={"y": {"formula": formula, "norm": 1e-3}}))
    got = result["outcomes"]["y"]
    assert (got["yearly"], "not_yearly" not in codes(result), got["verdict"] == "met") == (yearly,) * 3


@pytest.mark.parametrize(
    ("change", "options", "place"),
    [
        ({"preconditions": {"a": {"frequency": 1, "negated": True}}}, {}, ("preconditions", "a", "negated")),
        ({"preconditions": {"a": {"frequency": 1, "per": "occasion"}}}, {}, ("preconditions", "a", "per")),
        (
            {"preconditions": {"a": {"frequency": {"events": 1, "years": 0}}}},
            {},
            ("preconditions", "a", "frequency", "years"),
        ),
        (
            {"preconditions": {"a": {"frequency": {"value": 3, "bounds": [1, 2]}}}},
            {},
            ("preconditions", "a", "frequency", "value"),
        ),
        (
            {"common_causes": {"g": {"members": ["a", "b"], "model": "beta-factor", "factors": [0.1]}}},
            {},
            ("common_causes", "g"),
        ),
        ({}, {"certain": ["a"]}, ("certain",)),
        ({}, {"set": {"a": {"probability": 0.1}}}, ("set", "a")),
    ],
)
def test_what_a_frequency_cannot_be_is_refused_at_its_place(change, options, place):
    with pytest.raises(InputError) as refusal:
        calc({**document({"a": {"frequency": 1}, "b": {"frequency": 1}}, "a"), **change}, **options)
    assert refusal.value.problems[0].place[: len(place)] == place
