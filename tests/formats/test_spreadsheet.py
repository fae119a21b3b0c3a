import io
from datetime import date, datetime

import pytest
from openpyxl import load_workbook

from zos_web.formats.spreadsheet import Worksheet, guard, unguard, write_csv, write_xlsx

FORMULAS = ["=1+1", "+7", "-x", "@SUM(A1)", " =1", "\t=1", "'=1"]


def test_text_in_a_workbook_is_never_a_formula():
    sheet = load_workbook(io.BytesIO(write_xlsx([Worksheet("a", FORMULAS, [[*FORMULAS, "#N/A"]])]))).active
    assert [(cell.value, cell.data_type) for cell in sheet[2]] == [(text, "s") for text in [*FORMULAS, "#N/A"]]
    assert "f" not in {cell.data_type for cell in sheet[1]}


def test_a_workbook_keeps_every_digit_and_survives_any_text():
    row = [0.1 + 0.2, -5, date(2025, 2, 3), "a\0\ud800b"]
    book = load_workbook(io.BytesIO(write_xlsx([Worksheet("a/b" * 20, (), [row]), Worksheet("A/B" * 20, ["x"])])))
    assert next(book.active.values) == (0.1 + 0.2, -5, datetime(2025, 2, 3), "a\ufffd\ufffdb")
    assert [len(title) <= 31 for title in book.sheetnames] == [True, True]


@pytest.mark.parametrize("text", FORMULAS)
def test_text_in_csv_is_guarded_and_can_be_read_back(text):
    assert guard(text) == "'" + text
    assert unguard(guard(text)) == text


def test_russian_csv_opens_in_a_russian_excel():
    assert write_csv(["=a", "b"], [[-0.5, None]], "ru") == "\ufeff'=a;b\r\n-0,5;\r\n".encode()
