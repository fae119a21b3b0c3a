import pytest

from tests.formats.openpsa.test_writer import grid, grouped
from tests.support.small_models import random_model, truth_table
from zos_web import library
from zos_web.engine.analysis import compute
from zos_web.engine.problems import InputError
from zos_web.engine.validation import validate
from zos_web.engine.views.turning import turn


@pytest.mark.parametrize("seed", range(60))
def test_each_event_of_a_turned_model_is_the_negation(seed):
    document = random_model(seed)
    turned = turn(document)
    for name in ("e2", "z"):
        # The table read backwards has every precondition negated.
        negation = [not holds for _, holds in reversed(truth_table(document, name))]
        assert [holds for _, holds in truth_table(turned, name)] == negation
        assert truth_table(turn(turned), name) == truth_table(document, name)


TYPICAL = [library.load(key, "ru") for key in library.KEYS[:11] + library.KEYS[-6:]]


def test_a_model_with_event_trees_is_not_turned():
    with pytest.raises(InputError, match="needs a model of failure"):
        turn(library.load("filling-station", "ru"))


@pytest.mark.parametrize(
    "document", [*(one for one in TYPICAL if "event_trees" not in one), grid(4), grouped("MGL", [0.1, 0.3])]
)
def test_the_risk_and_the_premium_stay_the_same(document):
    before, after = compute(validate(document)), compute(validate(turn(document)))
    for name, outcome in before["outcomes"].items():
        assert after["outcomes"][name]["probability"] == pytest.approx(1 - outcome["probability"])
        assert after["outcomes"][name]["necessity"] == pytest.approx(1 - outcome["possibility"])
        assert after["outcomes"][name]["verdict"] == outcome["verdict"]
    for section, keys in {
        "risk": ("incidents", "expected", "possibilistic", "ceiling", "life_cycle"),
        "premium": ("net", "gross", "by_basis"),
        "workforce": ("possibilistic", "expected"),
    }.items():
        for key in keys if section in before else ():
            assert after[section][key] == (
                before[section][key] and pytest.approx(before[section][key], rel=1e-9, abs=0)
            )


def test_labels_say_not_and_turning_back_restores_the_file():
    document = library.load("boiler-room", "ru")
    del document["events"]["spark"]["label"]
    turned = turn(document)
    assert turned["outcomes"]["fire"]["label"] == "НЕ: Пожар"
    assert turned["events"]["spark"] == {"formula": "switch | no_suppressor", "label": "НЕ: spark"}
    assert turn(turned) == document | {"describes": "failure"}


def test_a_draft_can_be_turned():
    draft = {"format": "zos/1", "name": "n", "preconditions": {"a": {}}, "outcomes": {"y": {}}}
    assert turn(draft)["preconditions"] == {"a": {"label": "NOT: a", "negated": True}}
