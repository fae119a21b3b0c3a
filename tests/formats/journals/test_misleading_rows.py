"""Rows and columns that read as sound figures, and would give a wrong estimate."""

import pytest

from tests.formats.journals.files import entries, read

DATED = "Дата;Человеко-дней;Случаев\n"
SHOPS = "Цех;Человеко-дней;Случаев\n"
BOTH = "Дата;Цех;Человеко-дней;Случаев;Примечание\n"
THREE_SHOPS = "А;100;1\nБ;110;2\nВ;90;3\n"
INCIDENTS = "Дата;Обстоятельства несчастного случая;Дней нетрудоспособности\n05.02.2025;ожог;10\n"


@pytest.mark.parametrize(
    ("text", "lines"),
    [
        (DATED + "31.01.2025;100;1\n28.02.2025;110;2\n31.03.2025;90;3\n31.12.2025;300;6", [5]),
        (DATED + "10.01.2025;5;1\n20.01.2025;6;0\nянварь 2025;11;1\n10.02.2025;7;1\nфевраль 2025;7;1", [4, 6]),
        (DATED + "март 2025;9;1\nI квартал 2025;9;1\nмай 2025;8;0\nII квартал 2025;8;0\n2025 год;17;1", [3, 5, 6]),
        (SHOPS + THREE_SHOPS + ";300;6", [5]),
        (SHOPS + THREE_SHOPS + ";300;5", [5]),
        (SHOPS + THREE_SHOPS + "За год;310;6", [5]),
        (SHOPS + "А;100;1\nБ;110;2\nПеренос;210;3\nВ;90;3", [4]),
        ("Точка;Шум, дБА\nА;80\nБ;82\nВ;87\n;83", [5]),
        (SHOPS + THREE_SHOPS + "Итого;300;6\nГ;10;0\nД;15;1\n;25;1\nПо заводу;325;7", [8, 9]),
        (SHOPS + "Завод;300;6\n" + THREE_SHOPS + "Филиал;7;0\nГ;7;0", [2, 6]),
        (SHOPS + "Холдинг;307;6\nЗавод;300;6\n" + THREE_SHOPS + "Филиал;7;0\nГ;7;0", [2, 3, 7]),
        (BOTH + "31.01.2025;Завод;100;1;в т.ч. 1 повторно\n31.01.2025;в т.ч. подрядчики;20;1;", [3]),
        (BOTH + "31.01.2025;A;100;1;\n31.01.2025;January Total;100;1;", [3]),
        (BOTH + "31.01.2025;А;100;1;\n01.02.2025;Б;50;1;запись аннулирована", [3]),
        (INCIDENTS + "31.03.2025;Несчастных случаев не было;-\n30.04.2025;не зарегистрировано;", [3, 4]),
        (INCIDENTS + "06.02.2025;без происшествий;\n31.03.2025;-;-\n30.04.2025;;", [3, 4, 5]),
        ("Дата;Описание травмы\n01.02.2025;Упал\n03.03.2025;Исполнитель работ получил ожог", [3]),
        ("Период;Численность;Травм\n01.2025;100;1\n02.2025;102;0\n03.2025;98;1\nI квартал 2025;100;2", [5]),
        ("Период;Проверок;Нарушений\n1 квартал 2025;100;1\n1 полугодие 2025;210;3\n9 месяцев 2025;330;5", [3, 4]),
        ("Период;Концентрация\nянварь 2025;3\nфевраль 2025;5\nI квартал 2025;4", [4]),
        (SHOPS + "Завод в целом;350;7\n" + THREE_SHOPS, [2]),
        (
            "Год;Численность;Травм\nЦех 1\n2024;400;2\n2025;400;1\nЦех 2\n2024;100;0\n2025;90;1\nВсего по заводу"
            "\n2024;500;2\n2025;490;2",
            [9, 10],
        ),
        (
            "Цех;Год;Численность;Травм\nА;2024;400;2\n;2025;400;1\nБ;2024;100;0\n;2025;90;1\nИтого;2024;500;2"
            "\n;2025;490;2",
            [7],
        ),
        ("Date,Incident,Days lost\n2025-01-31,No incidents,0\n2025-02-05,Burn,10", [2]),
        ("Дата;ФИО инструктируемого;Подпись\n01.02.2025;а;есть\n01.02.2025;б;не явился", [3]),
        ("Дата;Точка;Шум, дБА\n01.02.2025;А;80\n01.02.2025;Б;84\n01.02.2025;Среднее;82\n01.02.2025;ПДУ;80", [4, 5]),
        ("Дата;Вещество;Концентрация\n13.03.2025;пыль;1\n13.03.2025;аммиак;2\n14.03.2025;Пыль;3", [3]),
        ("Дата;Значение;Ед. изм.\n01.02.2025;5;мг/м3\n02.02.2025;1700;мкг/м3\n03.02.2025;6;мг/м³", [3]),
        ("Дата;Наработка;Ед. изм.;Отказов\n31.01.2025;12000;км;1\n28.02.2025;110;ч;0", [2]),
    ],
)
def test_a_row_that_may_be_no_entry_is_asked_about(text, lines):
    assert [(problem.line, problem.place) for problem in read(text).problems] == [
        (line, ("doubtful_rows",)) for line in lines
    ]
    without = "\n".join(row for line, row in enumerate(text.split("\n"), 1) if line not in lines)
    assert entries(text, doubtful_rows="skip") == entries(without, doubtful_rows="count")
    assert set(lines) <= {row.line for row in read(text, doubtful_rows="skip").skipped}
    assert len(entries(text, doubtful_rows="count")) == len(entries(text, doubtful_rows="skip")) + len(lines)


@pytest.mark.parametrize(
    "text",
    [
        DATED + "31.01.2025;100;1\n28.02.2025;200;2\n31.03.2025;300;3\n30.04.2025;400;4",
        "Дата;План;Факт\n01.02.2025;1;1\n02.02.2025;1;1\n03.02.2025;1;1\n04.02.2025;3;3",
        DATED + "31.01.2025;100;0\n28.02.2025;100;0\n31.03.2025;100;0",
        SHOPS + "Макс-Строй;100;1\nБ;110;2\nСредний цех;90;3",
        SHOPS + "А;100;1\n;110;2\nБ;90;3\nВ;80;0\nГ;70;0\n;60;1",
        "Шум, дБА;Оценка\n78;норма\n84;превышение",
        "Дата;Пострадавший;Тяжесть;Инструктаж;Дней нетрудоспособности\n05.02.2025;а;средняя;не проведен;10",
        "Date,Unit,Temperature\n2025-01-31,Boiler 1,80\n2025-01-31,Boiler 2,82",
    ],
)
def test_ordinary_rows_raise_no_doubt(text):
    assert len(entries(text)) == text.count("\n")


@pytest.mark.parametrize(
    "header",
    [
        *("Date;MTBF hours;Failures", "Date;Repair hours;Failures", "Date;Hours lost;Breakdowns"),
        *("Date;Hours;Cost of failures", "Дата;Наработка одного насоса, ч;Отказов"),
        *("Date;Run time (s);Failures", "Date;Uptime (weeks);Failures", "Дата;План;Невыполнено"),
        *("Дата;Проверок;Дней без происшествий", "Дата;Пусков;Пусков без отказов"),
        *("Date;Inspections;Checks with no violations", "Date;Inspections;Shifts without incidents"),
        *("Дата;Успешных пусков;Отказов", "Дата;Наработка, ч.мин;Отказов", "Месяц;План на год;Проведено"),
        "Date;Training hours;Participants",
        *("Date;Hours worked;Days lost", "Месяц;Наработка;Длительность отказов", "Дата;Проверок;Нарушений, руб."),
        *("Дата;Проверок;Нарушений не выявлено", "Дата;Пусков;Отказов нет", "Дата;Проверок;Случаев применения СИЗ"),
        "Дата;Численность;Травм на тысячу работников",
        *("Дата;Наработка, т;Отказов", "Дата;Наработка, тыс. м³;Отказов", "Дата;Наработка, кВт·ч;Отказов"),
    ],
)
def test_a_column_that_holds_another_figure_is_not_taken(header):
    assert read(f"{header}\n31.01.2025;40;31\n28.02.2025;45;28").problems


@pytest.mark.parametrize(
    "title",
    [
        "Нарастающим итогом с начала года",
        "Наработка указана в тыс. часов",
        "Наработка, тыс. ч",
        "Наработка насосов, сутки",
    ],
)
def test_a_title_that_changes_the_figures_needs_the_columns_confirmed(title):
    text = f"{title}\nНаработка;Отказов\n12;1"
    assert [(problem.line, problem.place) for problem in read(text).problems] == [(1, ("columns", "hours"))]
    assert entries(text, columns={"hours": "A"}) == [(None, 12, 1)]


@pytest.mark.parametrize("title", ["Operating hours ('000)", "Наработка, ч ×10³", "Hours x1000"])
def test_a_multiplier_in_figures(title):
    assert entries(f"{title};Failures\n12;1") == [(None, 12_000, 1)]


def test_a_per_cent_sign_does_not_change_a_measured_value():
    assert entries("Проба;Концентрация\nа;0,5%\nб;0,7") == [(None, 0.5), (None, 0.7)]


def test_a_value_below_detection_is_no_heading():
    (problem,) = read("Концентрация\n0,3\nниже предела обнаружения\n0,4").problems
    assert (problem.line, problem.place) == (3, ("detection_limit",))


def test_a_count_of_victims_is_said_to_be_unused():
    journal = read("Дата;Число пострадавших;Дней нетрудоспособности\n01.02.2025;3;40")
    assert [code for code, _ in journal.warnings] == ["victims_not_counted"]


@pytest.mark.parametrize("title", ["Больничный лист", "Степень нетрудоспособности", "Часов нетрудоспособности"])
def test_other_figures_of_a_disability_are_not_its_days(title):
    assert entries(f"Дата;Пострадавший;{title}\n01.02.2025;а;30") == [("2025-02-01", None)]


@pytest.mark.parametrize("values", [("1,200", "980"), ("980", "1,200")])
def test_a_measured_fraction_beside_hundreds_may_be_thousands(values):
    assert read("Point;Pressure\na;{}\nb;{}".format(*values)).problems[0].place == ("decimal",)


def test_measurements_under_several_headings_are_pointed_out():
    journal = read("Дата;Концентрация\nПыль\n01.02.2025;8\nАммиак\n01.02.2025;18")
    assert [code for code, _ in journal.warnings] == ["mixed"]


def test_a_footnote_that_changes_the_figures_needs_the_columns_confirmed():
    text = "Год;Наработка;Отказов\n2025;7,5;1\nПримечание: наработка указана в тыс. часов"
    assert [(problem.line, problem.place) for problem in read(text).problems] == [(3, ("columns", "hours"))]


def test_a_foreman_with_no_date_of_his_own_is_not_dropped_as_a_signature():
    text = "Дата;Должность инструктируемого;ФИО\n01.02.2025;слесарь;а\n;мастер;б\n;Составил: в;"
    assert [(problem.line, problem.place) for problem in read(text).problems] == [(3, ("doubtful_rows",))]
    assert [problem.place for problem in read(text, doubtful_rows="count").problems] == [("fill_dates",)]
    assert len(entries(text, doubtful_rows="count", fill_dates=True)) == 2


@pytest.mark.parametrize(
    ("title", "cell"), [("", "0,5 ПДК"), ("", "< ПДК"), ("", "ниже нормы"), (", мг/м3", "5 (мкг/м3)")]
)
def test_a_value_that_is_given_by_another_measure_is_refused(title, cell):
    (problem,) = read(f"Проба;Концентрация{title}\nа;3\nб;<0,1\nв;{cell}").problems
    assert problem.line == 4


def test_thousands_apart_in_a_file_of_commas_are_no_columns():
    rows = "".join(f"\n0{day}.02.2025,1 120,2" for day in range(1, 5))
    assert entries("Дата,Проверок,Нарушений" + rows)[0] == ("2025-02-01", 1120, 2)


def test_a_line_with_no_number_and_no_date_may_go_on_with_the_entry_above():
    text = "№;Дата;Пострадавший;Обстоятельства\n1;01.02.2025;а;упал с\n;;слесарь;лестницы\n2;;б;ожог"
    assert [problem.line for problem in read(text, fill_dates=True).problems] == [3]
    assert len(entries(text, fill_dates=True, doubtful_rows="skip")) == 2


@pytest.mark.parametrize("days", [("31.01", "28.02", "31.03"), ("01.03", "01.02", "01.01")])
def test_days_lost_by_the_month_are_not_taken_for_one_incident_each(days):
    text = "Дата;Дней нетрудоспособности\n" + "".join(f"{day}.2025;12\n" for day in days)
    assert [problem.place for problem in read(text).problems] == [("columns", "date")]
    assert len(read(text, columns={"date": "A"}).entries) == len(read(text.replace(days[1], "17.02")).entries) == 3


def test_a_briefing_of_several_people_in_one_row_is_warned_of():
    names = ("Иванов И.И., Петров П.П.", "Сидоров С.С., Слесарь", "Анна Котова и Ян Ли", "Smith, John")
    journal = read(
        "Дата;ФИО инструктируемого;Вид инструктажа\n" + "".join(f"10.01.2025;{one};повторный\n" for one in names)
    )
    assert (len(journal.entries), dict(journal.warnings)["several_people"].values["lines"]) == (4, "2, 4")
