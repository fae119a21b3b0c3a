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


def two_guards(**statuses):
    protections = {
        "guard": {"cost": 5, "set": {"a": {"probability": 0.001}}},
        "fence": {"cost": 7, "set": {"b": {"probability": 0.005}}},
    }
    for name, status in statuses.items():
        protections[name]["status"] = status
    return model_of(AB, "", outcomes={"y": {"formula": "a & b", "losses": {"property": 1e6}}}, protections=protections)


@pytest.mark.parametrize(
    ("status", "said"),
    [("done", "carried out, but not counted in these figures: guard."), ("dropped", "dropped: guard.")],
)
def test_what_the_plan_has_closed_is_not_advised(status, said):
    words, rows = told(two_guards(guard=status))["action"]
    assert said in words
    assert "that are left, “fence” does most against this: y. It costs 7." in words
    assert rows[1] == ["Expected loss for a year", "1,000", "500"]


def test_with_every_protection_closed_none_is_advised():
    words, rows = told(two_guards(guard="done", fence="dropped"))["action"]
    assert "No other protection" in words
    assert rows == []


def test_a_protection_that_the_evidence_already_counts_is_passed_over():
    document = two_guards(guard="done")
    document["preconditions"] = {**AB, "a": {"probability": 0.001}}
    assert told(document)["action"][0].startswith("With no limit on cost, the least risk comes from: fence.")


def test_a_set_chosen_by_money_does_not_hide_what_saves_lives():
    outcomes = {"stop": {"formula": "a", "losses": {"property": 1e6}}, "death": {"formula": "b", "deaths": 1}}
    found = told({**two_guards(), "outcomes": outcomes})
    assert found["main-causes"][1] == [["b", "100 %"]]
    assert "chosen by money alone. “fence” does more against this: death." in found["action"][0]


def test_a_protection_that_helps_only_a_lesser_outcome_is_found():
    outcomes = {"grave": {"formula": "b", "norm": 1e-6}, "lesser": {"formula": "a"}}
    words, _ = told(model_of(AB, "", outcomes=outcomes, protections=GUARD))["action"]
    assert "“guard” does most against this: lesser." in words


@pytest.mark.parametrize(
    ("norm", "said"), [(5e-6, "not enough to meet"), (1.5e-5, "not every norm is shown to be met")]
)
def test_a_norm_that_stays_open_after_protection_is_told(norm, said):
    causes, outcomes = {**AB, "b": {"interval": [0.001, 0.019]}}, {"y": {"formula": "a & b", "norm": norm}}
    assert said in told(model_of(causes, "", outcomes=outcomes, protections=GUARD))["action"][0]


def test_made_up_figures_vouch_for_no_norm():
    causes = {"a": {"probability": 0.1, "illustrative": True}}
    words, _ = told(model_of(causes, "", outcomes={"y": {"formula": "a", "norm": 0.5}}))["action"]
    assert words.startswith("First replace the made-up figures with your own. If they prove right, ")
    assert "is met" not in words


def test_no_failure_seen_is_no_proof_that_nobody_dies():
    causes = {**AB, "unseen": {"counts": {"events": 0, "trials": 20}}}
    outcomes = {"blast": {"formula": "unseen", "deaths": 30}}
    assert "is at most 5.053." in told(model_of(causes, "", outcomes=outcomes))["collective-risk"][0]
    outcomes["fall"] = {"formula": "b", "deaths": 1}
    words, _ = told(model_of(causes, "", outcomes=outcomes))["collective-risk"]
    assert "is 0.01. At the upper bound: 5.063." in words
    assert "deadliest" not in words


@pytest.mark.parametrize(
    ("formula", "causes"),
    [("a & b", ["No “a”", "No “b”"]), ("a & !b", ["No “a”", "b"]), ("a | !trip", ["No “a”", "trip"])],
)
def test_with_no_probability_what_works_is_no_cause_of_the_failure(formula, causes):
    needed = {**AB, "a": {"possibility": 1, "necessity": 0.9}, "trip": {"frequency": 2}}
    rows = told(model_of(needed, formula, describes="success"))["main-causes"][1]
    assert sorted(cause for cause, _ in rows) == causes


def test_a_loss_that_seems_to_grow_with_protection_is_explained():
    causes = {**AB, "a": {"counts": {"events": 0, "trials": 20}}}
    outcomes = {"y": {"formula": "a & b", "losses": {"property": 1e6}}}
    words, rows = told(model_of(causes, "", outcomes=outcomes, protections=GUARD))["action"]
    assert rows[1] == ["Expected loss for a year", "0", "10"]
    assert "An estimate of 0 counts as no loss" in words
