"""Bad rows are named, doubts become questions, and limits hold."""

import io
import zipfile

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl import Workbook

from tests.formats.journals.files import SAMPLES, entries, read, workbook
from zos_web.engine.evidence.log_estimates import entry_fault

HEADER = "date;trials;events\n"
BRIEFINGS = "Дата;ФИО;Вид инструктажа\n03.02.2025;а;повторный\n"


def refusal(content, **options):
    journal = read(content, **options)
    assert journal.entries == []
    return "\n".join(problem.text() for problem in journal.problems)


def test_every_bad_row_is_listed_by_line_and_cause():
    rows = ["31.02.2025;5;1", "03.02.2025;5;6", "03.02.2025;-5;0", "03.02.2025;5;0,5", "03.02.2025;около 5;1"]
    rows += ["03.02.2025;5;1", "03.02.2025;#DIV/0!;1", "03.02.2205;5;1", "03.02.2025;nan;1", "03.02.2025;5;1;7"]
    assert refusal(HEADER + "\n".join(rows)).splitlines() == [
        "line 2: Column “date”: “31.02.2025” is not a date. Write it as 31.01.2025",
        "line 3: More events (6) than trials (5)",
        "line 4: Column “trials”: -5 is negative",
        "line 5: Column “events”: 0,5 is not a whole number",
        "line 6: Column “trials”: “около 5” is not a number",
        "line 8: Column “trials”: “#DIV/0!” is not a number",
        "line 9: Column “date”: “03.02.2205” is not a date between 1930 and 2099",
        "line 10: Column “trials”: “nan” is not a number",
        "line 11: The row has more cells than the header. Put quotation marks round a cell that holds “;”",
    ]


def test_lines_are_those_of_the_editor():
    assert refusal('date;trials;events;note\n\n03.02.2025;5;1;"a\nb"\n03.02.2025;5;6;').startswith("line 5:")
    assert refusal(workbook(log=[[], [None, "trials", "events"], [], [None, 5, 6]])).startswith("line 4:")


@pytest.mark.parametrize(
    ("content", "answer", "expected"),
    [
        (HEADER + "03/02/2025;5;1", {"date_order": "mdy"}, [("2025-03-02", 5, 1)]),
        (HEADER + "03.02.2025;1,120;1", {"decimal": "point"}, [("2025-02-03", 1120, 1)]),
        ("hours,failures\n4.380,1", {"decimal": "comma"}, [(None, 4380, 1)]),
        (HEADER + "03.02.2025;5;", {"blank_as_zero": True}, [("2025-02-03", 5, 0)]),
        (HEADER + "Март;5;1", {"year": 2024}, [("2024-03-01", 5, 1)]),
        (BRIEFINGS + ";б;повторный\n;Начальник цеха;___", {"fill_dates": True}, [("2025-02-03", None, 1)] * 2),
        ("Дата;Пыль\n03.02.2025;0,8", {"kind": "measurements"}, [("2025-02-03", 0.8)]),
        ("Шум, дБА;Пыль, мг/м3\n80;0,8", {"columns": {"value": "B"}}, [(None, 0.8)]),
        ("trials;misses\n5;1", {"columns": {"events": "Misses"}}, [(None, 5, 1)]),
        ("Дата;Инструктажей\n03.02.2025;12", {"columns": {"held": "2"}}, [("2025-02-03", None, 12)]),
        (workbook(a=[["value"], [1]], b=[["value"], [2]]), {"sheet": "b"}, [(None, 2)]),
        ("value;x\n1;газ".encode("cp1251"), {"encoding": "cp1251"}, [(None, 1)]),
    ],
    ids=lambda value: next(iter(value)) if isinstance(value, dict) else "",
)
def test_a_doubt_is_a_question_that_an_option_answers(content, answer, expected):
    assert {problem.place[0] for problem in read(content).problems} == set(answer)
    assert entries(content, **answer) == expected


def test_a_table_with_no_header():
    assert read("5;1\n6;2").problems[0].place == ("header_line",)
    assert entries("5;1\n6;2", header_line=0, columns={"trials": "A", "events": "B"}) == [(None, 5, 1), (None, 6, 2)]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"", "empty"),
        (HEADER, "no entries"),
        (b"%PDF-1.7", "not a table"),
        (b"<html><p>text", "holds no table"),
        (b"\xd0\xcf\x11\xe0" + "EncryptedPackage".encode("utf-16-le"), "password"),
        (b"PK\x03\x04 broken", "damaged"),
        ((SAMPLES / "ppe.xls").read_bytes()[:900], "damaged"),
        (HEADER + "03.02.2025;5\0;1", "NUL"),
        (BRIEFINGS + '04.02.2025;"б;повторный\n05.02.2025;в;повторный\n', "line 3: A quotation mark"),
        (BRIEFINGS + '04.02.2025;";повторный\n05.02.2025;";повторный\n', "line 3: A quotation mark"),
        ("Дата;ФИО;Вид инструктажа\n;а;повторный инструктаж\n04.02.2025;б;повторный", "line 2"),
        (BRIEFINGS + "32.02.2025\n", "line 3"),
        (BRIEFINGS + ";Начальник цеха;повторный\n04.02.2025;в;повторный", "line 3"),
        ("Дата;Человеко-дней;Дней нетрудоспособности\n31.01.2025;300;4", "a row is not one case"),
        ("date,value\n2025-03-13,0,8", "more cells"),
        ("Дата,Концентрация, мг/м3\n13.03.2025,0,8", "Several columns"),
        ("Дата;Наработка, км;Отказов\n03.02.2025;5;1", "not in hours"),
        ("Дата;План;Факт\n03.02.2025;5;6", "More held"),
        ("Дата;Концентрация\n03.02.2025;0,1-0,3", "not a number"),
        (HEADER + "13/02/2025;5;1\n02/13/2025;5;1\n02/03/2025;5;1", "either the day or the month"),
        (workbook(log=[["trials", "events"], [5, 1], [5, True]]), "not a number"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 25 else "",
)
def test_what_cannot_be_read_is_refused(content, words):
    assert words in refusal(content)


def test_reading_stops_after_ten_thousand_bad_rows():
    problems = read("trials;events\n" + "1;2\n" * 10_500).problems
    assert (len(problems), problems[-1].text()) == (10_001, "line 10001: Reading stopped here, after 10,000 bad rows")


def test_limits_on_bytes_and_rows():
    assert "50 MB" in refusal(b"1" * (50 * 2**20 + 1))
    assert "1,000,000 rows" in refusal(b"value\n" + b"1\n" * 1_001_000)
    assert "too long" in refusal(b"a," * 100_000)


def test_a_workbook_that_unpacks_too_large_is_refused():
    output = io.BytesIO()
    with zipfile.ZipFile(output, "w") as archive:
        archive.writestr("xl/worksheets/sheet1.xml", "")
        archive.filelist[0].file_size = 401 * 2**20
    assert "400 MB" in refusal(output.getvalue())


@pytest.mark.parametrize("corner", ["XFD1048576", "XFD2"])
def test_a_sparse_sheet_with_a_far_cell_is_refused(corner):
    book, output = Workbook(), io.BytesIO()
    book.active["A1"], book.active[corner] = "value", 1
    book.save(output)
    assert "stray cells" in refusal(output.getvalue())


PIECES = ["date", "Дата", "trials", "events", "План", "Факт", "value", "Инструктаж", "days lost", "hours", "Отказов"]
PIECES += [
    "Итого",
    *("Год", "Июнь", "2024", "2025", "Численность", "Травм", "Статус", "отказ", "Количество", "<1", "н/о", "-9999"),
    *("Срок", "Моточасы", "№ акта", "Травм с начала года"),
    "",
    "",
    "",
    "1",
    "2",
    "0",
    "-",
    "1,120",
    "1e400",
    "²",
    "03.02.2025",
    "3/2/25",
    "Май",
    '"',
    "\u200b",
]


@settings(max_examples=300, derandomize=True, deadline=None)
@given(st.lists(st.lists(st.sampled_from(PIECES), max_size=4), max_size=6), st.booleans())
def test_any_table_gives_sound_entries_or_problems(rows, lenient):
    journal = read("\n".join(map(";".join, rows)), fill_dates=lenient, blank_as_zero=lenient)
    assert bool(journal.entries) != bool([problem.text() for problem in journal.problems])
    assert not any(entry_fault(journal.kind, entry[1:]) for entry in journal.entries)
