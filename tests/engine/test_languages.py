"""The two small languages of a model file: formulas and arithmetic."""

import contextlib
import math
import random

import pytest
from pytest import approx

from tests.engine.brute_force import random_tree
from zos_web.engine.problems import InputError
from zos_web.engine.syntax.expressions import parse_expression, rename_in_expression
from zos_web.engine.syntax.formulas import parse_formula, rename_in_formula, write_formula


@pytest.mark.parametrize(
    ("text", "meaning"),
    [
        ("a | b xor c & !d", "a | (b xor (c & (!d)))"),
        ("a XOR b Или c", "(a xor b) | c"),
        ("НЕ a * ~b", "!a & !b"),
        ("a && b || TRUE", "a & b | true"),
        ("AtLeast(2; a; b & c; d)", "atleast(2, a, b & c, d)"),
        ("L12-13\u00a0·\nприбор_2", "L12-13 & прибор_2"),
    ],
)
def test_spellings_and_precedence(text, meaning):
    assert parse_formula(text) == parse_formula(meaning)


def test_a_written_formula_parses_back():
    for seed in range(200):
        formula = parse_formula(random_tree(random.Random(seed), list("abcde"), 3, negation=True)[0])
        assert parse_formula(write_formula(formula)) == formula


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a &", "ends too early, at character 4"),
        ("a b", "operator is missing before “b” at character 3"),
        ("(a | b", "“)” is missing at character 7"),
        ("a | b)", "bracket at character 6 was never opened"),
        ("a & 1x", "“1x” cannot stand at character 5"),
        ("atleast(3, a, b)", "asks for 3 of only 2"),
        ("exactly(a, b)", "needs a whole number first"),
        ("(" * 5000 + "a", "more than 100 levels"),
        ("!" * 5000 + "a", "more than 100 levels"),
    ],
    ids=lambda value: value[:20],
)
def test_a_broken_formula_names_the_place(text, message):
    with pytest.raises(InputError) as refusal:
        parse_formula(text)
    assert message in str(refusal.value)


def test_renaming_keeps_the_spelling_and_spares_other_names():
    assert rename_in_formula("a И (ab ∨ a-1)  или не a", "a", "z") == "z И (ab ∨ a-1)  или не z"
    assert rename_in_expression("exp(exp) + 2*exp2", "exp", "k") == "exp(k) + 2*exp2"


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("2 + 3*t", 14),
        ("10 - 2 - 3", 5),
        ("16 / t / 2", 2),
        ("-2^2", -4),
        ("2^3^2", 512),
        ("2^-1", 0.5),
        ("5 − t·2", -3),
        ("3 % * t", 0.12),
        ("min(t, 2, 3) + max(1; sqrt(t))", 4),
        ("min(1,2*t) + max(0,1-t) + max(1,2,3)", 4),
        ("ln(exp(t))", 4),
        ("1 - exp(-1e-20*t)", 4e-20),
        ("if(t - 4, 1/0, 7)", 7),
    ],
)
def test_arithmetic(text, value):
    assert parse_expression(text).evaluate({"t": 4.0}) == approx(value, rel=1e-12, abs=0)


@pytest.mark.parametrize("text", ["1/0", "min(1/0, 1)", "1/(1/0)", "ln(0)", "sqrt(-1)", "9^9^9", "(1/0)^0"])
def test_a_step_without_a_value_is_never_hidden(text):
    assert math.isnan(parse_expression(text).evaluate({}))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("0,5*t", "write a decimal point"),
        ("min(0,5, t)", "is ambiguous"),
        ("max(t*0,5, 1)", "is ambiguous"),
        ("max(0,5,t)", "is ambiguous"),
        ("max(1,5; t)", "is ambiguous"),
        ("__import__(os)", "unknown function"),
        ("exp(1, 2)", "takes 1 values, not 2"),
        ("2t", "operator is missing"),
    ],
)
def test_broken_arithmetic_is_refused(text, message):
    with pytest.raises(InputError, match=message):
        parse_expression(text)


def test_any_text_gives_a_value_or_a_refusal():
    rng = random.Random(0)
    pieces = [*"()()!&|+-*/^,;.%e 019²tй\0", "xor", "atleast(", "min(", "exp(", "1e999", "true"]
    parsed = 0
    for _ in range(8000):
        text = "".join(rng.choices(pieces, k=rng.randint(0, 7)))
        with contextlib.suppress(InputError):
            assert parse_formula(write_formula(parse_formula(text))) == parse_formula(text)
            parsed += 1
        with contextlib.suppress(InputError):
            assert not math.isinf(parse_expression(text).evaluate({"t": 2.0}))
            parsed += 1
    assert parsed > 400
