"""Loss laws, limits, deductibles, repeated claims, a workforce and shocks together, against years played out."""

import math
import random

import numpy as np
import pytest
from pytest import approx
from scipy import integrate, stats

from tests.engine.brute_force import calc, document
from tests.engine.cluster.test_cluster import computed
from zos_web.engine.problems import InputError

YEARS = 60_000
LAWS = [None, {"law": "lognormal", "sigma": 0.8}, {"law": "gamma", "cv": 1.5}, {"law": "pareto", "shape": 2.5}]
SHOCKS = {
    "river": {"probability": 0.04, "preconditions": ["flood"]},
    "storm": {"probability": 0.02, "preconditions": ["flood", "wind"]},
}


def frozen(law, mean):
    if law["law"] == "lognormal":
        return stats.lognorm(law["sigma"], scale=mean * math.exp(-(law["sigma"] ** 2) / 2))
    if law["law"] == "gamma":
        return stats.gamma(law["cv"] ** -2, scale=mean * law["cv"] ** 2)
    return stats.lomax(law["shape"], scale=mean * (law["shape"] - 1))


def paid(cover, losses):
    deductible = cover.get("deductible", 0)
    off = 0 if cover.get("deductible_kind") == "conditional" else deductible
    return np.where(
        losses > deductible, np.minimum(losses - off, min(cover["sum_insured"], cover.get("limit", np.inf))), 0
    )


class Plant:
    """A leak gives a spill, and with a spark a fire too. A flood or a wind wrecks it, and a flood also stops it."""

    def __init__(self, rng):
        self.p = {"flood": rng.uniform(0.06, 0.2), "wind": rng.uniform(0.02, 0.2), "spark": rng.uniform(0.1, 0.6)}
        self.leaks, self.count = rng.choice([0, 0.3, 3]), rng.randint(1, 3)
        self.losses = {name: rng.choice([1000, 2500, 7777.7]) for name in ("spill", "fire", "wreck", "stop")}
        self.laws = {name: law for name in self.losses if (law := rng.choice([None, *LAWS]))}
        terms = {
            "deductible": 900, "deductible_kind": "conditional", "limit": 6000,
            "aggregate_limit": rng.choice([3000, 12_000]), "workforce": True,
        }  # fmt: skip
        self.cover = {
            "sum_insured": 50_000,
            "basis": "expected",
            **{k: v for k, v in terms.items() if rng.random() < 0.5},
        }

    @property
    def document(self):
        logic = {"spill": "leak", "fire": "leak & spark", "wreck": "flood | wind", "stop": "flood"}
        outcomes = {
            name: {"formula": formula, "losses": {"p": self.losses[name]}}
            | ({"loss_law": self.laws[name]} if name in self.laws else {})
            for name, formula in logic.items()
        }
        cases = [{"measure": 0.1, "days_lost": 10}, {"outcome": "fire", "days_lost": 12}]
        workforce = [{"name": "crew", "count": 3, "daily_rate": 100, "cases": cases}]
        return document(
            self.p | {"leak": {"frequency": self.leaks}}, outcomes=outcomes, workforce=workforce, cover=self.cover
        )

    def play(self, draws, came):
        """`came` says in which years each shock came."""

        def payouts(name, happened):
            law, size = self.laws.get(name), len(happened)
            losses = frozen(law, self.losses[name]).rvs(size, draws) if law else np.full(size, self.losses[name])
            return happened * paid(self.cover, losses)

        def holds(name):
            own = [key for key in came if name in SHOCKS[key]["preconditions"]]
            calm = math.prod(1 - SHOCKS[key]["probability"] for key in own)
            return np.any([draws.random(YEARS) < 1 - (1 - self.p[name]) / calm, *(came[key] for key in own)], axis=0)

        flood, when = holds("flood"), np.repeat(np.arange(YEARS), draws.poisson(self.leaks, YEARS))
        fire = draws.random(len(when)) < self.p["spark"]
        total = payouts("wreck", flood | holds("wind")) + payouts("stop", flood)
        total = total + np.bincount(when, payouts("spill", np.ones(len(when))) + payouts("fire", fire), YEARS)
        if self.cover.get("workforce"):
            total = total + draws.binomial(3, 0.1, YEARS) * paid(self.cover, 1000.0)
            total += np.bincount(when, fire * 3 * paid(self.cover, 1200.0), YEARS)
        return np.minimum(total, self.cover.get("aggregate_limit", np.inf))


def assert_mean(found, values):
    assert found == approx(values.mean(), abs=4.5 * values.std() / math.sqrt(YEARS) + 2e-3 * found + 1e-9)


@pytest.mark.parametrize("seed", range(12))
def test_the_law_of_the_total_equals_simulation(seed):
    rng, draws = random.Random(seed), np.random.default_rng(seed)
    plants, shocks = [Plant(rng) for _ in range(rng.randint(1, 3))], SHOCKS if seed % 2 else {}
    came = {name: draws.random(YEARS) < shock["probability"] for name, shock in shocks.items()}
    totals = sum(plant.play(draws, came) for plant in plants for _ in range(plant.count))
    layer = {"retention": round(totals.mean()) + 0.5, "limit": 5000, "premium": 300}
    contracts = [{"model": plant.document, "count": plant.count} for plant in plants]
    result = computed(*contracts, shocks=shocks, reinsurance=layer, reserve=3333, confidence=0.97)
    payouts, funds = result["payouts"], result["premiums"] + 3333
    ceded, quantile = np.clip(totals - layer["retention"], 0, 5000), payouts["quantile"]
    assert_mean(payouts["mean"], totals)
    if not shocks:  # the storm ties two causes of one plant, which its premium takes as independent
        assert result["premiums"] == approx(payouts["mean"], rel=1e-4)
    assert payouts["std"] == approx(totals.std(), rel=0.04)
    assert_mean(result["ruin_probability"], totals > funds)
    assert_mean(payouts["tvar"], quantile + np.maximum(totals - quantile, 0) / 0.03)
    assert_mean(result["reinsurance"]["expected"], ceded)
    assert_mean(result["reinsurance"]["ruin_probability"], totals - ceded > funds - 300)
    for tail, value in [(0.03, quantile), *((1 / one["years"], one["payout"]) for one in payouts["return_periods"])]:
        error = 4.5 * math.sqrt(tail / YEARS)
        assert (totals > value * 1.005).mean() - error <= tail <= (totals >= value * 0.995).mean() + error
    assert result["at_ceiling"]["quantile"] == quantile


@pytest.mark.parametrize("seed", range(16))
def test_a_quotes_expected_payout_equals_simulation(seed):
    plant = Plant(random.Random(seed + 100))
    premium = calc(plant.document)["premium"]
    assert_mean(premium["net"], plant.play(np.random.default_rng(seed), {}))
    parts = [*premium["cases"].values(), *([premium["workforce"]] if "workforce" in premium else [])]
    assert (sum(part["share"] for part in parts), premium["by_basis"]["ceiling"]) == approx((1, premium["net"]))


def insured(preconditions, loss, law=None, formula="a", **cover):
    outcome = {"formula": formula, "losses": {"p": loss}} | ({"loss_law": law} if law else {})
    return document(preconditions, outcomes={"y": outcome}, cover={"sum_insured": 1e9, "basis": "expected"} | cover)


@pytest.mark.parametrize("law", LAWS[1:], ids=lambda law: law["law"])
@pytest.mark.parametrize("kind", ["unconditional", "conditional"])
@pytest.mark.parametrize("limit", [500, 4000])
def test_a_loss_law_pays_the_integral_of_the_terms(law, kind, limit):
    model, losses = insured({"a": 0.5}, 1000, law, deductible=800, deductible_kind=kind, limit=limit), frozen(law, 1000)
    near = integrate.quad(lambda x: paid(model["cover"], x) * losses.pdf(x), 800, 5000, points=[1300, 4000, 4800])[0]
    mean = near + limit * losses.sf(5000)
    assert calc(model)["premium"]["by_basis"] == approx(dict.fromkeys(calc(model)["premium"]["by_basis"], mean / 2))
    payouts = computed(model, confidence=0.98)["payouts"]
    assert (payouts["mean"], payouts["quantile"]) == approx(
        (mean / 2, float(paid(model["cover"], losses.isf(0.04)))), rel=2e-3
    )


@pytest.mark.parametrize(("rate", "count"), [(1e-9, 1), (0.001, 50), (5, 100), (200, 10**6)])
def test_repeated_claims_are_poisson(rate, count):
    result = computed({"model": insured({"a": {"frequency": rate}}, 10), "count": count}, confidence=0.999)
    claims = stats.poisson(rate * count)
    assert result["payouts"]["quantile"] == 10 * claims.ppf(0.999)
    assert result["ruin_probability"] == approx(claims.sf(math.floor(rate * count + 1e-6)), rel=1e-5, abs=0)
    assert result["heaviest"][0]["largest"] is None


@pytest.mark.parametrize("rate", [1e-9, 0.01, 40])
def test_an_aggregate_limit_keeps_the_digits_of_a_rare_claim(rate):
    claims = stats.poisson(rate)
    wanted = 1000 * claims.pmf(1) + 1500 * claims.sf(1)
    assert calc(insured({"a": {"frequency": rate}}, 1000, aggregate_limit=1500))["premium"]["net"] == approx(
        wanted, rel=1e-7, abs=0
    )


def test_an_aggregate_limit_holds_every_basis_and_every_year():
    model = insured({"a": {"interval": [0.1, 0.3]}}, 1000, aggregate_limit=400, term_years=2)
    assert calc(model)["premium"]["by_basis"] == approx(
        {"possibility": 240, "expected": 160, "ceiling": 240, "balanced": 240}
    )
    assert calc(insured({"a": 0.1}, 1000, aggregate_limit=0))["premium"]["net"] == 0


@pytest.mark.parametrize("other", [0.5, {"frequency": 0.5}], ids=["plain", "repeating"])
def test_at_the_ceiling_a_barrier_takes_the_bound_that_costs_more(other):
    outcomes = {
        "small": {"formula": "a & b", "losses": {"p": 10}},
        "large": {"formula": "a & !b", "losses": {"p": 1000}},
    }
    model = document({"a": other, "b": {"interval": [0.2, 0.8]}}, outcomes=outcomes, cover={"sum_insured": 1e4})
    assert computed(model)["at_ceiling"]["mean"] == approx(0.5 * (0.2 * 10 + 0.8 * 1000))


def test_a_shock_leaves_each_contracts_own_law_and_its_ceiling():
    contract = {"model": insured({"a": {"interval": [0.1, 0.3]}}, 1000), "count": 1}
    alone, struck = (
        computed(contract, shocks=shocks) for shocks in ({}, {"s": {"probability": 0.15, "preconditions": ["a"]}})
    )
    assert struck["at_ceiling"] == approx(alone["at_ceiling"])
    assert (struck["payouts"]["std"], struck["ruin_probability"]) == approx((alone["payouts"]["std"], 0.2))


@pytest.mark.parametrize(
    ("model", "shock", "place"),
    [
        (insured({"a": 0.01}, 1), {"probability": 0.02, "preconditions": ["a"]}, "shocks.s.probability"),
        (insured({"a": 0.1}, 1), {"probability": 0.02, "preconditions": ["a", "flod"]}, "shocks.s.preconditions.1"),
        (
            insured({"a": {"frequency": 1}}, 1),
            {"probability": 0.02, "preconditions": ["a"]},
            "shocks.s.preconditions.0",
        ),
        (
            insured({"a": 0.1, "b": {"frequency": 1}}, 1, None, "a & b"),
            {"probability": 0.02, "preconditions": ["a"]},
            "shocks.s.preconditions.0",
        ),
        (
            insured({"a": 0.1}, 1, {"law": "pareto", "shape": 1}),
            {"probability": 0, "preconditions": ["a"]},
            "y.loss_law.shape",
        ),
    ],
)
def test_a_faulty_shock_or_law_is_refused_at_its_field(model, shock, place):
    with pytest.raises(InputError) as refusal:
        computed(model, shocks={"s": shock})
    assert refusal.value.problems[0].where().endswith(place)


def test_a_quantile_of_nothing_is_found_beside_payouts_that_start_from_nothing():
    payouts = computed(insured({"a": 0.01}, 1000, {"law": "gamma", "cv": 2}))["payouts"]
    assert (payouts["quantile_bounds"], payouts["tvar"]) == ([0, 0], approx(10 / 0.05))


def test_many_ways_to_add_random_losses_keep_the_mean_under_a_limit():
    size, limit = 6, 5000
    preconditions = {name: {"probability": 0.5} for name in ("s", *(f"a{at}" for at in range(size)))}
    loss = {"losses": {"all": 1000}, "loss_law": {"law": "gamma", "cv": 1}}
    outcomes = {f"y{at}": {"formula": f"s & a{at}", **loss} for at in range(size)}
    cover = {"sum_insured": 1e6, "basis": "expected", "aggregate_limit": limit}
    model = {"format": "zos/1", "name": "Plant", "preconditions": preconditions, "outcomes": outcomes, "cover": cover}
    means = [integrate.quad(stats.gamma(cases, scale=1000).sf, 0, limit)[0] for cases in range(1, size + 1)]
    mean = 0.5 * stats.binom.pmf(range(1, size + 1), size, 0.5) @ means
    result = computed(model)
    assert [result["premiums"], result["payouts"]["mean"]] == approx([mean, mean], rel=1e-4)
