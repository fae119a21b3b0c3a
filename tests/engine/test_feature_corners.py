"""Features that meet in a corner, against closed forms."""

import pytest
from pytest import approx

from tests.engine.brute_force import calc, codes, document
from zos_web.engine.cluster import compute_cluster
from zos_web.engine.evidence import overlap
from zos_web.engine.problems import InputError
from zos_web.engine.validation import missing, validate, validate_stored

PUMPS = {"pumps": {"members": ["a", "b"], "model": "beta-factor", "factors": [0.1]}}


@pytest.mark.parametrize(("describes", "formula"), [("success", "a | b"), ("failure", "a & b")])
def test_a_common_cause_of_working_is_refused_and_its_mend_is_right(describes, formula):
    def pumps(probability, negated):
        members = {key: {"probability": probability, "negated": negated} for key in "ab"}
        return document(members, formula, describes=describes, common_causes=PUMPS)

    working = pumps(0.99, describes == "failure")
    with pytest.raises(InputError, match=r"common_causes\.pumps: .*“a” has the chance that it works"):
        calc(working)
    assert [problem.place for problem in missing(validate(working, draft=True))] == [("common_causes", "pumps")]
    mended = calc(pumps(0.01, describes == "success"))
    assert mended["outcomes"]["y"]["frequency"] == approx(0.001 + 0.999 * 0.009**2)
    assert "likely_common_cause" not in codes(mended)


def test_a_group_of_likely_members_is_warned_of_at_any_stage():
    assert "likely_common_cause" in codes(calc(document({"a": 0.99, "b": 0.99}, "!a & !b", common_causes=PUMPS)))
    stages = {"repair": {"years": 1, "set": {key: {"probability": 1} for key in "ab"}}}
    staged = document({"a": 0.01, "b": 0.01}, "a & b", common_causes=PUMPS, stages=stages)
    assert "likely_common_cause" in codes(calc(staged))


def test_a_precondition_that_only_rare_draws_move_is_drawn():
    law = {"load": {"law": "uniform", "low": 0, "high": 100}}
    model = document({"a": "if(load - 98, 1, 0)", "b": 0.5}, "a & b", parameters=law)
    assert calc(model, "uncertainty")["outcomes"]["y"]["uncertainty"]["mean"] == approx(0.01, rel=0.01)


def test_a_sharer_that_is_given_other_evidence_is_drawn():
    sharer = {"exceedance": {"impact": "dose", "susceptibility": {"mean": 10, "sigma": 1}}}
    model = document({"a": sharer, "b": sharer}, "a & b", impacts={"dose": {"mean": 10, "sigma": 1}})
    got = calc(model, "uncertainty", set={"a": {"interval": [0, 0.4]}}, trials=128)["outcomes"]["y"]["uncertainty"]
    assert [got["mean"], got["std"]] == approx([0.1, 0.2 / 12**0.5], rel=0.02)


def test_the_doubt_of_a_frequent_initiator_can_be_narrowed():
    model = document({"job": {"frequency": {"value": 1000, "bounds": [800, 2000]}}, "slip": 1e-6}, "job & slip")
    assert calc(model, "importance")["outcomes"]["y"]["importance"]["job"]["narrowing"] == approx(0.5)


def test_hours_settle_a_verdict_where_the_working_time_has_a_law():
    def pump(hours):
        return document(
            {"a": {"rate": {"events": 0, "hours": hours, "time": "t"}}},
            parameters={"t": {"law": "uniform", "low": 10, "high": 30}},
            outcomes={"y": {"formula": "a", "norm": 0.01}},
        )

    more = calc(pump(1000), "importance")["outcomes"]["y"]["to_settle"]["a"]["more"]
    assert [calc(pump(1000 + one))["outcomes"]["y"]["verdict"] for one in (more - 1, more)] == ["undecided", "met"]


def test_an_initiator_counts_only_where_the_outcome_then_holds():
    got = calc(document({"trip": {"frequency": 10}, "a": 0.4}, "a xor trip"))["outcomes"]["y"]
    assert got["frequency"] == approx(0.4 + 10 * 0.6)


def test_a_possibility_whose_bounds_meet_serves_every_analysis():
    model = document(
        {"a": {"possibility": 1, "necessity": 1}, "b": 0.2},
        outcomes={"y": {"formula": "a & b", "losses": {"p": 100}}},
        protections={"guard": {"cost": 1, "set": {"b": {"probability": 0.1}}}},
    )
    result = calc(model, "protections", "simulation", trials=2000)
    assert [point["risk"] for point in result["protection"]["frontier"]] == approx([20, 10])
    assert result["outcomes"]["y"]["simulation"]["agrees"]


def test_protections_are_compared_where_a_doubtful_precondition_acts_both_ways():
    model = document(
        {"a": {"possibility": 0.5}, "b": 0.4, "c": 0.1},
        outcomes={"y": {"formula": "a & b | !a & c", "losses": {"p": 100}}},
        protections={"guard": {"cost": 1, "set": {"b": {"probability": 0.01}}}},
    )
    assert [point["risk"] for point in calc(model, "protections")["protection"]["frontier"]] == approx([25, 10])


def test_a_what_if_on_one_occasion_is_no_figure_for_a_year():
    model = document({key: {"probability": 0.1, "per": "occasion"} for key in "ab"}, "a | b")
    assert not calc(model, certain=["a"])["outcomes"]["y"]["yearly"]


@pytest.mark.parametrize(
    "options", [{"with": ["uncertainty"]}, {"sweep": {"parameter": "m", "from": 1, "to": 2, "points": 10_000}}]
)
def test_the_time_is_checked_between_integrals(monkeypatch, options):
    integrals = []
    monkeypatch.setattr(overlap, "_exceeds", lambda *laws: integrals.append(laws) or (0.5, 0.5))
    monkeypatch.setattr("time.monotonic", lambda: len(integrals))
    sides = {"impact": {"law": "lognormal", "median": "m", "sigma": 0.3}, "susceptibility": {"mean": 3, "sigma": 1}}
    model = document({"a": {"exceedance": sides}}, "a", parameters={"m": {"law": "uniform", "low": 1, "high": 2}})
    assert "over_budget" in codes(calc(model, time_limit=100, **options))
    assert len(integrals) < 500


def test_a_protection_moves_the_evidence_that_another_gives_a_sharer():
    def sharer(attenuation):
        return {"exceedance": {"impact": "dose", "susceptibility": {"mean": 5, "sigma": 1}, "attenuation": attenuation}}

    model = document(
        {"a": sharer(1), "b": sharer(1)},
        parameters={"f": 0.8},
        impacts={"dose": {"mean": 10, "sigma": 1}},
        outcomes={"y": {"formula": "a & b", "losses": {"p": 100}}},
        protections={"screen": {"cost": 1, "set": {"a": sharer("f")}}, "thicker": {"cost": 2, "set": {"f": 0.5}}},
    )
    best = calc(model, "protections")["protection"]
    assert (best["chosen"], best["risk"]) == (["screen", "thicker"], approx(50, rel=1e-3))


@pytest.mark.parametrize("text", ["1-2 %", "5% - 2%", "0.001-0.0001", "1e-3-1e-4"])
def test_a_range_in_a_file_is_not_subtracted_and_a_stored_one_opens(text):
    written = document({"a": {"probability": text}}, "a")
    with pytest.raises(InputError, match=r"a\.probability: .* looks like a range"):
        validate(written)
    assert [problem.place for problem in missing(validate_stored(written))] == [("preconditions", "a", "probability")]


@pytest.mark.parametrize(("text", "value"), [("1-0.02", 0.98), ("(0.3-0.1)", 0.2), ("0.3 - 0.1", 0.2)])
def test_a_difference_in_a_file_stays_one(text, value):
    assert calc(document({"a": {"probability": text}}, "a"))["outcomes"]["y"]["probability"] == approx(value)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("loss", [1e-309, 1e-320])
def test_a_vanishing_loss_costs_nothing_and_overflows_nowhere(loss):
    model = document({"a": 0.5}, "a", cover={"sum_insured": 1000, "basis": "expected", "aggregate_limit": 1000})
    model["outcomes"]["y"] |= {"losses": {"property": loss}, "loss_law": {"law": "pareto", "shape": 2.5}}
    assert calc(model)["premium"]["net"] == 0
    shocks = {"river": {"probability": 0.01, "preconditions": ["a"]}}
    cluster = {"format": "zos-cluster/1", "name": "c", "shocks": shocks, "contracts": [{"model": model}]}
    assert compute_cluster(cluster)["payouts"]["mean"] == 0


def test_an_impact_in_per_cent_is_not_compared_with_a_number_that_lacks_the_sign():
    def gas(limit):
        sides = {"impact": {"core": "1,5 %", "spread": 0.003}, "susceptibility": {"core": limit, "spread": 0.003}}
        return document({"a": {"exceedance": sides}}, "a")

    assert calc(gas("2,1 %"))["outcomes"]["y"]["probability"] == approx(
        calc(gas(0.021))["outcomes"]["y"]["probability"]
    )
    with pytest.raises(InputError, match=r"impact\.core: .* Write both alike"):
        validate(gas(2.1))
    assert len(missing(validate_stored(gas(2.1)))) == 1
