import os

import pytest

from tests.formats.openpsa.mef import P, define, mef, probabilities, read, refs, refusal, tag
from tests.formats.openpsa.random_trees import RandomFile, random_model
from tests.support.scram import DIGITS, needs_scram, scram_probabilities, scram_sequences
from zos_web.engine.analysis import compute
from zos_web.engine.problems import InputError
from zos_web.engine.validation import validate, validate_options
from zos_web.formats.openpsa import split_models
from zos_web.formats.openpsa.writer import write_openpsa

SEEDS = range(int(os.environ.get("ZOS_TEST_TREES", 12)))
START = define("initiating-event", "I", **{"event-tree": "T"})
S, Z = refs("S", "sequence"), refs("Z", "sequence")


def frequencies(model, **changes):
    outcomes = compute(model, validate_options({"set": changes}, model))["outcomes"]
    return {name: outcome["frequency"] for name, outcome in outcomes.items()}


def close(figures):
    return pytest.approx(figures, rel=DIGITS, abs=1e-14)


def fork(event, *paths):
    states = [tag("path", *path, state=f"s{at}") for at, path in enumerate(paths)]
    return tag("fork", *states, **{"functional-event": event})


def holds(formula):
    return tag("collect-formula", formula)


def times(number):
    return tag("collect-expression", number)


def plant(*initial, inside="", beside=START):
    events = [define("functional-event", name, tag("label", f"Barrier {name}")) for name in "FG"]
    ends = [define("sequence", "S", tag("label", "Melt")), define("sequence", "Z")]
    tree = define("event-tree", "T", *events, *ends, inside, tag("initial-state", *initial))
    data = [define("basic-event", name, value) for name, value in P.items()]
    return tag("opsa-mef", "\n", beside, "\n", tree, tag("model-data", *data, define("parameter", "x", 0.2)))


@needs_scram
@pytest.mark.parametrize("numeric", [False, True])
@pytest.mark.parametrize("seed", SEEDS)
def test_a_random_file_gives_scrams_figures_also_under_a_changed_parameter(seed, numeric):
    file = RandomFile(seed, numeric)
    model = read(file.text()).validate()

    def theirs(x):
        found = scram_sequences(file.text(x))
        return {f"{start}_{name}" if file.several else name: value for (start, name), value in found.items()}

    assert frequencies(model) == close(theirs(0.2))
    try:
        changed = frequencies(model, x=0.3)
    except InputError as error:
        assert numeric, error  # noqa: PT017
    else:
        assert changed == close(theirs(0.3))


@pytest.mark.parametrize("seed", SEEDS)
def test_an_export_reads_back_to_the_same_trees_and_figures(seed):
    document = random_model(seed)
    back = read(write_openpsa(document).xml)
    assert back.document["event_trees"] == document["event_trees"]
    assert back.document["outcomes"] == document["outcomes"]
    assert back.document["events"] == document["events"]
    assert frequencies(back.validate()) == pytest.approx(frequencies(validate(document)))


@needs_scram
@pytest.mark.parametrize("seed", SEEDS)
def test_scram_gives_an_export_the_same_figures(seed):
    document = random_model(seed)
    exported = write_openpsa(document)
    scale = next((float(one.values["scale"]) for one in exported.omitted if "scale" in one.values), 1)
    theirs = {name: value for (_, name), value in scram_sequences(exported.xml).items()}
    theirs |= scram_probabilities(exported.xml)
    assert frequencies(validate(document)) == close({name: theirs[name] * scale for name in document["outcomes"]})


def test_an_export_says_that_deaths_are_left_out():
    document = random_model(0)
    document["outcomes"]["y1"]["deaths"] = 3
    assert "Deaths are left out for y1." in [one.text() for one in write_openpsa(document).omitted]


def test_branches_are_named_after_their_functional_events():
    spare = define("fault-tree", "spare", define("gate", "unused", refs("c")))
    text = plant(fork("F", [holds(tag("not", refs("a"))), Z], [holds(refs("a")), S]), beside=START + spare)
    document = read(text).document
    rows = [{"path": ["!F"], "outcome": "Z"}, {"path": ["F"], "outcome": "S"}]
    assert document["event_trees"] == {"T": {"sequences": rows}}
    assert document["events"] == {"unused": {"formula": "c"}, "F": {"label": "Barrier F", "formula": "a"}}
    assert document["outcomes"] == {"Z": {}, "S": {"label": "Melt"}}
    assert document["preconditions"]["a"] == {"probability": 0.1, "per": "occasion"}


def test_p_and_its_complement_are_one_precondition():
    x = refs("x", "parameter")
    document = read(plant(fork("F", [times(tag("sub", 1, x)), Z], [times(x), S]))).document
    assert [row["path"] for row in document["event_trees"]["T"]["sequences"]] == [["!F_s1"], ["F_s1"]]
    assert document["preconditions"]["F_s1"] == {"label": "Barrier F: s1", "probability": "x", "per": "occasion"}


def test_weights_up_to_one_are_probabilities_and_more_is_a_frequency():
    rare = fork("G", [times(0.1), S])
    assert probabilities(plant(fork("F", [times(0.9), rare], [times(0.9), rare]))) == close({"S": 0.18})
    often = read(plant(times(40), fork("F", [times(1e-13), S], [times(1 - 1e-13), Z])))
    assert often.document["preconditions"]["I"] == {"frequency": 40}
    assert frequencies(often.validate()) == pytest.approx({"S": 4e-12, "Z": 40}, rel=1e-9, abs=0)


def test_a_path_that_collects_nothing_is_left_out_aloud():
    text = plant(fork("F", [holds(refs("a")), S], [S]))
    assert probabilities(text) == {"S": 0.1}
    assert [warning["code"] for warning in read(text).warnings] == ["bare_path_left_out"]


def test_files_that_an_event_tree_joins_are_one_model():
    tree = tag(
        "opsa-mef",
        START,
        define("event-tree", "T", define("sequence", "S"), tag("initial-state", refs("R", "rule"), S)),
    )
    rule = tag("opsa-mef", define("rule", "R", holds(refs(["top"], "gate"))))
    texts = [tree, mef(define("gate", "top", refs("a"))), rule, mef(define("gate", "other", refs("b")))]
    groups = split_models([(str(at), text.encode()) for at, text in enumerate(texts)])
    assert [[file.name for file in group] for group in groups] == [["0", "1", "2"], ["3"]]


def test_an_undeclared_basic_event_imports_as_a_draft():
    text = mef(define("gate", "top", tag("or", refs(["a", "pump"]))))
    imported = read(text)
    assert imported.validate(draft=True).preconditions["pump"].kind is None
    assert [warning["values"] for warning in imported.warnings] == [{"names": "pump"}]
    assert "line 3" in refusal(text)
    assert "no file given defines the basic event “pump”" in refusal(text)


@needs_scram
@pytest.mark.parametrize("last", [0.1, refs("x", "parameter")])
def test_a_phi_factor_group_gives_scrams_figure(last):
    factors = tag("factors", *(tag("factor", phi, level=at) for at, phi in enumerate([0.7, 0.2, last], 1)))
    group = define("CCF-group", "g", tag("members", refs("abc")), tag("distribution", 0.1), factors, model="phi-factor")
    text = mef(group, define("parameter", "x", 0.1), define("gate", "top", tag("atleast", refs("abc"), min=2)), data={})
    assert probabilities(text) == close(scram_probabilities(text))


DOUBLING = "".join(define("rule", f"r{at}", refs([f"r{at + 1}"] * 2, "rule")) for at in range(40))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (plant(refs("Q", "sequence")), "defines the sequence “Q”"),
        (plant(refs("Q", "branch")), "does not define the branch “Q”"),
        (plant(refs("Q", "rule"), S), "defines the rule “Q”"),
        (plant(fork("Q", [S])), "does not define the functional event “Q”"),
        (plant(S, beside=START.replace('"T"', '"Q"')), "defines the event tree “Q”"),
        (plant(tag("set-house-event", tag("constant", value="true"), name="a"), S), "defines the house event “a”"),
        (plant(holds(refs("Q", "gate")), S), "defines the gate “Q”"),
        (plant(S, beside=START * 2), "“I” is already defined"),
        (plant(S, inside=define("sequence", "S")), "“S” is already defined"),
        (plant(S, beside=define("fault-tree", "f") * 2), "“f” is already defined"),
        (plant(S, beside=define("fault-tree", "f", define("component", "c") * 2)), "“c” is already defined"),
        (plant(fork("F", [S], [Z]).replace("s1", "s0")), "two paths for the state “s0”"),
        (plant(fork("G", [fork("F", [S])])), "the fork on “F” follows that on “G”"),
        (
            plant(fork("F", [refs("B", "branch")]), inside=define("branch", "B", fork("F", [S]))),
            "“F” follows that on “F”",
        ),
        (plant(S, inside=define("branch", "B", refs("B", "branch"))), "back to themselves: B → B"),
        (plant(refs("L", "sequence"), inside=define("sequence", "L", refs("T", "event-tree"))), "back to themselves"),
        (plant(fork("F", [holds(refs("a")), S], [times(0.1), Z])), "both formulas and expressions"),
        (plant(holds(refs("a"))), "a branch ends in"),
        (plant(times(-1), S), "0 or more, not -1"),
        (plant(times(tag("div", 1, 0)), S), "no finite value"),
        (plant(refs(["r0"], "rule"), S, beside=DOUBLING + define("rule", "r40", tag("block"))), "unfold into more"),
    ],
    ids=lambda value: value[:40] if "<" not in value else "",
)
def test_a_bad_event_tree_is_refused_at_its_line(text, message):
    said = refusal(text)
    assert message in said
    assert said.startswith("1.xml, line ")
