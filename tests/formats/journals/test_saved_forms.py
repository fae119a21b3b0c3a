"""However a journal was saved, it gives the entries of the clean file."""

from datetime import date, datetime, timedelta

import pytest

from tests.formats.journals.files import SAMPLES, entries, read, workbook

HEADER = "Дата;Отработано чел.-дней;Случаев неприменения СИЗ\n"
ROWS = "03.02.2025;1120;2\n14.03.2025;1140;0\n"
CLEAN = [("2025-02-03", 1120, 2), ("2025-03-14", 1140, 0)]


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1251", "cp866", "koi8-r"]
)
@pytest.mark.parametrize("delimiter", ",;\t")
@pytest.mark.parametrize("case", [str, str.upper, str.lower])
def test_encodings_delimiters_and_letter_case(encoding, delimiter, case):
    assert entries(case(HEADER + ROWS).replace(";", delimiter).encode(encoding)) == CLEAN


@pytest.mark.parametrize("name", ["ppe-excel.csv", "ppe.xls", "ppe.ods"])
def test_each_format_gives_the_same_entries(name):
    assert entries((SAMPLES / name).read_bytes()) == entries((SAMPLES / "ppe.csv").read_bytes())


@pytest.mark.parametrize(
    "text",
    [
        (HEADER + ROWS).replace("\n", "\r"),
        (HEADER + ROWS).replace("\n", "\r\r\n"),
        "sep=;\n" + HEADER + ROWS,
        "ООО «Завод», цех № 2\nЖурнал, 2025\n\n" + HEADER + ROWS,
        "Дата начала;01.01.2025\nОрганизация;Завод\n" + HEADER + ROWS,
        "Организация:;Завод;;\n" + HEADER + ROWS,
        "Дата;Количество;\n;чел.-дней;нарушений\n" + ROWS,
        ";Проверки;\n" + HEADER + ROWS,
        "Дата;Количество проверок;\n;всего;с нарушениями\n1;2;3\n" + ROWS,
        HEADER + ";чел.-дн.;шт.\n" + ROWS,
        HEADER + "4;2;1\n" + ROWS,
        HEADER + "А;1;2\n" + ROWS,
        ";;;;\n;Дата;;Trials;Events\n;03.02.2025;;1120;2\n\n;;;;\n;14.03.2025;;1140;0\n",
        HEADER + ROWS + "ИТОГО:;2 260;2\nНачальник цеха;________;Подписант\n31.12.2025;;\n",
        HEADER + ROWS + ";2260;2\n",
        HEADER + ROWS + "Составил: специалист по ОТ;;31.12.2025\nМ.П.\n",
        HEADER
        + "Февраль\n03.02.2025;1120;2\nИтого за февраль;1120;2\n"
        + HEADER
        + "Цех 2\n14.03.2025;1140;-\nВсего;2260;2",
        HEADER + ROWS + "01.04.2025;;\n01.05.2025;;\n",
        HEADER + '03.02.2025;"1\u00a0120";2 шт.\n14.03.2025;1 140,00;нет\n',
        HEADER + "03.02.2025;1.12E+03;2.0\n14.03.2025;１１４０;0\n",
        '"Дата\nпроверки";"Отработано\nчел.-дней";"Выявлено нару-\nшений"\n' + ROWS,
        "Дaтa;Наблюдений;Cлучаев\n" + ROWS,
        "Дата;Отработано, тыс. чел.-дней;Случаев\n03.02.2025;1,12;2\n14.03.2025;1,14;0\n",
        "№;Дата;Вид нарушения;Чел.-дней;Нарушений;% нарушений;Нарушений с начала года\n"
        "1;03.02.2025;каска;1120;2;0,2;2\n2;14.03.2025;;1140;0;0;2\n3;;;;;;\n",
        "Когда проверяли;Trials;Events\n" + ROWS,
    ],
)
def test_layouts(text):
    assert entries(text) == CLEAN
    assert {code for code, _ in read(text).warnings} <= {"scaled"}


@pytest.mark.parametrize(
    "written",
    [
        *("03.02.2025", "3.2.25", "03.02.25", "2025-02-03", "2025/02/03", "2025-02-03T09:40:00+03:00", "20250203"),
        *("45691", "45691,4", "3 февраля 2025 г.", "«03» февраля 2025 года", "3 ФЕВ. 2025", "03.02.2025г."),
        *("03.02.2025 9:40", "03.02.2025 в 9 ч 40 мин", "03.02.2025, 09.40", "3 Feb 2025", "February 3, 2025"),
        *("03-Feb-25", "03.02.2025 - 09.02.2025", "с 03.02.2025 по 09.02.2025", "03.02.2025-09.02.2025"),
    ],
)
def test_dates(written):
    assert entries(f"{HEADER}{written};5;1") == [("2025-02-03", 5, 1)]


@pytest.mark.parametrize("cell", [date(2025, 2, 3), datetime(2025, 2, 3, 23, 59), 45691, 45691.9, "03.02.2025"])
def test_dates_in_a_workbook(cell):
    assert entries(workbook(log=[["date", "trials", "events"], [cell, 5, 1]])) == [("2025-02-03", 5, 1)]


@pytest.mark.parametrize(
    "text",
    [
        "Месяц;План;Факт\nапрель 2025;5;4",
        "Месяц;План;Факт\nапр.25;5;4",
        "Период;План;Факт\nII квартал 2025 г.;5;4",
        "Период;План;Факт\n04.2025;5;4",
        "Инструктажи за 2025 год\nМесяц;Запланировано;Проведено\nАпрель;5;4",
        "Год;Месяц;План;Факт;Не проведено\n2025;Апрель;5;4;1",
    ],
)
def test_a_period_counts_as_its_first_day(text):
    assert entries(text) == [("2025-04-01", 5, 4)]


def test_other_rows_settle_the_order_of_day_and_month():
    assert entries(HEADER + "03/02/2025;1120;2\n14/03/2025;1140;0") == CLEAN
    assert entries(HEADER + "2/3/2025;1120;2\n3/14/2025;1140;0") == CLEAN


@pytest.mark.parametrize(
    ("first", "second", "hours"),
    [
        ("4,380", "4,210.5", 4380),
        ("4.380", "4.210,5", 4380),
        ("4,380", "4210,5", 4.38),
        ("4380:30", "4210,5 ч", 4380.5),
    ],
)
def test_other_rows_settle_the_decimal_mark(first, second, hours):
    assert entries(f"hours;failures\n{first};1\n{second};0") == [(None, hours, 1), (None, 4210.5, 0)]


def test_hours_formatted_as_a_duration():
    assert entries(workbook(log=[["Наработка", "Отказов"], [timedelta(hours=30.5), 1]])) == [(None, 30.5, 1)]


@pytest.mark.parametrize("title", ["Концентрация, мг/м3", "Концентрация", '"Пыль, мг/м³"'])
def test_one_column_with_decimal_commas(title):
    assert entries(f"{title}\n0,8\n1,475\n2\nСреднее") == [(None, 0.8), (None, 1.475), (None, 2)]


def test_a_measurement_is_not_confused_with_its_limit():
    text = "Дата;ПДК, мг/м3;Фактическое значение, мг/м3\n13.03.2025;4;0,8 мг/м3\n14.03.2025;4;-\nСреднее;;0,8"
    assert entries(text) == [("2025-03-13", 0.8)]


def test_a_merged_date_and_ditto_marks_cover_their_rows():
    rows = [["Дата", "ФИО инструктируемого"], [date(2025, 2, 3), "а"], [None, "б"], [None, "в"], ["-//-", "г"]]
    assert entries(workbook(["A2:A4"], log=rows)) == [("2025-02-03", None, 1)] * 4


def test_the_statutory_accident_journal():
    text = (
        "Журнал регистрации несчастных случаев на производстве\n"
        "№ п/п;Дата и время несчастного случая;Ф.И.О. пострадавшего, год рождения;Профессия;"
        "Вид происшествия, приведшего к несчастному случаю;№ акта формы Н-1 и дата его утверждения;"
        "Последствия несчастного случая (количество дней нетрудоспособности);Принятые меры\n"
        "1;2;3;4;5;6;7;8\n"
        "1;14.02.2025 09:40;Работник, 1980;начальник цеха;падение;№ 1 от 17.02.2025;12 к.д.;внеплановый инструктаж\n"
        "2;03.06.2025;Работник, 1975;слесарь;ожог;№ 2 от 05.06.2025;;\n"
        "3;;;;;;;\n"
        ";Специалист по охране труда;;________;;;;\n"
    )
    assert entries(text) == [("2025-02-14", 12), ("2025-06-03", None)]
    assert [code for code, _ in read(text).warnings] == ["days_unknown"]


def test_a_briefing_journal_is_dated_by_the_briefing_not_by_birth():
    text = "Дата рождения;ФИО;Дата проведения инструктажа\n01.01.1980;а;03.02.2025\n;Составил: мастер;31.12.2025"
    assert entries(text) == [("2025-02-03", None, 1)]


def test_a_briefing_marked_as_missed_is_not_counted_as_held():
    text = "Дата;Вид инструктажа;Отметка о прохождении\n03.02.2025;повторный;пройден\n03.02.2025;повторный;не явился"
    assert entries(text) == [("2025-02-03", None, 1), ("2025-02-03", None, 0)]


def test_a_yearly_summary_of_accidents_is_read_by_its_counts():
    text = "Год;Среднесписочная численность;Количество несчастных случаев\n2024;400;3\n2025;410;0"
    assert entries(text) == [("2024-01-01", 400, 3), ("2025-01-01", 410, 0)]


def test_the_sheet_with_the_log_is_found():
    journal = read(workbook(notes=[["Read me", "first"]], log=[["trials", "events"], [5, 1]], blank=[]))
    assert (journal.sheet, journal.entries) == ("log", [(None, 5, 1)])
    assert "“notes”" in journal.warnings[0][1].text()


def test_skipped_rows_are_listed_and_wrong_totals_are_pointed_out():
    journal = read("Журнал\n" + HEADER + "1;2;3\n" + ROWS + "Итого;2260;3\nПодпись")
    assert [(row.line, row.reason) for row in journal.skipped] == [
        (1, "above the header"),
        (3, "column numbers"),
        (6, "totals"),
        (7, "a signature or a remark"),
    ]
    assert [(code, warning.line) for code, warning in journal.warnings] == [("totals_differ", 6)]


def test_the_standard_form_of_a_briefing_journal():
    text = (
        "Дата проведения;ФИО инструктируемого;Год рождения;Вид инструктажа;Причина проведения внепланового инструктажа;"
        "Подпись;;Стажировка на рабочем месте;;\n"
        ";;;;;инструктирующего;инструктируемого;Количество смен (с… по…);Стажировку прошел (подпись рабочего);"
        "Знания проверил, допуск к работе произвел (подпись, дата)\n"
        "1;2;3;4;5;6;7;8;9;10\n"
        "03.02.2025;а;1980;первичный;;;;2;;05.02.2025\n"
        "04.02.2025;б;1975;внеплановый;приказ № 5;;;;;\n"
    )
    assert entries(text) == [("2025-02-03", None, 1), ("2025-02-04", None, 1)]


def test_statistics_under_measurements_are_no_measurements():
    assert entries("Проба;Значение\nа;1\nб;3\nСреднее;2\nСтанд. отклонение;1,4\nПДК;4") == [(None, 1), (None, 3)]
    assert len(entries("Дата;Место;Значение\n01.02.2025;а;1\n28.02.2025;Среднее за месяц;1")) == 1


def test_a_last_row_that_may_add_up_by_chance_is_pointed_out():
    assert [code for code, _ in read(HEADER + ROWS + "31.12.2025;2260;2").warnings] == ["last_row_is_sum"]


def test_group_names_above_the_header_are_not_taken_for_it():
    assert entries("Details;Values\nДата;Концентрация\n13.03.2025;0,8") == [("2025-03-13", 0.8)]
