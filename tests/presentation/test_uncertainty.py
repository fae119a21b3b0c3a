import pytest
from pytest import approx
from scipy import stats

from tests.runs.samples import model_of, store
from zos_web.engine.analysis import compute
from zos_web.engine.validation import validate, validate_options
from zos_web.presentation import conclusions, contents
from zos_web.presentation.assessment import Assessment
from zos_web.presentation.summary import summary

EVEN = {"q": {"law": "uniform", "low": 0, "high": 0.1}}
DRAWN = {"a": {"probability": "q"}}
VAGUE = {"possibility": 0.5, "probability": 0.1}


def assessed(preconditions, formula="a", norm=None, extras=("importance", "uncertainty"), asked=None, **more):
    document = model_of(preconditions, formula, **more)
    document["outcomes"]["y"] |= {"norm": norm, "losses": {"property": 1000}}
    model = validate(document)
    options = validate_options({"with": list(extras), **(asked or {})}, model)
    return Assessment(model, compute(model, options), options)


def panels(assessment):
    return {panel.key: panel for panel in contents.panels(assessment, assessment.outcomes)}


def plain(text):
    return text.replace("\u00a0", " ")


def reason(assessment):
    return plain(conclusions.answer(assessment, "y").verdict.reason)


def test_a_prior_is_drawn_with_the_record_and_says_what_that_weighs():
    panel = panels(assessed({"a": {"frequency": {"events": 1, "years": 4.89, "prior": {"gamma": [1.53, 10.63]}}}}))[
        "prior-1"
    ]
    assert "(cases: 1; years observed: 4.89) now weighs 32 %" in plain(panel.finding)
    assert [fact.value for fact in panel.facts] == approx([1.53 / 10.63, 1 / 4.89, 2.53 / 15.52])
    assert f"{stats.gamma(1.53, scale=1 / 10.63).ppf(0.975):.4g}" in panel.facts[0].note
    assert all(fact.label in panel.svg for fact in panel.facts)


@pytest.mark.parametrize(
    ("evidence", "said", "values"),
    [
        ({"counts": {"events": 0, "trials": 0, "prior": {"beta": [1, 9]}}}, "no record of its own", [0.1, 0.1]),
        ({"counts": {"events": 0, "trials": 10, "prior": {"beta": [0.01, 9.99]}}}, "weighs 50 %", [1e-3, 0, 5e-4]),
        ({"rate": {"events": 0, "hours": 100, "time": 8, "prior": "jeffreys"}}, "Nothing was known", [0, 0.005]),
    ],
)
def test_a_prior_or_a_record_that_has_no_figure_is_not_drawn(evidence, said, values):
    panel = panels(assessed({"a": evidence}))["prior-1"]
    assert said in plain(panel.finding)
    assert [fact.value for fact in panel.facts] == approx(values)
    assert panel.svg.count("<circle") == len(values) + 1


def test_many_priors_get_a_table_and_an_excluded_one_is_left_out():
    many = {f"a{at}": {"counts": {"events": 0, "trials": 9, "prior": "jeffreys"}} for at in range(14)}
    found = panels(assessed(many, " | ".join(many), extras=(), asked={"exclude": ["a0"]}))
    assert [(row[0], row[-1]) for row in found["priors"].table.rows] == [(name, 0.9) for name in list(many)[1:]]


@pytest.mark.parametrize(
    ("preconditions", "norm", "said"),
    [
        (DRAWN, 0.088, "The norm is exceeded with a chance of 12 %."),
        (DRAWN, 0.2, "No trial exceeded the norm (trials: 32,768)."),
        (DRAWN, 1e-9, "Every trial exceeded the norm"),
        (DRAWN, 0.1 * (1 - 2**-13), "Trials that exceeded the norm: 4 of 32,768."),
        ({"a": {"probability": 0.1}}, 0.2, "Nothing that is drawn moves this figure"),
        ({"a": VAGUE}, 0.2, "to be exceeded. The doubt in “a” is not drawn"),
        (
            DRAWN | {"b": VAGUE},
            0.0088,
            "By the draws alone, the norm is exceeded with a chance of 12 %. The doubt in “b”",
        ),
        (DRAWN | {"b": VAGUE}, 0.02, "(trials: 32,768). The doubt in “b”"),
    ],
)
def test_the_chance_of_exceeding_the_norm_claims_no_more_than_the_draws_show(preconditions, norm, said):
    assert said in reason(assessed(preconditions, " & ".join(preconditions), norm, parameters=EVEN))


def test_the_spread_of_the_outcomes_and_of_the_loss_and_the_laws():
    found = panels(assessed(DRAWN, norm=0.088, parameters=EVEN))
    assert found["spread"].table.rows[0][1:] == approx([0.05, 0.05, 0.1 / 12**0.5, 0.005, 0.05, 0.095, 0.12], rel=2e-3)
    assert "Nine draws out of ten" in found["spread"].svg
    assert [fact.value for fact in found["loss-spread"].facts[2:]] == approx([5, 50, 95], rel=2e-3)
    assert found["parameters"].table.rows == [["q", 0.05, "uniform from 0 to 0.1"]]
    fixed = panels(assessed(DRAWN, parameters=EVEN, asked={"set": {"q": 0.3}}))
    assert (fixed["parameters"].table.rows, fixed["spread"].table) == ([["q", 0.3]], None)


def test_an_outcome_with_no_probability_has_no_spread_and_asks_for_one():
    vague = assessed({"a": {"possibility": 0.5}}, norm=0.1)
    assert "there is none for “y”" in panels(vague)["spread"].finding
    assert reason(vague).endswith("First find a probability for “a”.")


def test_draws_that_have_no_value_leave_the_rest_of_the_result():
    found = assessed(
        {"a": {"probability": "sqrt(q)"}}, parameters={"q": {"law": "normal", "mean": 0.09, "sigma": 0.03}}
    )
    assert found.outcomes["y"]["probability"] == approx(0.3)
    assert any("figures at probability impossible" in text for text in conclusions.warnings(found))
    assert "spread" not in panels(found)


def test_an_undecided_verdict_names_the_doubtful_cause_and_the_trials_that_settle_it():
    found = assessed({"known": {"probability": 0.04}, "a": {"counts": {"events": 0, "trials": 20}}}, "known | a", 0.05)
    trials = next(count for count in range(20, 999) if 0.04 + 0.96 * (1 - 0.025 ** (1 / count)) <= 0.05)
    assert "Measure “a” first" in reason(found)
    assert f"“a” needs {trials - 20} more trouble-free trials." in reason(found)
    assert [row[0] for row in panels(found)["measure-next"].table.rows] == ["a"]
    causes, action = summary(found)
    assert causes.table.rows[0][0] == "known"
    assert "start with better data on “a”" in action.finding
    assert "main causes" not in action.finding


def test_it_says_when_no_record_would_settle_the_verdict():
    known = {"a": {"frequency": {"events": 0, "years": 5}}, "b": {"frequency": {"value": 0.01, "bounds": [0, 0.2]}}}
    assert "No trouble-free record of “a” alone" in reason(assessed(known, "a | b", 0.1))
    assert "more trouble-free years" in reason(assessed(known, "a | b", 0.3))
    assert "A new run with the importance" in reason(assessed(known, "a | b", 0.3, extras=()))


def test_a_plain_model_gains_no_panel():
    model = validate(store())
    options = validate_options({"with": ["importance"]}, model)
    found = panels(Assessment(model, compute(model, options), options))
    assert not found.keys() & {"spread", "loss-spread", "measure-next", "prior-1", "priors"}
    assert found["parameters"].table.header == ["Parameter", "Value"]
