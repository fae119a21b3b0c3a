from pathlib import Path
from xml.etree import ElementTree

import pytest
from django.template import Context, Template, TemplateSyntaxError

TEMPLATES = Path(__file__).resolve().parents[2] / "templates"
ROWS = "{% rows %} {% for row in found %}<tr><td>{{ row }}</td></tr>{% endfor %} {% endtable %}"


def drawn(source, **context):
    return ElementTree.fromstring(Template("{% load tables %}" + source).render(Context(context)))


def test_a_table_is_named_and_its_columns_are_marked():
    columns = '{% column "Case" %}{% column "Loss" numeric=True %}{% column "Actions" hidden=True %}'
    frame = drawn('{% table "Cases" class="compact" id="cases" %}' + columns + ROWS, found=["fire", "leak"])
    assert (frame.get("aria-label"), frame.get("tabindex"), frame.get("id")) == ("Cases", "0", "cases")
    assert frame.findtext("table[@class='compact']/caption") == "Cases"
    assert [th.get("class") for th in frame.findall("table/thead/tr/th[@scope='col']")] == [None, "num", None]
    assert frame.findtext(".//th/span[@class='visually-hidden']") == "Actions"
    assert [td.text for td in frame.findall("table/tbody/tr/td")] == ["fire", "leak"]


def test_users_text_stays_text():
    text = '<b>"A" & B</b>'
    frame = drawn("{% table text %}{% column text %}{% column text hidden=True %}" + ROWS, text=text, found=[text])
    assert frame.get("aria-label") == text
    assert [part.strip() for part in frame.itertext() if part.strip()] == [text] * 4


def test_a_sentence_stands_for_a_table_without_rows():
    source = '{% table "Cases" empty="No cases." %}{% column "Case" %}' + ROWS
    assert drawn(source, found=[]).text == "No cases."
    assert drawn(source, found=["fire"]).findtext(".//td") == "fire"


def test_the_pages_variables_are_not_taken_for_options():
    frame = drawn('{% table "Cases" %} ' + ROWS, found=[], id="7", empty="No cases.", columns=["Case"])
    assert frame.get("id") is None
    assert [part.tag for part in frame.find("table")] == ["caption", "tbody"]


def test_grouped_rows_keep_their_own_bodies():
    frame = drawn('{% table "Cases" grouped=True %}{% rows %}<tbody></tbody><tbody></tbody>{% endtable %}')
    assert [part.tag for part in frame.find("table")] == ["caption", "tbody", "tbody"]


@pytest.mark.parametrize("arguments", ["", '"Cases" compact', '"Cases" style="compact"'])
def test_wrong_arguments_are_refused(arguments):
    with pytest.raises(TemplateSyntaxError, match="takes a caption"):
        drawn("{% table " + arguments + " %}" + ROWS)


def test_only_the_partial_writes_a_table():
    writers = {str(file.relative_to(TEMPLATES)) for file in TEMPLATES.rglob("*.html") if "<table" in file.read_text()}
    # The matrix has two axes and no rows of data, and a script fills the editor's grid.
    assert writers == {"web/_table.html", "register/_matrix.html", "systems/editor/_grid.html"}
