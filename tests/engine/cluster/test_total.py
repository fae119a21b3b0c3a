"""The sum of independent terms, against plain convolution and closed forms."""

import math
from types import SimpleNamespace

import numpy as np
import pytest
from scipy.stats import binom

from zos_web.engine.cluster import aggregate_loss, convolution
from zos_web.engine.distributions import rare_terms
from zos_web.engine.distributions.summands import Summands, common_step
from zos_web.engine.distributions.transform import Scenario, Tail, mixture


def terms_of(*laws):
    return Summands.of(
        [(np.array([list(law)], float), np.array([list(law.values())]), np.array([n])) for law, n in laws]
    )


def computed(terms, tail=0.05, funds=0.0):
    total = aggregate_loss.PlainAggregate(terms, tail, lambda share: None)
    quantile, ruin = total.quantile(), total.above(funds)
    step = total.steps[0] if total.steps else total.fine.step
    return SimpleNamespace(
        certain=total.certain, law=total.shown, quantile=quantile, ruin=ruin, step=step, exact=not total.steps
    )


@pytest.fixture
def always_on_a_grid(monkeypatch):
    monkeypatch.setattr(aggregate_loss, "MAX_PAIRS", 0)


def random_case(seed):
    """Summands with whole values, a tail, funds, and the true quantile and ruin probability."""
    rng = np.random.default_rng(seed)
    size, atoms = int(rng.choice([1, 3, 20, 80])), int(rng.integers(1, 4))
    values = np.c_[np.zeros(size), np.ceil(10 ** rng.uniform(0, rng.choice([1, 2, 3]), (size, atoms)))]
    masses = 10 ** rng.uniform(rng.choice([-1, -3, -12]), -0.5, (size, atoms)) / atoms
    masses = np.c_[1 - masses.sum(axis=1), masses][:, :: -1 if seed % 5 == 0 else 1]
    terms = Summands.of([(values, masses, rng.choice([1, 2, 150 if size < 5 else 3], size))])
    law = np.ones(1)
    for term_values, term_masses, count in terms:
        for _ in range(count):
            law, before = np.zeros(len(law) + int(term_values.max())), law
            for value, mass in zip(term_values.astype(int), term_masses, strict=True):
                law[value : value + len(before)] += before * mass
    above = np.append(np.cumsum(law[::-1])[::-1][1:], 0)
    tail, funds = rng.choice([0.5, 0.05, 1e-3, 1e-8]), terms.mean + terms.std * rng.choice([0, 1, 5, 20, 1000])
    return terms, tail, funds, np.argmax(above <= tail), above[min(int(funds), len(above) - 1)]


@pytest.mark.parametrize("seed", range(40))
def test_a_common_step_gives_the_exact_quantile_and_every_digit_of_the_tail(seed, always_on_a_grid):
    terms, tail, funds, quantile, ruin = random_case(seed)
    found = computed(terms, tail, funds)
    assert found.exact
    assert found.quantile.value == quantile
    assert found.ruin.value == pytest.approx(ruin, rel=1e-8, abs=1e-290)


@pytest.mark.parametrize("seed", range(40))
def test_on_a_coarse_grid_the_reported_bounds_hold_the_truth(seed, always_on_a_grid, monkeypatch):
    monkeypatch.setattr(aggregate_loss, "EXACT_GRID", (1, 1, 1))
    monkeypatch.setattr(aggregate_loss, "ROUNDED_GRID", (512, 1e9, 1e9))
    terms, tail, funds, quantile, ruin = random_case(seed)
    found = computed(terms, tail, funds)
    assert found.quantile.low <= quantile <= found.quantile.high
    assert found.ruin.low * (1 - 1e-9) <= ruin <= found.ruin.high * (1 + 1e-9) + 1e-300


@pytest.mark.parametrize(("count", "chance"), [(5000, 0.01), (10**6, 0.3), (10**8, 1e-7), (10**8, 0.5)])
@pytest.mark.parametrize("deviations", [0.5, 6, 25])
def test_many_alike_contracts_follow_the_binomial_law_far_into_its_tail(count, chance, deviations):
    claims = math.floor(count * chance + deviations * binom.std(count, chance))
    found = computed(terms_of(({0: 1 - chance, 1234.56: chance}, count)), funds=claims * 1234.56)
    assert found.quantile.value == pytest.approx(1234.56 * binom.ppf(0.95, count, chance), rel=1e-12)
    assert found.ruin.value == pytest.approx(binom.sf(claims, count, chance), rel=1e-6, abs=0)


@pytest.mark.parametrize("tail", [0.05, 1e-3, 1e-6])
@pytest.mark.parametrize("deviations", [1, 3, 4, 5])
def test_the_mean_excess_counts_the_totals_past_the_grid(tail, deviations):
    total = aggregate_loss.PlainAggregate(terms_of(({0: 0.9, 100: 0.1}, 10_000)), tail, lambda share: None)
    claims, amount = np.arange(2000), total.mean + deviations * total.std
    excess = np.maximum(100 * claims - amount, 0) @ binom.pmf(claims, 10_000, 0.1)
    assert total.excess(amount) == pytest.approx(excess, rel=1e-5)


def test_a_rare_huge_payout_neither_coarsens_the_grid_nor_gets_lost():
    terms = terms_of(({0: 0.9, 100: 0.1}, 20_000), ({0: 1 - 1e-13, 9.87654321e14: 1e-13}, 3))
    found = computed(terms, funds=1e9)
    assert (found.exact, found.step) == (True, 100)
    assert found.quantile.value == 100 * binom.ppf(0.95, 20_000, 0.1)
    assert found.ruin.value == pytest.approx(3e-13, rel=1e-9, abs=0)


def test_a_small_quantile_is_found_beside_a_huge_payout_that_is_not_so_rare():
    terms = terms_of(({0: 0.99, 7: 0.01}, 5000), ({0: 0.96, math.pi * 1e11: 0.04}, 1))
    assert computed(terms).quantile.value == 7 * binom.ppf(0.95 / 0.96, 5000, 0.01)


@pytest.mark.parametrize("pairs", [0, aggregate_loss.MAX_PAIRS])
def test_a_tie_goes_to_the_least_quantile_and_equal_funds_are_no_ruin(pairs, monkeypatch):
    monkeypatch.setattr(aggregate_loss, "MAX_PAIRS", pairs)
    found = computed(terms_of(({0: 0.9, 0.1: 0.1}, 3)), tail=0.001, funds=0.1 + 0.1 - 1e-16)
    assert found.quantile.value == pytest.approx(0.2)
    assert found.ruin.value == pytest.approx(0.001)


def test_without_a_common_step_the_grid_keeps_the_mean():
    terms = terms_of(({0: 0.99, math.pi: 0.01}, 3000), ({0: 0.98, math.e: 0.02}, 3000))
    found = computed(terms, tail=1e-9, funds=300)
    assert not found.exact
    assert found.law.values @ found.law.masses == pytest.approx(terms.mean, rel=1e-9)
    claims = np.arange(200)
    ruin = binom.pmf(claims, 3000, 0.01) @ binom.sf((300 - math.pi * claims) // math.e, 3000, 0.02)
    assert found.ruin.low * (1 - 1e-9) <= ruin <= found.ruin.high
    assert found.ruin.value == pytest.approx(ruin, rel=0.01)


@pytest.mark.parametrize(
    ("values", "step"),
    [([0, 2000, 3000], 1000), ([0.1 + 0.2, 0.5], 0.1), ([1234.56, 1000], 0.32), ([math.pi, math.e], None), ([0], None)],
)
def test_the_common_step(values, step):
    assert common_step(np.array(values, float)) == step


def many_rare_terms(seed):
    """With the true P(S > x) for each whole x. A few terms pay often, and one pays far more than the others."""
    rng = np.random.default_rng(seed)
    size, atoms = rare_terms.MIN_TERMS + 100, 1 + seed % 3
    values = np.c_[np.zeros(size), rng.integers(1, 20, (size, atoms))]
    masses = 10 ** rng.uniform(-6, [-1, -2, -4][seed % 3], (size, atoms))
    values[0, 1], masses[1:4] = 3000, 0.6 / atoms
    terms = Summands.of([(values, np.c_[1 - masses.sum(axis=1), masses], rng.choice([1, 1, 3], size))])
    law = np.eye(1, 12_000)[0]
    for term_values, term_masses, count in terms:
        for _ in range(count):
            law, before = np.zeros(len(law)), law
            for value, mass in zip(term_values.astype(int), term_masses, strict=True):
                law[value:] += before[: len(law) - value] * mass
    assert rare_terms.are_rare(terms, 2).sum() >= rare_terms.MIN_TERMS
    return terms, np.cumsum(law[::-1])[::-1][1:]


@pytest.mark.parametrize("seed", range(6))
def test_many_rare_terms_added_at_once_keep_the_digits_of_the_tail(seed, monkeypatch):
    if seed > 3:  # the largest payout no longer fits
        monkeypatch.setattr(convolution, "_MAX_WINDOW", 2500)
    terms, above = many_rare_terms(seed)
    for tail in (0.05, 1e-5, 1e-13):
        funds = np.argmax(above <= tail)
        found = computed(terms, max(tail, 1e-5), funds)
        assert found.exact
        assert found.quantile.value == np.argmax(above <= max(tail, 1e-5))
        assert found.ruin.value == pytest.approx(above[funds], rel=1e-7, abs=0)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("reach", [150, 4000])
def test_many_rare_terms_give_the_same_law_by_transforms(seed, reach):
    terms, above = many_rare_terms(seed)
    law = mixture([Scenario(1.0, Tail(terms), lambda: terms)], reach, 1 << 14, 1 << 14, lambda: None)
    found = [law.masses[law.values > amount].sum() + law.beyond for amount in range(reach)]
    assert found == pytest.approx(above[:reach], rel=0, abs=law.noise)
