"""The possibility function, and views of outcomes with initiators or shared impacts, give the figures of a run."""

import json
import re

import pytest

from tests.support.initiated_models import figures, initiated_model
from tests.support.small_models import random_model
from zos_web import library
from zos_web.engine.analysis import compute
from zos_web.engine.model.options import Options
from zos_web.engine.syntax.numbers import parse_number
from zos_web.engine.validation import validate, validate_options
from zos_web.engine.views import VIEWS, view
from zos_web.engine.views.turning import turn
from zos_web.locale import translator

SEEDS = pytest.mark.parametrize("seed", range(8))


def varied(seed, **options):
    document = initiated_model(seed, anyway=seed & 2 > 0, **options)
    return turn(document) if seed & 1 else document


def evaluated(model, name, kind, value):
    """`value` takes a symbol and its argument."""
    found = view(model, name, kind, limit=5000)
    assert found.complete
    text = re.sub(r"([PQλπ])\(([^()]+)\)", lambda match: repr(value(*match.groups())), found.text.partition("=")[2])
    return eval(f"({text})".replace("·", "*").replace("−", "-"))


def inputs(result):
    """A member's own name stands for it alone, so the group is left to other tests."""

    def value(symbol, name):
        one = result["preconditions"][name.removeprefix("¬")]
        if symbol == "π":
            return 1 - one["necessity"] if name.startswith("¬") else one["possibility"]
        return one["frequency"] if symbol == "λ" else one["probability"] if symbol == "P" else 1 - one["probability"]

    return value


def number(cell):
    return None if cell == "—" else parse_number(cell.replace("−", "-"), "en")


@SEEDS
def test_the_polynomial_evaluates_to_the_frequency(seed):
    model = validate(varied(seed, sharers=False) | {"common_causes": {}})
    result = compute(model)
    for name, outcome in result["outcomes"].items():
        assert evaluated(model, name, "polynomial", inputs(result)) == pytest.approx(outcome["frequency"])


def test_sharers_have_no_polynomial():
    found = view(validate(initiated_model(0)), "z", "polynomial")
    assert (found.text, found.complete) == ("", False)
    assert "has no probability polynomial" in found.notes[0]


@pytest.mark.parametrize("seed", range(24))
def test_the_possibility_function_evaluates_to_the_possibility(seed):
    for document in (varied(seed) | {"common_causes": {}}, random_model(seed)):
        model = validate(document)
        result = compute(model)
        for name, outcome in result["outcomes"].items():
            assert evaluated(model, name, "possibility", inputs(result)) == pytest.approx(outcome["possibility"])


def test_the_possibility_function_follows_the_formula():
    document = initiated_model(0) | {"outcomes": {"y": {"formula": "a & b | (c | !d)"}}}
    assert view(validate(document), "y", "possibility").text == "π(y) =\n    max(min(π(a), π(b)), π(c), π(¬d))"


@SEEDS
@pytest.mark.parametrize("initiators", [True, False])
def test_contributions_are_those_of_a_run_without_each_precondition(seed, initiators):
    model = validate(varied(seed, initiators=initiators))
    key = "frequency" if initiators else "probability"
    whole = compute(model)["outcomes"]["z"][key]
    rows = [row for row in view(model, "z", "contributions").rows if row[0] in set("abcdefijkl")]
    assert rows
    for name, _, _, _, if_excluded, *_ in rows:
        change = compute(model, Options(exclude=[name]))["outcomes"]["z"][key] - whole
        assert number(if_excluded) == pytest.approx(change, rel=1e-5, abs=1e-12)


@SEEDS
def test_paths_are_those_of_a_run(seed):
    model = validate(varied(seed))
    top = compute(model, validate_options({"with": ["paths"], "top": 200}, model))["outcomes"]["y"]["paths"]["top"]
    found = view(model, "y", "paths")
    assert found.columns[-1] == ("Probability" if seed & 1 else "Times a year")
    expected = {frozenset(one["preconditions"]): one.get("frequency", one["probability"]) for one in top}
    assert {frozenset(row[2].split(", ")): number(row[3]) for row in found.rows} == pytest.approx(expected, rel=1e-5)


def test_a_frequent_initiators_path_is_not_capped_at_once_a_year():
    model = validate(library.load("fire-sensors-one", "en"))
    assert view(model, "false_alarm", "paths").rows[0][2:] == ["disturbance, false1", "0.036"]
    cut = view(model, "false_alarm", "paths", limit=2)
    assert (len(cut.rows), cut.complete) == (2, False)


@SEEDS
def test_the_machine_file_has_the_same_figures(seed):
    model = validate(varied(seed))
    part = validate(json.loads(view(model, "z", "machine").text))
    assert figures(compute(part)["outcomes"]["z"]) == pytest.approx(figures(compute(model)["outcomes"]["z"]))


@SEEDS
def test_turning_keeps_the_initiators_and_the_frequency(seed):
    document = initiated_model(seed, anyway=seed & 1)
    turned = turn(document)
    assert turned["preconditions"]["i"] == document["preconditions"]["i"]
    before, after, back = (compute(validate(one))["outcomes"]["y"] for one in (document, turned, turn(turned)))
    assert [after["frequency"], *after["frequency_bounds"], 1 - after["probability"]] == pytest.approx(
        [before["frequency"], *before["frequency_bounds"], before["probability"]]
    )
    assert figures(back) == pytest.approx(figures(before))


def test_words_name_the_initiators_and_the_sharers():
    document = initiated_model(0) | {"outcomes": {"y": {"formula": "i & a & b"}}}
    assert view(validate(document), "y", "description").text.splitlines()[1:] == [
        "Counted in times a year, and never two at once: “i”.",
        "These meet one and the same impact: “a”, “b”.",
    ]


@pytest.mark.parametrize("kind", VIEWS)
def test_every_view_speaks_russian_of_a_model_of_success(kind):
    found = view(validate(varied(1)), "z", kind, translator("ru"), language="ru")
    assert all(re.search("[а-яА-Я№]", text) for text in (found.title, *found.columns, *found.notes))
