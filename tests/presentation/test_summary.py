import pytest

from tests.runs.samples import model_of, store
from zos_web.engine.analysis import compute
from zos_web.engine.validation import validate, validate_options
from zos_web.presentation.assessment import Assessment
from zos_web.presentation.summary import summary

AB = {"a": {"probability": 0.1}, "b": {"probability": 0.01}}
GUARD = {"guard": {"cost": 5, "set": {"a": {"probability": 0.001}}}}


def told(document, **asked):
    """Each panel's sentences and cells, by its key."""
    model = validate(document)
    options = validate_options({"with": ["importance", "protections"], **asked}, model)
    found = {}
    for panel in summary(Assessment(model, compute(model, options), options)):
        rows = panel.table.cells() if panel.table else []
        cells = [[cell.text.replace("\u00a0", " ") for cell in row] for row in rows]
        found[panel.key] = (f"{panel.finding} {panel.about}", cells)
    return found


def test_the_causes_the_best_set_and_what_it_buys():
    found = told(store())
    assert found["main-causes"][1] == [["Spark", "100 %"], ["Dust", "55 %"], ["Gas", "44 %"]]
    words, rows = found["action"]
    assert "Filter. It costs 100 RUB. That is not enough to meet every norm." in words
    assert rows[0][2] == "About once in 5,000 years. Norm not met: 200 times the norm"
    assert rows[1] == ["Expected loss for a year", "445 RUB", "200 RUB"]


def test_in_a_model_of_success_the_causes_are_those_of_the_failure():
    needed = {"a": {"probability": 0.9}, "b": {"probability": 0.99}}
    assert told(model_of(needed, "a & b", describes="success"))["main-causes"][1] == [
        ["No “a”", "91 %"],
        ["No “b”", "8.3 %"],
    ]


def test_a_helpful_precondition_is_a_cause_by_its_absence():
    assert sorted(told(model_of(AB, "a & !b"))["main-causes"][1]) == [["No “b”", "100 %"], ["a", "100 %"]]


def test_causes_that_tie_with_the_third_are_counted():
    found = told(model_of({name: {"probability": 0.1} for name in "abcde"}, "a & b & c & d & e"))
    assert "as much as the third: 2." in found["main-causes"][0]


def test_with_no_losses_a_protection_is_chosen_by_the_outcome():
    words, rows = told(model_of(AB, "a & b", protections=GUARD))["action"]
    assert "“guard” does most" in words
    assert "norm" not in words
    assert rows == [["y", "About once in 1,000 years", "About once in 100,000 years"]]


def test_a_protection_past_the_budget_is_not_advised():
    words, rows = told(model_of(AB, "a & b", protections=GUARD), budget=1)["action"]
    assert (words.strip(), rows) == ("No protection that can be afforded was found to help.", [])


@pytest.mark.parametrize(
    ("norm", "said"), [(None, "Start with the main causes."), (0.5, "Every norm that is set is met")]
)
def test_with_no_protections(norm, said):
    words, _ = told(model_of(AB, "", outcomes={"y": {"formula": "a & b", "norm": norm}}))["action"]
    assert "no protections yet" in words
    assert said in words


def test_a_chance_on_one_occasion_is_not_told_in_years():
    causes = {name: {**one, "per": "occasion"} for name, one in AB.items()}
    guard = {"guard": {"cost": 5, "set": {"a": {"probability": 0.001, "per": "occasion"}}}}
    outcomes = {"y": {"formula": "a & b", "norm": 1, "losses": {"property": 1000}}}
    words, rows = told(model_of(causes, "", outcomes=outcomes, protections=guard))["action"]
    assert "is met" not in words
    assert rows[0][2].startswith("On about one occasion in 100,000")
    assert "year" not in str(rows)


def test_a_bound_is_told_as_the_worst_case():
    found = told(model_of({**AB, "b": {"possibility": 0.01}}, "a & b", protections=GUARD))
    assert all(cell.startswith("At worst, ") for cell in found["action"][1][0][1:])
    assert "cases" not in found["main-causes"][0]


def test_the_gravest_outcome_is_the_one_past_its_norm():
    outcomes = {"often": {"formula": "a", "norm": 0.5}, "grave": {"formula": "b", "norm": 1e-6}}
    assert told(model_of(AB, "", outcomes=outcomes))["main-causes"][1] == [["b", "100 %"]]


def test_what_cannot_happen_needs_no_advice():
    assert told(model_of(AB, "a & !a")) == {}
