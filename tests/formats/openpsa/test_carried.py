"""Initiators, shared impacts and the rest that Open-PSA lacks: what SCRAM makes of them, and what comes back."""

import re

import pytest

from tests.formats.openpsa.mef import read, refusal
from tests.formats.openpsa.test_writer import TREES, model, omitted
from tests.support.initiated_models import figures, initiated_model
from tests.support.scram import DIGITS, needs_scram, scram_probabilities, scram_sequences
from zos_web import library
from zos_web.engine.analysis import compute
from zos_web.engine.evidence.fingerprint import fingerprint
from zos_web.engine.model.event_trees import MAX_PATH_LENGTH
from zos_web.engine.problems import InputError
from zos_web.engine.validation import validate
from zos_web.engine.views.turning import turn
from zos_web.formats.openpsa.writer import write_openpsa

TYPICAL = {key: library.load(key, "ru") for key in TREES}
RANDOM = {f"random-{seed}": initiated_model(seed, initiators=seed % 4 > 0) for seed in range(12)}
DOCUMENTS = pytest.mark.parametrize("document", (TYPICAL | RANDOM).values(), ids=list(TYPICAL | RANDOM))
JOB = model({"job": {"frequency": 250}, "slip": {"interval": [0.01, 0.03], "per": "occasion"}}, "job & slip")


def outcomes(document):
    return compute(validate(document))["outcomes"]


@needs_scram
@DOCUMENTS
def test_scrams_figure_means_what_the_export_says(document):
    xml = write_openpsa(document).xml
    found = scram_probabilities(xml)
    if "event_trees" in document:  # SCRAM takes the gates that only paths use for top gates too
        found = {name: value for (_, name), value in scram_sequences(xml).items()} | found
        found = {name: found[name] for name in document["outcomes"]}
    scale = re.search(r"multiplied by (\d+)", omitted(document))
    expected = {
        name: one["frequency"] / int(scale[1]) if scale else one["probability"]
        for name, one in outcomes(document).items()
    }
    assert found == pytest.approx(expected, rel=DIGITS, abs=0)


@needs_scram
def test_a_model_of_success_gives_the_complement():
    assert "1 less their figure, multiplied by 1000," in omitted(turn(JOB))
    assert scram_probabilities(write_openpsa(turn(JOB)).xml) == pytest.approx({"y": 1 - 250 * 0.02 / 1000})


@DOCUMENTS
def test_an_export_reads_back_to_the_same_figures(document):
    back = read(write_openpsa(document).xml).document
    found = outcomes(back)
    for name, outcome in outcomes(document).items():
        assert figures(found[name]) == pytest.approx(figures(outcome), rel=1e-9, abs=0)
    marks = [
        {name: (one.per, one.illustrative, one.attributes) for name, one in validate(side).preconditions.items()}
        for side in (document, back)
    ]
    assert marks[0] == marks[1]


def test_a_turned_model_reads_back_to_the_same_frequency():
    assert outcomes(read(write_openpsa(turn(JOB)).xml).document)["y"]["frequency"] == pytest.approx(5)


def test_evidence_keeps_its_parameters_unless_they_will_be_renamed():
    kept = model({"a": {"frequency": "2 * n"}}, "a", parameters={"n": 3})
    assert read(write_openpsa(kept).xml).document["preconditions"]["a"] == {"frequency": "2 * n"}
    clashing = model({"a": {"frequency": "2 * 次"}}, "a", parameters={"次": 3})
    assert read(write_openpsa(clashing).xml).document["preconditions"]["a"] == {"frequency": 6}
    assert "without the expression, for a" in omitted(clashing)


def test_a_probability_changed_in_the_file_prevails_over_the_carried_evidence():
    xml = write_openpsa(JOB).xml.replace('<float value="0.02"', '<float value="0.5"')
    assert read(xml).document["preconditions"]["slip"] == {"probability": 0.5, "per": "occasion"}


def test_a_changed_initiator_is_refused():
    xml = write_openpsa(JOB).xml.replace('<float value="0.25"', '<float value="0.5"')
    assert "was changed after the export" in refusal(xml)


@pytest.mark.parametrize("damage", [("{&quot;per", "{per"), ("&quot;per&quot;", "&quot;pro&quot;")])
def test_a_damaged_attribute_is_refused(damage):
    assert "is not as ZOS writes it" in refusal(write_openpsa(JOB).xml.replace(*damage))


def test_an_outcome_that_can_also_come_with_no_initiator_is_refused():
    with pytest.raises(InputError, match=r"outcomes\.y: this can come about both with an initiator and with none"):
        write_openpsa(initiated_model(0, anyway=True))


def test_the_export_says_that_a_figure_is_for_one_occasion():
    assert "for one occasion, not for a year: Z1" in omitted(library.load("six-paths", "en"))


@pytest.mark.parametrize(
    "evidence",
    [
        {"probability": 0.1},
        {"probability": 1e-20},
        {"probability": "2 * p"},
        {"probability": "if(p, 0.2, 0.3)"},
        {"rate": {"value": 1e-5, "time": 8760}},
    ],
)
def test_a_negated_chance_keeps_its_possibility_and_its_digits(evidence):
    turned = turn(model({"a": evidence}, "a", parameters={"p": 0.1}))
    before, after = (outcomes(one)["y"] for one in (turned, read(write_openpsa(turned).xml).document))
    assert before["possibility"] == 1
    assert (figures(after), after["opposite"]) == (figures(before), before["opposite"])


@pytest.mark.parametrize(("typed", "failure"), [("0.999995", 5e-6), ("0.999999", 1.2e-6)])
def test_a_change_in_the_sixth_digit_is_told_from_rounding(typed, failure):
    xml = write_openpsa(turn(model({"a": {"probability": 1.2e-6}}, "a"))).xml
    changed = xml.replace('<float value="0.9999988"', f'<float value="{typed}"')
    assert changed != xml
    assert outcomes(read(changed).document)["y"]["opposite"]["probability"] == pytest.approx(failure)


@pytest.mark.parametrize("evidence", [{"counts": {"events": 1, "trials": 9}}, {"frequency": {"events": 1, "years": 9}}])
def test_a_logs_doubts_are_named_and_come_back(evidence):
    log = {"name": "Журнал", "gave": fingerprint(evidence), "doubts": ["repeated rows"]}
    document = model({"a": {**evidence, "log": log}}, "a")
    assert "the figures of a come from logs with open questions" in omitted(document)
    back = read(write_openpsa(document).xml)
    assert back.document["preconditions"]["a"]["log"] == log
    assert [warning["code"] for warning in compute(back.validate())["warnings"]] == ["log_in_doubt"]


def test_a_cause_added_to_an_initiators_gate_is_refused():
    xml = write_openpsa(JOB).xml
    own = '<basic-event name="job_part" />'
    assert "“job” stands for a frequency" in refusal(xml.replace(own, f'<or>{own}<basic-event name="slip"/></or>'))


def test_two_exports_read_as_one_model_keep_their_own_impacts():
    def export(name, impact, core):
        meeting = {"exceedance": {"impact": impact, "susceptibility": {"core": 2, "spread": 1}}}
        parts = {"impacts": {impact: {"core": core, "spread": 1}}, "outcomes": {f"{name}_y": {"formula": name}}}
        return write_openpsa(model({name: meeting}, "", name=name, **parts)).xml

    found = outcomes(read(export("a", "heat", 2), export("b", "dose", 9)).document)
    assert [one["probability"] for one in found.values()] == pytest.approx([0.5, 1])
    assert "“heat” is already defined in 1.xml" in refusal(export("a", "heat", 2), export("b", "heat", 9))


def test_the_longest_path_reads_back():
    names = [f"x{number}" for number in range(MAX_PATH_LENGTH)]
    tree = {"start": "leak", "sequences": [{"path": names, "outcome": "y"}]}
    causes = {"leak": {"frequency": 2}, **{name: {"probability": 0.99} for name in names}}
    xml = write_openpsa(model(causes, "", outcomes={"y": {}}, event_trees={"t": tree})).xml
    assert outcomes(read(xml).document)["y"]["frequency"] == pytest.approx(2 * 0.99**MAX_PATH_LENGTH)
