"""Clusters of models, against enumeration, simulation and closed forms."""

import json
import math
import random
from collections import Counter

import numpy as np
import pytest
from scipy.stats import binom

from tests.support.small_models import chances, random_model, truth_table
from zos_web import library
from zos_web.cli.result_tables import print_cluster
from zos_web.engine.analysis import compute
from zos_web.engine.cluster import compute_cluster, shared_logic, small_logic
from zos_web.engine.cluster.tariff import classic_tariff
from zos_web.engine.problems import InputError
from zos_web.engine.quantification import joint_distribution
from zos_web.engine.validation import validate


def model(preconditions, outcomes, describes="failure", **cover):
    """`outcomes` maps a formula to its loss, and a precondition's number is its probability."""
    return {
        "format": "zos/1",
        "name": "Plant",
        "describes": describes,
        "preconditions": {key: p if isinstance(p, dict) else {"probability": p} for key, p in preconditions.items()},
        "outcomes": {
            f"y{index}": {"formula": formula, "losses": {"all": loss}}
            for index, (formula, loss) in enumerate(outcomes.items())
        },
        "cover": {"sum_insured": 1e9} | cover,
    }


def computed(*contracts, **terms):
    lines = [one if "model" in one else {"model": one} for one in contracts]
    result = compute_cluster({"format": "zos-cluster/1", "name": "Year", "contracts": lines} | terms)
    return json.loads(json.dumps(result, allow_nan=False))


def law_of(result):
    shown = result["payouts"]["distribution"]
    return dict(zip(shown["values"], shown["probabilities"], strict=True))


def codes(result):
    return {warning["code"] for warning in result["warnings"]}


def insured(seed, figures=None):
    """A random model whose events are outcomes too. Its logic follows `seed`, and its numbers follow `figures`."""
    document, rng = random_model(seed, size=5 + seed % 3), random.Random(figures or seed)
    document["outcomes"] |= document.pop("events")
    for precondition in document["preconditions"].values():
        precondition["probability"] = rng.uniform(0.01, 0.9)
    for outcome in document["outcomes"].values():
        outcome["losses"] = {"all": 100 * rng.randint(0, 9)}
    cover = {"sum_insured": 700, "deductible": 100, "basis": "expected"}
    return document | {"cover": cover, "describes": "success" if seed % 4 == 3 else "failure"}


def enumerated(document):
    p, law = chances(document), Counter()
    payouts = [min(max(one["losses"]["all"] - 100, 0), 700) for one in document["outcomes"].values()]
    harmful = document["describes"] == "failure"
    for rows in zip(*(truth_table(document, name) for name in document["outcomes"]), strict=True):
        paid = sum(payout for payout, (_, holds) in zip(payouts, rows, strict=True) if holds == harmful)
        law[paid] += math.prod(p[key] if value else 1 - p[key] for key, value in rows[0][0].items())
    return law


@pytest.fixture(params=["truth table", "diagrams"])
def each_way(request, monkeypatch):
    if request.param == "diagrams":
        monkeypatch.setattr(small_logic, "MAX_CONTRACTS", 0)


@pytest.mark.parametrize("seed", range(60))
def test_the_law_of_a_contract_is_that_of_enumerating_its_states(seed, each_way, monkeypatch):
    if seed % 3 == 0:  # the ways that many cases take
        monkeypatch.setattr(shared_logic, "_MAX_BATCHED", 0)
        monkeypatch.setattr(joint_distribution, "_MAX_PATTERNED", 0)
    assert law_of(computed(insured(seed))) == pytest.approx(dict(enumerated(insured(seed))), rel=1e-9)


@pytest.mark.parametrize("seed", range(3))
def test_a_cluster_agrees_with_a_simulation_of_its_contracts(seed, each_way):
    lines = [{"model": insured(seed * 3 + index % 3, figures=index + 1), "count": 5 + index} for index in range(9)]
    result = computed(*lines, reserve=3000, confidence=0.9)
    rng, trials, totals = np.random.default_rng(seed), 40_000, 0
    for line in lines:
        law = enumerated(line["model"])
        totals += rng.multinomial(line["count"], np.array(list(law.values())) / law.total(), trials) @ list(law)
    payouts, error = result["payouts"], 4 / math.sqrt(trials)
    assert payouts["mean"] == pytest.approx(result["premiums"])
    assert payouts["mean"] == pytest.approx(totals.mean(), abs=error * totals.std())
    assert payouts["std"] == pytest.approx(totals.std(), rel=error)
    assert result["ruin_probability"] == pytest.approx((totals > result["premiums"] + 3000).mean(), abs=error / 2)
    assert (totals < payouts["quantile"]).mean() - error / 3 < 0.9 < (totals <= payouts["quantile"]).mean() + error / 3
    assert sum(law_of(result).values()) + payouts["distribution"]["rest"] == pytest.approx(1)


@pytest.mark.parametrize("basis", ["possibility", "ceiling"])
def test_each_library_model_enters_with_the_premium_of_its_own_run(basis, each_way):
    documents = [one for key in library.KEYS if (one := library.load(key, "en")).get("outcomes")]
    documents = [one | {"cover": {"sum_insured": 1e7, "basis": basis}} for one in documents]
    premiums = [compute(validate(one))["premium"]["by_basis"] for one in documents]
    result = computed(*documents)
    assert result["premiums"] == pytest.approx(sum(one[basis] for one in premiums))
    assert result["payouts"]["mean"] == pytest.approx(sum(one["expected"] or one["ceiling"] for one in premiums))


@pytest.mark.parametrize("seed", range(20))
def test_premiums_on_uncertain_evidence_are_those_of_each_contracts_own_run(seed, each_way):
    document, rng = insured(seed), random.Random(seed)
    for precondition in document["preconditions"].values():
        p = precondition.pop("probability")
        precondition |= rng.choice([{"interval": [p / 2, p]}, {"probability": p / 2, "possibility": p}])
    for basis in ("possibility", "ceiling"):
        document["cover"]["basis"] = basis
        assert computed(document)["premiums"] == pytest.approx(compute(validate(document))["premium"]["net"])


def test_forty_cases_behind_one_shared_tree_stay_exact():
    preconditions = {f"s{index}": 0.01 for index in range(30)} | {f"x{index}": 0.5 for index in range(40)}
    document = model(preconditions, {f"source & x{index}": 10 for index in range(40)})
    result = computed(document | {"events": {"source": {"formula": " | ".join(list(preconditions)[:30])}}})
    assert law_of(result)[200] == pytest.approx((1 - 0.99**30) * binom.pmf(20, 40, 0.5))
    assert (result["payouts"]["exact"], "cases_taken_together" in codes(result)) == (True, False)


def test_too_many_totals_in_one_contract_are_thinned_with_their_mean_kept(monkeypatch):
    monkeypatch.setattr(joint_distribution, "MAX_ATOMS", 256)
    losses = {f"s & x{index}": math.sqrt(index + 2) for index in range(14)}
    result = computed(model({"s": 0.2} | {f"x{index}": 0.5 for index in range(14)}, losses))
    assert result["payouts"]["mean"] == pytest.approx(0.1 * sum(losses.values()))
    assert (result["payouts"]["exact"], "payouts_thinned" in codes(result)) == (False, True)


def test_a_contract_with_no_probability_enters_at_its_upper_bounds():
    vague = {"x": {"possibility": 0.2}, "guard": {"interval": [0.5, 0.9]}}
    result = computed(model(vague, {"x": 1, "x & !guard": 10}))
    assert law_of(result) == pytest.approx({0: 0.8, 1: 0.1, 11: 0.1})
    assert "no_probability" in codes(result)


def test_cases_that_no_setting_puts_at_their_upper_bounds_are_taken_together():
    result = computed(model({"x": {"possibility": 0.2}, "z": 0.5}, {"x & z": 1, "!x & z": 10}, basis="ceiling"))
    assert law_of(result) == pytest.approx({0: 0.5, 10: 0.4, 11: 0.1})
    assert result["payouts"]["mean"] == pytest.approx(result["premiums"])
    assert {"no_probability", "cases_taken_together"} <= codes(result)


def test_logic_over_the_budget_enters_at_its_bounds(monkeypatch):
    document = model(dict.fromkeys("abcd", 0.3), {"a & b | b & c | c & d | a & d & !b": 100}, basis="expected")
    exact = computed(document)["payouts"]["mean"]
    monkeypatch.setattr(small_logic, "MAX_CONTRACTS", 0)
    monkeypatch.setattr(shared_logic, "_MIN_SECONDS", -1)
    file = {"format": "zos-cluster/1", "name": "Year", "contracts": [{"model": document}]}
    result = compute_cluster(file, time_limit=1e-9)
    assert "bounds_only" in codes(result)
    assert result["payouts"]["mean"] == pytest.approx(result["premiums"])
    assert result["payouts"]["mean"] >= exact


@pytest.mark.parametrize(("term", "chance"), [(3, 0.1), (0.5, 0.05)])
def test_premium_and_risk_refer_to_the_same_part_of_a_term(term, chance):
    result = computed(model({"x": 0.1}, {"x": 1000}, term_years=term, basis="expected"))
    assert law_of(result) == pytest.approx({0: 1 - chance, 1000: chance})
    assert (result["premiums"], codes(result)) == (pytest.approx(1000 * chance), {"term_not_one_year"})


def test_edge_clusters_have_plain_answers():
    nothing = computed(model({"x": 0.1}, {"x": 1000}, limit=0), model({}, {}))
    assert (nothing["ruin_probability"], nothing["loading"], nothing["classic_tariff"]) == (0, 0, None)
    sure = computed({"model": model({"x": 1}, {"x": 0.1}, basis="expected"), "count": 3})
    assert (sure["ruin_probability"], sure["loading"], sure["payouts"]["std"]) == (0, 0, 0)
    free = computed({"model": model({"x": 0.5}, {"x": 10}), "premium": 0})
    assert (free["ruin_probability"], free["loading"], free["shortfall"]) == (0.5, None, 10)
    assert codes(free) == {"below_expected_loss"}


def test_the_heaviest_contracts_are_those_that_add_most_to_the_variance():
    frequent = {"name": "frequent", "model": model({"x": 0.5}, {"x": 100}), "count": 10}
    result = computed(frequent, {"name": "rare", "model": model({"x": 1e-4}, {"x": 1e5})})
    assert [one["name"] for one in result["heaviest"]] == ["rare", "frequent"]
    assert result["heaviest"][0]["variance_share"] == pytest.approx(999_900 / (999_900 + 25_000))


def test_the_classic_tariff_gives_the_published_example():
    given = {"contracts": 6250, "probability": 0.03, "mean_sum_insured": 80, "mean_payout": 35}
    given |= {"confidence": 0.95, "expense_share": 0.19}
    halves = [model({"x": 0.03}, {"x": loss}, sum_insured=80, expense_share=0.19) for loss in (28, 42)]
    of_cluster = computed(*({"model": half, "count": 3125} for half in halves))["classic_tariff"]
    for tariff in (classic_tariff(**given, payout_std=7), of_cluster):
        rates = [tariff[key] for key in ("base_rate", "risk_margin", "gross_rate")]
        assert rates == pytest.approx([1.3125, 0.15846, 1.8160], rel=5e-5)
    unknown_spread = 1.2 * 1.3125 * 1.645 * math.sqrt(0.97 / 187.5)
    assert classic_tariff(**given, payout_std=None)["risk_margin"] == pytest.approx(unknown_spread)


PLAIN = model({"x": 0.1}, {"x": 1})


@pytest.mark.parametrize(
    ("second", "terms", "pointer"),
    [
        ({"model": PLAIN, "count": 0}, {}, "/contracts/1/count"),
        ({"model": PLAIN, "cuont": 1}, {}, "/contracts/1/cuont"),
        ({"model": PLAIN | {"cover": None}}, {}, "/contracts/1/model/cover"),
        ({"model": PLAIN, "cover": {"sum_insured": 1, "currency": "USD"}}, {}, "/contracts/1/cover/currency"),
        (model({"x": 0.1}, {"x": 1}, currency="USD"), {}, "/contracts/1/model/cover/currency"),
        (model({"x": 3}, {"x": 1}), {}, "/contracts/1/model/preconditions/x/probability"),
        (PLAIN, {"reserve": -1}, "/reserve"),
        (PLAIN, {"confidence": 95}, "/confidence"),
        (PLAIN, {"confidence": 1}, "/confidence"),
    ],
)
def test_a_fault_is_refused_at_its_place(second, terms, pointer):
    with pytest.raises(InputError) as refusal:
        computed(PLAIN, second, **terms)
    assert [problem.pointer for problem in refusal.value.problems] == [pointer]


def test_the_tables_are_in_the_language_asked_for(capsys):
    print_cluster(computed(model({"x": {"possibility": 0.25}}, {"x": 1000})), "ru")
    printed = capsys.readouterr().out
    assert "Вероятность разорения" in printed
    assert "0,25" in printed
    assert "по верхним границам" in printed
