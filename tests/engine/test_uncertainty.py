"""Priors, laws of parameters, the uncertainty analysis and what to measure next, against SciPy and closed forms."""

import math

import pytest
from pytest import approx
from scipy import stats

from tests.engine.brute_force import Case, calc, codes, document
from tests.engine.test_frequencies import CASES
from zos_web.engine.problems import InputError

SIGMA = math.log(3) / stats.norm.ppf(0.95)
LAWS = [
    ({"law": "lognormal", "mean": 0.01, "error_factor": 3}, stats.lognorm(SIGMA, scale=0.01 / math.exp(SIGMA**2 / 2))),
    ({"law": "normal", "mean": 0.3, "sigma": 0.05}, stats.norm(0.3, 0.05)),
    ({"law": "uniform", "low": 0.1, "high": 0.5}, stats.uniform(0.1, 0.4)),
    ({"law": "beta", "alpha": 0.5, "beta": 20}, stats.beta(0.5, 20)),
    ({"law": "gamma", "shape": 2, "rate": 100}, stats.gamma(2, scale=0.01)),
    (
        {"law": "histogram", "edges": [0, 0.1, 0.4], "weights": [3, 1]},
        stats.rv_histogram(([3, 1], [0, 0.1, 0.4]), density=False),
    ),
]
DRAWN = [
    ({"counts": {"events": 0, "trials": 20}}, stats.beta(0.5, 20.5)),
    ({"counts": {"events": 2, "trials": 90, "prior": {"beta": [1, 10]}}}, stats.beta(3, 98)),
    ({"frequency": {"events": 3, "years": 2}}, stats.gamma(3.5, scale=0.5)),
    ({"frequency": {"events": 0, "years": 0, "prior": {"gamma": [2, 10]}}}, stats.gamma(2, scale=0.1)),
    ({"frequency": {"value": 2, "bounds": [1, 5]}}, stats.triang(0.25, 1, 4)),
    ({"rate": {"events": 1, "hours": 1e9, "time": 1}}, stats.gamma(1.5, scale=1e-9)),
    ({"rate": {"value": 2e-9, "bounds": [1e-9, 5e-9], "time": 1}}, stats.triang(0.25, 1e-9, 4e-9)),
    ({"frequency": {"value": 0.01, "error_factor": 3}}, LAWS[0][1]),
    ({"frequency": {"value": 2, "error_factor": 3, "median": True}}, stats.lognorm(SIGMA, scale=2)),
    ({"interval": [0.1, 0.3]}, stats.uniform(0.1, 0.2)),
    ({"fuzzy": {"mode": 0.2, "left": 0.1, "right": 0.3}}, stats.triang(0.25, 0.1, 0.4)),
]


def spread(model, **options):
    return calc(model, "uncertainty", **options)["outcomes"]["y"]["uncertainty"]


def assert_follows(found, law):
    wanted = [law.mean(), law.std(), *law.ppf([0.05, 0.5, 0.95])]
    assert [found[key] for key in ("mean", "std", "p05", "p50", "p95")] == approx(wanted, rel=0.01, abs=0)


@pytest.mark.parametrize(("parameter", "law"), LAWS, ids=[one["law"] for one, _ in LAWS])
def test_a_parameters_law_gives_the_mean_the_bounds_and_the_spread(parameter, law):
    model = document({"a": {"probability": "twice / 2"}}, "a", parameters={"twice": "2 * q", "q": parameter})
    result = calc(model)
    got = result["outcomes"]["y"]
    assert [got["probability"], *got["bounds"]] == approx([law.mean(), *law.ppf([0.025, 0.975])])
    assert (got["possibility"], codes(result)) == (approx(law.ppf(0.975)), {"deviate_at_mean"})
    assert_follows(spread(model), law)
    assert calc(model, set={"q": 0.2})["outcomes"]["y"]["bounds"] == [0.2, 0.2]


@pytest.mark.parametrize(("evidence", "law"), DRAWN)
def test_evidence_is_drawn_from_its_law(evidence, law):
    assert_follows(spread(document({"a": evidence}, "a")), law)


def test_the_draws_are_seeded_and_what_is_exact_stays_put():
    model = document({"a": {"interval": [0, 1]}, "b": {"probability": 0.1, "possibility": 0.5}}, "a & b")
    assert spread(model, seed=5) == spread(model, seed=5) != spread(model, seed=6)
    assert spread(model, trials=1000)["trials"] == 1000
    assert spread(model, certain=["a"])["std"] == 0


def test_a_common_cause_group_draws_once():
    group = {"g": {"members": ["a", "b"], "model": "beta-factor", "factors": [0]}}
    model = document({name: {"interval": [0, 1]} for name in "ab"}, "a & b", common_causes=group)
    assert spread(model)["mean"] == approx(1 / 3, rel=1e-3)


def test_the_yearly_loss_and_the_norm_are_those_of_the_failure():
    outcomes = {"y": {"formula": "a", "losses": {"p": "v"}, "norm": 0.15}}
    parameters = {"v": {"law": "uniform", "low": 0, "high": 2000}}
    model = document({"a": {"interval": [0.8, 1]}}, outcomes=outcomes, parameters=parameters, describes="success")
    result = calc(model, "uncertainty")
    assert result["risk"]["uncertainty"]["mean"] == approx(100, rel=1e-3)
    assert result["outcomes"]["y"]["uncertainty"]["above_norm"] == approx(0.25, rel=1e-3)


def test_with_no_probability_there_is_no_spread():
    result = calc(
        document({"a": {"possibility": 0.1}}, outcomes={"y": {"formula": "a", "losses": {"p": 1}}}), "uncertainty"
    )
    assert (result["outcomes"]["y"]["uncertainty"], result["risk"]["uncertainty"]) == (None, None)


def test_draws_out_of_range_are_clipped_and_warned_of():
    model = document({"a": {"probability": "q"}}, "a", parameters={"q": {"law": "normal", "mean": 0.1, "sigma": 0.1}})
    result = calc(model, "uncertainty")
    assert (result["outcomes"]["y"]["bounds"][0], result["outcomes"]["y"]["uncertainty"]["p05"]) == (0, 0)
    assert codes(result) == {"draws_clipped"}


def test_a_shared_impact_with_an_uncertain_core_is_integrated_at_each_draw():
    one = {"exceedance": {"impact": "dose", "susceptibility": {"core": 10, "spread": 0}}}
    parameters = {"v": {"law": "normal", "mean": 8, "sigma": 1}}
    model = document({"a": one, "b": one}, "a & b", impacts={"dose": {"core": "v", "spread": 3}}, parameters=parameters)
    assert spread(model, trials=256)["mean"] == approx(stats.norm.sf(2 / math.sqrt(2)), rel=0.03)


def test_sweeps_and_protections_with_laws_equal_separate_runs():
    model = document(
        {"a": {"interval": ["q", "top"]}, "leak": {"frequency": "10 * q * top"}},
        parameters={"q": LAWS[0][0], "top": 0.5},
        outcomes={"y": {"formula": "leak & a", "losses": {"p": 1}}},
        protections={"known": {"cost": 1, "set": {"q": 0.002}}, "lower": {"cost": 2, "set": {"top": 0.2}}},
    )
    result = calc(model, "protections", sweep={"parameter": "top", "from": 0.2, "to": 0.8, "points": 3})
    swept = result["sweep"]["outcomes"]["y"]
    for at, top in enumerate((0.2, 0.5, 0.8)):
        wanted = calc(model, set={"top": top})["outcomes"]["y"]["frequency_bounds"]
        assert [swept["frequency_lower"][at], swept["frequency_upper"][at]] == approx(wanted)
    assert result["protection"]["frontier"][-1]["risk"] == approx(10 * 0.002 * 0.2 * 0.101)


@pytest.mark.parametrize(
    ("evidence", "prediction", "weight"),
    [
        *(
            ({"counts": {"events": n, "trials": 50, "prior": {"beta": [20, 80]}}}, stats.betabinom(50, 20, 80), 1 / 3)
            for n in (1, 10, 30)
        ),
        *(
            ({"frequency": {"events": n, "years": 9, "prior": {"gamma": [6, 3]}}}, stats.nbinom(6, 0.25), 0.75)
            for n in (0, 15, 60)
        ),
    ],
)
def test_data_in_a_far_tail_of_the_prior_are_warned_of(evidence, prediction, weight):
    result, events = calc(document({"a": evidence}, "a")), next(iter(evidence.values()))["events"]
    tail, update = min(prediction.cdf(events), prediction.sf(events - 1)), result["preconditions"]["a"]["update"]
    assert (update["tail"], update["data_weight"]) == approx((tail, weight))
    assert ("prior_conflicts" in codes(result)) == (tail < 0.01)


def test_jeffreys_prior_conflicts_with_nothing():
    assert not codes(calc(document({"a": {"counts": {"events": 0, "trials": 1e9, "prior": "jeffreys"}}}, "a")))


def test_the_blast_model_of_the_standard():
    got = calc(document({"a": {"probit": {"model": "blast-gost", "intensity": 16_200, "impulse": 1000}}}, "a"))
    probit = 5 - 0.26 * math.log((17500 / 16_200) ** 8.4 + 0.29**9.3)
    assert got["outcomes"]["y"]["probability"] == approx(stats.norm.cdf(probit - 5))


@pytest.mark.parametrize("case", [*map(Case, range(30)), *list(CASES.values())[:20]])
def test_narrowing_equals_the_fall_of_the_upper_bound(case):
    upper = case.extremes(case.bounds)[1]
    for name, row in calc(case.document, "importance")["outcomes"]["y"]["importance"].items():
        narrowed = case.extremes(case.bounds | {name: (case.p[name],) * 2})[1]
        assert row["narrowing"] == approx(1 - narrowed / upper if upper else 0, abs=1e-9)


@pytest.mark.parametrize(
    ("kind", "record", "unit", "formula"),
    [
        ("counts", {"events": 0, "trials": 20}, "trials", "a & b"),
        ("counts", {"events": 20, "trials": 20}, "trials", "!a & b"),
        ("frequency", {"events": 0, "years": 2, "prior": "jeffreys"}, "years", "a & b"),
        ("rate", {"events": 0, "hours": 5000, "time": 100}, "hours", "a & b"),
    ],
)
def test_so_many_more_trouble_free_trials_settle_the_verdict_and_one_fewer_does_not(kind, record, unit, formula):
    def outcome(more):
        longer = {**record, unit: record[unit] + more, "events": record["events"] + more * ("!" in formula)}
        model = document({"a": {kind: longer}, "b": 0.1}, outcomes={"y": {"formula": formula, "norm": 1e-3}})
        return calc(model, "importance")["outcomes"]["y"]

    found = outcome(0)["to_settle"]["a"]
    assert found["unit"] == unit
    assert [outcome(found["more"] - fewer)["verdict"] for fewer in (1, 0)] == ["undecided", "met"]


def test_no_trials_settle_what_another_doubt_leaves_open():
    given = {"a": {"counts": {"events": 0, "trials": 20}}, "b": {"interval": [0, 0.1]}}
    got = calc(document(given, outcomes={"y": {"formula": "a | b", "norm": 0.01}}), "importance")["outcomes"]["y"]
    assert got["to_settle"] == {"a": {"unit": "trials", "more": None}}


@pytest.mark.parametrize(
    ("evidence", "parameter", "place"),
    [
        ({"counts": {"events": 0, "trials": 1, "prior": {"beta": [0, 1]}}}, 1, "counts.prior.beta.0"),
        ({"counts": {"events": 0, "trials": 1, "prior": {"gamma": [1, 1]}}}, 1, "counts.prior.beta"),
        ({"counts": {"events": 0, "trials": 1, "prior": "jefreys"}}, 1, "counts.prior"),
        ({"counts": {"events": 0, "trials": 0}}, 1, "counts.trials"),
        ({"frequency": {"events": 0, "years": 0, "prior": "jeffreys"}}, 1, "frequency.years"),
        ({"frequency": {"events": 1, "years": 0, "prior": {"gamma": [1, 1]}}}, 1, "frequency.years"),
        ({"frequency": {"value": 1, "prior": "jeffreys"}}, 1, "frequency.prior"),
        ({"rate": {"events": 1, "hours": 1, "time": 1, "prior": {"gamma": [1, -1]}}}, 1, "rate.prior.gamma.1"),
        ({"frequency": {"value": 1, "error_factor": 0.9}}, 1, "frequency.error_factor"),
        ({"probit": {"model": "blast-gost", "intensity": 1}}, 1, "probit.impulse"),
        (0.1, {"law": "lognormal", "mean": 1, "error_factor": 0.5}, "q.error_factor"),
        (0.1, {"law": "lognormal", "mean": 0, "error_factor": 2}, "q.mean"),
        (0.1, {"law": "uniform", "low": 2, "high": 1}, "q.low"),
        (0.1, {"law": "histogram", "edges": [0, 1, 1], "weights": [1, 1]}, "q.edges"),
        (0.1, {"law": "beta", "alpha": 1, "beta": 1, "value": 1}, "q.value"),
        (0.1, {"mean": 1, "sigma": 1}, "q.law"),
    ],
)
def test_a_faulty_prior_or_law_is_refused_at_its_field(evidence, parameter, place):
    with pytest.raises(InputError) as refusal:
        calc(document({"a": evidence}, "a", parameters={"q": parameter}))
    assert refusal.value.problems[0].where().endswith(place)
