import math
import random

import numpy as np
import pytest

from tests.formats.openpsa.mef import define, mef, probabilities, read, refs, refusal, tag, with_expression
from tests.support.scram import DIGITS, needs_scram, scram_probabilities
from zos_web.engine.syntax.expressions import parse_expression

TIME = "<system-mission-time/>"
VALUES = [
    (tag("exponential", 1e-5, TIME), 1 - math.exp(-0.0876)),
    (tag("mul", 0.5, tag("exponential", 1e-3, 100)), 0.5 * (1 - math.exp(-0.1))),
    (tag("GLM", 0.1, 1e-3, 1e-2, 100), 1 / 11 + (0.1 - 1 / 11) * math.exp(-1.1)),
    (tag("Weibull", 1000, 2, 100, 600), 1 - math.exp(-0.25)),
    (tag("Weibull", 1000, 2, 700, 600), 0),
    (tag("periodic-test", 1e-3, 100, 50, 40), 1 - math.exp(-0.04)),
    (tag("periodic-test", 1e-3, 100, 50, 280), 1 - math.exp(-0.03)),
    (tag("periodic-test", 1e-3, 100, 50, 250), 1 - math.exp(-0.1)),
    (tag("sub", 1, 0.5, tag("sub", 0.3, 0.1)), 0.3),
    (tag("div", 1, 4, tag("div", 1, 2)), 0.5),
    (tag("mul", tag("add", 0.1, 0.2), tag("neg", -2)), 0.6),
    (tag("pow", tag("pow", 0.5, 2), 3), 0.5**6),
    (tag("pow", -0.5, 2), 0.25),
    (tag("div", tag("mod", 7.5, 4), tag("int", value=10)), 0.3),
    (tag("div", tag("abs", -1), "<pi/>"), 1 / math.pi),
    *((tag(name, 0.6), getattr(math, name)(0.6)) for name in ("sqrt", "ceil", "floor", "tanh", "sinh")),
    *((tag("mean", tag(name, 0.6), 2, -1), (getattr(math, name)(0.6) + 1) / 3) for name in ("sin", "cos", "cosh")),
    (tag("log", 2), math.log(2)),
    (tag("log10", 2), math.log10(2)),
    (tag("exp", -2), math.exp(-2)),
    (tag("mean", tag("min", 0.3, 0.1), tag("max", 0.2, 0.5)), 0.3),
    *(
        (tag("ite", tag(name, left, 2), 0.25, 0.75), 0.25 if holds[left - 1] == "1" else 0.75)
        for name, holds in {"eq": "010", "df": "101", "lt": "100", "gt": "001", "leq": "110", "geq": "011"}.items()
        for left in (1, 2, 3)
    ),
    (tag("ite", tag("and", -1, tag("or", 0, tag("not", tag("bool", value="false")))), 0.25, 0.75), 0.25),
    (tag("switch", tag("case", 0, 0.1), tag("case", 1, 0.2), tag("case", 1, 0.3), 0.4), 0.2),
    (tag("switch", tag("case", 0, 0.1), 0.4), 0.4),
]
DEVIATES = [
    (tag("uniform-deviate", 0.1, 0.3), 0.2),
    (tag("normal-deviate", 0.2, 0.001), 0.2),
    (tag("lognormal-deviate", 1e-3, 3, 0.95), 1e-3),
    (tag("lognormal-deviate", -7, 0.5), math.exp(-7 + 0.125)),
    (tag("gamma-deviate", 2, 0.001), 0.002),
    (tag("div", tag("beta-deviate", 2, 8), 2), 0.1),
    (tag("histogram", 0, tag("bin", 0.1, 3), tag("bin", 0.3, 1)), (0.05 * 3 + 0.2) / 4),
]


def _many(expressions):
    names = [f"e{index}" for index in range(len(expressions))]
    gates = [define("gate", f"top-{name}", refs([name])) for name in names]
    return mef(*gates, data=dict(zip(names, expressions, strict=True)))


@pytest.mark.parametrize(("expression", "value"), VALUES)
def test_an_expression_has_its_value(expression, value):
    assert probabilities(with_expression(expression))["top"] == pytest.approx(value, rel=1e-12)
    assert read(with_expression(expression)).warnings == []


@pytest.mark.parametrize(("expression", "mean"), DEVIATES)
def test_a_plain_run_takes_a_deviate_at_its_mean(expression, mean):
    assert probabilities(with_expression(expression))["top"] == pytest.approx(mean, rel=1e-12)
    assert read(with_expression(expression)).warnings == []


@needs_scram
def test_scram_gives_the_same_values():
    text = _many([expression for expression, _ in VALUES + DEVIATES])
    assert probabilities(text) == pytest.approx(scram_probabilities(text), rel=DIGITS)


@needs_scram
@pytest.mark.parametrize("time", [30, 120, 125, 8760, 50_003])
def test_every_form_of_periodic_test_agrees_with_scram(time):
    rng = random.Random(time)
    expressions = []
    for _ in range(15):
        rate, interval, first = 10 ** rng.uniform(-6, -3.5), rng.choice([24, 100, 720]), rng.choice([0, 20, 120])
        repair = rng.choice([rate, 0.01, 0.5])
        test = (rng.random() / 10, rng.choice([1, 8, 20]), rng.choice([0, 1]), rng.uniform(0.5, 1), rng.random() / 10)
        expressions += [
            tag("periodic-test", rate, interval, first, TIME),
            tag("periodic-test", rate, repair, interval, first, TIME),
            tag("periodic-test", rate, rate * 3, repair, interval, first, *test, TIME),
        ]
    text = _many(expressions)
    theirs = scram_probabilities(text, mission_time=time)
    assert probabilities(text, mission_time=time) == pytest.approx(theirs, rel=DIGITS)


@pytest.mark.parametrize(
    "text",
    [
        "glm(0.1, 1e-3, 0.01, t)",
        "weibull(500, 2, 100, t)",
        "periodic_test(1e-3, 100, 50, t)",
        "periodic_repair(1e-3, 0.1, 100, 50, t)",
        "periodic_full(t * 1e-6, 2e-3, 0.1, 100, 50, 0.01, 10, 0, 0.9, 0.02, t)",
    ],
)
def test_a_sweep_gives_what_single_values_give(text):
    expression, times = parse_expression(text), np.linspace(0, 1000, 41)
    assert list(expression.evaluate({"t": times})) == pytest.approx([expression.evaluate({"t": t}) for t in times])


def test_tiny_rates_keep_their_digits():
    for expression in (tag("GLM", 0, 1e-20, 0, 10), tag("Weibull", 1e20, 1, 0, 10), tag("exponential", 1e-20, 10)):
        assert probabilities(with_expression(expression))["top"] == pytest.approx(1e-19, rel=1e-12, abs=0)


def test_parameters_and_the_mission_time_stay_parameters():
    text = with_expression(
        tag("exponential", tag("parameter", name="rate"), TIME),
        define("parameter", "rate", tag("mul", tag("parameter", name="base"), 2), unit="hours-1"),
        define("parameter", "base", 1e-5),
    )
    document = read(text, mission_time=100).document
    assert document["parameters"] == {
        "mission_time": {"value": 100, "unit": "hours"},
        "rate": {"value": "base * 2", "unit": "hours-1"},
        "base": 1e-5,
    }
    assert document["preconditions"]["a"] == {"rate": {"value": "rate", "time": "mission_time"}}
    assert [warning["code"] for warning in read(text.replace("hours-1", "fit")).warnings] == ["units_not_converted"]


def test_a_parameter_named_mission_time_is_not_the_system_one():
    own = define("parameter", "mission_time", 876)
    text = with_expression(tag("div", tag("parameter", name="mission_time"), TIME), own)
    assert probabilities(text) == {"top": 0.1}


def test_a_branch_that_is_not_taken_may_have_no_value():
    assert probabilities(with_expression(tag("ite", 0, tag("div", 1, 0), 0.5))) == {"top": 0.5}


@pytest.mark.parametrize(
    ("expression", "message"),
    [
        (tag("extern-function", name="f"), "<extern-function> is not supported"),
        (tag("normal-deviate", 0.1, tag("test-initiating-event")), "<test-initiating-event> is not supported"),
        (tag("periodic-test", 1, 2, 3), "must be 4 / 5 / 11, not 3"),
        (tag("lognormal-deviate", 1e-3, 3), "look like a mean and an error factor"),
        (tag("uniform-deviate", 0.3, 0.1), "outside their range"),
        (tag("gamma-deviate", -1, -0.1), "outside their range"),
        (tag("histogram", 0.5, tag("bin", 0.1, 1)), "outside their range"),
        (tag("exponential", -1e-3, 10), "is negative"),
        (tag("GLM", 2, 1e-3, 1e-3, 10), "has no value"),
        (tag("Weibull", 0, 1, 0, 10), "has no value"),
        (tag("periodic-test", 1e-3, 0, 0, 10), "has no value"),
        (tag("periodic-test", 1e-3, 0.1, 0, 0, 10), "has no value"),
        (tag("div", 1, 0), "has no value"),
        (tag("parameter", name="p"), "defines the parameter “p”"),
        (tag("exponential", 1e-3, '<system-mission-time unit="years"/>'), "Units are not converted"),
        ("<neg>" * 2000 + tag("int", value=0) + "</neg>" * 2000, "deep"),
        ("<beta-deviate>" * 40 + tag("int", value=1) + (tag("int", value=1) + "</beta-deviate>") * 40, "too long"),
    ],
    ids=lambda value: value[:30],
)
def test_a_bad_expression_is_refused_at_its_line(expression, message):
    said = refusal(with_expression(expression))
    assert said.startswith("1.xml, line 4")
    assert message in said


def _group(model, factors, members="abc"):
    listed = [tag("factor", value, **({"level": level} if level else {})) for level, value in factors]
    parts = tag("members", refs(members)) + tag("distribution", 0.1) + tag("factors", *listed)
    gates = [define("gate", kind, tag(kind, refs(members))) for kind in ("and", "or")]
    vote = define("gate", "vote", tag("atleast", refs(members), min=2))
    return mef(define("CCF-group", "pumps", parts, model=model), *gates, vote, data={})


def test_a_beta_factor_group_fails_together():
    text = _group("beta-factor", [(None, 0.2)])
    assert read(text).document["common_causes"] == {
        "pumps": {"members": ["a", "b", "c"], "model": "beta-factor", "factors": [0.2]}
    }
    assert probabilities(text)["_and"] == pytest.approx(0.02 + 0.98 * 0.08**3)


@needs_scram
@pytest.mark.parametrize(
    "text",
    [
        _group("beta-factor", [(3, 0.2)]),
        _group("MGL", [(3, 0.4), (2, 0.2)]),
        _group("MGL", [(None, 0.2), (None, 0.4)], "abcd"),
        _group("alpha-factor", [(1, 0.7), (2, 0.2), (3, 0.1)]),
        _group("alpha-factor", [(None, 0.9), (None, 0.1)], "abcd"),
    ],
    ids=range(5),
)
def test_common_causes_agree_with_scram(text):
    ours = {name.lstrip("_"): value for name, value in probabilities(text).items()}
    assert ours == pytest.approx(scram_probabilities(text), rel=DIGITS)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (_group("psi-factor", [(1, 1)]), "“psi-factor” is not supported"),
        (_group("phi-factor", [(1, 0.5)]), "add up to 1"),
        (_group("beta-factor", [(2, 0.1)]), "not this level 2"),
        (_group("MGL", [(3, 0.1)]), "level 2 is missing"),
        (_group("MGL", [(2, 0.1), (2, 0.1)]), "not this level 2"),
        (_group("MGL", [(2, 1.1)]), "above 1"),
        (_group("MGL", [(2, 0.1)], "aab"), "more than once"),
    ],
    ids=range(7),
)
def test_a_bad_group_is_refused_at_its_line(text, message):
    assert refusal(text).startswith("1.xml, line 3")
    assert message in refusal(text)
