"""Every sentence must be true of what its figure counts."""

import json
import re

import pytest

from zos_web import locale
from zos_web.engine.analysis import compute
from zos_web.engine.model.options import Options
from zos_web.engine.schema.errors import read
from zos_web.engine.stored_results import completed
from zos_web.engine.validation import validate
from zos_web.presentation import conclusions, contents, premium_reasons, summary, verdicts
from zos_web.presentation.assessment import Assessment
from zos_web.presentation.tree import FoldingTree
from zos_web.presentation.units import how_often

EVERYTHING = {"with": ["paths", "importance", "fuzzy", "simulation", "protections"], "trials": 1000}
SWEEP = {"sweep": {"parameter": "q", "from": 0.1, "to": 0.9, "points": 3}}
INVERSE = {"inverse": {"parameter": "q", "outcome": "y", "target": 0.2}}
DAYS = {"counts": {"events": 26, "trials": 14760}, "per": "occasion"}


def assessed(preconditions, formula="a", options=None, norm=None, basis="balanced", **more):
    outcome = {"formula": formula, "losses": {"property": 100_000}, **({"norm": norm} if norm else {})}
    document = {"format": "zos/1", "name": "m", "preconditions": preconditions, "outcomes": {"y": outcome}}
    model = validate({**document, "cover": {"sum_insured": 1e6, "basis": basis}, **more})
    checked = read(Options, options or {})
    return Assessment(model, compute(model, checked), checked)


def panels(assessment):
    return {one.key: one for one in contents.panels(assessment, ["y"])}


def rows(panel):
    return [{cell.column: cell.text for cell in row} for row in panel.table.cells()]


def all_text(assessment):
    """But for the warnings, which ask for the number of occasions in a year."""
    answer = conclusions.answer(assessment, "y")
    texts = [answer.sentence, answer.details, premium_reasons.reasons(assessment)]
    facts = [*answer.facts, *conclusions.totals(assessment)]
    for one in panels(assessment).values():
        texts += [
            one.heading,
            one.finding,
            one.explanation,
            one.svg,
            json.dumps(rows(one) if one.table else "", ensure_ascii=False),
        ]
        facts += one.facts
    return " ".join([*texts, *(f"{fact.label} {fact.note}" for fact in facts)])


@pytest.mark.parametrize(
    ("frequency", "english", "russian"),
    [
        (8.76, "8.76 times a year", "8,76 раза в год"),
        (25, "25 times a year", "25 раз в год"),
        (1, "once a year", "раз в год"),
        (0.5, "0.5 times a year", "0,5 раза в год"),
        (0.03, "about once in 33 years", "примерно раз в 33 года"),
    ],
)
def test_a_frequency_in_words(frequency, english, russian):
    assert how_often(frequency, "frequency") == english
    with locale.override("ru"):
        assert how_often(frequency, "frequency") == russian


def test_with_an_initiator_the_headline_and_the_money_are_of_the_frequency():
    pump = assessed({"a": {"frequency": 8.76}})
    assert conclusions.answer(pump, "y").sentence == "“y” happens 8.76 times a year."
    assert conclusions.totals(pump)[0][:2] == ("Expected loss for a year", 876_000)
    assert rows(panels(pump)["measures"])[0]["Frequency, times a year"] == "8.76"
    assert "8.76 a year" in FoldingTree(pump, "y").svg("y", ["0"])


@pytest.mark.parametrize("describes", ["failure", "success"])
@pytest.mark.parametrize(("language", "year"), [("en", r"year"), ("ru", r"\b(год|лет\b)")])
def test_a_chance_on_one_occasion_never_speaks_of_years(describes, language, year):
    found = assessed(
        {"a": DAYS, "b": {"probability": "q", "per": "occasion"}},
        "a | b",
        EVERYTHING | SWEEP | INVERSE,
        norm=0.01,
        describes=describes,
        parameters={"q": 0.3},
        protections={"P": {"cost": 1, "set": {"q": 0.2}}},
        stages={"S": {"years": 2, "set": {"q": 0.4}}},
    )
    with locale.override(language):
        assert re.findall(f".{{0,40}}{year}", all_text(found), re.IGNORECASE) == []


def test_a_share_of_days_is_told_as_one():
    days = assessed({"a": DAYS}, norm=0.01)
    answer = conclusions.answer(days, "y")
    assert answer.sentence == "“y” happens on about one occasion in 570."
    assert answer.verdict.reason == "A chance on one occasion cannot be compared with the norm of 0.01."
    assert premium_reasons.reasons(days).startswith("This is no price for the whole term")


def test_a_sum_of_different_units_gets_no_headline_figure():
    mixed = assessed({"a": DAYS, "b": {"frequency": 2}}, "a | b")
    assert "counted in different units" in conclusions.answer(mixed, "y").sentence


def test_each_precondition_says_what_it_counts():
    given = {
        "a": {"frequency": 3},
        "b": {"probability": 0.1, "illustrative": True},
        "c": {"probability": 0.1, "per": "year"},
    }
    found = rows(panels(assessed(given, "a & b | c"))["preconditions"])
    assert [(row["Precondition"], row["Estimate"], row["What it counts"]) for row in found] == [
        ("a", "3", "times a year"),
        ("b (made-up figure)", "0.1", "chance on one occasion"),
        ("c", "0.1", "chance in a year"),
    ]


@pytest.mark.parametrize(
    ("evidence", "tone", "summary"),
    [
        ({"probability": 0.033}, "bad", "Norm not met: 33 times the norm"),
        ({"probability": 0.0002}, "ok", "Norm met: 20\u00a0% of the norm"),
        ({"probability": 2e-6}, "ok", "Norm met: under 1\u00a0% of the norm"),
        ({"probability": 0.00131}, "bad", "Norm not met: 1.3 times the norm"),
        ({"probability": 0.001004}, "bad", "Norm not met: 1.004 times the norm"),
        ({"probability": 0.001}, "ok", "Norm met: 100\u00a0% of the norm"),
        ({"interval": [0, 0.066]}, "bad", "Norm apparently not met: 33 times the norm"),
        ({"interval": [0, 0.0012]}, "warn", "Norm undecided: 60\u00a0% of the norm"),
    ],
)
def test_a_verdict_says_how_far(evidence, tone, summary):
    found = verdicts.verdict(assessed({"a": evidence}, norm=0.001).outcomes["y"])
    assert (found.tone, found.summary) == (tone, summary)


def test_an_undecided_verdict_within_the_norm_gives_its_true_reason():
    vague = assessed({name: {"possibility": 0.01} for name in "ab"}, "a & b", norm=0.001)
    assert "the possibility must be within it too" in conclusions.answer(vague, "y").verdict.reason
    coinciding = conclusions.answer(assessed({name: {"frequency": 1} for name in "ab"}, "a & b", norm=0.001), "y")
    assert coinciding.sentence == "“y” has no figure yet."
    assert "leaves a path out" in coinciding.verdict.reason


@pytest.mark.parametrize(
    ("evidence", "basis", "told"),
    [
        ({"probability": 0.1}, "balanced", "Nothing is added for thin data."),
        ({"probability": 0.1}, "possibility", "9,000 RUB (90 %) comes from that rule alone, not from thin data"),
        ({"interval": [0, 0.2]}, "ceiling", "The other 3,000 RUB (75 %) is the price of thin data"),
        ({"interval": [0, 0.2]}, "possibility", "at most 3,000 RUB more. The other 16,000 RUB comes from that rule"),
        ({"possibility": 0.1}, "balanced", "the price of thin data cannot be told apart"),
    ],
)
def test_a_premium_says_how_much_is_the_price_of_thin_data(evidence, basis, told):
    found = assessed({"a": evidence, "b": evidence}, "a & b", basis=basis)
    assert told in premium_reasons.reasons(found).replace("\u00a0", " ")


@pytest.fixture
def sealed():
    return assessed(
        {"leak": {"frequency": 30}, "valve": {"probability": "q"}},
        "!leak | valve",
        EVERYTHING | SWEEP,
        norm=0.1,
        describes="success",
        parameters={"q": 0.9},
        protections={"P": {"cost": 1, "set": {"q": 0.999}}},
        stages={"S": {"years": 2, "set": {"q": 0.5}}},
        cover={"sum_insured": 1e6, "basis": "balanced", "stages": ["S"]},
    )


def test_in_a_model_of_success_the_analyses_are_of_the_failures_frequency(sealed):
    found, title = panels(sealed), "Frequency, times a year"
    assert conclusions.answer(sealed, "y").sentence == "“y” fails 3 times a year."
    assert [share for _, share in found["causes"].table.rows] == pytest.approx([1, 1])
    assert [(row["Preconditions"], row[title]) for row in rows(found["barriers"])] == [("No “leak” · valve", "3")]
    assert [(row["Outcome"], row[title]) for row in rows(found["simulation"])] == [("Failure of “y”", "3")]
    assert [row[title] for row in rows(found["sweep"])] == ["27", "15", "3"]


def test_protections_and_stages_show_each_outcome(sealed):
    found = panels(sealed)
    assert [(row["Change"], row["Verdict"]) for row in rows(found["protected-outcomes"])] == [
        ("", "Norm not met: 30 times the norm"),
        ("100 times lower", "Norm met: 30\u00a0% of the norm"),
    ]
    assert rows(found["stage-outcomes"])[0]["Frequency, times a year"] == "15"
    assert found["premium-stages"].table.rows[0][:3] == ("S", 2, pytest.approx(3e6))


def test_a_warning_about_the_harm_names_the_failure_of_a_success():
    found = assessed({"a": DAYS}, describes="success")
    assert conclusions.warnings(found)[0].startswith("“Failure of “y”” can come about")


def test_a_result_of_the_first_release_is_shown_with_true_advice():
    found = assessed({name: {"probability": 0.5} for name in "ab"}, "a | b", basis="expected", describes="success")
    stored = json.loads(json.dumps(found.result))
    for key in ("frequency", "frequency_bounds", "yearly", "times_norm", "initiators"):
        del stored["outcomes"]["y"][key]
    del stored["premium"]["follows"], stored["premium"]["by_basis"]["balanced"]
    for warning in stored["warnings"]:
        warning.pop("wording", None)
    old = Assessment(found.model, completed(stored))
    assert len(panels(old)["premium"].table.rows) == 3
    assert "Decide by the probability of success or its lower bound" in conclusions.warnings(old)[0]


def test_a_margin_has_no_laws_to_draw_and_a_tolerance_has_its_band():
    given = {
        "a": {"exceedance": {"margin": 1}},
        "b": {"exceedance": {"impact": "dose", "susceptibility": {"core": 9, "spread": 1}}},
        "c": {"tolerance": {"value": {"core": 10, "spread": 3}, "high": 11}},
    }
    found = panels(assessed(given, "a | b | c", impacts={"dose": {"core": 5, "spread": 2}}))
    assert [one.title for key, one in found.items() if key[-1].isdigit() and one.svg] == [
        "Exceedance: b",
        "Tolerance: c",
    ]


def test_a_verdict_that_the_first_release_gave_too_easily_asks_to_be_recomputed():
    vague = assessed({name: {"possibility": 0.01} for name in "ab"}, "a & b", norm=0.001)
    vague.outcomes["y"]["verdict"] = "met"
    assert "recompute before you rely" in conclusions.answer(vague, "y").verdict.reason


def test_a_loss_that_is_known_to_be_too_low_says_so_beside_the_figure():
    recurring = assessed({"a": {"rate": {"value": 1e-3, "time": 8760}}})
    coinciding = assessed({"a": {"frequency": 3}, "b": {"frequency": 1}}, "a & b")
    with locale.override("en"):
        assert "only the first is counted" in conclusions.answer(recurring, "y").caveat
        for one in (recurring, coinciding):
            assert [fact.note for fact in conclusions.totals(one)[:2]] == ["Too low: see the warnings"] * 2
        assert not conclusions.totals(assessed({"a": {"probability": 0.5}}))[0].note


def test_no_failure_seen_does_not_make_more_layers_needless():
    causes = {"a": {"frequency": 1}, "b": {"frequency": 2}, "c": {"counts": {"events": 0, "trials": 30}}}
    with locale.override("en"):
        found = rows(panels(assessed(causes, "(a | b) & c", norm=1e-6))["layers"])
    assert {row["Further reduction needed, times"] for row in found} == {"none by the estimate alone"}


@pytest.mark.parametrize(("formula", "told"), [("a & !b", True), ("a & b", False)])
def test_a_path_that_is_likelier_than_its_outcome_is_explained(formula, told):
    causes = {"a": {"probability": 0.1}, "b": {"probability": 0.5}}
    with locale.override("en"):
        about = panels(assessed(causes, formula, {"with": ["paths"]}))["paths"].about
    assert ("what must be absent" in about) == told


def test_the_shared_event_of_negated_members_is_called_the_absence_of_their_cause():
    works = {name: {"probability": 0.01, "negated": True} for name in "ab"}
    group = {"pumps": {"members": ["a", "b"], "model": "beta-factor", "factors": [0.1]}}
    assessment = assessed(works, "a | b", describes="success", common_causes=group)
    ((event, found),) = assessment.result["common_causes"].items()
    assert (assessment.title(event), round(found["probability"], 9)) == ("No common cause for a, b", 0.999)
    assert assessment.title(f"¬{event}") == "Common cause of a, b"


def test_the_main_causes_name_the_leading_initiator_beside_barriers_that_must_all_fail():
    starts = {"leak": {"frequency": 0.9}, "spill": {"frequency": 0.1}}
    barriers = {name: {"probability": 0.1, "per": "occasion"} for name in "abc"}
    assessment = assessed(starts | barriers, "(leak | spill) & a & b & c", {"with": ["importance"]})
    rows = summary.summary(assessment)[0].table.rows
    assert [(name, round(share, 9)) for name, share in rows] == [("a", 1), ("b", 1), ("c", 1), ("leak", 0.9)]
