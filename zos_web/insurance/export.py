"""A cluster as a workbook."""

from collections.abc import Iterator
from typing import Any

from django.http import HttpResponseBase
from django.utils import timezone
from django.utils.translation import gettext

from zos_web.audit.services import record
from zos_web.formats.spreadsheet import XLSX_TYPE, Worksheet, write_xlsx
from zos_web.insurance import actions, selectors
from zos_web.insurance.models import Cluster, ClusterRun
from zos_web.jobs.models import Status
from zos_web.presentation import cluster as cluster_panels
from zos_web.web import turns
from zos_web.web.actor import Actor
from zos_web.web.downloads import download


def cluster_download(actor: Actor, cluster: Cluster) -> HttpResponseBase:
    turns.heavy()
    run = cluster.runs.filter(status=Status.DONE).first()
    sheets = [_summary(cluster), *(_computed(run) if run else ()), *_records(actor, cluster)]
    content = write_xlsx(sheets)
    record(actor, actions.CLUSTER_EXPORTED, cluster, after={"format": "xlsx"})
    return download(content, f"{cluster.name}.xlsx", XLSX_TYPE)


def _summary(cluster: Cluster) -> Worksheet:
    totals = selectors.totals_of(cluster)
    rows: list[Any] = [
        (gettext("Cluster"), cluster.name),
        (gettext("Currency"), cluster.currency),
        (gettext("Reserve"), cluster.reserve),
        (gettext("Confidence"), cluster.confidence),
        (gettext("Contracts"), totals.contracts),
        (gettext("Insured value"), totals.insured_value),
        (gettext("Net premiums"), totals.net),
        (gettext("Gross premiums"), totals.gross),
        (gettext("Insured events"), totals.events),
        (gettext("Paid"), totals.paid),
        (gettext("Actual loss ratio"), totals.loss_ratio),
        (gettext("Loss ratio to gross premiums"), totals.gross_loss_ratio),
    ]
    return Worksheet(gettext("Cluster"), (), rows)


def _computed(run: ClusterRun) -> Iterator[Worksheet]:
    result: Any = run.result
    stale = gettext("The cluster has changed since these figures were computed.")
    forecast = cluster_panels.forecast(result)
    rows: list[Any] = [
        *([(gettext("Warning"), stale)] if run.is_stale else []),
        *((fact.label, fact.value) for fact in forecast.facts),
        *((gettext("Warning"), text) for text in cluster_panels.warnings(result)),
        (gettext("Computed"), timezone.localtime(run.finished_at)),
        (gettext("Engine version"), result["engine"]),
    ]
    yield Worksheet(forecast.title, (), rows)
    if tariff := cluster_panels.classic_tariff(result):
        yield Worksheet(tariff.title, (), [(fact.label, fact.value) for fact in tariff.facts])
    for panel in (cluster_panels.distribution(result), cluster_panels.heaviest(result)):
        if panel.table:
            yield Worksheet(panel.title, panel.table.header, panel.table.rows)


def _records(actor: Actor, cluster: Cluster) -> Iterator[Worksheet]:
    number, outcome, note = gettext("Contract number"), gettext("Outcome"), gettext("Note")
    yield Worksheet(
        gettext("Contracts"),
        [
            *(number, gettext("Policyholder"), gettext("System"), gettext("Number of objects")),
            *(gettext("Insured value"), gettext("Net premium"), gettext("Gross premium"), gettext("Term, years")),
            *(gettext("Quote"), gettext("Hash of the model")),
        ],
        (
            [
                *(one.number, one.policyholder, one.quote.name, one.count),
                *(one.insured_value, one.net, one.gross, one.quote.terms.term_years),
                *(str(one.quote_id), one.quote.model_hash),
            ]
            for one in selectors.contracts_of(actor).filter(cluster=cluster).iterator()
        ),
    )
    events = list(selectors.events_of(actor).filter(contract__cluster=cluster))
    yield Worksheet(
        gettext("Insured events"),
        [number, outcome, gettext("Date of the event"), gettext("Loss"), gettext("Due"), gettext("Paid"), note],
        ([one.contract.number, one.title, one.occurred_on, one.loss, one.due, one.paid, one.note] for one in events),
    )
    yield Worksheet(
        gettext("Payouts"),
        [number, outcome, gettext("Date of the event"), gettext("Date of payment"), gettext("Amount paid"), note],
        (
            [event.contract.number, event.title, event.occurred_on, payout.paid_on, payout.amount, payout.note]
            for event in events
            for payout in event.payouts.all()
        ),
    )
