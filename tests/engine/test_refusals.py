import contextlib
import copy
import json
import random

import pytest

from tests.engine.brute_force import calc, document
from zos_web.engine.problems import InputError
from zos_web.engine.validation import missing, validate

SIDES = {"impact": {"core": 1, "spread": 1}, "susceptibility": {"core": 2, "spread": 1}}
LINKS = [{"from": "s", "to": "a", "via": "x"}]


def refusal(model_file, **options):
    with pytest.raises(InputError) as caught:
        calc(model_file, **options)
    return str(caught.value)


@pytest.mark.parametrize(
    ("evidence", "message"),
    [
        ({}, "x: nothing is known"),
        ({"probability": -0.1}, "x.probability: -0.1 is not between 0 and 1"),
        ({"probability": True}, "x.probability: a number is expected"),
        ({"probability": "1,000"}, "x.probability: “1,000” is ambiguous"),
        ({"probability": "q"}, "x.probability: unknown parameter “q”"),
        ({"probability": "1/0"}, "x.probability: “1/0” has no value"),
        ({"рrobability": 0.1}, "its “р” is Cyrillic"),
        ({"probability": 0.1, "interval": [0, 1]}, "x: give one kind of evidence"),
        ({"possibility": 0.5, "necessity": 0.1}, "x.necessity: a necessity above 0 needs a possibility of 1"),
        ({"interval": [0.3, 0.1]}, "x.interval: the lower end 0.3 is above the upper end 0.1"),
        ({"interval": [0.3]}, "x.interval: too few items"),
        ({"fuzzy": {"mode": 0.1, "left": -0.01}}, "x.fuzzy.left: -0.01 is negative"),
        ({"counts": {"events": 7, "trials": 5}}, "x.counts.events: 7 events are more than the 5 trials"),
        ({"counts": {"events": 0, "trials": 0}}, "x.counts.trials: 0 must be above 0"),
        ({"rate": {"value": 1}}, "x.rate.time: this value is required"),
        ({"experts": {"opinions": [{"term": "huge"}]}}, "x.experts.opinions.0.term: unknown value “huge”. Known: VL"),
        ({"experts": {"opinions": [{"term": "М"}]}}, "its “М” is Cyrillic"),
        ({"experts": {"opinions": [{"term": "M", "wieght": 1}]}}, "Did you mean “weight”?"),
        ({"exceedance": {**SIDES, "impact": {"core": 1, "spread": -1}}}, "x.exceedance.impact.spread: -1 is negative"),
        ({"exceedance": {**SIDES, "impact": {"core": 1}}}, "x.exceedance.impact.spread: “normal” needs this value"),
        ({"exceedance": {**SIDES, "attenuation": 10}}, "x.exceedance.attenuation: 10 is above 1"),
        ({"probit": {"model": "blast", "intensity": 1, "time": 1}}, "x.probit.time: “blast” does not use"),
        ({"probability": 0.1, "label": "a\0"}, "x.label: character 2 is not text"),
    ],
)
def test_bad_evidence(evidence, message):
    assert message in refusal(document({"x": evidence}, "x"))


@pytest.mark.parametrize(
    ("parts", "message"),
    [
        ({"format": "zos/2"}, "format: unknown value “zos/2”"),
        ({"minimum_wage": 1e-320}, "minimum_wage: 1e-320 must be above 0"),
        ({"name": " "}, "name: a name cannot be empty"),
        ({"outcome": {}}, "unknown key “outcome”. Did you mean “outcomes”?"),
        ({"events": {"x": {"formula": "true"}}}, "events.x: the name “x” is already taken"),
        ({"events": {"или": {"formula": "x"}}}, "is a word of the formula language"),
        ({"events": {"1a": {"formula": "x"}}}, "events.1a: “1a” cannot be a name"),
        ({"events": {"e": {"formula": "e & x"}}}, "events.e: these depend on each other in a circle: e → e"),
        ({"events": {"e": {"paths": [["x"], ["z"]]}}}, "events.e.paths.1.0: unknown name “z”"),
        ({"events": {"e": {"network": {"sources": ["s"], "target": "t", "links": LINKS}}}}, "target “t” is on no link"),
        ({"parameters": {"a": "b", "b": "a"}}, "in a circle"),
        ({"parameters": {"a": {"valeu": 1}}}, "parameters.a.valeu: unknown key"),
        ({"stages": {"s": {"years": 1, "set": {"z": 1}}}}, "stages.s.set.z: unknown parameter or precondition “z”"),
        ({"stages": {"s": {"years": 1, "set": {"x": 1}}}}, "“x” is a precondition"),
        (
            {"protections": {"p": {"cost": 1, "set": {"x": {"probability": 5}}}}},
            "protections.p.set.x.probability: 5 is",
        ),
        ({"outcomes": {"y": {"formula": "x", "losses": {"health": -1}}}}, "outcomes.y.losses.health: -1 is negative"),
        ({"cover": {"sum_insured": -1}}, "cover.sum_insured: -1 must be above 0"),
        (
            {"cover": {"sum_insured": 1, "expense_share": 1}},
            "cover.expense_share: the share of expenses must be below 1",
        ),
        ({"cover": {"sum_insured": 9, "deductible": 1, "deductible_percent": 1}}, "cover.deductible_percent: give"),
        ({"cover": {"sum_insured": 1, "joint": [["y", "z"]]}}, "cover.joint.0.1: unknown outcome “z”"),
        ({"cover": {"sum_insured": 1, "outcomes": ["y", "y"]}}, "cover.outcomes.1: “y” stands here more than once"),
        ({"workforce": [{"name": "w", "daily_rate": 1, "cases": [{"outcome": "z"}]}]}, "cases.0.outcome: unknown"),
    ],
)
def test_bad_models(parts, message):
    assert message in refusal({**document({"x": 0.1}, "x"), **parts})


def test_a_stage_that_pushes_a_figure_out_of_range_is_named():
    model = document({"x": "q"}, "x", parameters={"q": 0.1}, stages={"start": {"years": 1, "set": {"q": 2}}})
    assert refusal(model).startswith("stages.start.set.preconditions.x.probability: 2 is above 1")


def test_the_expected_basis_needs_a_probability():
    model = document({"x": {"possibility": 0.1}}, "x", cover={"sum_insured": 1, "basis": "expected"})
    assert refusal(model).startswith("cover.basis: the basis “expected” needs a probability, and “x” has none")


def test_members_of_a_group_must_be_alike():
    group = {"g": {"members": ["a", "b"], "model": "beta-factor", "factors": [0.1]}}
    assert "“a” and “b” differ" in refusal(document({"a": 0.1, "b": 0.2}, "a & b", common_causes=group))


def test_a_budget_over_too_many_protections_is_refused():
    protections = {f"p{i}": {"cost": 1, "set": {"x": {"probability": 0}}} for i in range(21)}
    assert "at most 20 protections" in refusal(document({"x": 0.1}, "x", protections=protections), budget=1)


def test_a_draft_lists_what_is_missing():
    draft = validate(document({"x": {}}, outcomes={"y": {}}), draft=True)
    assert [problem.place for problem in missing(draft)] == [("preconditions", "x"), ("outcomes", "y")]


EVERYTHING = document(
    {
        "gas": {"exceedance": {**SIDES, "impact": {"core": "0.01*t", "spread": 0.5}, "attenuation": 1, "k": 3}},
        "load": {"exceedance": {**SIDES, "impact": {"law": "weibull", "scale": 1, "shape": 2}}},
        "spark": {"probability": 0.01, "possibility": 0.03},
        "a": {"rate": {"value": 1e-5, "time": 8760}},
        "b": {"rate": {"value": 1e-5, "time": 8760}},
        "door": {"interval": [0.1, 0.3]},
        "alarm": {"fuzzy": {"mode": 0.1, "left": 0.01, "right": 0.02, "shape": "gaussian"}},
        "ppe": {"counts": {"events": 7, "trials": 2000}},
        "slip": {"experts": {"opinions": [{"term": "FL", "weight": 2}, {"term": "M"}]}},
        "harm": {"probit": {"model": "heat", "intensity": 9000, "time": "t"}},
    },
    parameters={"t": 150},
    minimum_wage=20_000,
    events={"cloud": {"formula": "gas & (a & b | !door)"}},
    outcomes={
        "fire": {"formula": "cloud & spark & alarm & harm", "norm": 1e-6, "losses": {"property": "1e5*t"}},
        "poisoning": {"paths": [["cloud", "ppe"], ["load", "slip"]], "losses": {"health": 1e4}},
    },
    common_causes={"fans": {"members": ["a", "b"], "model": "MGL", "factors": [0.1]}},
    stages={"start-up": {"years": 0.5, "set": {"t": 180}}},
    protections={"door": {"cost": 50, "set": {"door": {"probability": 0.9}}}, "early": {"cost": 9, "set": {"t": 99}}},
    workforce=[{"name": "stoker", "count": 2, "daily_rate": 3000, "cases": [{"outcome": "fire", "days_lost": 10}]}],
    cover={"sum_insured": 2e7, "joint": [["fire", "poisoning"]], "limit": 5, "term_years": 1, "expense_share": 0.2},
)
ODD_VALUES = [None, True, "", "t", "x", 0, 1, -1, 0.5, 1e-320, 1e-200, 1e59, 1e300, 10**400, [], {}, [0], "0", "fire"]


def places(part):
    for key, inner in part.items() if isinstance(part, dict) else enumerate(part):
        yield part, key
        if isinstance(inner, dict | list):
            yield from places(inner)


def damaged(seed):
    rng = random.Random(seed)
    model_file = copy.deepcopy(EVERYTHING)
    for holder, key in rng.sample(list(places(model_file)), rng.randint(1, 2)):
        holder[key] = rng.choice(ODD_VALUES)
    return model_file


@pytest.mark.filterwarnings("error")
def test_a_damaged_model_gives_strict_json_or_a_refusal():
    computed = 0
    for seed in range(600):
        with contextlib.suppress(InputError):
            json.dumps(calc(damaged(seed), "paths", "importance", "fuzzy", "protections"), allow_nan=False)
            computed += 1
    assert computed > 40
