"""A contract enters a cluster with its own figures and warnings, whatever shares its batch."""

import pytest
from pytest import approx

from tests.engine.cluster.test_cluster import codes, computed, model
from tests.support.results import assert_close
from zos_web.engine.cluster import like_models, portfolio
from zos_web.engine.evidence.fingerprint import fingerprint

EITHER_WAY = {"a": 1000, "!a & b": 700}


@pytest.mark.parametrize(
    "contracts",
    [
        pytest.param(
            [model({"a": a, "b": 0.3}, EITHER_WAY) for a in (0.1, {"interval": [0.1, 0.2]})],
            id="an exact contract beside a doubtful one",
        ),
        pytest.param(
            [model({"a": a, "b": 0.3}, {"a": 1000, "a & b": 700}) for a in (0.1, {"possibility": 0.2})],
            id="an exact contract beside one with no probability",
        ),
        pytest.param(
            [
                model({"a": a, "b": {"interval": [0.2, 0.6]}}, EITHER_WAY | {"b": 900}, **cover)
                for a in (0.1, {"interval": [0.1, 0.2]})
                for cover in [{"aggregate_limit": 1200, "basis": "ceiling"}]
            ],
            id="the ceiling under an aggregate limit",
        ),
        pytest.param(
            [model({"leak": {"frequency": 0.1 * n}, "b": 0.5}, {"leak": 1000 * n**0.5}) for n in range(1, 7)],
            id="repeated claims on a rounded grid",
        ),
    ],
)
def test_the_figures_do_not_depend_on_the_batches(contracts, monkeypatch):
    contracts = [{"model": one | {"name": str(at)}, "count": 3} for at, one in enumerate(contracts)]
    together = computed(*contracts, reserve=5000)
    alone = [computed(one) for one in contracts]
    assert together["premiums"] == approx(sum(one["premiums"] for one in alone))
    assert together["at_ceiling"]["mean"] == approx(sum(one["at_ceiling"]["mean"] for one in alone))
    monkeypatch.setattr(portfolio, "_BATCH", 1)
    assert_close(together, computed(*contracts, reserve=5000))


@pytest.mark.parametrize("cover", [{}, {"aggregate_limit": 9000}])
def test_the_largest_payout_counts_a_case_that_was_never_seen(cover):
    unseen = {"counts": {"events": 0, "trials": 20}}
    contract = model({"a": unseen, "b": 0.1, "c": 0}, {"a": 1000, "b": 200, "c": 30}, **cover)
    assert computed(contract)["heaviest"][0]["largest"] == 1200


def test_the_largest_payout_of_a_contract_does_not_depend_on_its_neighbours():
    def mill(spark, **cover):
        preconditions = {"flood": {"probability": 0.1}, "spark": {"probability": spark}}
        outcomes = {
            "wet": {"formula": "flood", "losses": {"all": 1000}},
            "burnt": {"formula": "flood & spark", "losses": {"all": 300}},
        }
        model = {"format": "zos/1", "name": f"Spark {spark}", "preconditions": preconditions, "outcomes": outcomes}
        return model | {"cover": {"sum_insured": 5000, **cover}}

    shocks = {"river": {"probability": 0.01, "preconditions": ["flood"]}}
    for cover in ({}, {"aggregate_limit": 9000}):
        heaviest = computed(mill(0, **cover), mill(0.5, **cover), shocks=shocks)["heaviest"]
        assert {one["name"]: one["largest"] for one in heaviest} == {"Spark 0": 1000, "Spark 0.5": 1300}


def named(result):
    return {one["code"]: one["values"]["names"] for one in result["warnings"]}


def test_the_doubts_of_a_log_go_with_the_contracts_that_rest_on_it():
    log = {"name": "Trips", "gave": fingerprint({"probability": 0.1}), "doubts": ["Are these rows repeats?"]}

    def plant(name, chance, formula="a"):
        return model({"a": {"probability": chance, "log": log}, "b": 0.1}, {formula: 10}) | {"name": name}

    plants = [plant("Doubted", 0.1)] * like_models.MIN_ALIKE + [plant("Replaced", 0.2), plant("Unused", 0.1, "b")]
    assert named(computed(*plants)) == {"log_in_doubt": "Doubted", "log_typed_over": "Replaced"}


@pytest.mark.parametrize(
    ("formula", "shocks", "describes", "warned", "mean"),
    [
        ("a & b", ["ab"], "failure", {"shock_ties"}, 0.05 + 0.05**2 / 0.95),
        ("a & b", ["a", "b"], "failure", set(), 0.01),
        ("a", ["ab"], "failure", set(), 0.1),
        ("a & !b", ["b"], "failure", {"shock_prevents"}, 0.09),
        ("a", ["a"], "success", {"shock_prevents"}, 0.9),
    ],
)
def test_a_shock_that_changes_a_contract_or_helps_it_is_warned_of(formula, shocks, describes, warned, mean):
    contract = model({"a": 0.1, "b": 0.1}, {formula: 1}, describes, basis="expected")
    result = computed(contract, shocks={one: {"probability": 0.05, "preconditions": list(one)} for one in shocks})
    assert (codes(result), result["payouts"]["mean"]) == (warned, approx(mean))
