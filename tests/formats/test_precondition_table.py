import io

import pytest
from openpyxl import load_workbook

from tests.formats.journals.files import workbook
from zos_web.engine.problems import InputError
from zos_web.formats.precondition_table import apply_row, header, read_table, table_rows
from zos_web.formats.spreadsheet import Worksheet, write_csv, write_xlsx

PRECONDITIONS = {
    "gas": {
        "label": "=Propane",
        "exceedance": {
            "impact": {"core": "-0.01*t", "spread": 0.5},
            "susceptibility": {"law": "lognormal", "median": 2, "sigma": 0.2},
            "form": "linear",
        },
    },
    "искра": {"probability": 0.1 + 0.2, "possibility": 0.5, "note": "two\nlines"},
    "fan": {"rate": {"value": 1e-5, "time": 8.765}},
    "door": {"interval": [0, 0.3]},
    "slip": {"experts": {"opinions": [{"term": "FL"}]}},
    "draft": {},
}


def applied(data, **options):
    rows = read_table(data, **options).rows
    return {name: apply_row(PRECONDITIONS.get(name, {}), values) for name, (_, values) in rows.items()}


@pytest.mark.parametrize("language", ["en", "ru"])
def test_an_export_imports_as_no_change(language):
    assert applied(write_csv(header(language), table_rows(PRECONDITIONS), language)) == PRECONDITIONS
    assert applied(write_xlsx([Worksheet("x", header(language), table_rows(PRECONDITIONS))])) == PRECONDITIONS


def test_figures_replace_other_evidence_and_missing_columns_change_nothing():
    text = "Таблица\nИМЯ;вероятность;Цех\nslip;3 %;1\nискра;2·10^-6;1\ndoor;;1\nnew;0,5;1".encode("cp1251")
    assert applied(text) == {
        "slip": {"probability": 0.03},
        "искра": {"probability": 2e-6, "possibility": 0.5, "note": "two\nlines"},
        "door": {"interval": [0, 0.3]},
        "new": {"probability": 0.5},
    }
    assert (read_table(text).skipped_lines, read_table(text).unknown_titles) == ([1], ["Цех"])


def test_every_bad_row_is_listed():
    with pytest.raises(InputError) as refusal:
        read_table(b"name;probability\na;0.1-0.2\n;0.5\na;0.5")
    assert [problem.line for problem in refusal.value.problems] == [2, 3, 4]


def test_a_doubtful_number_is_a_question():
    data = b"name;rate;time\nfan;1e-5;8,760"
    with pytest.raises(InputError, match="fraction or thousands"):
        read_table(data)
    assert applied(data, decimal="point")["fan"]["rate"]["time"] == 8760


def test_an_error_in_a_workbook_is_not_taken_for_an_empty_cell():
    with pytest.raises(InputError, match=r"line 2.*“#REF!” is not a number"):
        read_table(workbook(table=[["name", "probability"], ["door", "#REF!"]]))


def test_a_cell_formatted_as_a_per_cent_keeps_its_value():
    book, output = load_workbook(io.BytesIO(workbook(table=[["name", "probability"], ["new", 0.01125]]))), io.BytesIO()
    book.active["B2"].number_format = "0%"
    book.save(output)
    assert applied(output.getvalue()) == {"new": {"probability": 0.01125}}


def test_an_export_fills_an_empty_system_whole():
    stored = PRECONDITIONS | {"worn": {"probability": 0.9, "negated": True}}
    rows = read_table(write_csv(header("ru"), table_rows(stored), "ru")).rows
    assert {name: apply_row({}, values) for name, (_, values) in rows.items()} == stored


def test_a_figure_typed_beside_exported_opinions_replaces_them():
    row = next(table_rows({"slip": PRECONDITIONS["slip"]}))
    row[header("en").index("Probability")] = 0.2
    assert applied(write_csv(header("en"), [row], "en")) == {"slip": {"probability": 0.2}}


@pytest.mark.parametrize("cell", ["opinions", "[1]", '{"label": "x"}', '{"rate": 5}', '{"probability": {"a": 1}}'])
def test_other_figures_that_were_spoilt_are_refused(cell):
    with pytest.raises(InputError, match=r"line 2.*Restore it"):
        read_table(write_csv(["name", "other figures"], [["slip", cell]], "en"))


MEANINGS = {
    "leak": {"frequency": 2.5, "illustrative": True},
    "spill": {"frequency": {"value": 0.2, "bounds": [0.1, 0.4]}},
    "burst": {"frequency": {"events": 1, "years": 12, "prior": "jeffreys"}},
    "hose": {"counts": {"events": 2, "trials": 90, "prior": {"beta": [0.5, 10]}}, "per": "occasion"},
    "valve": {"rate": {"events": 1, "hours": 40000, "time": 720, "prior": {"gamma": [1.97, 872000]}}, "per": "year"},
    "pressure": {"tolerance": {"value": {"core": 10, "spread": 3}, "low": 0, "high": 13, "unit": "bar"}},
    "burn": {"exceedance": {"impact": "heat", "susceptibility": {"core": 7, "spread": 1}}, "attributes": {"a": "b"}},
}


@pytest.mark.parametrize("language", ["en", "ru"])
@pytest.mark.parametrize("system", [{}, MEANINGS], ids=["empty", "same"])
def test_what_a_figure_counts_and_its_prior_survive_a_table(language, system):
    rows = read_table(write_csv(header(language), table_rows(MEANINGS, language), language)).rows
    assert {name: apply_row(system.get(name, {}), values) for name, (_, values) in rows.items()} == MEANINGS


@pytest.mark.parametrize(
    ("name", "text", "expected"),
    [
        ("leak", "Frequency;Made-up figures\n3;yes", {"frequency": 3}),
        ("spill", "Частота\n0,9", {"frequency": 0.9}),
        ("hose", "Events;Years observed;Per\n3;12;occasion", {"frequency": {"events": 3, "years": 12}}),
        ("new", "Вероятность;К чему относится\n0,1;За один раз", {"probability": 0.1, "per": "occasion"}),
        ("new", "Вероятность, %\n0,5", {"probability": 0.005}),
        ("new", "Probability (%)\n3 %", {"probability": 0.03}),
        ("new", "Вероятность, ×10⁻³\nq", {"probability": "(q) * 0.001"}),
        ("new", "Rate (1/h);Time, days\n1e-5;30", {"rate": {"value": 1e-5, "time": 720}}),
        ("new", "Интенсивность, 10⁻⁶ ч⁻¹;Время, лет\n4;2", {"rate": {"value": 4e-6, "time": 17520}}),
        ("new", "Частота, 1/мес\n2", {"frequency": 24}),
        ("new", "Frequency per year\n2", {"frequency": 2}),
    ],
)
def test_typed_figures_in_the_units_of_their_titles(name, text, expected):
    titles, row = text.split("\n")
    ((_, values),) = read_table(f"name;{titles}\n{name};{row}".encode()).rows.values()
    assert apply_row(MEANINGS.get(name, {}), values) == expected


def test_a_unit_that_is_not_understood_is_not_guessed():
    assert read_table(b"name;label;Rate (per km)\na;b;1").unknown_titles == ["Rate (per km)"]
    with pytest.raises(InputError, match="different units"):
        read_table(b"name;Impact core, mg;Susceptibility core, g\na;1;1")


def test_a_row_of_totals_is_no_new_precondition():
    data = "```\nИмя;Вероятность\na;0,1\nb;0,2\nИтого;0,3\n```".encode()
    assert (list(read_table(data).rows), read_table(data).skipped_lines) == (["a", "b"], [1, 5, 6])
    assert list(read_table(data, known={"Итого"}).rows) == ["a", "b", "Итого"]
