"""What the rows mean: each journal gives the figure that a person reads in it, and no needless warning."""

import pytest

from tests.formats.journals.files import entries, read, understood, workbook


def table(text):
    return text.replace(" / ", "\n")


def check(text, options, expected, warnings=()):
    found, codes = understood(table(text) if isinstance(text, str) else text, **options)
    assert {key: found.get(key) for key in expected} == pytest.approx(expected)
    assert [code for code in codes if code != "no_dates"] == list(warnings)


@pytest.mark.parametrize(
    ("text", "options", "years"),
    [
        ("Год;Отработано, чел.-ч;Несчастных случаев / 2023;720000;3 / 2024;680000;1", {}, 700),
        ("Year;Man-hours;Lost time injuries / 2023;900000;3 / 2024;900000;1", {"hours_per_year": 1800}, 1000),
        ("Месяц;Отработано часов;Травм / январь 2025;60000,5;3 / февраль 2025;59999,5;1", {}, 60),
        ("Month;Hours;Recordable injuries / Jan 2025;50000;3 / Feb 2025;30000;1", {}, 40),
        ("Год;Отработано чел.-смен;Пострадавших / 2024;22000;4", {"days_per_year": 220}, 100),
        ("Квартал;Численность;НС / I квартал 2025;400;3 / II квартал 2025;440;1", {}, 210),
        ("Quarter;Average number of employees;Accidents / Q1 2025;400;3 / Q2 2025;440;1", {}, 210),
        (
            "Дата;Численность работников;Несчастных случаев / 31.01.2025;120;3 / 28.02.2025;120;0 / 31.03.2025;120;1",
            {},
            30,
        ),
        ("Период;Численность;Несчастных случаев / 2024;100;3 / I полугодие 2025;120;1", {}, 160),
        ("Период;Численность;Травм / 01.01.2025 - 31.03.2025;100;3 / 01.04.2025 - 31.12.2025;200;1", {}, 175),
        ("Травматизм за 2025 год / Цех;Численность;Несчастных случаев / Литейный;120;3 / Кузнечный;80;1", {}, 200),
        ("Период;Численность;Всего НС / 2024;100;3 / 9 месяцев 2025;120;1", {}, 190),
        ("Период;Численность;Травм / январь-март 2025;100;3 / апрель – сентябрь 2025;200;1", {}, 125),
        (
            "Год;Численность;Число пострадавших с утратой трудоспособности и со смертельным исходом / 2024;500;4",
            {"columns": {"events": "C"}},
            500,
        ),
        ("Year;FTE;Injuries;Fatalities;Days lost / 2024;1.5;4;0;40", {}, 1.5),
        ("Год;Объём;Травм / 2024;8000;4", {"columns": {"trials": "B"}, "exposure": "person_hours"}, 4),
    ],
)
def test_injuries_against_work_done_give_a_frequency(text, options, years):
    check(text, options, {"events": 4, "person_years": years, "frequency": 4 / years})


def test_a_breach_on_a_day_stays_a_chance():
    found, _ = understood("Дата;Отработано чел.-дней;Случаев неприменения СИЗ\n31.01.2025;1000;4")
    assert (found["probability"], "frequency" in found) == (0.004, False)


@pytest.mark.parametrize(
    ("text", "options", "expected"),
    [
        # A row for each failure.
        ("Дата;Наработка, ч;Причина отказа / 14.02.2025;900;износ / 03.06.2025;600;износ", {}, {"rate": 2 / 1500}),
        ("No.;Time between failures (h) / 1;120 / 2;80 / 3;200", {}, {"rate": 3 / 400}),
        (
            "Failure date;Failure mode;Downtime, h / 2025-02-14;leak;4 / 2025-06-03;leak;9",
            {"hours": 4000},
            {"rate": 2 / 4000},
        ),
        ("Месяц;Отказов / январь 2025;2 / февраль 2025;1", {"hours": 1400}, {"rate": 3 / 1400}),
        # Units that failed or still run.
        ("Изделие;Наработка, ч;Состояние / 1;400;отказ / 2;600;работает / 3;1000;исправен", {}, {"rate": 1 / 2000}),
        ("Serial;Time (h);F/S / a1;400;F / a2;600;S / a3;1000;F", {}, {"rate": 2 / 2000}),
        ("Hours;Censored / 400;0 / 600;1 / 1000;1", {}, {"rate": 1 / 2000}),
        ("№;Наработка, ч;Отказ / 1;400;да / 2;600;нет / 3;1000;нет", {}, {"rate": 1 / 2000}),
        ("Unit;Hours;Failed / 1;400;x / 2;600; / 3;1000;", {}, {"rate": 1 / 2000}),
        # A row for each test.
        (
            "Дата;Результат пуска / 01.02.2025;успешно / 08.02.2025;отказ / 15.02.2025;успешно",
            {},
            {"probability": 1 / 3},
        ),
        # A meter that its title names.
        ("Дата;Показания счётчика моточасов;Отказов / 31.01.2025;9000;0 / 28.02.2025;9500;1", {}, {"rate": 1 / 500}),
        ("Дата;Показания, м/ч;Кол-во отказов / 01.01.2025;3400;0 / 01.04.2025;3600;1", {}, {"rate": 1 / 200}),
        # Running totals that their titles name, and that start again each year.
        (
            "Дата;Отработано с начала года, чел.-ч;Травм с начала года / 30.06.2024;4000;1 / 31.12.2024;8000;1 / "
            "31.12.2025;12000;2",
            {},
            {"events": 3, "person_years": 10},
        ),
        # A schedule.
        (
            "Name;Due date;Date completed / a;2025-01-15;2025-01-20 / b;2025-01-15; / c;2025-02-01;overdue",
            {},
            {"events": 2, "trials": 3},
        ),
        (
            "ФИО;Срок;Отметка о выполнении / а;15.01.2025;выполнено / б;15.01.2025;не выполнено",
            {},
            {"events": 1, "trials": 2},
        ),
        (
            "ТО;Срок;Дата выполнения / 1;01.02.2025;01.02.2025 / 2;01.03.2025;02.03.2025 / 3;01.04.2025;01.12.2026"
            " / 4;01.05.2025;план 15.08.2025",
            {},
            {"events": 2, "trials": 4},
        ),
        (
            "Месяц;План;Отметка о выполнении / январь 2025;5;выполнено / февраль 2025;3;не выполнено",
            {},
            {"events": 3, "trials": 8},
        ),
        ("Месяц;Подлежало обучению;Обучено;Не обучено / январь 2025;10;9;1", {}, {"events": 1, "trials": 10}),
        # Words that mean another thing elsewhere.
        (
            "Дата;Профессия пострадавшего;Дней нетрудоспособности / 01.02.2025;слесарь;10"
            " / 03.03.2025;Составитель поездов;45",
            {"trials": 50},
            {"events": 2, "days_lost": 55},
        ),
        (
            "Дата;Пострадавший;Последствия / 01.02.2025;а;погибли 3 человека / 03.03.2025;б;14 дней, погибших нет",
            {"trials": 50},
            {"deaths": 3, "days_lost": 14},
        ),
        ("Дата;Наработка за сутки;Отказов / 01.02.2025;16;1 / 02.02.2025;14;0", {}, {"hours": 30}),
        ("Дата;Факт, дБА;ПДУ, дБА / 01.02.2025;82;80 / 01.03.2025;84;80", {}, {"core": 83}),
        ("Дата;Температура, °С / 01.02.2025;–12 / 01.03.2025;+4", {}, {"core": -4}),
        # A summary.
        ("Year;Accidents;of which fatal / 2024;3;1 / 2025;2;0", {"trials": 50}, {"frequency": 0.1, "deaths": 1}),
        ("Год;Всего случаев травм;Тяжёлых травм / 2024;3;1 / 2025;2;0", {"trials": 50}, {"frequency": 0.1}),
        ("Date;Injured person;Severity / 2025-01-02;a;Fatal / 2025-03-04;b;Non-fatal", {"trials": 50}, {"deaths": 1}),
        # Periods across the columns.
        (
            "Item;Jan 2025;Feb 2025;Q1 2025;Total / Operating hours;700;600;1300;1300 / Failures;1;2;3;3",
            {},
            {"rate": 3 / 1300},
        ),
        ("Показатель;2023;2024;2025 / Численность;100;100;100 / Несчастных случаев;1;0;2", {}, {"frequency": 0.01}),
        (
            "Несчастные случаи по цехам за 2025 год / Цех;янв;фев;мар / А;1;0;2 / Б;0;-;1 / Итого;1;0;3",
            {"trials": 40},
            {"frequency": 0.1},
        ),
        (
            "План на 2025 год / Цех;I квартал;;II квартал; / ;План;Факт;План;Факт / А;10;9;12;12 / Б;5;5;3;1",
            {},
            {"events": 3, "trials": 30},
        ),
        (
            "Цех;Показатель;01.2025;02.2025 / А;План;10;12 / ;Факт;9;12 / Б;План;5;3 / ;Факт;5;1",
            {},
            {"events": 3, "trials": 30},
        ),
        ("Total;Feb 2025;Jan 2025;Item / 20;10;10;Planned / 17;9;8;Held", {}, {"events": 3, "trials": 20}),
        # Columns parted by spaces.
        ("date hours failures / 2025-01-31 700,5 1 / 2025-02-28 599,5 2", {}, {"rate": 3 / 1300}),
        (
            "Дата        Примечание  Наработка, ч  Отказов / 31.01.2025              700           1 / 28.02.2025  "
            "после ТО    600           2",
            {},
            {"rate": 3 / 1300},
        ),
        # A value with its qualifier.
        ("Point;Noise / a;82.4 dBA / b;84 dB(A) / c;n/a / d;80.6*", {}, {"core": 247 / 3}),
        ("Дата;Концентрация, мг/м³ / 01.02.2025;2,4 ± 25 % / 02.02.2025;3,6 мг/м3 (повтор)", {}, {"core": 3}),
        # An unknown noun that only says whose they are.
        ("Month;Pump hours;Seal failures / Jan 2025;700;1 / Feb 2025;600;2", {}, {"rate": 3 / 1300}),
        (
            "Месяц;Наработка вентилятора, ч;Отказов вентилятора / январь 2025;700;1 / февраль 2025;600;2",
            {},
            {"rate": 3 / 1300},
        ),
        # Columns that are about the row, and do not sort what it counts.
        (
            "№;Дата;ФИО пострадавшего;Цех;Профессия;Возраст;Вид происшествия;Принятые меры"
            " / 1;14.01.2025;а;Цех 1;слесарь;41;падение;внеплановый инструктаж"
            " / 2;15.02.2025;б;Цех 1;слесарь;35;падение; / 3;16.03.2025;в;Цех 2;токарь;28;ожог;",
            {"trials": 30},
            {"frequency": 0.1},
        ),
    ],
)
def test_a_clean_journal_of_any_shape_is_read_with_no_warning(text, options, expected):
    check(text, options, expected)


FAILURES = "Дата;Наработка, ч;Отказов"
ACCIDENTS = "Date;Employee;{} / 2025-01-14;a;{} / 2025-02-20;b;{} / 2025-03-15;c;{}"


@pytest.mark.parametrize(
    ("text", "given", "code", "before", "answer", "after"),
    [
        (
            ACCIDENTS.format("Injury class", "LTI", "FAC", "FAC"),
            {"trials": 9},
            "groups",
            {"events": 3},
            {"where": ["C=lti"]},
            {"events": 1},
        ),
        (
            ACCIDENTS.format("Accident notes", "cut", "near miss, ladder", ""),
            {"trials": 9},
            "foreign_rows",
            {"events": 3},
            {"where": ["C!=near miss, ladder"]},
            {"events": 2},
        ),
        (
            ACCIDENTS.format("Incident type", "Injury", "Spill", "Theft"),
            {"trials": 9},
            "groups",
            {"events": 3},
            {"ignore": ["Incident type"]},
            {"events": 3},
        ),
        (
            ACCIDENTS.format("Incident ID", "A-1", "A-1", "A-2"),
            {"trials": 9},
            "repeated_id",
            {"events": 3},
            {"distinct": "C"},
            {"events": 2},
        ),
        (
            ACCIDENTS.format("Injured persons", 1, 3, 1),
            {"trials": 9},
            "victims_not_counted",
            {"events": 3},
            {"columns": {"events": "C"}},
            {"events": 5},
        ),
        (
            "Дата;Пострадавший / 01.02.2025;а / 01.02.2025;а / 03.02.2025;б",
            {"trials": 9},
            "repeated_rows",
            {"events": 3},
            {"repeated_rows": "skip"},
            {"events": 2},
        ),
        (
            f"{FAILURES};Насосов / 31.01.2025;700;1;4 / 28.02.2025;600;2;4",
            {},
            "unread_numbers",
            {"hours": 1300},
            {"ignore": ["D"]},
            {"hours": 1300},
        ),
        (
            "Date;Hours;Failure code / 2025-01-31;700;12 / 2025-03-28;600;7",
            {},
            "rows_counted",
            {"events": 2},
            {"columns": {"failures": "rows"}},
            {"events": 2},
        ),
        (
            "Дата;Наработка, ч;Описание отказа / 31.01.2025;700;течь / 28.02.2025;600;-",
            {},
            "uneventful_rows",
            {"events": 1},
            {"columns": {"failures": "rows"}},
            {"events": 2},
        ),
        (
            "Date;Standby hours;Failures / 2025-01-31;700;1",
            {},
            "title",
            {"hours": 700},
            {"columns": {"hours": "B"}},
            {"hours": 700},
        ),
        (
            "Дата;Наработка, ч;Отказов расследовано / 31.01.2025;700;1",
            {},
            "title",
            {"events": 1},
            {"columns": {"failures": "C"}},
            {"events": 1},
        ),
        (
            f"{FAILURES} / 31.03.2025;9500;1 / 28.02.2025;9000;0",
            {},
            "readings",
            {"hours": 18500},
            {"readings": True},
            {"hours": 500},
        ),
        (
            "Месяц;Проверок;Нарушений / 11.2024;100;1 / 12.2024;210;3 / 01.2025;300;3 / 02.2025;420;6",
            {},
            "running_totals",
            {"events": 13},
            {"running_totals": True},
            {"events": 6, "trials": 420},
        ),
        (
            "Месяц;План;Факт / 01.2025;10;9 / 02.2025;10;0 / 03.2025;10;0",
            {},
            "trailing_rows",
            {"events": 21},
            {"trailing_rows": "skip"},
            {"events": 1},
        ),
        (
            f"{FAILURES} / 31.01.2025;700;1 / 28.02.2052;600;0",
            {},
            "future_rows",
            {"hours": 1300},
            {"future_rows": "skip"},
            {"hours": 700},
        ),
        (
            "Name;Due;Completed / a;2026-01-15;2026-01-15 / b;2026-11-15;",
            {},
            "not_due",
            {"events": 0},
            {"future_rows": "count"},
            {"events": 1},
        ),
        (
            "Date;CO, ppm / 2025-01-01;4 / 2025-01-02;999.9 / 2025-01-03;6",
            {},
            "placeholders",
            {"core": 5},
            {"placeholders": "count"},
            {"core": 1009.9 / 3},
        ),
        (
            "Date;CO, ppm / 2025-01-01;4 / 2025-01-02;-1 / 2025-01-03;6",
            {},
            "outliers",
            {"core": 3},
            {"placeholders": "skip"},
            {"core": 5},
        ),
        (
            "Date;Lead, 10^-3 mg/m3 / 2025-01-01;4 / 2025-01-03;6",
            {},
            "title_factor",
            {"core": 0.005},
            {"title_factor": "ignore"},
            {"core": 5},
        ),
        (
            "Дата;Концентрация / Пыль / 01.02.2025;8 / 02.02.2025;6 / Аммиак / 01.02.2025;16",
            {},
            "mixed",
            {"core": 10},
            {"where": ["headings=пыль"]},
            {"core": 7},
        ),
        (
            "Дата;Пост;Пыль, мг/м3 / 01.02.2025;А;1 / 02.02.2025;А;2 / 01.02.2025;Б;20 / 02.02.2025;Б;25",
            {},
            "groups",
            {"core": 12},
            {"where": ["B=А"]},
            {"core": 1.5},
        ),
        (
            "Месяц;Вид отказа;Наработка, ч;Отказов / 01.2025;течь;700;1 / 02.2025;течь;600;0 / 01.2025;износ;700;2",
            {},
            "same_work",
            {"hours": 2000, "events": 3},
            {"merged_rows": "skip"},
            {"hours": 1300, "events": 3},
        ),
        (
            "Месяц;Проверок;Нарушений / 01.2025;100;1 / 02.2025;110;2 / 02.2025;110;2",
            {},
            "repeated_rows",
            {"trials": 320},
            {"repeated_rows": "skip"},
            {"trials": 210},
        ),
        (
            "Год;Численность;Травм / 2025;100;2 / 2026;100;1",
            {},
            "unfinished",
            {"person_years": 200},
            {"future_rows": "skip"},
            {"person_years": 100, "events": 2},
        ),
        (
            "Месяц;Численность;Отработано дней;Травм / 01.2025;120;20;1",
            {},
            "title",
            {"person_years": 0.08},
            {"columns": {"trials": "B"}},
            {"person_years": 10},
        ),
        (
            "Травматизм за 2021-2025 годы / Цех;Численность;Травм / А;120;3 / Б;80;1",
            {},
            "exposure",
            {"person_years": 200},
            {"exposure": "person_years"},
            {"person_years": 200},
        ),
        (
            "Дата;Описание отказа;Часы / 01.02.2024;течь;14:30 / 01.08.2024;износ;06:30",
            {"hours": 8000},
            "title",
            {"hours": 21},
            {"columns": {"hours": "none"}, "ignore": ["C"]},
            {"hours": 8000},
        ),
        (
            "Месяц;Наработка в сутки, ч;Отказов / 01.2025;16;2",
            {},
            "title",
            {"hours": 16},
            {"columns": {"hours": "none"}, "hours": 496, "ignore": ["B"]},
            {"hours": 496},
        ),
        (
            "Дата;Пыль, мг/м3;Примечание / 01.02.2025;3; / 01.03.2025;6; / 01.04.2025;0;замер не проводился",
            {},
            "foreign_rows",
            {"core": 3},
            {"where": ["C!=замер не проводился"]},
            {"core": 4.5},
        ),
        (
            "Дата;Численность;Травм / 31.01.2025;120;1",
            {},
            "exposure",
            {"person_years": 120},
            {"exposure": "person_months"},
            {"person_years": 10},
        ),
    ],
)
def test_a_doubt_is_a_warning_until_its_option_settles_it(text, given, code, before, answer, after):
    check(text, given, before, [code])
    check(text, given | answer, after)


def test_a_visitor_is_noticed_in_the_column_of_who_was_hurt():
    text = "Date;Person affected;Days absent / 2025-01-22;Employee;12 / 2025-03-02;Visitor;0"
    check(text, {"trials": 9}, {"events": 2}, ["foreign_rows"])


def test_each_machine_has_its_own_meter():
    rows = [
        f"{day}.2025;{pump};{start + 500 * at};{at % 2}"
        for at, day in enumerate(("31.01", "28.02", "31.03"))
        for pump, start in (("Н-1", 9000), ("Н-2", 4000))
    ]
    text = "\n".join(["Дата;Агрегат;Моточасы;Отказов", *rows])
    assert read(text).problems[0].place == ("readings",)
    check(text, {"readings": True, "ignore": ["B"]}, {"hours": 2000, "events": 2})


def test_values_under_the_limit_count_as_half_of_it():
    text = "Date;Result, mg/l / 2025-01-01;<0.2 / 2025-01-02;ND / 2025-01-03;<LOQ / 2025-01-04;0.6 U / 2025-01-05;>2"
    check(text, {}, {"core": 2.6 / 5}, ["below_detection", "above_range"])


def test_a_value_in_another_unit_is_refused():
    (problem,) = read(table("Дата;Концентрация, мг/м3 / 01.02.2025;2 / 02.02.2025;900 мкг/м3")).problems
    assert (problem.line, "is not in" in problem.text()) == (3, True)


def test_days_lost_never_stop_an_import():
    text = table("Дата;Дней нетрудоспособности / 01.02.2025;лечится / 02.02.2025;-3 / 03.02.2025;тяжёлая, 65 к.д.")
    assert [days for _, days in entries(text)] == [None, None, 65]


def test_a_value_that_no_row_has_is_refused():
    (problem,) = read(table(ACCIDENTS.format("Injury class", "LTI", "FAC", "FAC")), where=["C=LTA"]).problems
    assert (problem.place, "“FAC” (2), “LTI” (1)" in problem.text()) == (("where", "C"), True)


def test_totals_agree_after_subtotals_are_skipped():
    text = table("Цех;Человеко-дней;Случаев / Завод;300;6 / А;100;1 / Б;110;2 / В;90;3 / Итого;300;6")
    check(text, {"doubtful_rows": "skip"}, {"trials": 300})


def test_sheets_add_up_and_a_fault_names_its_sheet():
    def book(last):
        return workbook(
            **{
                "2024": [["Месяц", "План", "Факт"], ["май", 5, 4]],
                "2025": [["План", "Факт", "Месяц"], [5, last, "май"]],
            }
        )

    assert entries(book(3), sheet=["2024", "2025"]) == [("2024-05-01", 5, 4), ("2025-05-01", 5, 3)]
    assert read(book(7), sheet=["2024", "2025"]).problems[0].text().startswith("line 2: Sheet “2025”. More held")


def test_a_fault_in_a_turned_table_names_its_cell():
    (problem,) = read(table("Item;2023;2024;2025 / Planned;5;5;5 / Held;5;6;4")).problems
    assert problem.text().startswith("line 2: In column C. More held")


def test_a_file_splits_into_its_groups():
    text = table("Дата;Вещество;Концентрация / 01.02.2025;пыль;1 / 01.02.2025;аммиак;20 / 02.02.2025;Пыль;3")
    parts = read(text, split="Вещество").parts
    assert {name: [value for _, value in part.entries] for name, part in parts.items()} == {
        "пыль": [1, 3],
        "аммиак": [20],
    }


def test_answers_follow_their_column_and_a_new_value_is_asked_about():
    memory = read(table(ACCIDENTS.format("Injury class", "LTI", "FAC", "FAC")), where=["C=LTI"]).memory
    later = "Injury class;Date;Employee / FAC;2025-04-01;a / LTI;2025-04-02;b"
    check(later, {"trials": 9, "remembered": memory}, {"events": 1})
    check(later + " / RWC;2025-04-03;c", {"trials": 9, "remembered": memory}, {"events": 1}, ["new_values"])
    check("Date;Injured employee / 2025-04-01;a", {"trials": 9, "remembered": memory}, {"events": 1}, ["column_gone"])


def test_a_failure_with_no_hours_is_not_skipped():
    (problem,) = read(table("Дата отказа;Наработка, ч;Причина / 14.02.2025;;течь / 03.06.2025;600;износ")).problems
    assert problem.line == 2


def test_headcounts_with_no_periods_are_in_doubt():
    check("Травматизм за 2025 год / Численность;Травм / 100;1 / 120;0", {}, {"person_years": 220}, ["exposure"])


@pytest.mark.parametrize("column", [("Work related?", "Y", "N"), ("Событие", "Травма", "Разлив масла")])
def test_a_column_may_sort_rows_that_are_too_few_to_repeat(column):
    check(
        "Date;Days lost;{} / 2025-01-14;12;{} / 2025-03-20;0;{}".format(*column),
        {"trials": 9},
        {"events": 2},
        ["groups"],
    )


def test_the_year_comes_from_the_title_and_not_from_a_standard_or_a_day_of_printing():
    rows = "\nMonth;Planned;Held\nMay;5;4"
    assert entries("Safety training 2025\nPrinted 2026-01-09" + rows) == [("2025-05-01", 5, 4)]
    assert read("ГОСТ 12.0.004-2015" + rows).problems[0].place == ("year",)


def test_a_header_below_the_first_hundred_rows_is_read_when_its_line_is_given():
    text = "remark;;\n" * 300 + "date;trials;events\n03.02.2025;5;1"
    assert entries(text, header_line=301) == [("2025-02-03", 5, 1)]


def test_a_plus_among_statuses_is_asked_about():
    text = "Изделие;Наработка, ч;Состояние / 1;400;- / 2;600;+ / 3;1000;+"
    assert {problem.place for problem in read(table(text)).problems} == {("status", "-"), ("status", "+")}
    check(text, {"status": ["-=1", "+=0"]}, {"rate": 1 / 2000})


@pytest.mark.parametrize("title", ["Результат", "Факт", "Метан, % НКПР"])
def test_the_temperature_in_a_protocol_is_not_taken_for_what_was_measured(title):
    text = f"Дата;Температура, °С;Влажность, %;{title} / 01.02.2025;20;50;3 / 01.03.2025;22;55;5"
    assert [problem.place for problem in read(table(text)).problems] == [("columns", "value")]
    check(text, {"columns": {"value": "D"}}, {"core": 4})


def test_a_row_of_values_that_were_not_detected_counts_in_a_turned_table():
    text = "Концентрация, 2025 год / Точка;янв;фев;мар / А;3;<0,2;5 / Б;н/о;н/о;н/о"
    check(text, {}, {"core": 1.4}, ["below_detection"])


@pytest.mark.parametrize("parts", ["9 мес. 2025", "I кв. 2025;II кв. 2025"])
def test_a_period_of_another_year_is_not_dropped_as_a_total(parts):
    ones = ";1" * (parts.count(";") + 1)
    journal = read(table(f"Показатель;2023;2024;{parts} / План;5;5{ones} / Факт;4;5{ones}"))
    assert (len(journal.entries), [code for code, _ in journal.warnings]) == (2, ["not_a_period"])


def test_a_sheet_that_sums_the_others_is_pointed_out():
    rows = {"a": [400, 2], "b": [100, 1], "all": [500, 3]}
    book = workbook(**{name: [["Год", "Численность", "Травм"], [2024, *row]] for name, row in rows.items()})
    check(book, {"sheet": list(rows)}, {"events": 6}, ["summary_sheet"])
    check(book, {"sheet": ["a", "b"]}, {"events": 3})


@pytest.mark.parametrize(
    ("title", "cells", "core"), [("Шум, дБА", ("50", "<30"), 40), ("Значение", ("-20", "<-40"), -30)]
)
def test_a_limit_on_a_scale_with_no_true_zero_is_not_halved(title, cells, core):
    check("Точка;{} / 1;{} / 2;{}".format(title, *cells), {}, {"core": core}, ["below_detection"])
