"""Models for the tests of runs and reports."""

from copy import deepcopy

from zos_web.runs.services import quick_extras, start_run
from zos_web.systems.services import create_system

NASTY = '<script>alert(1)</script> #import "x" $=1+1'
_STORE = {
    "format": "zos/1",
    "name": "Store",
    "parameters": {"q": 0.01},
    "preconditions": {
        "spark": {"label": "Spark", "probability": "q", "source": "Fire brigade's records"},
        "dust": {"label": "Dust", "probability": 0.025},
        "gas": {"label": "Gas", "interval": [0.01, 0.03]},
    },
    "events": {"fuel": {"label": "Fuel", "formula": "dust | gas"}},
    "outcomes": {"fire": {"label": "Fire", "formula": "spark & fuel", "norm": 1e-6, "losses": {"property": 1e6}}},
    "protections": {"Filter": {"cost": 100, "set": {"dust": {"probability": 0}}}},
    "cover": {"sum_insured": 2e6, "basis": "expected", "expense_share": 0.2},
}
FIRE = 0.01 * (1 - 0.975 * 0.98)  # 4.45e-4


def store(**changes):
    return {**deepcopy(_STORE), **changes}


def model_of(preconditions, formula, **more):
    return {
        "format": "zos/1",
        "name": "m",
        "preconditions": preconditions,
        "outcomes": {"y": {"formula": formula}},
        **more,
    }


def nasty():
    document = store(name=NASTY, note=NASTY)
    for part in (document["outcomes"]["fire"], document["protections"]["Filter"]):
        part["label"] = NASTY
    document["preconditions"]["dust"]["label"] = "<script> #import"
    document["preconditions"]["gas"]["source"] = "=HYPERLINK(1)\x0b"
    return document


def ladder(levels):
    """Each event uses both of the level below, so the tree written out has 2 ** levels leaves."""
    events = {f"{side}{levels}": {"formula": f"x {sign} z"} for side, sign in ("a&", "b|")}
    for level in range(levels):
        events |= {f"{side}{level}": {"formula": f"a{level + 1} {sign} b{level + 1}"} for side, sign in ("a&", "b|")}
    return model_of(
        {"x": {"probability": 0.1}, "z": {"label": "Deep valve", "probability": 0.2}}, "a0 | b0", events=events
    )


def computed(person, work, document, options=None):
    """A finished run; with no options, those of the Compute button."""
    system = create_system(actor=person.actor, document=document)
    options = {"with": quick_extras(system.head.model)} if options is None else options
    run = start_run(actor=person.actor, system=system, options=options)
    work()
    run.refresh_from_db()
    assert run.status == "done", run.error
    return run


def thin_data():
    """The norm lies between the bounds, and one trial in eight exceeds it."""
    document = store(parameters={"q": {"label": "Spark", "law": "lognormal", "mean": 0.01, "error_factor": 2}})
    document["preconditions"]["dust"] = {
        "label": "Dust",
        "counts": {"events": 1, "trials": 20, "prior": {"beta": [1, 59]}},
    }
    document["outcomes"]["fire"]["norm"] = 7.5e-4
    return document
