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
from zos_web.insurance.totals import settled_events, totals_of
from zos_web.jobs.models import Status
from zos_web.presentation import cluster as cluster_panels
from zos_web.presentation.cluster_verdict import overspending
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
    totals = totals_of(cluster)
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
        (gettext("Left to pay"), totals.outstanding),
        (gettext("Earned net premiums"), totals.earned),
        (gettext("Contracts with no dates, taken as earned in full"), totals.undated),
        (gettext("Loss ratio on earned premiums"), totals.earned_loss_ratio),
        (gettext("Loss ratio with claims due"), totals.incurred_loss_ratio),
        (gettext("Loss ratio with claims due, on earned premiums"), totals.incurred_earned_loss_ratio),
    ]
    if amount := totals.overspent(cluster):
        rows.append((gettext("Warning"), overspending(amount, cluster.currency)))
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
    for make in (cluster_panels.at_ceiling, cluster_panels.reinsurance, cluster_panels.classic_tariff):
        if panel := make(result):
            yield Worksheet(panel.title, (), [(fact.label, fact.value) for fact in panel.facts])
    tables = (cluster_panels.distribution, cluster_panels.return_periods, cluster_panels.exceedance)
    for make in (*tables, cluster_panels.heaviest):
        if (panel := make(result)) and panel.table:
            yield Worksheet(panel.title, panel.table.header, panel.table.rows)


def _records(actor: Actor, cluster: Cluster) -> Iterator[Worksheet]:
    number, outcome, note = gettext("Contract number"), gettext("Outcome"), gettext("Note")
    if cluster.shocks:
        yield Worksheet(
            gettext("Shocks"),
            [gettext("Shock"), gettext("Probability in a year"), gettext("Preconditions")],
            ([name, one["probability"], ", ".join(one["preconditions"])] for name, one in cluster.shocks.items()),
        )
    yield Worksheet(
        gettext("Contracts"),
        [
            *(number, gettext("Policyholder"), gettext("System"), gettext("Number of objects")),
            *(gettext("Insured value"), gettext("Net premium"), gettext("Gross premium"), gettext("Term, years")),
            *(
                gettext("Quote"),
                gettext("Hash of the model"),
                gettext("First day of cover"),
                gettext("Last day of cover"),
            ),
            *(gettext("Agreed net premium for one object"), gettext("Insured plant")),
        ],
        (
            [
                *(one.number, one.policyholder, one.quote.name, one.count),
                *(one.insured_value, one.net, one.gross, one.years),
                *(str(one.quote_id), one.quote.model_hash, one.starts_on, one.ends_on, one.premium, one.plant),
            ]
            for one in selectors.contracts_of(actor).filter(cluster=cluster).iterator()
        ),
    )
    events = settled_events(cluster)
    yield Worksheet(
        gettext("Insured events"),
        [
            number,
            outcome,
            gettext("Date of the event"),
            gettext("Loss"),
            gettext("Due"),
            gettext("Paid"),
            note,
            gettext("Which object"),
        ],
        (
            [one.contract.number, one.title, one.occurred_on, one.loss, one.due, one.paid, one.note, one.object_number]
            for one in events
        ),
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
