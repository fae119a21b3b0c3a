import csv
import itertools
import math
import random
from pathlib import Path

import pytest

from tests.formats.openpsa.mef import P, define, mef, probabilities, read, refs, refusal, tag
from tests.support.scram import DIGITS, needs_scram, scram_probabilities
from zos_web.engine.problems import InputError
from zos_web.formats.openpsa import is_xml, read_openpsa, split_models

ARALIA = Path(__file__).parents[4] / "shared" / "aralia"
GATES = [
    (tag("and", refs("abc")), lambda a, b, c, d: a and b and c),
    (tag("or", refs("abc")), lambda a, b, c, d: a or b or c),
    (tag("not", refs("a")), lambda a, b, c, d: not a),
    (tag("xor", refs("abc")), lambda a, b, c, d: (a + b + c) % 2),
    (tag("nand", refs("ab")), lambda a, b, c, d: not (a and b)),
    (tag("nor", refs("ab")), lambda a, b, c, d: not (a or b)),
    (tag("iff", refs("ab")), lambda a, b, c, d: a == b),
    (tag("imply", refs("ab")), lambda a, b, c, d: b or not a),
    (tag("atleast", refs("abcd"), min=2), lambda *x: sum(x) >= 2),
    *(
        (tag("cardinality", refs("abcd"), min=low, max=high), lambda *x, low=low, high=high: low <= sum(x) <= high)
        for low, high in ((0, 0), (0, 2), (1, 3), (2, 2), (2, 4), (3, 9))
    ),
    (tag("cardinality", tag("and", refs("ab")), refs("cd"), min=1, max=2), lambda a, b, c, d: 0 < a * b + c + d < 3),
    (tag("and", tag("or", refs("ab")), tag("not", tag("and", refs("ac")))), lambda a, b, c, d: (a or b) and not a * c),
    (tag("not", tag("and", tag("or", refs("ab")))), lambda a, b, c, d: not (a or b)),
    (tag("or", refs("a", "event"), '<event name="b" type="basic-event"/>'), lambda a, b, c, d: a or b),
    (tag("and", refs("a"), tag("constant", value="true")), lambda a, b, c, d: a),
    (refs("d"), lambda a, b, c, d: d),
]
SIMPLE = mef(define("gate", "top", "<label>Отказ насоса и задвижки</label>", tag("and", refs("ab"))))


@pytest.mark.parametrize(("formula", "rule"), GATES)
def test_every_gate_has_its_meaning(formula, rule):
    expected = sum(
        math.prod(p if on else 1 - p for p, on in zip(P.values(), state, strict=True))
        for state in itertools.product((0, 1), repeat=4)
        if rule(*state)
    )
    assert probabilities(mef(define("gate", "top", formula))) == {"top": pytest.approx(expected)}


def test_each_top_gate_is_an_outcome_and_a_house_event_is_false_unless_set():
    text = mef(
        define("gate", "one", tag("and", refs(["shared"], "gate"), refs(["on"], "house-event"))),
        define("gate", "two", tag("or", refs(["shared", "off"], "event"))),
        define("gate", "shared", tag("and", refs("ab"))),
        define("house-event", "on", tag("constant", value="true")),
        define("house-event", "off"),
    )
    assert probabilities(text) == pytest.approx({"one": 0.02, "two": 0.02})


def test_a_formula_may_be_nested_thousands_deep():
    formula = "<not>" * 3001 + refs("a") + "</not>" * 3001
    assert probabilities(mef(define("gate", "top", formula))) == {"top": pytest.approx(0.9)}


def test_nested_cardinalities_do_not_double_the_text():
    formula = refs("a")
    for _ in range(25):
        formula = tag("cardinality", formula, refs("bc"), min=1, max=2)
    assert len(str(read(mef(define("gate", "top", formula))).document)) < 10_000


def test_labels_and_attributes_are_kept():
    remarks = '<label> Pump\n fails &amp; stops </label><attributes><attribute name="room" value="12"/></attributes>'
    document = read(mef(remarks, define("gate", "top", remarks, refs("a")))).document
    assert document["outcomes"]["top"] == {"label": "Pump fails & stops", "attributes": {"room": "12"}, "formula": "a"}
    assert (document["name"], document["label"], document["note"]) == ("tree", "Pump fails & stops", "tree: room = 12")


def _train(name, p):
    inner = define("gate", "fails", tag("or", refs(["pump", "a"]))) + define("basic-event", "pump", p)
    return define("component", name, inner, role="private")


COMPONENTS = mef(
    define("gate", "top", tag("and", refs(["A.fails", "tree.B.fails"], "gate"), refs(["pump"]))),
    _train("A", 0.5),
    _train("B", 0.25),
    data={"a": 0.1, "pump": 0.9},
)


def test_private_names_belong_to_their_component():
    assert probabilities(COMPONENTS) == {"top": pytest.approx((0.1 + 0.9 * 0.5 * 0.25) * 0.9)}
    assert set(read(COMPONENTS).document["preconditions"]) == {"a", "pump", "tree_A_pump", "tree_B_pump"}


@needs_scram
def test_scram_resolves_private_names_alike():
    assert probabilities(COMPONENTS) == pytest.approx(scram_probabilities(COMPONENTS), rel=DIGITS)


def test_names_that_clash_or_are_invalid_are_changed_with_a_warning():
    data = {"or": 0.5, "1st": 0.5, "top": 0.5, "x": 0.5, "х": 0.5, "a b": 0.5, "a_b": tag("parameter", name="p-1")}
    text = mef(define("gate", "top", tag("and", refs(data))), define("parameter", "p-1", 0.5), data=data)
    assert probabilities(text) == {"top": 0.5**7}
    (warning,) = read(text).warnings
    assert warning["values"]["names"] == "or → _or, 1st → _1st, top → top_2, х → х_2, a b → a_b_2, p-1 → p_1"


TOP = define("gate", "top", refs("a"))


@pytest.mark.parametrize(
    ("definition", "message"),
    [
        (define("substitution", "s"), "<define-substitution> is not supported"),
        (define("event-tree", "s"), "<define-event-tree> is not supported"),
        ('<include file="other.xml"/>', "<include> is not supported"),
        ('<xi:include xmlns:xi="http://www.w3.org/2001/XInclude" href="o.xml"/>', "<xi:include> is not supported"),
        (define("gate", "g", tag("priority-and", refs("ab"))), "<priority-and> is not supported"),
        (define("gate", "g", tag("or", refs("ab"), min=2)), "attribute “min” of <or>"),
        (define("gate", "g", '<basic-event name="a" negated="true"/>'), "attribute “negated”"),
        (define("gate", "g", tag("or", refs("a"), "b")), "cannot hold the text “b”"),
        (define("gate", "g", tag("or")), "<or> is empty"),
        (define("gate", "g"), "needs exactly one formula"),
        (define("gate", "g", refs("ab")), "needs exactly one formula"),
        (define("gate", "g", tag("not", refs("ab"))), "must be 1, not 2"),
        (define("gate", "g", tag("atleast", refs("ab"), min=3)), "at least 3 of at most 2"),
        (define("gate", "g", tag("atleast", refs("ab"), min="1.5")), "whole number"),
        (define("gate", "g", tag("atleast", refs("ab"))), "needs the attribute “min”"),
        (define("gate", "g", refs(["topp"], "gate")), "defines the gate “topp”. Did you mean “top”?"),
        (define("gate", "g", refs("a", "gate")), "“a” is defined as <basic-event>"),
        (define("gate", "g", refs("g", "gate")), "circle: g → g"),
        (define("gate", "top", refs("b")), "already defined in 1.xml, line 3"),
        (define("gate", "g", refs("a"), role="secret"), "private or public"),
        (define("gate", "a", refs("b")) + define("gate", "g", refs("a", "event")), "several kinds of event"),
        (_train("A", 0.5) + define("gate", "g", refs(["pump"])), "Refer to it as “tree.A.pump”"),
        (define("basic-event", "e", 1.5), "preconditions.e.probability: 1.5 is above 1"),
        (define("basic-event", "e"), "nothing is known"),
        (define("house-event", "h", tag("constant", value="yes")), "true or false"),
        *((define("basic-event", "e", tag("float", value=bad)), bad) for bad in ("0,5", "NaN", "1e999", "1_0")),
    ],
)
def test_a_fault_is_refused_by_name_file_and_line(definition, message):
    said = refusal(mef(TOP, definition))
    assert said.startswith("1.xml, line 4")
    assert message in said


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('<!DOCTYPE x [<!ENTITY a "aaaa">]>' + SIMPLE, "entities and external references are refused"),
        ('<!DOCTYPE x [<!ENTITY a SYSTEM "other.xml">]>' + SIMPLE, "entities and external references are refused"),
        ('<!DOCTYPE opsa-mef SYSTEM "mef.dtd">' + SIMPLE, "entities and external references are refused"),
        (SIMPLE.replace("насоса", "&pump;"), "line 3: the XML is broken"),
        (SIMPLE[:-20], "the XML is broken"),
        ("", "the XML is broken"),
        ("<html/>", "not an Open-PSA file"),
        (mef(), "there is no gate"),
        (SIMPLE.replace("насоса", "\0"), "NUL"),
        (b'<?xml version="1.0" encoding="klingon"?>' + SIMPLE.encode("cp1251"), "“klingon” is unknown"),
        ("<opsa-mef>" + '<define-component name="c">' * 2000 + "</define-component>" * 2000 + "</opsa-mef>", "deep"),
    ],
    ids=range(11),
)
def test_a_bad_file_is_refused(text, message):
    assert message in refusal(text)


@pytest.mark.parametrize(
    ("declared", "saved"),
    [
        *((name, name) for name in ("UTF-8", "windows-1251", "KOI8-R", "IBM866", "UTF-16", "UTF-16BE", "UTF-32")),
        ("UTF-8", "utf-8-sig"),
        ("UTF-8", "utf-16"),
        ("UTF-16", "utf-8"),
        ("windows-1251", "utf-8"),
        (None, "cp1251"),
    ],
)
def test_the_encoding_does_not_matter(declared, saved):
    head = f'<?xml version="1.0" encoding="{declared}"?>\r\n' if declared else ""
    data = (head + SIMPLE).encode(saved)
    assert is_xml(data)
    assert read(data).document == read(SIMPLE).document


@pytest.mark.parametrize(
    "text",
    [
        '\n\n<?xml version="1.0"?><!DOCTYPE opsa-mef><!-- made by a tool -->' + SIMPLE,
        SIMPLE.replace("<opsa-mef>", '<opsa-mef xmlns="urn:mef" xmlns:xsi="urn:xsi" xsi:schemaLocation="a b">'),
        SIMPLE.replace("</", "[/").replace("<", "<m:").replace("[/", "</m:").replace("mef>", 'mef xmlns:m="m">', 1),
        SIMPLE.replace("opsa-mef", "open-psa").replace('"0.1"', "' 1.0E-1 '"),
        SIMPLE.replace("Отказ насоса", "<![CDATA[Отказ]]> <!-- which? -->&#1085;асоса"),
    ],
    ids=range(5),
)
def test_the_way_a_tool_writes_xml_does_not_matter(text):
    assert read(text).document == read(SIMPLE).document


def test_a_basic_event_without_a_probability_is_a_draft():
    assert read(mef(TOP, define("basic-event", "a"), data={})).validate(draft=True).preconditions["a"].kind is None


FILES = {
    "whole": SIMPLE,
    "twin": SIMPLE,
    "tree": mef(define("gate", "top", tag("or", refs("ab"))), data={}),
    "data": "<opsa-mef><model-data>" + define("basic-event", "a", 0.5) + "</model-data></opsa-mef>",
    "more": "<opsa-mef><model-data>" + define("basic-event", "b", 0.5) + "</model-data></opsa-mef>",
    "above": mef(define("gate", "plant", tag("not", refs(["top"], "gate"))), data={}),
    "rule": "<opsa-mef>" + define("substitution", "s") + "</opsa-mef>",
    "broken": "<opsa-mef>",
}


@pytest.mark.parametrize(
    "groups",
    ["whole|twin", "data tree more", "whole|tree data more", "whole above", "whole rule", "whole|broken|twin"],
)
def test_whole_trees_stand_apart_and_parts_go_together(groups):
    names = groups.replace("|", " ").split()
    found = split_models([(name, FILES[name].encode()) for name in names])
    assert "|".join(" ".join(file.name for file in group) for group in found) == groups


def test_a_split_model_is_computed_as_one_and_its_faults_name_their_file():
    assert probabilities(FILES["tree"], FILES["data"], FILES["more"]) == {"top": 0.75}
    assert refusal(FILES["tree"], FILES["data"], FILES["more"].replace("0.5", "-1")).startswith("3.xml, line 1")


def test_damaged_files_are_read_or_refused_but_never_crash():
    rng = random.Random(1)
    pieces = COMPONENTS.replace("<", "\0<").replace('"', '\0"\0').split("\0")
    problems = []
    for _ in range(400):
        damaged = list(pieces)
        damaged[rng.randrange(len(damaged))] = rng.choice([*pieces, "", "."])
        try:
            for group in split_models([("1.xml", "".join(damaged).encode()), ("2.xml", SIMPLE.encode())]):
                read_openpsa(group).validate()
        except InputError as error:
            problems += error.problems
    assert len(problems) > 200
    assert all(problem.file and problem.line for problem in problems)


@pytest.mark.skipif(not ARALIA.is_dir(), reason="the Aralia trees are not beside the project")
@pytest.mark.parametrize("tree", ["chinese", "baobab1", "das9601", "isp9605"])
def test_industrial_trees_give_their_published_probability(tree):
    published = {
        row["tree"]: row["probability"] for row in csv.DictReader((ARALIA / "expected.csv").read_text().split())
    }
    (found,) = probabilities((ARALIA / f"{tree}.xml").read_bytes()).values()
    assert found == pytest.approx(float(published[tree]), rel=DIGITS)
