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
