import json
import math
import re
from statistics import NormalDist

import pytest
from scipy.stats import binom

from zos_web import library
from zos_web.engine.analysis import compute
from zos_web.engine.validation import validate, validate_options

# Impact and susceptibility of x7, each a core and a spread.
HARMS = {
    "accident": (70, 45, 100, 30),
    "disease": (1.6, 1.2, 2.5, 0.8),
    "breakdown": (1.6, 0.6, 2, 0.3),
    "catastrophe": (30, 25, 53, 15),
    "fire": (10, 6, 14, 3),
    "poisoning": (140, 100, 200, 50),
    "injury": (2.5, 2, 4, 1),
    "electric-shock": (8, 6, 12, 3),
    "heat": (3, 2, 4.2, 1),
    "frostbite": (1300, 450, 1600, 200),
}


def either(*chances):
    return 1 - math.prod(1 - p for p in chances)


def exceeds(impact, impact_spread, limit, limit_spread):
    return NormalDist().cdf(3 * (impact - limit) / math.hypot(impact_spread, limit_spread))


def boiler(t=180, leaks=0.01752):
    cloud = exceeds(0.01 * t, 0.5, 2, 0.2) * leaks * 0.05
    return {"fire": cloud * 0.3 * 0.95, "poisoning": cloud * 0.3}


def result_of(key, language="en"):
    model = validate(library.load(key, language))
    return compute(model, validate_options(library.entry(key, language).options, model))


def sensors(needed):
    """Fires missed and false alarms a year, when the alarm needs so many of three sensors."""
    missed, false = binom.sf(3 - needed, 3, 0.01), binom.sf(needed - 1, 3, 0.003)
    return {"missed_fire": 0.002 * missed, "false_alarm": 12 * false}


def dusty_disease():
    return either(exceeds(1, 19, 2, 1) * 0.02, exceeds(82, 6, 87, 3) * 0.1, exceeds(3.5, 2, 5, 1) * 0.05)


def filling_station():
    leaks = math.exp(-9.01 + 2.42) + math.exp(-11.7 + 2.42) + 0.5 * 0.01
    flows = either(0.1 * 0.09, 0.000189)
    cloud = leaks * 0.965 * flows * 0.036
    fires = {"jet_fire": leaks * 0.035 * flows, "brief_fire": leaks * 0.035 * (1 - flows)}
    return {**fires, "explosion": cloud * 0.24, "flash_fire": cloud * 0.76}


def tank_overfill():
    both_fail = either(0.001, either(0.000815, 0.01) * either(0.000815, 0.000228))
    spills = (100 * 0.003 + (1.02e-7 + 1.15e-7) * 8760) * both_fail
    cloud = spills * 0.85 * 0.176
    return {
        "explosion": cloud * 0.6,
        "flash_fire": cloud * 0.4,
        "pool_fire": spills * 0.15,
        "spill": spills * 0.85 * 0.824,
    }


# Times a year. In a model of success, the chance of its failure in a year.
EXPECTED = {
    "boiler-room": boiler(),
    "bar-fire": {
        "fire": either(0.02, 0.03, 0.01)
        * (0.002 + 0.01 + 0.005)
        * either(0.1, 0.01)
        * (1 - math.exp(-2e-6 * 8760))
        * (1 - math.exp(-1e-5 * 8760))
    },
    "ammunition-depot": {
        "fire": 0.05 * either(0.02 * either(0.05 * 0.1, 0.03), 0.01)
        + 0.01 * 0.02 * either(0.01, 0.05 * either(0.1, 0.01), 0.03)
        + 0.001 * 0.03
    },
    "filling-station": filling_station(),
    "tank-overfill": tank_overfill(),
    "fire-sensors-all": sensors(3),
    "fire-sensors-two": sensors(2),
    "fire-sensors-one": sensors(1),
    **{
        f"worker-{harm}": {
            harm.replace("-", "_"): either(70 / 2000, 0.05) * 0.3 * (6 / 48) * (0.1 + 0.2) * exceeds(*figures)
        }
        for harm, figures in HARMS.items()
    },
    "occupational-disease": {
        "disease": dusty_disease(),
        "death": 0.0001628593918894534 * 0.02,
    },
    "power-supply": {"supply": 1 - 0.9866870927357048},
    "six-paths": {"y": 549 / 2048},
    "bridge": {"supply": 1 - (2 * 0.9**2 + 2 * 0.9**3 - 5 * 0.9**4 + 2 * 0.9**5)},
    "rarely-studied-plant": {"fire": 1e-5, "poisoning": 0.01},
    "sports-team": {},
}


@pytest.mark.parametrize("key", library.KEYS)
def test_each_model_gives_its_known_result_in_both_languages(key):
    for language in ("en", "ru"):
        found = {name: outcome["frequency"] for name, outcome in result_of(key, language)["outcomes"].items()}
        assert found == pytest.approx(EXPECTED[key], rel=1e-9, abs=0)


def test_the_boiler_room_shows_a_sweep_a_life_cycle_and_a_way_to_meet_its_norm():
    result = result_of("boiler-room")
    times = result["sweep"]["values"]
    assert result["sweep"]["outcomes"]["fire"]["frequency"][30:] == pytest.approx(
        [boiler(t)["fire"] for t in times[30:]]
    )
    stages = [(0.5, boiler(t=200)), (12, boiler()), (2.5, boiler(leaks=0.05256))]
    life_cycle = sum(years * (p["fire"] * 1e7 + p["poisoning"] * 5e5) for years, p in stages)
    assert result["risk"]["life_cycle"] == pytest.approx(life_cycle)
    assert result["outcomes"]["fire"]["verdict"] == "undecided"
    model = validate(library.load("boiler-room", "en"))
    changes = {
        "no_suppressor": {"probability": 0.05},
        "sensor": {"probability": 0.005},
        "leak": {"frequency": 0.001752},
    }
    assert compute(model, validate_options({"set": changes}, model))["outcomes"]["fire"]["verdict"] == "met"


def test_the_published_figures_hold():
    premium = result_of("rarely-studied-plant")["premium"]
    assert (premium["net"], premium["net_rate"], premium["gross"]) == pytest.approx((1000, 1e-4, 1250))
    team = result_of("sports-team")["workforce"]
    assert (team["possibilistic"], team["expected"], team["treatment"]) == pytest.approx((3400, 4115, 2860))
    assert result_of("bar-fire")["outcomes"]["fire"]["possibility"] == pytest.approx(1 - math.exp(-0.01))
    assert result_of("power-supply")["outcomes"]["supply"]["paths"]["count"] == 15
    assert result_of("ammunition-depot")["outcomes"]["fire"]["paths"]["count"] == 8


@pytest.mark.parametrize("key", library.KEYS)
def test_each_model_says_what_its_figures_count_and_earns_no_warning_about_them(key):
    document, result = library.load(key, "en"), result_of(key)
    assert all("frequency" in one or "per" in one for one in document.get("preconditions", {}).values())
    assert document.get("cover", {"basis": "balanced"})["basis"] == "balanced"
    expected = {
        "ammunition-depot": {"unused_precondition"},
        "six-paths": {"not_yearly"},
        **{key: {"possibility_below_probability"} for key in ("fire-sensors-one", "power-supply", "bridge")},
    }.get(key, set())
    made_up = set() if key in ("rarely-studied-plant", "sports-team") else {"illustrative_figures"}
    assert {warning["code"] for warning in result["warnings"]} == expected | made_up


def test_each_protection_of_the_bar_lowers_its_premium():
    result = result_of("bar-fire")
    assert result["premium"]["net"] == pytest.approx(2e7 * EXPECTED["bar-fire"]["fire"])
    model = validate(library.load("bar-fire", "en"))
    for protection in library.load("bar-fire", "en")["protections"].values():
        protected = compute(model, validate_options({"set": protection["set"]}, model))
        assert protected["premium"]["net"] < 0.7 * result["premium"]["net"]


@pytest.mark.parametrize("key", ["filling-station", "tank-overfill"])
def test_each_figure_of_a_bow_tie_has_a_source_or_is_marked_and_its_protections_meet_its_norms(key):
    document, result = library.load(key, "en"), result_of(key)
    assert all(("source" in one) != ("illustrative" in one) for one in document["preconditions"].values())
    deaths = sum(EXPECTED[key][name] * one.get("deaths", 0) for name, one in document["outcomes"].items())
    assert result["risk"]["deaths"] == pytest.approx(deaths)
    assert "not_met" in {one["verdict"] for one in result["outcomes"].values()}
    assert {one["verdict"] for one in result["protection"]["outcomes"].values()} == {"met", None}


def test_the_sports_team_pays_for_its_workforce():
    assert result_of("sports-team")["premium"]["net"] == pytest.approx(4115)


def test_dust_that_kills_has_also_made_ill():
    document = library.load("occupational-disease", "en")
    document["outcomes"] = {"y": {"formula": "dust_lethal & !dust_illness"}}
    assert compute(validate(document))["outcomes"]["y"]["probability"] < 1e-7


def test_every_file_is_in_the_catalogue_under_a_title_of_its_own():
    assert {path.stem for path in (library.FOLDER / "models").iterdir()} == set(library.KEYS)
    for language in ("en", "ru"):
        assert len({entry.title for entry in library.catalogue(language)}) == len(library.KEYS)
    assert all(re.search("[а-я]", text) for entry in library.catalogue("ru") for text in entry[1:4])


def test_every_translation_is_used():
    files = "".join(path.read_text(encoding="utf-8") for path in (library.FOLDER / "models").iterdir())
    assert [text for text in json.loads((library.FOLDER / "ru.json").read_bytes()) if f'"{text}"' not in files] == []


def test_an_unknown_key_is_no_path():
    with pytest.raises(KeyError):
        library.load("../ru", "en")
