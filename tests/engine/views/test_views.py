import itertools
import json
import math
import re

import pytest

from tests.support.small_models import (
    chances,
    enumerated_probability,
    formula_holds,
    gate_holds,
    random_model,
    truth_table,
)
from zos_web import library
from zos_web.engine.analysis import compute
from zos_web.engine.problems import InputError
from zos_web.engine.syntax.formulas import parse_formula
from zos_web.engine.validation import validate
from zos_web.engine.views import VIEWS, view
from zos_web.engine.views.scheme import scheme
from zos_web.engine.views.words import read_formula
from zos_web.locale import translator

CASES = pytest.mark.parametrize(("seed", "name"), [(seed, ("y", "z", "e2")[seed % 3]) for seed in range(30)])
BOILER = validate(library.load("boiler-room", "en"))


def small(formula, names="abcd", **more):
    preconditions = {name: {"probability": 0.1} for name in names}
    document = {"format": "zos/1", "name": "n", "preconditions": preconditions, "outcomes": {"y": {"formula": formula}}}
    return validate(document | more)


def right_side(document, name, kind, **options):
    found = view(validate(document), name, kind, **{"limit": 2000, **options})
    assert found.complete
    return found.text.partition("=")[2]


def value_of(polynomial, p):
    def factor(text):
        return float(text) if text.isdigit() else p[text[2:-1]] if text[0] == "P" else 1 - p[text[2:-1]]

    terms = re.findall(r"([+−]?) ?([^\s+−]+)", polynomial)
    return sum((-1 if sign == "−" else 1) * math.prod(map(factor, term.split("·"))) for sign, term in terms)


@CASES
def test_the_formula_and_the_normal_forms_parse_back_to_the_same_function(seed, name):
    document = random_model(seed)
    table = truth_table(document, name)
    for kind in ("formula", "dnf", "cnf", "orthogonal"):
        formula = parse_formula(right_side(document, name, kind))
        assert [formula_holds(formula, state.get) for state, _ in table] == [holds for _, holds in table], kind


@CASES
def test_no_term_of_the_dnf_can_lose_a_literal(seed, name):
    document = random_model(seed)
    failing = [state for state, holds in truth_table(document, name) if not holds]
    for term in right_side(document, name, "dnf").split("∨"):
        literals = {text[-2:]: "¬" not in text for text in re.findall(r"¬?x\d", term)}
        for dropped in literals:
            assert any(all(state[key] == on for key, on in literals.items() if key != dropped) for state in failing)


@CASES
def test_the_orthogonal_terms_are_disjoint_and_sum_to_the_probability(seed, name):
    document = random_model(seed)
    p, texts = chances(document), right_side(document, name, "orthogonal").split("∨")
    terms = [{one[-2:]: "¬" not in one for one in re.findall(r"¬?x\d", text)} for text in texts if "false" not in text]
    for one, other in itertools.combinations(terms, 2):
        assert any(other.get(key) == (not on) for key, on in one.items())
    total = sum(math.prod(p[key] if on else 1 - p[key] for key, on in term.items()) for term in terms)
    assert total == pytest.approx(enumerated_probability(document, name))


@CASES
def test_the_polynomial_evaluates_to_the_probability(seed, name):
    document = random_model(seed)
    found = value_of(right_side(document, name, "polynomial"), chances(document))
    assert found == pytest.approx(enumerated_probability(document, name))


def test_a_polynomial_too_long_in_p_is_written_in_p_and_q():
    names = [f"x{index}" for index in range(20)]
    found = view(small(" | ".join(names), names), "y", "polynomial")
    assert found.complete
    assert value_of(found.text.partition("=")[2], dict.fromkeys(names, 0.1)) == pytest.approx(1 - 0.9**20)


def test_the_polynomial_collects_like_terms():
    found = view(small("atleast(2, a, b, c)"), "y", "polynomial").text
    assert " ".join(found.split()) == "P(y) = P(a)·P(b) + P(a)·P(c) + P(b)·P(c) − 2·P(a)·P(b)·P(c)"


@CASES
def test_the_scheme_computes_the_same_function(seed, name):
    document = random_model(seed)
    nodes, complete = scheme(validate(document), name, 2000)
    assert complete
    assert nodes[-1].key == name
    for state, holds in truth_table(document, name):
        known = {**state, "true": True, "false": False}
        for node in nodes:
            if node.join:
                known[node.key] = gate_holds(
                    node.join, node.k, [known[key] != inverted for key, inverted in node.inputs]
                )
        assert known[name] == holds


@CASES
def test_the_tuples_define_the_same_function(seed, name):
    document = random_model(seed)
    lines = view(validate(document), name, "tuples").text.replace(".", "_").splitlines()
    outcomes = {event: {"formula": formula} for event, formula in (line.split(" ← ") for line in lines)}
    assert truth_table(document | {"events": {}, "outcomes": outcomes}, name) == truth_table(document, name)


@CASES
def test_the_path_tables_list_the_minimal_sets(seed, name):
    document = random_model(seed)
    sets = [frozenset(key for key in state if state[key]) for state, holds in truth_table(document, name) if holds]
    minimal = {one for one in sets if not any(other < one for other in sets)}
    rows = view(validate(document), name, "paths").rows
    listed = {number: frozenset(re.findall(r"x\d", names)) for number, _, names, _ in rows}
    assert (set(listed.values()), len(rows)) == (minimal, len(minimal))
    assert [int(row[1]) for row in rows] == sorted(map(len, minimal))
    by_element = {row[0]: row[2:] for row in view(validate(document), name, "paths-by-element").rows}
    holders = {key: [number for number, path in listed.items() if key in path] for key in document["preconditions"]}
    assert by_element == {key: [str(len(found)), ", ".join(found)] for key, found in holders.items() if found}


@CASES
def test_the_contributions_are_changes_of_the_probability(seed, name):
    document = random_model(seed) | {"describes": "success" if seed % 5 == 0 else "failure"}
    p, base = chances(document), enumerated_probability(document, name)
    for key, _, *figures in view(validate(document), name, "contributions", lambda text: text).rows:
        low, high = (enumerated_probability(document, name, p | {key: end}) for end in (0, 1))
        shown = [
            float(text.translate(str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻", "0123456789-")).replace("·10", "e")) for text in figures
        ]
        assert shown[:4] == pytest.approx([p[key], high - low, low - base, high - base], rel=1e-5, abs=1e-12)


@pytest.mark.parametrize(
    ("document", "name"),
    [
        *((random_model(seed), name) for seed in range(4) for name in ("z", "e2")),
        (library.load("boiler-room", "ru"), "fire"),
        (library.load("bridge", "en"), "supply"),
    ],
)
def test_the_machine_file_is_a_model_file_with_the_same_figures(document, name):
    part = validate(json.loads(view(validate(document), name, "machine").text))
    whole = validate(document | {"outcomes": {**document["outcomes"], "copy": {"formula": name}}})
    found, expected = compute(part)["outcomes"], compute(whole)["outcomes"]["copy"]
    assert list(found) == [name]
    assert [found[name]["probability"], *found[name]["bounds"]] == pytest.approx(
        [expected["probability"], *expected["bounds"]]
    )


def test_the_tree_unfolds_a_repeated_event_once():
    model = small("e & (!e | atleast(2, b, c, d))", events={"e": {"label": "Leak", "formula": "a | b"}})
    assert view(model, "y", "tree").text.splitlines() == [
        "y [AND]",
        "├─ e: Leak [OR]",
        "│  ├─ a",
        "│  └─ b",
        "└─ y.1 [OR]",
        "   ├─ ¬e: Leak (see above)",
        "   └─ y.2 [at least 2]",
        "      ├─ b",
        "      ├─ c",
        "      └─ d",
    ]


def test_the_link_table_has_a_row_for_each_cause_or_each_link():
    rows = view(small("a & !(b | c)"), "y", "links").rows
    assert rows == [["a", "", "y", "AND"], ["¬y.1", "", "y", "AND"], ["b", "", "y.1", "OR"], ["c", "", "y.1", "OR"]]
    assert view(validate(library.load("bridge", "en")), "supply", "links").rows[-1][:4] == ["a", "↔", "b", "x5"]


def test_the_description_reads_in_either_language():
    assert view(BOILER, "fire", "description").text.splitlines()[1] == (
        "“Spark” occurs when: “A switch is used” and “The switch has no spark suppressor”."
    )
    sentence = read_formula(parse_formula("a & (b | !c) & atleast(2, a, b, d)"), str.upper, translator("ru"))
    assert sentence == "Наступает, когда: «A» и («B» или не «C») и не менее 2 из («A», «B», «D»)."


def test_common_causes_stand_in_the_normal_forms():
    model = small("a & b", common_causes={"g": {"members": ["a", "b"], "model": "beta-factor", "factors": [0.1]}})
    assert " ".join(view(model, "y", "dnf").text.split()) == "y = g[a,b] ∨ a ∧ b"
    assert "common cause" in view(model, "y", "description").text
    assert json.loads(view(model, "y", "machine").text)["common_causes"]["g"]["factors"] == [0.1]


def test_a_precondition_with_no_probability_has_every_view():
    model = small("a & b", preconditions={"a": {"possibility": 0.1}, "b": {"probability": 0.1}})
    assert all(view(model, "y", kind).complete for kind in VIEWS)
    assert view(model, "y", "paths").rows == [["1", "2", "a, b", "—"]]
    assert view(model, "y", "contributions").rows[1] == ["b", "", "0.1", "—", "—", "—", "0.5"]


@pytest.fixture(scope="module")
def huge():
    """A chain 1,500 deep that doubles at each step when written out, with 2^1500 paths."""
    count = 1500
    events = {f"e{at}": {"formula": f"e{at + 1} & a{at} | e{at + 1} & b{at}"} for at in range(count)}
    events[f"e{count}"] = {"formula": "a0 | b0"}
    return small("e0", [f"{letter}{at}" for at in range(count) for letter in "ab"], events=events)


@pytest.mark.parametrize("kind", VIEWS)
def test_a_long_view_is_cut_and_says_so(huge, kind):
    found = view(huge, "y", kind, limit=20, seconds=0.3)
    assert not found.complete
    assert any("Cut short" in note or "too large" in note for note in found.notes)
    assert len(found.as_text()) < 20_000


def test_one_very_long_formula_is_cut_too():
    model = small(" | ".join(["a & b"] * 20_000))
    for kind in ("description", "formula", "tuples", "machine"):
        found = view(model, "y", kind)
        assert not found.complete
        assert found.text.endswith("…")


def test_a_cut_view_tells_how_many_terms_there_are():
    found = view(validate(library.load("power-supply", "en")), "supply", "dnf", limit=3)
    assert found.notes == ["Cut short: 3 of 15 are shown."]
    assert found.text.endswith("∨ …")


@pytest.mark.parametrize("kind", VIEWS)
def test_every_view_speaks_russian(kind):
    found = view(validate(library.load("boiler-room", "ru")), "fire", kind, translator("ru"), language="ru")
    assert all(re.search("[а-яА-Я№]", text) for text in (found.title, *found.columns, *found.notes))


@pytest.mark.parametrize(
    ("name", "kind", "message"), [("fire", "dfn", "unknown view"), ("gas", "dnf", "unknown outcome")]
)
def test_an_unknown_name_or_kind_is_refused(name, kind, message):
    with pytest.raises(InputError, match=message):
        view(BOILER, name, kind)
