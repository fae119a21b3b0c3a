import math

import pytest
from pytest import approx
from scipy import integrate, stats

from tests.engine.brute_force import calc, codes, document


def measured(evidence, **parts):
    return calc(document({"x": evidence}, "x", **parts))["preconditions"]["x"]


def exceedance(impact, susceptibility, **rest):
    sides = [
        side if isinstance(side, dict) else {"core": side[0], "spread": side[1]} for side in (impact, susceptibility)
    ]
    return {"exceedance": {"impact": sides[0], "susceptibility": sides[1], **rest}}


@pytest.mark.parametrize(
    ("evidence", "probability", "bounds", "possibility", "necessity"),
    [
        ({"probability": 1}, 1, [1, 1], 1, 1),
        ({"probability": "3 %"}, 0.03, [0.03, 0.03], 0.03, 0),
        ({"probability": "0,5"}, 0.5, [0.5, 0.5], 0.5, 0),
        ({"probability": "2·10^-6"}, 2e-6, [2e-6, 2e-6], 2e-6, 0),
        ({"possibility": 1, "necessity": 0.25}, None, [0.25, 1], 1, 0.25),
        ({"possibility": 0.1, "probability": 0.2}, 0.2, [0, 0.2], 0.1, 0),
        ({"interval": [0.5, 1]}, 0.75, [0.5, 1], 1, 0.5),
        ({"fuzzy": {"mode": 0.1, "left": 0.3, "right": 0.1}}, 0.1, [0, 0.2], 0.2, 0),
        ({"fuzzy": {"mode": 0.5}}, 0.5, [0.4722, 0.5278], 0.5278, 0),
        ({"counts": {"events": 5, "trials": 5}}, 1, [0.025**0.2, 1], 1, 0.025**0.2),
        ({"rate": {"value": 1e-20, "time": 10}}, 1e-19, [1e-19, 1e-19], 1e-19, 0),
        ({"rate": {"value": 2e-12, "time": 1, "bounds": [1e-12, 4e-12]}}, 2e-12, [1e-12, 4e-12], 4e-12, 0),
        ({"probability": 0.25, "negated": True}, 0.75, [0.75, 0.75], 1, 0.75),
    ],
)
def test_the_four_measures(evidence, probability, bounds, possibility, necessity):
    got = measured(evidence)
    assert got["probability"] == (None if probability is None else approx(probability, rel=1e-9, abs=0))
    want = [*bounds, possibility, necessity]
    assert [*got["bounds"], got["possibility"], got["necessity"]] == approx(want, rel=1e-9, abs=0)


def test_a_stated_probability_outside_its_possibility_is_warned_of():
    assert "probability_outside_possibility" in codes(
        calc(document({"x": {"possibility": 0.1, "probability": 0.2}}, "x"))
    )
    assert not codes(calc(document({"x": {"possibility": 0.2, "probability": 0.1}}, "x")))


def test_the_complement_of_a_near_certain_event_keeps_its_digits():
    got = calc(document({"x": {"rate": {"value": 1, "time": 100}}}, "!x"))["outcomes"]["y"]
    assert got["probability"] == approx(math.exp(-100), rel=1e-12, abs=0)


@pytest.mark.parametrize(("time", "possibility"), [(130, 0.0111), (150, 0.101), (180, 0.693)])
def test_the_boiler_room_has_the_corrected_figures(time, possibility):
    assert measured(exceedance((0.01 * time, 0.5), (2, 0.2)))["possibility"] == approx(possibility, rel=5e-3)


@pytest.mark.parametrize(("index", "probability"), [(3, 0.0013499), (5, 2.8665e-7)])
def test_the_normal_tail(index, probability):
    got = measured(exceedance((0, 3), (index, 0)))
    assert (got["index"], got["probability"]) == approx((index, probability), rel=2e-5)


def test_a_possibility_of_a_thousandth_needs_a_margin_of_1_23897():
    assert measured(exceedance((0, 1), (1.23897, 0)))["possibility"] == approx(1e-3, rel=1e-4)


def test_sharp_equal_values_count_as_exceeded_despite_binary_rounding():
    got = measured(exceedance((3, 0), (0.9, 0), attenuation=0.3))
    assert (got["probability"], got["necessity"], got["margin"]) == (1, 1, None)


def test_an_accuracy_class_gives_the_spread():
    instrument = {"core": 40, "accuracy_class": 2.5, "full_scale": 200}
    assert measured(exceedance(instrument, (50, 1))) == measured(exceedance((40, 5), (50, 1)))


LAWS = {
    "normal": ({"core": 3, "spread": 1.5}, stats.norm(3, 0.5)),
    "lognormal": ({"law": "lognormal", "median": 2, "sigma": 0.4}, stats.lognorm(0.4, scale=2)),
    "weibull": ({"law": "weibull", "scale": 4, "shape": 2.5}, stats.weibull_min(2.5, scale=4)),
    "uniform": ({"law": "uniform", "low": 1, "high": 5}, stats.uniform(1, 4)),
    "exponential": ({"law": "exponential", "mean": 1.5}, stats.expon(scale=1.5)),
}


@pytest.mark.parametrize("impact", LAWS)
@pytest.mark.parametrize("susceptibility", LAWS)
def test_any_two_laws_agree_with_direct_integration(impact, susceptibility):
    (source, v), (limit, r) = LAWS[impact], LAWS[susceptibility]
    got = measured(exceedance(source, limit, attenuation=0.5))
    want, _ = integrate.quad(lambda x: v.pdf(x) * r.cdf(x / 2), -3, 60, points=[0, 1, 2, 5, 10], epsabs=0, limit=200)
    assert got["probability"] == approx(want, rel=1e-7)
    assert got["impact"] == approx({"core": v.median() / 2, "spread": (v.ppf(0.99865) - v.ppf(0.00135)) / 4}, rel=1e-4)


@pytest.mark.parametrize(("ratio", "sigma"), [(1e3, 0.3), (1e6, 1e-4), (1.5, 3)])
def test_lognormal_laws_keep_their_digits_far_in_the_tail(ratio, sigma):
    impact, limit = ({"law": "lognormal", "median": median, "sigma": s} for median, s in ((1, 0.5), (ratio, sigma)))
    want = stats.norm.cdf(-math.log(ratio) / math.hypot(0.5, sigma))
    assert measured(exceedance(impact, limit))["probability"] == approx(want, rel=1e-8, abs=0)


def test_laws_against_a_sharp_limit_or_fully_attenuated():
    impact = LAWS["exponential"][0]
    assert measured(exceedance(impact, (60, 0)))["probability"] == approx(math.exp(-40), rel=1e-9, abs=0)
    assert measured(exceedance(impact, LAWS["weibull"][0], attenuation=0))["probability"] == 0
    assert measured(exceedance(LAWS["uniform"][0], {"law": "uniform", "low": 6, "high": 7}))["probability"] == 0


@pytest.mark.parametrize(
    ("probit", "probability"),
    [
        ({"model": "chlorine", "intensity": 400, "time": 30}, 0.806),
        ({"model": "heat", "intensity": 15796, "time": 60}, 0.5),
        ({"model": "blast", "intensity": 144543}, 0.5),
        ({"model": "custom", "a": -8.29, "b": 0.92, "exponent": 2, "intensity": 400, "time": 30}, 0.806),
        ({"model": "blast", "intensity": 0}, 0),
    ],
)
def test_probit_models(probit, probability):
    got = measured({"probit": probit})
    assert got["probability"] == approx(probability, abs=1e-3)
    assert got["probit"]["model"] == probit["model"]


def test_a_panel_weighs_its_opinions_and_reports_its_agreement():
    def panel(*opinions):
        return measured({"experts": {"opinions": [{"term": term, "weight": weight} for term, weight in opinions]}})

    weighted, repeated = panel(("FL", 2), ("M", 1)), panel(("FL", 1), ("FL", 1), ("M", 1))
    assert weighted["probability"] == approx(repeated["probability"])
    assert (weighted["agreement"], repeated["agreement"], panel(("M", 1))["agreement"]) == approx((0.85, 0.9, None))
    assert (panel(("VL", 1))["bounds"][0], panel(("VH", 1))["bounds"][1]) == (0, 1)


def test_the_default_fuzzy_spread_has_a_doubt_of_a_tenth():
    got = calc(document({"x": {"fuzzy": {"mode": 0.2}}}, "x"), "fuzzy")["outcomes"]["y"]["fuzzy"]
    assert got["doubt"] == approx(0.1, abs=1e-4)


Q = 0.02


@pytest.mark.parametrize(
    ("model", "factors", "shares"),
    [
        ("beta-factor", [0.1], (0.9, 0, 0.1)),
        ("MGL", [0.1, 0.3], (0.9, 0.035, 0.03)),
        ("alpha-factor", [0.9, 0.08, 0.02], (0.9 / 1.12, 0.08 / 1.12, 0.06 / 1.12)),
    ],
)
def test_common_causes_raise_the_failure_of_redundancy_and_keep_its_possibility(model, factors, shares):
    group = {"pumps": {"members": ["a", "b", "c"], "model": model, "factors": factors}}
    result = calc(document(dict.fromkeys("abc", Q), "a & b & c", common_causes=group), "paths", "importance", "fuzzy")
    one, two, three = (share * Q for share in shares)
    by_pairs = (1 - two) ** 3 * one**3 + 3 * two * (1 - two) ** 2 * one + 3 * two**2 * (1 - two) + two**3
    got = result["outcomes"]["y"]
    assert got["probability"] == approx(three + (1 - three) * by_pairs, rel=1e-12)
    assert got["possibility"] == result["preconditions"]["a"]["probability"] == Q
    assert got["paths"]["top"][0]["preconditions"] == ["pumps[a,b,c]"]
