import json
from decimal import Decimal

from django.core.files.uploadedfile import SimpleUploadedFile

from tests.insurance import samples
from tests.support.people import make_person
from tests.support.routes import BUILDERS, EVERY_ROLE, INSURERS, Route, once
from zos_web.insurance.models import Publication
from zos_web.insurance.services import clusters, contracts, imports, publications, quotes
from zos_web.systems.services import create_system


@once
def system(w):
    return create_system(actor=w.owner.actor, document=samples.plant(w.secret))


@once
def publication(w):
    return publications.publish(actor=w.owner.actor, system=system(w), insurer=w.insurer.organisation.name)


@once
def received(w):
    publisher = make_person("third-expert", "expert", "Third plant")
    theirs = create_system(actor=publisher.actor, document=samples.plant(w.secret))
    return Publication.objects.create(revision=theirs.head, insurer=w.owner.organisation, name=w.secret)


@once
def contract(w):
    return samples.contracted(w.admin, w.secret)


@once
def quote(w):
    return contract(w).quote


@once
def cluster(w):
    return contract(w).cluster


@once
def queued_run(w):
    return clusters.start_cluster_run(actor=w.admin.actor, cluster=cluster(w))


@once
def run(w):
    started = queued_run(w)
    w.work()
    return started


@once
def queued_quote(w):
    return quotes.request_quote(actor=w.admin.actor, system=system(w).id, cover={"sum_insured": 1})


@once
def batch(w):
    return quotes.request_batch(actor=w.admin.actor, system=system(w).id, covers=[{"sum_insured": 1}])


@once
def recomputation(w):
    return quotes.recompute(actor=w.admin.actor, quote=quote(w))


@once
def event(w):
    return samples.claimed(w.admin, contract(w))


@once
def payout(w):
    return contracts.record_payout(actor=w.admin.actor, event=event(w), amount=Decimal(1), paid_on=samples.DAY)


def portfolio(w):
    return {"file": SimpleUploadedFile("contracts.csv", f"Quote,Policyholder\n{quote(w).id},Mill".encode())}


@once
def queued_import(w):
    return imports.start_import(actor=w.admin.actor, cluster=cluster(w), preview=True, **portfolio(w))


@once
def preview(w):
    started = queued_import(w)
    w.work()
    return started


def computed(w):
    return run(w).cluster


def page(name, allowed, thing=None, method="GET", data=None, namespace="insurance", **options):
    args = thing and (lambda w: [thing(w).id])
    given = (lambda w: data) if isinstance(data, dict) else data
    return Route(f"{namespace}:{name}", method, allowed, **{"args": args, "data": given} | options)


def api(*arguments, **options):
    return page(*arguments, namespace="insurance-api", **options)


def form(name, allowed, thing, data, **options):
    return [page(name, allowed, thing, **options), page(name, allowed, thing, "POST", data, **options)]


def model_file(w):
    return {"file": SimpleUploadedFile("plant.json", json.dumps(samples.plant()).encode())}


def insurer_name(w):
    return {"insurer": w.insurer.organisation.name, "revision": system(w).head.number}


def subject(w):
    return {"system": str(system(w).id)}


CLUSTER = {"name": "Another", "currency": "RUB", "reserve": 5, "confidence": 0.9}
EVENT = {"outcome": "fire", "occurred_on": "2025-01-01", "loss": 100}
PAYOUT = {"amount": 5, "paid_on": "2025-04-01"}
COVER = {"cover-sum_insured": "1000", "cover-basis": "possibility"}

ROUTES = [
    *form("publications", BUILDERS, system, insurer_name),
    page("withdraw", BUILDERS, publication, "POST"),
    page("published", EVERY_ROLE),
    page("publication", EVERY_ROLE, received),
    page("published-file", EVERY_ROLE, received, recorded=True),
    page("quotes", EVERY_ROLE),
    *form("choose-subject", EVERY_ROLE, None, model_file),
    *form("new-quote", EVERY_ROLE, system, COVER),
    *form("quote-revision", EVERY_ROLE, None, COVER, args=lambda w: [system(w).id, 1]),
    page("quote", EVERY_ROLE, quote),
    page("recompute", EVERY_ROLE, quote, "POST"),
    *form("accept-quote", INSURERS, quote, lambda w: {"cluster": cluster(w).id, "count": 1}),
    page("clusters", INSURERS),
    *form("new-cluster", INSURERS, None, CLUSTER),
    page("cluster", INSURERS, computed),
    *form("edit-cluster", INSURERS, cluster, CLUSTER),
    *form("sharing", INSURERS, cluster, {"reinsurance-retention": "1000"}),
    page("one-plant", INSURERS, contract, "POST"),
    page("new-import", INSURERS, cluster),
    page("new-import", INSURERS, cluster, "POST", portfolio),
    page("import", INSURERS, preview),
    page("import", INSURERS, preview, "POST"),
    page("blank-workbook", INSURERS),
    page("delete-cluster", INSURERS, cluster, "POST"),
    page("compute-cluster", INSURERS, cluster, "POST"),
    page("cluster-svg", INSURERS, computed, recorded=True),
    page("cluster-xlsx", INSURERS, computed, recorded=True),
    page("contracts", INSURERS, cluster),
    *form("new-contract", INSURERS, cluster, lambda w: {"quote": quote(w).id, "count": 1}),
    page("events", INSURERS, lambda w: event(w).contract.cluster),
    page("contract", INSURERS, contract),
    *form("edit-contract", INSURERS, contract, {"count": 7}),
    page("delete-contract", INSURERS, contract, "POST"),
    *form("new-event", INSURERS, contract, EVENT),
    *form("event", INSURERS, event, PAYOUT),
    *form("edit-event", INSURERS, event, EVENT),
    page("delete-event", INSURERS, event, "POST"),
    page("delete-payout", INSURERS, payout, "POST"),
    api("publications", BUILDERS, system),
    api("publications", BUILDERS, system, "POST", insurer_name),
    api("publication", BUILDERS, publication),
    api("withdraw", BUILDERS, publication, "POST"),
    api("published", EVERY_ROLE),
    api("published-model", EVERY_ROLE, received, recorded=True),
    api("quotes", EVERY_ROLE),
    api("quotes", EVERY_ROLE, None, "POST", subject, private=True),
    api("quote", EVERY_ROLE, quote),
    api("cancel-quote", EVERY_ROLE, queued_quote, "POST"),
    api("cancel-batch", EVERY_ROLE, batch, "POST"),
    api("recomputations", EVERY_ROLE, quote, "POST"),
    api("recomputation", EVERY_ROLE, recomputation),
    api("batches", EVERY_ROLE, None, "POST", lambda w: subject(w) | {"covers": [{"sum_insured": 1}]}, private=True),
    api("batch", EVERY_ROLE, batch),
    api("clusters", INSURERS),
    api("clusters", INSURERS, None, "POST", CLUSTER),
    api("cluster", INSURERS, cluster),
    api("cluster", INSURERS, cluster, "PATCH", CLUSTER),
    api("cluster", INSURERS, cluster, "DELETE"),
    api("cluster-runs", INSURERS, cluster, "POST"),
    api("cluster-run", INSURERS, run),
    api("cancel-cluster-run", INSURERS, queued_run, "POST"),
    api("cluster-xlsx", INSURERS, computed, recorded=True),
    api("imports", INSURERS, cluster, "POST", portfolio, multipart=True),
    api("import", INSURERS, preview),
    api("cancel-import", INSURERS, queued_import, "POST"),
    api("cluster-events", INSURERS, cluster),
    api("contracts", INSURERS, cluster),
    api("contracts", INSURERS, cluster, "POST", lambda w: {"quote": str(quote(w).id)}),
    api("contract", INSURERS, contract),
    api("contract", INSURERS, contract, "PATCH", {"count": 7}),
    api("contract", INSURERS, contract, "DELETE"),
    api("events", INSURERS, contract),
    api("events", INSURERS, contract, "POST", EVENT),
    api("event", INSURERS, event),
    api("event", INSURERS, event, "PATCH", EVENT),
    api("event", INSURERS, event, "DELETE"),
    api("payouts", INSURERS, event, "POST", PAYOUT),
    api("payout", INSURERS, payout),
    api("payout", INSURERS, payout, "DELETE"),
]
