"""Like models that are measured at once give the figures and the refusals of reading each by itself."""

import copy
import json
import math
import random

import pytest

from tests.support.results import assert_close
from zos_web import library
from zos_web.engine.cluster import compute_cluster, like_models, schema
from zos_web.engine.problems import InputError
from zos_web.formats.model_file import parse_json, parse_model_file

COVER = {"sum_insured": 1e7, "deductible": 5000, "basis": "balanced"}
EVERY_KIND = {
    "format": "zos/1",
    "name": "Plant",
    "parameters": {"t": 900, "k": {"law": "uniform", "low": 0.5, "high": 1}},
    "preconditions": {
        "a": {"probability": 0.01},
        "b": {"rate": {"value": 1.2e-4, "time": "t"}},
        "c": {"interval": [0.1, 0.3], "negated": False},
        "d": {"counts": {"events": 2, "trials": 40}},
        "e": {"possibility": 0.2, "probability": 0.05},
        "f": {"rate": {"value": "k*1e-5", "time": 800}},
        "g": {"fuzzy": {"mode": 0.05, "left": 0.01, "right": 0.02}},
        "m": {"probability": "t*1e-5"},
        "n": {"probability": "t*1e-5"},
    },
    "common_causes": {"pair": {"members": ["m", "n"], "model": "beta-factor", "factors": [0.1]}},
    "outcomes": {
        "x": {"formula": "b | a & c | m & n", "losses": {"property": 1e5, "health": 3e4}},
        "y": {"formula": "d & e & !c | f & g", "losses": {"property": "t*1000"}},
    },
    "stages": {"Wear": {"years": 1, "set": {"t": 2000}}},
    "cover": COVER,
}


def varied(part, rng):
    if isinstance(part, dict):
        return part if "law" in part else {key: varied(inner, rng) for key, inner in part.items()}
    if isinstance(part, list):
        return [varied(inner, rng) for inner in part]
    return part * rng.uniform(0.9, 1) if type(part) in (int, float) else part


def cluster_of(model, size=like_models.MIN_ALIKE, **terms):
    rng, contracts = random.Random(1), []
    for at in range(size):
        own = copy.deepcopy(model) | {"name": f"Plant {at}"}
        own |= {key: varied(own[key], rng) for key in ("parameters", "impacts", "preconditions") if key in own}
        for outcome in own["outcomes"].values():
            outcome["losses"] = varied(outcome.get("losses", {}), rng)
        contracts.append({"model": own, "cover": COVER | {"sum_insured": 1e5 * (1 + at % 3)}})
    return {"format": "zos-cluster/1", "name": "Year", "contracts": contracts} | terms


def outcome_of(cluster):
    try:
        return compute_cluster(cluster)
    except InputError as error:
        return [(problem.place, problem.template, problem.values) for problem in error.problems]


def both_ways(cluster, monkeypatch):
    """The result or the refusal at once and one by one, and how many models the first way read by themselves."""
    alone, read = [], schema._risk
    monkeypatch.setattr(schema, "_risk", lambda contract: alone.append(1) or read(contract))
    at_once, count = outcome_of(cluster), len(alone)
    monkeypatch.setattr(like_models, "MIN_ALIKE", math.inf)
    return at_once, outcome_of(cluster), count


@pytest.mark.parametrize("key", ["every kind", *(key for key in library.KEYS if "outcomes" in library.load(key, "en"))])
def test_the_figures_are_the_same(key, monkeypatch):
    cluster = cluster_of(EVERY_KIND if key == "every kind" else library.load(key, "en"))
    at_once, one_by_one, alone = both_ways(cluster, monkeypatch)
    assert alone == 0
    assert at_once["contracts"] == len(cluster["contracts"])
    assert_close(at_once, one_by_one)


def test_a_warning_names_only_the_contracts_whose_own_figures_call_for_it():
    cluster = cluster_of(EVERY_KIND)
    for at, contract in enumerate(cluster["contracts"]):
        contract["model"]["preconditions"]["b"]["rate"]["value"] = 1e-3 if at == 3 else 1e-6
        contract["model"]["preconditions"]["a"]["probability"] = 0.9
    warnings = {one["code"]: one["values"] for one in compute_cluster(cluster)["warnings"]}
    assert warnings["may_recur"] == {"names": "Plant 3"}


@pytest.mark.parametrize(
    ("place", "value"),
    [
        (("preconditions", "a", "probability"), 1.5),
        (("preconditions", "a", "probability"), True),
        (("preconditions", "a", "probability"), math.nan),
        (("preconditions", "a", "probability"), 10**400),
        (("preconditions", "a", "probability"), "figure0"),
        (("preconditions", "a", "probability"), 0.001),  # less than the shock's
        (("preconditions", "c", "negated"), 0),
        (("preconditions", "c", "interval", 0), 0.5),
        (("preconditions", "d", "counts", "events"), 50),
        (("preconditions", "f", "rate", "time"), -1),
        (("parameters", "t"), 1e6),
        (("parameters", "k", "low"), 2),
        (("outcomes", "x", "losses", "health"), -1),
        (("outcomes", "x", "losses"), None),
        (("outcomes", "x"), []),
        (("name",), " "),
        (("name",), 7),
        (("cover", "outcomes"), ["z"]),
        (("cover", "sum_insured"), "5 EUR"),
        (("preconditions",), 3),
    ],
)
@pytest.mark.parametrize("row", [0, 5])
def test_a_fault_gets_the_same_refusal(row, place, value, monkeypatch):
    cluster = cluster_of(EVERY_KIND, 10, shocks={"storm": {"probability": 0.005, "preconditions": ["a"]}})
    holder = cluster["contracts"][row]["model"]
    for step in place[:-1]:
        holder = holder[step]
    holder[place[-1]] = value
    at_once, one_by_one, _ = both_ways(cluster, monkeypatch)
    assert at_once == one_by_one
    assert at_once[0][0][:3] == ("contracts", row, "model") or at_once[0][2]["contract"] == f"Plant {row}"


def test_a_figure_that_only_a_stage_puts_out_of_range_is_refused(monkeypatch):
    model = copy.deepcopy(EVERY_KIND)
    model["parameters"]["share"], model["preconditions"]["a"] = 1e-5, {"probability": "share*t"}
    cluster = cluster_of(model)
    cluster["contracts"][4]["model"]["parameters"]["share"] = 1e-3
    at_once, one_by_one, _ = both_ways(cluster, monkeypatch)
    assert at_once == one_by_one
    assert at_once[0][0][:5] == ("contracts", 4, "model", "stages", "Wear")


def test_a_file_reads_the_same_when_its_models_share_their_parts():
    cluster = cluster_of(EVERY_KIND, 3)
    for contract, value in zip(cluster["contracts"], (1, True, 1.0), strict=True):
        contract["model"]["preconditions"]["a"]["probability"] = value
    text = json.dumps(cluster)
    read = parse_model_file(text.encode())
    assert json.dumps(read) == text
    assert read["contracts"][0]["model"]["stages"] is read["contracts"][2]["model"]["stages"]
    head, tail = text.rsplit('"years": 1', 1)
    with pytest.raises(InputError) as caught:
        parse_json(f'{head}"years": 1, "years": 1{tail}', shares=True)
    assert caught.value.problems[0].place == ("contracts", 2, "model", "stages", "Wear", "years")
