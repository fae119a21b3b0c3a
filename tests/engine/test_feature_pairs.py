"""Every two features of a model together, under every analysis, against enumeration."""

import itertools

import numpy as np
import pytest
from pytest import approx

from tests.engine.brute_force import calc
from tests.engine.plant import FEATURES, LOSSES, Plant
from zos_web.engine.problems import InputError

EXTRAS = ("paths", "importance", "fuzzy", "protections", "simulation", "uncertainty")
PROTECTED = {(): {}, ("care",): {"m": 0.6}, ("new",): {"pumps": 0}, ("care", "new"): {"m": 0.6, "pumps": 0}}


def near(value):
    return approx(value, rel=1e-4, abs=1e-12)  # the panel's figures have four digits


@pytest.mark.parametrize("features", list(itertools.combinations(FEATURES, 2)), ids="+".join)
def test_two_features_together_equal_enumeration(features):
    plant = Plant(features)
    if {"tree", "success"} <= plant.has:
        with pytest.raises(InputError, match="needs a model of failure"):
            calc(plant.document)
        return
    known = "possibility" not in plant.has
    options = {"sweep": {"parameter": "m", "from": 0.5, "to": 1.5, "points": 3}, "trials": 256, "top": 50}
    if known and ("impact" not in plant.has or "initiator" in plant.has):  # an integral for each of its 1,500 points
        target = float(plant.frequency("z", m=0.8)[0])
        options["inverse"] = {"parameter": "m", "outcome": "z", "target": target, "from": 0.1, "to": 2}
    result = calc(plant.document, *EXTRAS, **options)
    for name, got in result["outcomes"].items():
        check_bounds_and_paths(plant, name, got)
        if known:
            check_outcome(plant, name, got)
            swept = plant.frequency(name, m=np.array([0.5, 1, 1.5]))
            assert result["sweep"]["outcomes"][name]["frequency"] == near(swept)
        else:
            assert got["frequency"] is got["uncertainty"] is got["simulation"] is None
    if known:
        check_risk(plant, result)
        assert "inverse" not in options or result["inverse"]["value"] == near(0.8)
    else:
        assert result["protection"]["criterion"] == "ceiling"
        for point in result["protection"]["frontier"]:
            sets = [plant.document["protections"][name]["set"] for name in point["chosen"]]
            alone = calc(plant.document, set={key: to for one in sets for key, to in one.items()})
            assert point["risk"] == near(alone["risk"]["ceiling"])


def check_bounds_and_paths(plant, name, got):
    at_corners = plant.frequency(name, **plant.corners())
    low, high = got["frequency_bounds"]
    if "impact" in plant.has:  # an exceedance has wide bounds of its own
        assert low <= at_corners.min() <= at_corners.max() <= high
    else:
        assert [low, high] == near([at_corners.min(), at_corners.max()])
    harmful = got["barriers" if "success" in plant.has else "paths"]["top"]
    if not {"success", "not"} <= plant.has:  # there it is the paths of success that drop their negations
        assert {frozenset(one.lstrip("¬") for one in path["preconditions"]) for path in harmful} == plant.paths(name)


def check_outcome(plant, name, got):
    frequency = plant.frequency(name)[0]
    assert got["frequency"] == near(frequency)
    assert got["simulation"]["agrees"]
    # With no initiator, the analyses of a model of success speak of the success.
    success = "success" in plant.has
    of_success = success and "initiator" not in plant.has
    cuts = 1 - np.array(got["fuzzy"]["cuts"])[:, ::-1] if of_success else np.array(got["fuzzy"]["cuts"])
    assert [*cuts[0], *cuts[-1]] == near([*got["frequency_bounds"], frequency, frequency])
    for variable, row in got["importance"].items():
        is_initiator = variable == "s" and "initiator" in plant.has
        excluded = plant.frequency(name, fixed={variable: float(success and not is_initiator)})[0]
        assert row["contribution_minus"] == near((excluded - frequency) * (-1 if of_success else 1)), variable
    drawn = plant.frequency(name, **plant.draws(256))
    assert got["uncertainty"]["mean"] == approx(drawn.mean(), rel=0.02)
    assert got["uncertainty"]["std"] == approx(drawn.std(), rel=0.1, abs=1e-12)


def check_risk(plant, result):
    risk = result["risk"]
    assert risk["expected"] == near(plant.loss()[0])
    assert risk["life_cycle"] == near(2 * plant.loss(m=1.4, pumps=8)[0])
    assert np.array(risk["fn"]) == near(plant.curve())
    frontier = {tuple(point["chosen"]): point["risk"] for point in result["protection"]["frontier"]}
    assert ("care", "new") in frontier
    assert frontier == near({chosen: plant.loss(**PROTECTED[chosen])[0] for chosen in frontier})
    means = (loss * result["outcomes"][name]["uncertainty"]["mean"] for name, loss in LOSSES.items())
    assert risk["uncertainty"]["mean"] == approx(sum(means))
