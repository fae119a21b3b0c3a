import math

import pytest
from pytest import approx
from scipy import stats

from tests.formats.openpsa.mef import define, mef, read, refs, refusal, tag, with_expression
from tests.runs.samples import model_of
from tests.support.scram import needs_scram, scram_probabilities, scram_spreads
from zos_web.engine.analysis import compute
from zos_web.engine.validation import validate, validate_options
from zos_web.formats.openpsa.writer import write_openpsa

X, Y = refs("x", "parameter"), refs("y", "parameter")


def lognormal(mean, sigma):
    return stats.lognorm(sigma, scale=mean * math.exp(-(sigma**2) / 2))


def histogram(first, second):
    return tag("histogram", 0, tag("bin", first, second), tag("bin", 0.3, 1))


# Each takes its first two arguments, which are given beside it.
LAWS = [
    (lambda *two: tag("uniform-deviate", *two), (0.1, 0.3), stats.uniform(0.1, 0.2)),
    (lambda *two: tag("normal-deviate", *two), (0.2, 0.02), stats.norm(0.2, 0.02)),
    (lambda *two: tag("lognormal-deviate", *two, 0.95), (0.01, 3), lognormal(0.01, math.log(3) / 1.6448536)),
    (lambda *two: tag("lognormal-deviate", *two, 0.99), (0.01, 3), lognormal(0.01, math.log(3) / 2.3263479)),
    (lambda *two: tag("lognormal-deviate", *two), (-5, 0.5), stats.lognorm(0.5, scale=math.exp(-5))),
    (lambda *two: tag("gamma-deviate", *two), (2, 0.001), stats.gamma(2, scale=0.001)),
    (lambda *two: tag("beta-deviate", *two), (2, 80), stats.beta(2, 80)),
    (histogram, (0.1, 3), stats.rv_histogram(([3, 1], [0, 0.1, 0.3]), density=False)),
]


def run(model, **asked):
    return compute(model, validate_options({"with": ["uncertainty"], **asked}, model))


def codes(imported):
    return [warning["code"] for warning in imported.warnings]


@pytest.mark.parametrize(("deviate", "figures", "law"), LAWS)
@pytest.mark.parametrize("way", ["inline", "parameter", "computed", "first follows", "both follow"])
def test_a_deviate_keeps_its_law_however_it_is_written(deviate, figures, law, way):
    first, second = figures
    given = define("parameter", "x", first), define("parameter", "y", tag("div", 2 * second, 2))
    text = {
        "inline": with_expression(deviate(first, second)),
        "parameter": with_expression(X, define("parameter", "x", deviate(first, second))),
        "computed": with_expression(deviate(tag("div", 2 * first, 2), second)),
        "first follows": with_expression(deviate(X, second), *given),
        "both follow": with_expression(deviate(X, Y), *given),
    }[way]
    top = run(read(text).validate(), trials=4096)["outcomes"]["top"]
    assert top["probability"] == approx(law.mean(), rel=1e-9)
    assert top["bounds"] == approx(law.ppf([0.025, 0.975]), rel=1e-6)
    assert [top["uncertainty"][key] for key in ("p05", "p50", "p95")] == approx(law.ppf([0.05, 0.5, 0.95]), rel=0.01)


def test_a_parameter_that_is_a_deviate_takes_the_law_and_keeps_its_label():
    rate = define("parameter", "x", "<label>Rate</label>", tag("lognormal-deviate", 1e-4, 3, 0.95), unit="hours-1")
    assert read(with_expression(X, rate)).document["parameters"] == {
        "x": {"law": "lognormal", "mean": 1e-4, "error_factor": 3, "label": "Rate", "unit": "hours-1"}
    }


def test_the_estimate_follows_an_argument_and_a_fixed_shape_is_told():
    given = define("parameter", "x", 2), define("parameter", "y", 8)
    imported = read(with_expression(tag("beta-deviate", X, Y), *given))
    assert codes(imported) == ["deviate_shape_fixed"]
    assert run(imported.validate(), set={"y": 18})["outcomes"]["top"]["probability"] == approx(0.1)
    assert codes(read(with_expression(tag("gamma-deviate", 2, tag("div", X, 100)), *given))) == []


@pytest.mark.parametrize(
    ("expression", "mean"),
    [
        (tag("lognormal-deviate", 0.01, 3, 0.5), 0.01),
        (tag("lognormal-deviate", 0.01, 1e9, 0.95), 0.01),
        (tag("histogram", 0.1, tag("bin", 0.1, 1)), 0.1),
        (tag("sqrt", tag("normal-deviate", 0.04, 0.1)), 0.2),
        (tag("add", *[tag("uniform-deviate", 0, 0.02)] * 13), 0.13),
    ],
)
def test_what_cannot_be_a_law_stays_at_its_mean_with_a_warning(expression, mean):
    imported = read(with_expression(expression))
    assert [(one["code"], one["values"]["names"]) for one in imported.warnings] == [("deviate_at_mean", "a")]
    assert compute(imported.validate())["outcomes"]["top"]["bounds"] == approx([mean, mean])


def test_a_random_shape_stays_at_its_mean_and_a_cycle_is_refused():
    shape = define("parameter", "x", tag("uniform-deviate", 1, 3))
    assert codes(read(with_expression(tag("gamma-deviate", X, 0.01), shape))) == ["deviate_at_mean"]
    cycle = define("parameter", "x", Y), define("parameter", "y", X)
    assert "x → y" in refusal(with_expression(tag("gamma-deviate", X, 0.01), *cycle))


def test_the_paths_of_an_event_tree_share_a_deviate():
    rule = define("rule", "r", tag("collect-expression", tag("uniform-deviate", 0, 1)))
    start = tag("initial-state", refs("rr", "rule"), refs("s", "sequence"))
    tree = define("event-tree", "t", define("sequence", "s"), start)
    found = run(read(tag("opsa-mef", rule, tree)).validate())["outcomes"]["s"]
    assert (found["probability"], found["uncertainty"]["mean"]) == approx((1 / 4, 1 / 3), rel=1e-3)


def assert_as_scram(text, model):
    spreads, found = scram_spreads(text), run(model)["outcomes"]
    assert spreads.keys() == found.keys()
    for name, (mean, std) in spreads.items():
        own = found[name]["uncertainty"]
        assert own["mean"] == approx(mean, abs=4 * std / math.sqrt(50_000))
        assert own["std"] == approx(std, rel=0.15)
    return found


@needs_scram
def test_the_mean_is_that_of_scram_where_parameters_are_shared():
    parts = []
    for index, (deviate, figures, _) in enumerate(LAWS):
        shared, names = refs([f"p{index}"], "parameter"), [f"{one}{index}" for one in "abc"]
        parts += [define("parameter", f"p{index}", deviate(*figures))]
        parts += [define("gate", f"top{index}", tag("atleast", refs(names), min=2))]
        uses = shared, tag("exponential", shared, 2), tag("mul", shared, tag("uniform-deviate", 0.6, 1))
        parts += [define("basic-event", name, use) for name, use in zip(names, uses, strict=True)]
    text = mef(*parts, data={})
    found = assert_as_scram(text, read(text).validate())
    assert found["top2"]["uncertainty"]["mean"] > 1.4 * found["top2"]["probability"]


def exported_model():
    laws = {
        "wide": {"law": "lognormal", "mean": 0.1, "error_factor": 10},
        "signed": {"law": "normal", "mean": 0.1, "sigma": 0.04},
        "flat": {"law": "uniform", "low": 0.1, "high": 0.5},
        "even": {"law": "beta", "alpha": 2, "beta": 3},
        "skew": {"law": "gamma", "shape": 2, "rate": 20},
        "bins": {"law": "histogram", "edges": [0, 0.1, 0.3], "weights": [3, 1]},
    }
    known = {f"{name}{at}": {"probability": name} for name in laws for at in (1, 2)}
    known |= {
        "pump": {"counts": {"events": 1, "trials": 20, "prior": {"beta": [0.5, 30]}}},
        "glove": {"counts": {"events": 1, "trials": 3, "prior": "jeffreys"}, "negated": True},
        "motor": {"rate": {"events": 1, "hours": 1000, "time": 100, "prior": {"gamma": [1.5, 500]}}},
        "seal": {"rate": {"value": "signed", "time": "sure"}},
    }
    outcomes = {f"both_{name}": {"formula": f"{name}1 & {name}2"} for name in laws}
    outcomes |= {f"no_{name}": {"formula": name} for name in ("pump", "glove", "motor", "seal")}
    laws["sure"] = {"law": "normal", "mean": 2, "sigma": 0}
    return model_of(known, "pump") | {"parameters": laws, "outcomes": outcomes}


@needs_scram
def test_scram_draws_the_exported_laws_and_posteriors_as_zos_does():
    assert_as_scram(write_openpsa(exported_model()).xml, validate(exported_model()))


def test_an_export_is_read_back_with_its_laws_and_priors():
    document, exported = exported_model(), write_openpsa(exported_model())
    imported = read(exported.xml)
    assert imported.document["parameters"] == document["parameters"] | {"sure": 2}
    assert imported.document["preconditions"]["motor"] == document["preconditions"]["motor"]
    before, after = (compute(one)["outcomes"] for one in (validate(document), imported.validate()))
    assert all(after[name]["bounds"] == approx(one["bounds"]) for name, one in before.items())
    assert any("posterior law of pump, glove, motor" in one.text() for one in exported.omitted)


def test_a_posterior_that_was_changed_in_the_file_replaces_the_evidence():
    xml = write_openpsa(exported_model()).xml.replace('<float value="49.0"', '<float value="13.5"')
    assert compute(read(xml).validate())["outcomes"]["no_pump"]["probability"] == approx(0.1)


@needs_scram
@pytest.mark.parametrize("model", ["beta-factor", "MGL", "alpha-factor"])
def test_a_group_with_random_factors_agrees_with_scram(model):
    factors = {
        "beta-factor": [tag("uniform-deviate", 0.05, 0.3)],
        "MGL": [tag("uniform-deviate", 0.05, 0.3), tag("uniform-deviate", 0.2, 0.6)],
        "alpha-factor": [0.9, tag("uniform-deviate", 0.02, 0.12), tag("lognormal-deviate", 0.03, 2, 0.95)],
    }[model]
    levels = [tag("factor", one, level=level) for level, one in enumerate(factors, 4 - len(factors))]
    parts = tag("members", refs("abc")), tag("distribution", tag("lognormal-deviate", 0.02, 3, 0.95))
    group = define("CCF-group", "g", *parts, tag("factors", *levels), model=model)
    text = mef(define("gate", "top", tag("and", refs("abc"))), group, data={})
    assert_as_scram(text, read(text).validate())


def initiated_model():
    known = {
        "leak": {"frequency": {"events": 1, "years": 4.89, "prior": {"gamma": [1.53, 10.63]}}},
        "storm": {"frequency": 0.5},
        "spill": {"frequency": "2 * often"},
        "spark": {"probability": 0.1},
    }
    laws = {"often": {"law": "lognormal", "mean": 0.3, "error_factor": 3}}
    outcomes = {
        "fire": {"formula": "(leak | storm | spill) & spark"},
        "gas": {"formula": "leak"},
        "oil": {"formula": "spill"},
    }
    return model_of(known, "leak") | {"parameters": laws, "outcomes": outcomes}


@needs_scram
def test_scram_draws_the_frequencies_of_initiators_too():
    exported = write_openpsa(initiated_model())
    scale, found = float(exported.omitted[0].values["scale"]), run(validate(initiated_model()))["outcomes"]
    for name, (mean, std) in scram_spreads(exported.xml).items():
        assert scale * mean == approx(found[name]["uncertainty"]["mean"], abs=4 * scale * std / math.sqrt(50_000))
        assert scale * std == approx(found[name]["uncertainty"]["std"], rel=0.1)
    frequencies = {name: scale * one for name, one in scram_probabilities(exported.xml).items()}
    assert frequencies == approx({name: one["frequency"] for name, one in found.items()}, rel=1e-5)


def test_random_initiators_are_read_back_without_their_auxiliary_parameters():
    document, back = initiated_model(), read(write_openpsa(initiated_model()).xml).document
    assert (back["parameters"], back["preconditions"]) == (document["parameters"], document["preconditions"])
