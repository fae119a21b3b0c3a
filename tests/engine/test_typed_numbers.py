import contextlib
import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from zos_web.engine.problems import InputError
from zos_web.engine.schema.fields import read_number
from zos_web.engine.syntax.numbers import parse_number, show_exact, show_money, show_number

FLOATS = st.floats(allow_nan=False, allow_infinity=False)
LANGUAGES = st.sampled_from(["en", "ru"])
quick = settings(max_examples=300, derandomize=True, deadline=None)


@pytest.mark.parametrize(
    ("text", "value"),
    [
        *[("0,5", 0.5), (".5", 0.5), ("1 000,5", 1000.5), ("1\u202f000", 1000), ("1e-5", 1e-5), ("1,5Е-3", 0.0015)],
        *[("3 %", 0.03), ("2·10^-6", 2e-6), ("2×10⁻⁶", 2e-6), ("10^-6", 1e-6), ("−1", -1), ("１２", 12)],
        *[("\u200e0,5\u200b", 0.5), ("2 * 10 ^ (-6)", 2e-6), ("1\u2007000", 1000)],
    ],
)
def test_numbers_as_people_type_them(text, value):
    assert parse_number(text) == value


@pytest.mark.parametrize(
    "text", ["", "nan", "inf", "1e400", "1e-400", "1 2", "1,2,3", "10-6", "2²", "1_000", "10^(-6", "0 500", "9" * 200]
)
def test_what_is_no_number_is_refused(text):
    with pytest.raises(InputError):
        parse_number(text)


def test_a_comma_before_three_digits_is_a_question_in_english():
    assert parse_number("1,000", "ru") == 1
    with pytest.raises(InputError, match=r"Write 1000 or 1\.000"):
        parse_number("1,000", "en")


@pytest.mark.parametrize("text", ["2,5·10^-6", "2,5*10^(-6)", "2.5х10^-6"])
def test_a_field_that_takes_expressions_takes_such_numbers_too(text):
    assert read_number(text) == 2.5e-6


def test_minus_zero_is_zero():
    assert math.copysign(1, parse_number("-0")) == 1
    assert show_money(-0.0) == "0"


@pytest.mark.parametrize(
    ("value", "shown"),
    [(1.5e-7, "1,5·10⁻⁷"), (0.999985, "0,999985"), (1234567.8, "1\u00a0234\u00a0568"), (0.0344, "0,0344"), (None, "—")],
)
def test_figures_for_reading(value, shown):
    assert show_number(value, "ru") == shown


def test_an_infinite_figure_is_shown_as_such():
    assert [show_number(value) for value in (math.inf, -math.inf, math.nan)] == ["∞", "-∞", "—"]


@quick
@given(FLOATS, LANGUAGES)
def test_a_form_field_reads_back_the_same_value(value, language):
    assert parse_number(show_exact(value, language), language) == value


@quick
@given(st.floats(-1e300, 1e300, allow_subnormal=False) | st.floats(0.999, 1.001))
def test_a_shown_figure_is_close_and_never_a_false_zero_or_one(value):
    shown = parse_number(show_number(value, "ru"))
    assert shown == pytest.approx(value, rel=6e-4, abs=0)
    assert (shown == 1) == (value == 1)


@quick
@given(st.text("0123456789 .,eE+-−%^*·()⁻⁶x\0", max_size=12), LANGUAGES)
def test_any_text_is_a_finite_number_or_a_refusal(text, language):
    with contextlib.suppress(InputError):
        assert math.isfinite(parse_number(text, language))
