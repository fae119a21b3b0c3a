"""Real results against the types from which the OpenAPI document is made."""

import json
from pathlib import Path

import pytest
from pydantic import TypeAdapter

from zos_web.engine.analysis import compute
from zos_web.engine.cluster.result import compute_cluster
from zos_web.engine.model.options import EXTRAS
from zos_web.engine.results import ClusterResult, QuoteExplanation, RunResult
from zos_web.engine.validation import validate, validate_options
from zos_web.insurance.pricing import Pricer

ROOT = Path(__file__).resolve().parents[2]
MODELS = {file.stem: json.loads(file.read_text()) for file in (ROOT / "zos_web/library/models").glob("*.json")}
RUN = TypeAdapter(RunResult)


def assert_fits(adapter, result):
    """Validation drops a key that the type does not know, so the two then differ."""
    stored = json.loads(json.dumps(result))
    assert adapter.validate_python(stored, strict=True) == stored


@pytest.mark.parametrize("name", sorted(MODELS))
def test_a_run_fits_its_type(name):
    model = validate(MODELS[name])
    assert_fits(RUN, compute(model, validate_options({"with": list(EXTRAS), "trials": 100}, model)))


def test_a_sweep_and_an_inverse_task_fit():
    document = {"format": "zos/1", "name": "m", "parameters": {"q": 0.1}, "outcomes": {"y": {"formula": "a & b"}}}
    document["preconditions"] = {"a": {"probability": "q"}, "b": {"probability": "q"}}
    document["common_causes"] = {"g": {"members": ["a", "b"], "model": "beta-factor", "factors": [0.1]}}
    model = validate(document)
    options = {
        "sweep": {"parameter": "q", "from": 0, "to": 1},
        "inverse": {"parameter": "q", "outcome": "y", "target": 0.001},
    }
    assert_fits(RUN, compute(model, validate_options(options, model)))


def test_a_quote_and_a_cluster_fit():
    document = MODELS["bar-fire"]
    priced = Pricer(validate(document), 10, lambda *_: None).priced(document["cover"])
    assert priced.explanation["drivers"]
    assert_fits(TypeAdapter(QuoteExplanation), priced.explanation)
    cluster = json.loads((ROOT / "tests/cases/insurance/cluster.json").read_text())
    assert_fits(TypeAdapter(ClusterResult), compute_cluster(cluster["input"]))
