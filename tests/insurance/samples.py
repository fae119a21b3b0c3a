"""Models and records that the insurance tests share."""

from datetime import date
from decimal import Decimal

from zos_web.insurance.services import clusters, contracts, quotes
from zos_web.jobs.attempts import run_queued

WAIT = {"Prefer": "wait=10"}
DAY = date(2025, 3, 14)


def plant(name="Rarely studied plant", **changes):
    """Its net premium is 1,000 by possibility, 200 expected and 1,300 at the ceiling."""
    return {
        "format": "zos/1",
        "name": name,
        "preconditions": {
            "f": {"label": "Ignition", "probability": 1e-5, "possibility": 1e-4},
            "c": {"label": "Gas leak", "probability": 0.01, "possibility": 0.03},
        },
        "outcomes": {
            "fire": {"label": "Fire", "formula": "f", "losses": {"property": 1e7}},
            "poisoning": {"label": "Poisoning", "formula": "c", "losses": {"health": 1e4}},
        },
        "protections": {"sprinklers": {"cost": 5000, "set": {"f": {"probability": 1e-6, "possibility": 1e-5}}}},
        "cover": {"sum_insured": 1e7, "expense_share": 0.2},
    } | changes


def priced(person, name="Rarely studied plant", **cover):
    quote = quotes.request_quote(actor=person.actor, model=plant(name), cover={"sum_insured": 1e7} | cover)
    run_queued()
    return type(quote).objects.get(id=quote.id)


def contracted(person, name="Plants", count=1, **cover):
    cluster = clusters.create_cluster(actor=person.actor, name=name)
    return contracts.add_contract(
        actor=person.actor, cluster=cluster, quote=priced(person, name, **cover).id, count=count
    )


def claimed(person, contract, loss="8000"):
    return contracts.record_event(
        actor=person.actor, contract=contract, outcome="poisoning", occurred_on=DAY, loss=Decimal(loss)
    )


def pointers(response):
    return response.status_code, [error["pointer"] for error in response.json()["errors"]]
