from decimal import Decimal

import pytest
from django import forms
from django.template import Context, Template
from django.utils import translation

from zos_web.engine.model.records import Model
from zos_web.engine.problems import InputError, Problem
from zos_web.web.difference import Change, difference
from zos_web.web.downloads import download
from zos_web.web.forms import MoneyField, NumberField, WholeNumberField, add_problems
from zos_web.web.titles import Titles


class Form(forms.Form):
    probability = NumberField(min_value=0, max_value=1, required=False, help_text="From 0 to 1")
    cost = MoneyField(required=False)
    count = WholeNumberField(required=False)


def render(source, **context):
    return Template("{% load zos %}" + source).render(Context(context))


@pytest.mark.parametrize(
    ("name", "typed", "value"),
    [
        ("probability", "0,5", 0.5),
        ("probability", "1e-5", 1e-5),
        ("probability", " 3 % ", 0.03),
        ("probability", "0", 0),
        ("probability", " ", None),
        ("cost", "1 000,10", Decimal("1000.10")),
        ("cost", "2e7", Decimal("20000000")),
        ("count", "2 000", 2000),
    ],
)
def test_a_number_is_read_as_people_type_it(name, typed, value):
    form = Form({name: typed})
    assert form.is_valid()
    assert form.cleaned_data[name] == value


@pytest.mark.parametrize(
    ("name", "typed", "cause"),
    [
        ("probability", "3", "at most 1"),
        ("probability", "-0,1", "at least 0"),
        ("probability", "nan", "not a number"),
        ("probability", "0\0", "not a number"),
        ("count", "1,000", "ambiguous"),
        ("cost", "1,500 million", "ambiguous"),
        ("cost", "5 руб.", "without a currency"),
        ("cost", "5 %", "not a percentage"),
        ("count", "2,5", "whole number"),
    ],
)
def test_a_bad_number_is_refused_and_kept(name, typed, cause):
    form = Form({name: typed})
    assert cause in form.errors[name][0]
    assert form[name].value() == typed


@pytest.mark.parametrize("language", ["ru", "en"])
def test_a_form_sent_back_untouched_gives_the_same_numbers(language):
    initial = {"probability": 0.1 + 0.2, "cost": Decimal("1234567890123456789012345678901.125"), "count": 1000}
    with translation.override(language):
        form = Form({field.name: field.value() for field in Form(initial=initial)})
        assert form.is_valid()
    assert form.cleaned_data == initial


def test_a_fault_lands_at_the_field_that_its_place_names_or_else_on_the_form():
    form = Form({})
    places = [("preconditions", "cost", "probability"), ("cover", "limit"), ("losses", 0)]
    add_problems(form, InputError(Problem("bad", {}, place) for place in places), {("cover", "limit"): "cost"}.get)
    assert form.errors == {"probability": ["bad"], "cost": ["bad"], "__all__": ["losses.0: bad"]}


def test_a_field_points_to_its_help_and_its_error():
    page = render("{% fields form %}", form=Form({"probability": "<b>"}))
    assert 'aria-describedby="id_probability_helptext id_probability_error"' in page
    assert ('id="id_probability_error"' in page, "<b>" in page) == (True, False)


@pytest.mark.parametrize(
    ("source", "value", "shown"),
    [
        ("number", 1.5e-7, "1,5·10⁻⁷"),
        ("number", 0.999985, "0,999985"),
        ("number", 0, "0"),
        ("number", None, "—"),
        ("percent", 0.07, "7\u00a0%"),
        ("percent", 0.99999, "99,999\u00a0%"),
        ("money", Decimal("1234.50"), "1\u00a0234,50"),
        ("exact", 0.1 + 0.2, "0,30000000000000004"),
    ],
)
def test_filters(source, value, shown):
    with translation.override("ru"):
        assert render("{{ value|" + source + " }}", value=value) == shown


def test_a_change_is_worded_by_the_titles_of_its_record():
    value = {"role": {"x": [0.5, None]}, "active": True}
    with translation.override("ru"):
        assert (
            Change((), None, value, "added", Titles({"role": "Role", "active": "Access"})).now
            == "Роль: (x: (0,5; —)); Доступ: да"
        )
        change = Change(("preconditions", "rate", "probability"), 1, 0, "changed", Titles(record=Model))
        assert change.where == "Предпосылки › rate › Вероятность"


def test_a_difference_holds_the_smallest_parts_that_changed():
    before = {"a": {"p": 0.1, "same": 1}, "gone": 1, "rows": [{"n": 1}, {"n": 2}], "flag": 1}
    after = {"rows": [{"n": 1}, {"n": 3}], "a": {"same": 1.0, "p": 0.2}, "flag": True, "new": None}
    assert difference(before, after) == [
        Change(("a", "p"), 0.1, 0.2, "changed"),
        Change(("gone",), 1, None, "removed"),
        Change(("rows", 2, "n"), 2, 3, "changed"),
        Change(("flag",), 1, True, "changed"),
        Change(("new",), None, None, "added"),
    ]
    assert difference(None, None) == []


@pytest.mark.parametrize(
    ("name", "header"),
    [
        ('../a"\r\nSet-Cookie: b.pdf', 'attachment; filename="a Set-Cookie b.pdf"'),
        ("Ёж.pdf", "attachment; filename*=utf-8''%D0%81%D0%B6.pdf"),
        ("???.pdf", 'attachment; filename="zos.pdf"'),
    ],
)
def test_a_downloads_name_is_made_safe(name, header):
    assert download(b"", name, "application/pdf")["Content-Disposition"] == header
