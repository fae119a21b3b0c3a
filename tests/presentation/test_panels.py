import pytest
from django.utils import translation

from tests.engine.brute_force import document
from zos_web import locale
from zos_web.engine.analysis import compute
from zos_web.engine.model.options import Options
from zos_web.engine.schema.errors import read
from zos_web.engine.validation import validate
from zos_web.presentation import contents
from zos_web.presentation.assessment import Assessment
from zos_web.presentation.formatting import number


def panels(language, describes="failure"):
    model = validate({**document({"a": 0.1, "b": 0.2}, "a | b"), "describes": describes})
    options = read(Options, {"with": ["paths", "importance"]})
    with locale.override(language):
        return {one.key: one for one in contents.panels(Assessment(model, compute(model, options), options), ["y"])}


@pytest.mark.parametrize(
    ("language", "terms"),
    [
        ("en", ["minimal cut sets", "minimal path sets", "basic event", "Birnbaum", "Fussell–Vesely"]),
        ("ru", ["минимальные сечения", "минимальные пути", "базовое событие", "Бирнбаум", "Фассел"]),
    ],
)
def test_the_standard_word_stands_beside_ours(language, terms):
    found = panels(language)
    measures = found["importance"].table.header
    places = [found["paths"].heading, found["barriers"].heading, found["evidence"].table.header[0], *measures[1:3]]
    assert [term for term, place in zip(terms, places, strict=True) if term not in place] == []
    assert [title[-5:] for title in measures[6:8]] == ["(RAW)", "(RRW)"]


def test_in_a_model_of_success_the_cut_sets_are_the_barriers():
    found = panels("en", "success")
    # Either part is enough for success, so the one cut set is the failure of both.
    assert (found["barriers"].term, [row[0] for row in found["barriers"].table.rows]) == ("minimal cut sets", ["a · b"])
    assert found["paths"].term == "minimal path sets"
    assert [title for title in found["importance"].table.header if "(" in title] == ["Significance (Birnbaum)"]


def test_the_language_is_the_requests_unless_it_is_overridden():
    with translation.override("ru"):
        with locale.override("en"):
            assert (number(0.5), locale.pgettext("gate", "AND")) == ("0.5", "AND")
        assert (number(0.5), locale.pgettext("gate", "AND")) == ("0,5", "И")


@pytest.mark.parametrize("language", ["en", "ru"])
def test_plurals_agree_with_djangos(language):
    forms = ("about once in {count} year", "about once in {count} years")
    with translation.override(language):
        assert [n for n in range(230) if locale.ngettext(*forms, n) != translation.ngettext(*forms, n)] == []
