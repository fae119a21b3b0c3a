"""Priors, laws of parameters and the probits, in the forms and in the table of preconditions."""

import copy

import pytest

from tests.systems.pages import errors_of, part_url, send, stored, text_of, url
from zos_web.formats import precondition_table
from zos_web.formats.spreadsheet import write_csv
from zos_web.systems import services
from zos_web.systems.sections import SECTIONS

PRECONDITIONS = {
    "plain": {"counts": {"events": 1, "trials": 9}},
    "start": {"counts": {"events": 0, "trials": 0, "prior": {"beta": [2.07, 3520]}}, "per": "occasion"},
    "unknown": {"counts": {"events": 0, "trials": 20, "prior": "jeffreys"}},
    "leak": {"frequency": {"events": 1, "years": 12, "prior": {"gamma": [1.5, 10]}}},
    "valve": {"rate": {"events": 1, "hours": 40000, "time": 720, "prior": {"gamma": [1.97, 872000]}}},
    "fan": {"rate": {"value": 1e-5, "time": 8}},
    "burn": {"probit": {"model": "heat-tsao-perry", "intensity": 15800, "time": 60}},
    "wave": {"probit": {"model": "blast-gost", "intensity": 20000, "impulse": 300}},
    "gas": {"probit": {"model": "custom", "intensity": 9, "a": -4.1, "b": 1, "intensity_unit": "mg/m³"}},
}
MODEL = {
    "format": "zos/1",
    "name": "Thin data",
    "parameters": {
        "t": 3,
        "q": {"law": "lognormal", "mean": 1e-3, "error_factor": 3, "unit": "1/h"},
        "n": {"law": "normal", "mean": 5, "sigma": 1},
        "u": {"law": "uniform", "low": 0, "high": 1},
        "b": {"law": "beta", "alpha": 1, "beta": 9},
        "g": {"law": "gamma", "shape": 2, "rate": 100},
        "h": {"law": "histogram", "edges": [0, 0.5, 20000], "weights": [1, 3]},
    },
    "preconditions": PRECONDITIONS,
    "outcomes": {"fire": {"formula": "leak & start"}},
    "protections": {"spare": {"cost": 1, "set": {name: PRECONDITIONS[name] for name in ("start", "leak", "valve")}}},
}


@pytest.fixture
def system(owner):
    return services.create_system(actor=owner.actor, document=copy.deepcopy(MODEL))


def test_every_form_opens_and_saves_them_unchanged(owner, system):
    for row in (row for section in SECTIONS.values() for row in section.rows(system)):
        assert send(owner, row.get_absolute_url(), language="ru").status_code == 302, row.name
    assert system.revisions.count() == 1


@pytest.mark.parametrize(
    ("section", "name", "typed", "record"),
    [
        (
            "preconditions",
            "plain",
            {"counts-prior-law": "jeffreys"},
            {"counts": {"events": 1, "trials": 9, "prior": "jeffreys"}},
        ),
        ("preconditions", "unknown", {"counts-prior-law": "none"}, {"counts": {"events": 0, "trials": 20}}),
        (
            "preconditions",
            "unknown",
            {"counts-prior-law": "beta", "counts-prior-beta-0": "0,5", "counts-prior-beta-1": "10"},
            {"counts": {"events": 0, "trials": 20, "prior": {"beta": [0.5, 10]}}},
        ),
        ("preconditions", "leak", {"frequency-given": "value", "frequency-value": "2"}, {"frequency": 2}),
        (
            "preconditions",
            "valve",
            {"rate-given": "value", "rate-value": "1e-6"},
            {"rate": {"value": 1e-6, "time": 720}},
        ),
        (
            "preconditions",
            "fan",
            {"rate-given": "events", "rate-events": "2", "rate-hours": "9000"},
            {"rate": {"events": 2, "hours": 9000, "time": 8}},
        ),
        (
            "parameters",
            "t",
            {"law": "beta", "beta_alpha": "1", "beta_beta": "2"},
            {"law": "beta", "alpha": 1, "beta": 2},
        ),
        ("parameters", "n", {"law": "value", "value": "5"}, {"value": 5}),
        (
            "parameters",
            "h",
            {"histogram_edges": "0; 0,5; 1"},
            {"law": "histogram", "edges": [0, 0.5, 1], "weights": [1, 3]},
        ),
    ],
)
def test_what_is_typed_is_stored(owner, system, section, name, typed, record):
    assert send(owner, part_url(system, section, name), typed).status_code == 302
    assert stored(system)[section][name] == record


@pytest.mark.parametrize(
    ("section", "name", "field", "typed"),
    [
        ("preconditions", "start", "counts-prior-beta-1", "0"),
        ("preconditions", "valve", "rate-prior-gamma-0", "-1"),
        ("preconditions", "leak", "frequency-prior-gamma-1", "0"),
        ("parameters", "q", "lognormal_error_factor", "0.5"),
        ("parameters", "h", "histogram_edges", "0; 1"),
    ],
)
def test_a_bad_figure_is_refused_at_its_field(owner, system, section, name, field, typed):
    assert list(errors_of(send(owner, part_url(system, section, name), {field: typed}))) == [field]


def test_a_list_gives_a_parameters_law(owner, system):
    assert "lognormal, mean 0.001, error factor 3; 1/h" in text_of(
        owner.pages.get(url("section", system, "parameters"))
    )


def test_the_table_carries_them_into_another_system():
    rows = precondition_table.table_rows(PRECONDITIONS, "ru")
    filled = precondition_table.read_table(write_csv(precondition_table.header("ru"), rows, "ru"))
    for old in ({}, PRECONDITIONS):
        read = {name: precondition_table.apply_row(old.get(name, {}), row) for name, (_, row) in filled.rows.items()}
        assert read == PRECONDITIONS
