import pytest

from zos_web.formats.spreadsheet import Worksheet, write_xlsx
from zos_web.formats.tables import read_tables


@pytest.mark.parametrize("label", ["a_x0000_b", "_x000D_", "_x0041_x0042_", "_x005F_x0000_", "plain_x00"])
def test_text_that_looks_like_an_escape_stays_that_text(label):
    [sheet] = read_tables(write_xlsx([Worksheet("Labels", ["label"], [[label]])]))
    assert [cells for _, cells in sheet.rows()] == [["label"], [label]]
