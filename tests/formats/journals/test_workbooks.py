"""Workbooks that LibreOffice 7.4 saved, with formulas, errors and formats."""

from pathlib import Path

import pytest

from tests.formats.journals.files import entries, read, workbook

FORMATS = ["xlsx", "xls", "ods"]


def saved(name):
    return (Path(__file__).parent / "libreoffice" / name).read_bytes()


@pytest.mark.parametrize("extension", FORMATS)
def test_an_error_is_a_bad_cell_and_a_formula_of_empty_text_is_empty(extension):
    journal = read(saved(f"errors.{extension}"))
    assert [(problem.line, "“#" in problem.text()) for problem in journal.problems] == [(4, True), (5, True)]
    assert [row.line for row in journal.skipped] == [6]


def test_a_formula_that_was_never_computed_is_a_bad_cell():
    (problem,) = read(workbook(log=[["trials", "events"], [5, 1], [5, "=B2*2"]]), blank_as_zero=True).problems
    assert problem.text() == "line 3: Column “events”: “=B2*2” is not a number"


@pytest.mark.parametrize("extension", FORMATS)
def test_a_measured_per_cent_is_read_as_shown(extension):
    assert [value for _, value in entries(saved(f"percent.{extension}"))] == [0.5, 1.125, 0.7]


@pytest.mark.parametrize("extension", FORMATS)
def test_durations_of_more_and_less_than_a_day(extension):
    assert [hours for _, hours, _ in entries(saved(f"durations.{extension}"))] == [730.5, 7.5, 24]


@pytest.mark.parametrize("extension", FORMATS)
def test_merged_cells_formulas_and_errors_in_a_column_that_is_not_read(extension):
    found = entries(saved(f"merged.{extension}"), fill_dates=extension == "ods")
    assert found == [("2025-02-03", 1120, 2), ("2025-02-03", 1140, 0)]


@pytest.mark.parametrize("extension", ["xls", "ods"])
def test_hidden_rows_are_told_in_each_format(extension):
    assert [days for _, days in entries(saved(f"hidden.{extension}"), hidden_rows="skip")] == [5, 3]


@pytest.mark.parametrize("extension", ["xls", "ods", "html", "docx"])
def test_struck_out_rows_are_told_in_each_format(extension):
    journal = read(saved(f"struck.{extension}"))
    assert ([days for _, days in journal.entries], [code for code, _ in journal.warnings]) == (
        [12, 22],
        ["struck_rows"],
    )


@pytest.mark.parametrize("extension", ["xls", "ods", "html", "docx"])
def test_a_case_merged_over_several_rows_is_one_entry(extension):
    assert entries(saved(f"case-rows.{extension}")) == [("2025-02-14", 21), ("2025-08-20", 9)]


def test_excel_2003_xml_with_its_hidden_rows_and_skipped_cells():
    def row(day, days, hidden=0):
        cells = f'<Cell><Data ss:Type="DateTime">{day}T00:00:00.000</Data></Cell>'
        return f'<Row ss:Hidden="{hidden}">{cells}<Cell ss:Index="3"><Data ss:Type="Number">{days}</Data></Cell></Row>'

    titles = "".join(f'<Cell><Data ss:Type="String">{title}</Data></Cell>' for title in ("Date", "Name", "Days lost"))
    rows = f"<Row>{titles}</Row>{row('2025-01-14', 5)}{row('2025-02-20', 7, hidden=1)}<Row><Cell/></Row>"
    space = "urn:schemas-microsoft-com:office:spreadsheet"
    sheet = f'<Worksheet ss:Name="a"><Table>{rows}</Table></Worksheet>'
    book = f'<?xml version="1.0"?><Workbook xmlns="{space}" xmlns:ss="{space}">{sheet}</Workbook>'
    assert entries(book, hidden_rows="skip") == [("2025-01-14", 5)]
