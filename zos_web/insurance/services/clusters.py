"""Clusters and their computation."""

from typing import Any

from django.db import models, transaction
from django.http import Http404

from zos_web.audit.services import Target, record
from zos_web.engine.cluster.schema import read_confidence
from zos_web.engine.model.records import read_currency
from zos_web.engine.problems import InputError, refuse
from zos_web.i18n import N_
from zos_web.insurance import actions, forecast, money
from zos_web.insurance.models import Cluster, ClusterRun, InsuredEvent
from zos_web.insurance.models.clusters import NO_CONTRACTS
from zos_web.insurance.selectors import clusters_of
from zos_web.jobs.models import UNFINISHED, Status
from zos_web.jobs.services import submit
from zos_web.web.actor import Actor, Right
from zos_web.web.errors import Conflict

FIELDS = ("name", "currency", "reserve", "confidence")
SHARING = ("shocks", "reinsurance")
_MAX_CHECKED = 200  # models that new shocks are held against at once. With more, the run does it


@transaction.atomic
def create_cluster(*, actor: Actor, **values: Any) -> Cluster:
    """`values` are among FIELDS and SHARING."""
    actor.require(Right.INSURE)
    cluster = Cluster(organisation_id=actor.organisation_id, **values)
    check(cluster)
    cluster.save()
    record(actor, actions.CLUSTER_CREATED, cluster, after=values_of(cluster, [*FIELDS, *values]))
    return cluster


@transaction.atomic
def change_cluster(*, actor: Actor, cluster: Cluster, **values: Any) -> Cluster:
    cluster = lock(actor, cluster.id)
    before = assign(cluster, values)
    check(cluster)
    if "currency" in before and cluster.contracts.exists():
        raise refuse(N_("the cluster already holds contracts in {currency}"), "currency", currency=before["currency"])
    if "shocks" in before and 0 < len({one.quote__model_hash for one in forecast.lines_of(cluster)}) <= _MAX_CHECKED:
        forecast.check_shocks(forecast.sharing_of(cluster).shocks, forecast.models_of(forecast.lines_of(cluster)))
    if before:
        cluster.version += bool(before.keys() - {"name"})
        cluster.save()
        record(actor, actions.CLUSTER_CHANGED, cluster, before=before, after=values_of(cluster, before))
    return cluster


@transaction.atomic
def delete_cluster(*, actor: Actor, cluster: Cluster) -> None:
    """Its contracts go with it. Their quotes stay."""
    cluster = lock(actor, cluster.id)
    if count := InsuredEvent.objects.filter(contract__cluster=cluster).count():
        raise Conflict.of(N_("Insured events are recorded in this cluster ({count}), so it must be kept"), count=count)
    if any(jobs.filter(status__in=UNFINISHED).exists() for jobs in (cluster.runs, cluster.imports)):
        raise Conflict.of(N_("The cluster is being computed. Wait for that, or cancel it"))
    target, before = Target.of(cluster), values_of(cluster, FIELDS) | {"contracts": cluster.contracts.count()}
    cluster.delete()
    record(actor, actions.CLUSTER_DELETED, target, before=before)


@transaction.atomic
def start_cluster_run(*, actor: Actor, cluster: Cluster) -> ClusterRun:
    """A run that is still in the queue will read the cluster as it then is, so it serves this request too."""
    cluster = lock(actor, cluster.id)
    if not cluster.contracts.exists():
        raise Conflict.of(NO_CONTRACTS)
    run = cluster.runs.filter(status=Status.QUEUED).first()
    run = run or submit(actor=actor, job=ClusterRun(cluster=cluster, version=cluster.version))
    record(actor, actions.CLUSTER_RUN_ASKED, cluster, after={"run": run.id})
    return run


def lock(actor: Actor, cluster_id: Any, *, changes_figures: bool = False) -> Cluster:
    """Holds the cluster's row until the commit, so that writers of anything in it take turns."""
    actor.require(Right.INSURE)
    rows = clusters_of(actor).filter(id=cluster_id)
    if not rows.update(version=models.F("version") + int(changes_figures)):
        raise Http404
    return rows.get()


def assign(row: models.Model, values: dict[str, Any]) -> dict[str, Any]:
    """Sets the values, and returns the former ones of those that changed."""
    before = {name: getattr(row, name) for name, value in values.items() if getattr(row, name) != value}
    for name, value in values.items():  # an equal sum may name another currency
        setattr(row, name, value)
    return before


def values_of(row: models.Model, names: Any) -> dict[str, Any]:
    return {name: getattr(row, name) for name in names}


def check(cluster: Cluster) -> None:
    cluster.reserve = money.given(cluster.reserve, "reserve", currency=cluster.currency)
    for name, read in (("currency", read_currency), ("confidence", read_confidence)):
        try:
            read(getattr(cluster, name))
        except InputError as error:
            raise error.under(name) from None
    sharing = forecast.sharing_of(cluster).model_dump(exclude_unset=True)
    cluster.shocks, cluster.reinsurance = sharing["shocks"], sharing["reinsurance"]
