"""The published figures agree with their own parameters, and become the right evidence."""

import math
from pathlib import Path

import pytest
from pytest import approx
from scipy import stats

from zos_web.engine.analysis import compute
from zos_web.engine.validation import validate
from zos_web.reference import published
from zos_web.reference.forms import TakeForm
from zos_web.reference.taking import take

ENTRIES = list(published.entries("en").values())
SHARED = Path(__file__).resolve().parents[3] / "shared" / "reference.csv"


def entry(title, unit=None):
    (found,) = [one for one in ENTRIES if title in one.title and unit in (None, one.unit)]
    return found


def taken(found, **typed):
    form = TakeForm(found, typed)
    assert form.is_valid(), form.errors
    return take(found, form.cleaned_data)


def figures(record):
    model = {"format": "zos/1", "name": "m", "preconditions": {"x": record}, "outcomes": {"y": {"formula": "x"}}}
    return compute(validate(model))["preconditions"]["x"]


def test_every_row_is_an_entry_in_both_languages():
    rows = (published.FOLDER / "figures.csv").read_text().splitlines()[1:]
    assert len(rows) == len(ENTRIES) == len(published.entries("ru"))
    assert not SHARED.exists() or SHARED.read_text().splitlines()[1:] == rows


def test_each_mean_and_percentile_follows_from_the_parameters():
    """The sources print three digits of each of three figures, which allows 1 %."""
    errors = {}
    for one in ENTRIES:
        given = one.parameters
        if one.distribution in ("beta", "gamma"):
            a, b = given["alpha"], given["beta"]
            law = stats.beta(a, b) if one.distribution == "beta" else stats.gamma(a, scale=1 / b)
            errors[one.title, "mean"] = law.mean() / one.value - 1
            errors[one.title, "p95"] = law.ppf(0.95) / given["p95"] - 1
        elif one.distribution == "lognormal":
            errors[one.title, "median"] = math.exp(given["mu"]) / one.value - 1
        elif one.distribution == "percentiles":
            assert given["p05"] < one.value < given["p95"]
    assert len(errors) == 2 * 34 + 75
    assert {key: error for key, error in errors.items() if abs(error) > 0.01} == {}


def test_every_figure_reaches_the_engine_in_its_own_unit():
    for one in ENTRIES:
        if one.unit in ("per demand", "per task", "probability"):
            record = taken(one)
            assert (figures(record)["probability"], record["per"]) == (approx(one.value, rel=0.01), "occasion")
        elif one.unit == "1/h":
            chance = figures(taken(one, time="30 min"))["probability"]
            assert chance == approx(-math.expm1(-one.value / 2), rel=0.01)
            if not one.max_hours:
                assert figures(taken(one, hours="2000"))["frequency"] == approx(2000 * one.value, rel=0.01)
        elif one.group == "leak":
            assert figures(taken(one, count="3", median="True"))["frequency"] == approx(3 * one.value, rel=0.01)
        elif one.group == "probit" and "min" in one.unit:
            a, b, n = one.parameters.values()
            half = (math.exp((5 - a) / b) / 30) ** (1 / n)
            assert figures(taken(one, intensity=repr(half), time="0.5 h"))["probability"] == approx(0.5)
        else:
            assert one.group == "norm" or one.title.startswith(("Heat death", "Blast"))


def test_a_lognormal_leak_gives_its_mean_and_not_the_printed_median():
    found = figures(taken(entry("Methane gas; flange; 1% "), count="10", median="False"))
    law = stats.lognorm(0.708, scale=10 * math.exp(-7.04))
    assert [found["frequency"], *found["frequency_bounds"]] == approx([law.mean(), *law.interval(0.95)], rel=1e-3)


@pytest.mark.parametrize(
    ("title", "typed", "probit"),
    [
        ("Heat death", {"intensity": "15.8", "time": "1 min"}, -12.8 + 2.56 * math.log(15.8 ** (4 / 3) * 60)),
        ("Heat death", {"intensity": "9000 Вт/м²", "time": "60"}, -12.8 + 2.56 * math.log(9 ** (4 / 3) * 60)),
        ("Blast death", {"intensity": "50 kPa"}, 5.13 + 1.37 * math.log(0.5)),
        ("Blast, R", {"intensity": "2e4", "impulse": "300"}, 5 - 0.26 * math.log(0.875**8.4 + (29 / 30) ** 9.3)),
    ],
)
def test_heat_and_blast_follow_the_printed_formula(title, typed, probit):
    assert figures(taken(entry(title), **typed))["probability"] == approx(stats.norm.cdf(probit - 5), abs=1e-3)


@pytest.mark.parametrize(
    ("unit", "typed"),
    [("ppm^n min", "400 mg/m3"), ("(mg/m3)^n min", "400 ppm"), ("ppm^n min", "3 %"), ("ppm^n min", "0")],
)
def test_a_unit_that_does_not_fit_is_refused_at_its_field(unit, typed):
    assert list(TakeForm(entry("Chlorine", unit), {"intensity": typed, "time": "30"}).errors) == ["intensity"]


@pytest.mark.parametrize(
    ("change", "vouches"),
    [
        ({}, True),
        ({"counts": {"events": 1, "trials": 90, "prior": {"beta": [2.07, 3520]}}}, True),
        ({"counts": {"events": 0, "trials": 0, "prior": {"beta": [2.07, 35200]}}}, False),
        ({"counts": None, "probability": 0.000588}, False),
        ({"per": "year"}, False),
    ],
)
def test_the_source_vouches_only_for_what_it_gave(change, vouches):
    model = validate(
        {"format": "zos/1", "name": "m", "preconditions": {"x": taken(entry("MDP-FTS-NS")) | change}}, draft=True
    )
    assert ("NUREG" in model.preconditions["x"].provenance()) == vouches
