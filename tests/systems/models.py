"""Model files for the tests."""

import copy

TREE = b"""<opsa-mef>
<define-fault-tree name="pumps">
<define-gate name="top"><or><basic-event name="a"/><gate name="both"/></or></define-gate>
<define-gate name="both"><and><basic-event name="b"/><basic-event name="c"/></and></define-gate>
</define-fault-tree>
</opsa-mef>"""
DATA = b"""<opsa-mef><model-data>
<define-basic-event name="a"><float value="0.1"/></define-basic-event>
<define-basic-event name="b"><float value="0.2"/></define-basic-event>
<define-basic-event name="c">
<lognormal-deviate><float value="0.3"/><float value="3"/><float value="0.5"/></lognormal-deviate></define-basic-event>
</model-data></opsa-mef>"""


def small():
    return {
        "format": "zos/1",
        "name": "Plant",
        "preconditions": {"a": {"probability": 0.1}, "b": {"probability": 0.2}, "spare": {"probability": 0.3}},
        "outcomes": {"y": {"formula": "a & b", "losses": {"property": 1000}}},
    }


def wide(size):
    names = [f"x{number}" for number in range(size)]
    return {
        "format": "zos/1",
        "name": "Wide",
        "preconditions": {name: {"label": f"Отказ {name}", "probability": 1e-6} for name in names},
        "outcomes": {"y": {"formula": " | ".join(names)}},
    }


def everything():
    """Every key of the format, in an unusual order and with unusual spellings."""
    return copy.deepcopy(_EVERYTHING)


_EVERYTHING = {
    "name": "Котельная <b>",
    "format": "zos/1",
    "label": "Two\nlines",
    "note": "One\r\nand another\n",
    "minimum_wage": 22440.0,
    "describes": "failure",
    "event_trees": {
        "После утечки": {
            "sequences": [{"outcome": "poisoning", "path": ["no_ppe", "¬ alarm"]}, {"path": ["!no_ppe | alarm"]}],
            "start": "gas",
        }
    },
    "outcomes": {
        "fire": {
            "norm": "1e-6",
            "formula": "cloud  И spark\n & ¬alarm",
            "losses": {"property": 1e7, "репутация": "100*t", "health": 0},
            "attributes": {"owner": "safety"},
        },
        "poisoning": {"paths": [["cloud", "no_ppe"], ["gas", "slip"]], "losses": {"health": 1e4}, "note": "n"},
        "blackout": {
            "network": {
                "target": "bus, 2",
                "sources": ["grid", "diesel"],
                "links": [
                    {"from": "grid", "to": "bus, 2", "via": "p1", "label": "feeder", "note": "old"},
                    {"from": "diesel", "to": "bus, 2", "via": "p2", "both_ways": True},
                    {"from": "diesel", "to": "grid", "via": None, "both_ways": False},
                ],
            }
        },
    },
    "parameters": {"t": 150, "twice": {"value": "2*t", "unit": "s", "attributes": {"k": "v"}}, "half": "t / 2"},
    "preconditions": {
        "spark": {"possibility": 0.03, "probability": "1 %", "source": "Data sheet", "attributes": {"k": "v"}},
        "gas": {
            "label": "Propane",
            "exceedance": {
                "impact": {"core": "0.01*t", "spread": 0.5, "law": "normal"},
                "attenuation": 1,
                "susceptibility": {"core": 2, "accuracy_class": 2.5, "full_scale": 8},
                "form": "normal",
                "k": 3,
                "unit": "mol/m³",
            },
        },
        "load": {
            "exceedance": {
                "impact": {"law": "lognormal", "median": 1, "sigma": 0.3},
                "susceptibility": {"law": "weibull", "scale": 5, "shape": 4},
                "form": "linear",
            }
        },
        "fan": {"rate": {"value": 1e-5, "time": 8760, "bounds": [1e-6, 2e-5]}, "negated": False},
        "door": {"interval": [0, 0.3], "negated": True},
        "alarm": {"fuzzy": {"mode": 0.1, "left": 0.01, "shape": "gaussian"}},
        "no_ppe": {"counts": {"events": 0, "trials": 2000}},
        "slip": {"experts": {"opinions": [{"term": "FL", "weight": 2, "note": "kept"}, {"term": "M"}]}},
        "chlorine": {"probit": {"model": "chlorine", "intensity": 400, "time": 30}},
        "starts": {"frequency": {"value": 3, "bounds": [1, 5]}, "per": "year", "illustrative": True},
        "leaks": {"frequency": "t/100"},
        "floods": {"counts": {"events": 3, "trials": 40}, "per": "year"},
        "ill": {"exceedance": {"impact": "dust dose", "susceptibility": {"mean": 5, "sigma": 1}}, "per": "occasion"},
        "tight": {"exceedance": {"margin": 1.5}},
        "voltage": {"tolerance": {"value": {"core": 220, "spread_percent": "5 %"}, "high": 242}},
        "p1": {"probability": 0.01},
        "p2": {"probability": 0.01, "label": "Second pump"},
    },
    "impacts": {"dust dose": {"core": "t/50", "spread": 1, "unit": "mg"}},
    "events": {"cloud": {"formula": "gas & (fan | door)"}},
    "common_causes": {"pumps": {"members": ["p1", "p2"], "model": "beta-factor", "factors": ["t/1500"]}},
    "stages": {
        "start-up / пуск": {
            "years": 0.5,
            "set": {"t": 180, "fan": {"rate": {"value": 1e-4, "time": "twice"}, "source": "Test"}},
        },
        "operation": {"years": 10},
    },
    "protections": {"new fan": {"cost": 5000, "set": {"fan": {"probability": 0.01, "note": "hidden"}}}},
    "workforce": [
        {
            "name": "stoker",
            "label": "not shown",
            "count": 2,
            "daily_rate": 3000,
            "cases": [
                {"outcome": "poisoning", "days_lost": 10, "treatment_days": 5, "treatment_rate": 2000, "note": "n"},
                {"measure": 0.1, "days_lost": 1},
            ],
        }
    ],
    "cover": {
        "sum_insured": 2e7,
        "outcomes": ["poisoning", "fire"],
        "joint": [["poisoning", "fire"]],
        "deductible": 0,
        "limit": None,
        "basis": "possibility",
        "note": "not shown",
    },
}
