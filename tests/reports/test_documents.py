import io

import docx
import openpyxl
import pytest

from tests.reports.files import TEXT_OF, pdf_text
from tests.runs.samples import NASTY, computed, ladder, model_of, nasty, store
from zos_web import library
from zos_web.audit.models import Record
from zos_web.runs.services import start_run
from zos_web.systems.services import create_system, replace_document

each_format = pytest.mark.parametrize("extension", TEXT_OF)


def passport(person, run, extension, language="en"):
    answer = person.pages.get(f"/runs/{run.id}/passport.{extension}?language={language}")
    assert answer.status_code == 200
    return TEXT_OF[extension](answer.content)


def workbook(person, run):
    return openpyxl.load_workbook(io.BytesIO(person.api.get(f"/api/v1/runs/{run.id}/result.xlsx").content))


@each_format
def test_the_passport_holds_all_that_is_signed_for(owner, work, extension):
    run = computed(owner, work, store())
    text = passport(owner, run, extension)
    for said in (
        "Safety passport Store",
        run.revision.hash,
        "“Fire” happens about once in 2,200 years.",
        "Norm not met: 440 times the norm.",
        "spark ∧ fuel",
        "“Dust” has other evidence: probability 0",
        "Tree of causes",
        "probability from 0.01 to 0.03",
        "Fire brigade's records",
        "Leading causes",
        "Expected loss 445 RUB",
        "the least risk comes from: Filter.",
        "Gross premium 556.25 RUB",
        "It is not a statutory form.",
        "Approved by",
    ):
        assert said in text
    assert "What-if" not in text


@each_format
def test_the_passport_opens_with_the_advice_and_ends_with_the_formulas(owner, work, extension):
    text = passport(owner, computed(owner, work, store()), extension)
    parts = (
        "Main causes",
        "What to do",
        "Approved by",
        "Measures on one scale",
        "Sheet 1. Fire",
        "Appendix",
        "spark ∧",
    )
    assert sorted(parts, key=text.index) == list(parts)


def test_a_tree_past_the_limit_of_sheets_says_that_it_is_not_whole(owner, work, monkeypatch):
    run = computed(owner, work, ladder(12), {})
    assert "not printed whole" not in passport(owner, run, "pdf")
    monkeypatch.setattr("zos_web.reports.documents.passport.MAX_SHEETS", 1)
    assert "not printed whole" in passport(owner, run, "pdf")


@each_format
def test_a_what_if_and_a_stale_result_say_so_in_the_language_asked(owner, work, extension):
    run = computed(owner, work, store(), {"exclude": ["gas"]})
    replace_document(actor=owner.actor, system=run.system, document=store(name="Other"))
    text = passport(owner, run, extension, "ru")
    for said in (
        "Паспорт безопасности Store",
        "Расчёт «что, если»",
        "Предпосылка «Gas» исключена",
        "Результат устарел",
    ):
        assert said in text


@each_format
def test_markup_in_a_label_is_text(owner, work, extension):
    assert f"“{NASTY}” happens" in passport(owner, computed(owner, work, nasty()), extension)


def test_the_pdf_needs_no_font_of_the_machine(owner, work, monkeypatch):
    monkeypatch.setattr("zos_web.reports.documents.pdf.SYSTEM_FONTS", False)
    run = computed(owner, work, library.load("boiler-room", "ru"), library.entry("boiler-room", "ru").options)
    text = passport(owner, run, "pdf", "ru")
    assert "Паспорт безопасности" in text
    assert "Значения за год, логарифмическая шкала" in text  # from a picture
    assert "1·10⁻⁶" in text


@pytest.mark.parametrize(
    "document",
    [
        {"format": "zos/1", "name": "Empty"},
        model_of({"x": {"possibility": 0.1}}, "x & !x"),
        model_of({"x": {"probability": 1, "label": "w" * 10_000, "note": "\n\t" * 50}}, "x", describes="success"),
    ],
    ids=["empty", "impossible", "long"],
)
def test_odd_models_get_their_page_and_every_file(owner, work, document):
    run = computed(owner, work, document)
    for tail in ("", "passport.pdf", "passport.docx", "result.xlsx"):
        assert owner.pages.get(run.get_absolute_url() + tail).status_code == 200


def test_the_workbook_has_figures_as_numbers_at_full_precision(owner, work):
    run = computed(owner, work, store())
    book, fire = workbook(owner, run), run.result["outcomes"]["fire"]
    assert [cell.value for cell in book["Measures on one scale"][2]][:4] == [
        "Fire",
        fire["probability"],
        *fire["bounds"],
    ]
    assert [cell.value for cell in book["Importance"][2]][:3] == [
        "Fire",
        "Spark",
        fire["importance"]["spark"]["significance"],
    ]
    figures = {row[2]: row[3] for row in book["Main figures"].values if row[0] == "Premium"}
    assert figures["Net premium"] == run.result["premium"]["net"]


def test_the_workbook_opens_with_the_what_if_and_holds_no_formula(owner, work):
    book = workbook(owner, computed(owner, work, nasty(), {"set": {"q": 0.5}}))
    cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row]
    assert book.worksheets[0]["B2"].value == "“q” is set to 0.5"
    assert any(str(cell.value).startswith("=HYPERLINK") for cell in cells)
    assert all(cell.data_type != "f" for cell in cells)


def test_the_api_gives_the_passport_to_whoever_accepts_pdf_and_records_it(owner, staff_insurer, work):
    run = computed(owner, work, store(), {})
    answer = staff_insurer.api.get(
        f"/api/v1/runs/{run.id}/passport.pdf?language=ru", headers={"Accept": "application/pdf"}
    )
    assert answer["Content-Type"] == "application/pdf"
    assert "Паспорт безопасности" in pdf_text(answer.content)
    record = Record.objects.get(action="run.exported")
    assert (record.username, record.system_id) == ("staff-insurer", run.system_id)


def test_there_is_no_passport_before_the_result_or_in_a_third_language(owner, work):
    run = start_run(actor=owner.actor, system=create_system(actor=owner.actor, document=store()))
    assert owner.api.get(f"/api/v1/runs/{run.id}/passport.pdf").status_code == 409
    work()
    assert owner.api.get(f"/api/v1/runs/{run.id}/passport.pdf?language=de").status_code == 422
    assert owner.pages.get(f"/runs/{run.id}/passport.pdf?language=de").status_code == 422
    assert not Record.objects.filter(action="run.exported").exists()


def test_in_word_a_picture_stays_with_its_words_and_no_row_is_split(owner, work):
    content = owner.pages.get(f"/runs/{computed(owner, work, store()).id}/passport.docx").content
    body = docx.Document(io.BytesIO(content)).element.body
    before_pictures = body.xpath("./w:p[.//w:drawing]/preceding-sibling::*[1][self::w:p][w:r][not(w:pPr/w:pStyle)]")
    assert before_pictures
    assert all(paragraph.pPr.keepNext_val for paragraph in before_pictures)
    assert not body.xpath("./w:tbl[w:tr[2]]/w:tr[not(w:trPr/w:cantSplit)]")


def test_the_workbook_says_what_to_do(owner, work):
    answer = owner.api.get(f"/api/v1/runs/{computed(owner, work, store()).id}/result.xlsx")
    book = openpyxl.load_workbook(io.BytesIO(answer.content))
    assert list(book["Main causes"].values)[1] == ("Fire", "Spark", 1)
    assert any("It costs 100 RUB" in (row[-1] or "") for row in book["Main figures"].values)
