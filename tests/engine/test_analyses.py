import itertools
import math

import pytest
from pytest import approx

from tests.engine.brute_force import Case, calc, codes, document
from zos_web.engine.analysis import compute
from zos_web.engine.validation import validate

GAS = {"impact": {"core": "0.01*t", "spread": 0.5}, "susceptibility": {"core": 2, "spread": 0.2}, "attenuation": "f"}
ROOM = document(
    {"gas": {"exceedance": GAS}, "spark": {"interval": [0.1, 0.3]}},
    parameters={"t": 150, "f": 1, "value": "1000*t"},
    events={"danger": {"formula": "gas | spark"}},
    outcomes={"y": {"formula": "gas & spark", "losses": {"property": "value", "health": 50_000}}},
)


def test_a_sweep_equals_separate_runs():
    sweep = calc(ROOM, sweep={"parameter": "t", "from": 100, "to": 260, "points": 5})["sweep"]
    assert sweep["values"] == [100, 140, 180, 220, 260]
    for index, time in enumerate(sweep["values"]):
        run = calc(ROOM, set={"t": time})
        want = run["outcomes"]["y"]
        got = [series[index] for series in sweep["outcomes"]["y"].values()]
        measures = [want["probability"], want["possibility"], want["necessity"], *want["bounds"]]
        assert got == approx([*measures, want["frequency"], *want["frequency_bounds"]], abs=0, rel=1e-9)
        assert {key: series[index] for key, series in sweep["risk"].items()} == approx(
            {key: run["risk"][key] for key in sweep["risk"]}
        )


def test_the_inverse_task_finds_the_attenuation():
    task = {"parameter": "f", "outcome": "y", "measure": "possibility", "target": 1e-3}
    found = calc(ROOM, inverse=task)["inverse"]
    margin = math.sqrt(2 * math.log(1000)) / 3
    assert (found["status"], found["met"]) == ("found", "below")
    assert found["value"] == approx((2 - 0.2 * margin) / (1.5 + 0.5 * margin), rel=1e-12)


def test_the_inverse_task_says_when_no_value_or_every_value_will_do():
    task = {"parameter": "t", "outcome": "y", "from": 190, "to": 300}
    never = calc(ROOM, inverse={**task, "target": 1e-3})
    assert (never["inverse"]["status"], never["inverse"]["value"]) == ("never", None)
    assert "target_not_met" in codes(never)
    assert calc(ROOM, inverse={**task, "target": 0.5})["inverse"]["status"] == "always"


def test_the_inverse_task_lists_every_crossing():
    model = document({"a": "q", "b": "q"}, "a & !b", parameters={"q": 0.6})
    found = calc(model, inverse={"parameter": "q", "outcome": "y", "target": 0.16})["inverse"]
    assert found["crossings"] == approx([0.2, 0.8])
    assert (found["value"], found["met"]) == (approx(0.8), "above")


def test_a_derived_event_is_analysed_without_adding_to_the_risk():
    result = calc(ROOM, "paths", events=["danger"])
    assert result["outcomes"]["danger"]["paths"]["count"] == 2
    assert result["risk"] == calc(ROOM)["risk"]


def test_integral_risk_is_broken_down_by_stage_outcome_and_kind():
    stages = {"start": {"years": 0.5, "set": {"t": 200}}, "work": {"years": 10}}
    risk = calc({**ROOM, "stages": stages, "minimum_wage": 1000})["risk"]
    assert risk["stages"]["start"]["by_kind"] == approx({"property": 0.05 * 200_000, "health": 0.05 * 50_000})
    assert risk["life_cycle"] == approx(12_500 + 10 * risk["expected"])
    assert sum(risk["life_cycle_by_kind"].values()) == approx(risk["life_cycle"]) == risk["life_cycle_by_outcome"]["y"]
    assert risk["in_minimum_wages"]["life_cycle"] == approx(risk["life_cycle"] / 1000)


@pytest.mark.parametrize(
    ("evidence", "verdict"),
    [
        (1e-3, "met"),
        ({"interval": [1e-4, 1e-2]}, "undecided"),
        (2e-3, "not_met"),
        ({"possibility": 1e-6}, "met"),
        ({"possibility": 1e-3}, "undecided"),
    ],
)
def test_verdicts(evidence, verdict):
    model = document({"a": evidence, "b": 1e-3}, outcomes={"y": {"formula": "a & b", "norm": 1e-6}})
    assert calc(model)["outcomes"]["y"]["verdict"] == verdict


def test_in_a_model_of_success_the_losses_and_the_norm_apply_to_its_failure():
    outcomes = {"y": {"formula": "a | b", "losses": {"property": 1000}, "norm": 0.05}}
    protections = {"spare": {"cost": 1, "set": {"a": {"probability": 0.99}}}}
    result = calc(
        document({"a": 0.9, "b": 0.8}, outcomes=outcomes, describes="success", protections=protections), budget=1
    )
    assert (result["outcomes"]["y"]["probability"], result["risk"]["expected"]) == approx((0.98, 20))
    assert result["outcomes"]["y"]["verdict"] == "met"
    assert result["protection"]["risk"] == approx(2)
    assert "failure_fully_possible" in codes(result)


def test_the_cover_terms():
    cover = {"sum_insured": 1000, "deductible_percent": 10, "term_years": 2, "expense_share": 0.5, "basis": "ceiling"}
    outcomes = {"y": {"formula": "a", "losses": {"p": 5000}}, "z": {"formula": "a", "losses": {"p": 350}}}
    model = document({"a": {"interval": [0.1, 0.3]}}, outcomes=outcomes, cover=cover)
    premium = calc(model)["premium"]
    assert premium["by_basis"] == approx({"possibility": 600, "expected": 500, "ceiling": 750, "balanced": 600})
    assert (premium["net_rate"], premium["gross"], premium["cases"]["z"]["share"]) == approx((0.75, 1500, 0.2))
    assert calc({**model, "cover": {**cover, "limit": 0}})["premium"]["net"] == 0


def test_without_a_probability_protections_are_compared_by_the_ceiling():
    protections = {name: {"cost": 1, "set": {name: {"possibility": 0.1}}} for name in "ab"}
    outcomes = {"y": {"formula": "a & b", "losses": {"p": 100}}}
    result = calc(
        document({"a": {"possibility": 0.2}, "b": {"possibility": 0.5}}, outcomes=outcomes, protections=protections),
        budget=1,
    )
    assert (result["protection"]["chosen"], result["protection"]["risk"]) == (["b"], approx(2))
    assert "protections_by_ceiling" in codes(result)


def test_protections_that_act_through_derived_parameters_and_losses_equal_separate_runs():
    changes = {
        "vent": {"f": 0.9},
        "early": {"t": 140},
        "cheap": {"value": 10},
        "guard": {"spark": {"probability": "f/10"}},
    }
    costs = dict(zip(changes, (1, 2, 4, 8), strict=True))
    model = {**ROOM, "protections": {name: {"cost": costs[name], "set": changes[name]} for name in changes}}
    frontier = calc(model, "protections")["protection"]["frontier"]
    assert frontier[-1]["chosen"] == sorted(changes)
    for point in frontier:
        settings = dict(itertools.chain.from_iterable(changes[name].items() for name in point["chosen"]))
        assert point["risk"] == approx(calc(ROOM, set=settings)["risk"]["expected"], rel=1e-9)


def test_fourteen_protections_span_several_slices_of_the_grid(monkeypatch):
    monkeypatch.setattr("zos_web.engine.methods.protection_risks._CELLS_AT_ONCE", 1024)
    names = [f"x{i}" for i in range(14)]
    model = document(
        dict.fromkeys(names, 0.3),
        outcomes={"y": {"formula": f"atleast(5, {', '.join(names)})", "losses": {"p": 1}}},
        protections={name: {"cost": i + 1, "set": {name: {"probability": 0.1}}} for i, name in enumerate(names)},
    )
    got = calc(model, budget=50)["protection"]
    assert got["chosen"] == sorted(names[:9])
    assert got["risk"] == approx(
        calc(model, set={name: {"probability": 0.1} for name in names[:9]})["risk"]["expected"]
    )


def test_the_simulation_is_seeded_and_its_interval_holds_the_exact_figure_as_often_as_it_claims():
    held = 0
    for seed in range(40):
        got = calc(Case(seed).document, "simulation", trials=20_000, seed=seed)["outcomes"]["y"]
        assert got["simulation"]["agrees"], seed
        held += got["simulation"]["interval"][0] <= got["probability"] <= got["simulation"]["interval"][1]
    assert held >= 35
    first, again, other = (
        calc(ROOM, "simulation", seed=seed, set={"t": 200})["outcomes"]["y"]["simulation"] for seed in (1, 1, 2)
    )
    assert first == again
    assert first["estimate"] != other["estimate"]


def test_unused_and_look_alike_names_are_warned_of():
    assert codes(calc(document({"x1": 0.1, "х1": 0.1}, "x1"))) == {"unused_precondition", "look_alike_names"}


def test_a_model_with_nothing_in_it_computes():
    result = calc({"format": "zos/1", "name": "Empty"}, "paths", "fuzzy", "simulation", "protections")
    assert (result["outcomes"], result["risk"]["expected"], result["protection"]["chosen"]) == ({}, 0, [])


@pytest.mark.parametrize("points", [3, 3.0, "3"])
def test_a_whole_number_may_be_written_with_a_point_or_as_text(points):
    assert calc(ROOM, sweep={"parameter": "t", "from": 0, "to": 2, "points": points})["sweep"]["values"] == [0, 1, 2]


def test_progress_can_cancel():
    def cancel(stage, share):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        compute(validate(ROOM), progress=cancel)
