from functools import cached_property
from itertools import islice
from typing import Any
from uuid import UUID

from django.contrib import messages
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils.translation import gettext
from django.views import View

from zos_web.audit.services import record
from zos_web.engine.problems import InputError
from zos_web.insurance import actions, forecast, selectors
from zos_web.insurance.contract_terms import MAX_ON_PLANT
from zos_web.insurance.export import cluster_download
from zos_web.insurance.forms import ClusterForm, sharing_layout
from zos_web.insurance.models import Cluster
from zos_web.insurance.services import clusters as services
from zos_web.insurance.totals import totals_of
from zos_web.jobs.models import Status
from zos_web.pictures.svg import SVG_TYPE
from zos_web.presentation import cluster as cluster_panels
from zos_web.presentation import cluster_verdict
from zos_web.systems.forms.record_form import RecordForm
from zos_web.web.actor import Right
from zos_web.web.downloads import download
from zos_web.web.forms import add_problems
from zos_web.web.pages import AccessMixin, FormPage, Page, paginate

_MAX_OFFERED = 10  # systems whose contracts can be taken as one plant
_MAX_MODELS, _MAX_NAMES = 50, 200  # that the form of shocks lists preconditions from


class InCluster(AccessMixin):
    """For an address that holds a cluster's id."""

    right = Right.INSURE

    @cached_property
    def cluster(self) -> Cluster:
        return get_object_or_404(selectors.clusters_of(self.actor), id=self.kwargs["id"])


class Clusters(Page):
    right = Right.INSURE
    template_name = "insurance/clusters.html"

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        return {"page": paginate(self.request, selectors.with_sizes(selectors.clusters_of(self.actor)))}


class NewCluster(FormPage):
    right = Right.INSURE
    template_name = "insurance/form.html"
    form_class = ClusterForm

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        words = {"heading": gettext("New cluster"), "submit": gettext("Create the cluster")}
        return super().get_context_data(back=reverse("insurance:clusters"), **words, **context)

    def save(self, form: ClusterForm) -> str:
        return services.create_cluster(actor=self.actor, **form.cleaned_data).get_absolute_url()


class EditCluster(InCluster, FormPage):
    template_name = "insurance/form.html"
    form_class = ClusterForm

    def get_initial(self) -> dict[str, Any]:
        return services.values_of(self.cluster, services.FIELDS)

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        return super().get_context_data(
            heading=gettext("Settings of the cluster"),
            cluster=self.cluster,
            back=self.cluster.get_absolute_url(),
            delete=reverse("insurance:delete-cluster", args=[self.cluster.id]),
            question=gettext("Delete this cluster with all of its contracts?"),
            **context,
        )

    def save(self, form: ClusterForm) -> str:
        return services.change_cluster(actor=self.actor, cluster=self.cluster, **form.cleaned_data).get_absolute_url()


class EditSharing(InCluster, FormPage):
    template_name = "insurance/sharing.html"

    def get_form(self, form_class: Any = None) -> RecordForm:
        old = {name: value for name, value in services.values_of(self.cluster, services.SHARING).items() if value}
        return RecordForm(sharing_layout(), old, self.get_form_kwargs().get("data"))

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        models = islice(forecast.models_of(forecast.lines_of(self.cluster)), _MAX_MODELS)
        names = {name: one.label for _, model in models for name, one in model.preconditions.items()}
        listed = list(islice(names.items(), _MAX_NAMES))
        return super().get_context_data(cluster=self.cluster, tab="sharing", names=listed, **context)

    def form_valid(self, form: Any) -> HttpResponse:
        values = {"shocks": form.record.get("shocks") or {}, "reinsurance": form.record.get("reinsurance")}
        try:
            return redirect(services.change_cluster(actor=self.actor, cluster=self.cluster, **values))
        except InputError as error:
            add_problems(form, error)
            return self.form_invalid(form)


class DeleteCluster(InCluster, View):
    def post(self, request: HttpRequest, id: UUID) -> HttpResponse:
        services.delete_cluster(actor=self.actor, cluster=self.cluster)
        messages.success(request, gettext("The cluster is deleted."))
        return redirect("insurance:clusters")


class ComputeCluster(InCluster, View):
    def post(self, request: HttpRequest, id: UUID) -> HttpResponse:
        services.start_cluster_run(actor=self.actor, cluster=self.cluster)
        return redirect(self.cluster)


class OneCluster(InCluster, Page):
    template_name = "insurance/cluster.html"

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        run, totals = self.cluster.runs.filter(status=Status.DONE).first(), totals_of(self.cluster)
        shared = forecast.unsettled(forecast.lines_of(self.cluster))
        context = {
            "cluster": self.cluster,
            "tab": "figures",
            "totals": totals,
            "overspent": (overspent := totals.overspent(self.cluster)),
            "overspending": cluster_verdict.overspending(overspent, self.cluster.currency),
            "shared": [
                {"id": group[0].id, "name": group[0].quote__name, "size": len(group)}
                for group in shared
                if len(group) <= MAX_ON_PLANT and len({forecast.plant_key(line.plant) for line in group}) <= 2
            ][:_MAX_OFFERED],
            "latest": self.cluster.runs.defer("result_text").first(),
            "run": run,
        }
        if run and (result := run.result):
            shown = result["payouts"]["distribution"]
            ids = [heavy["contract"] for heavy in result["heaviest"]]
            context |= {
                "result": result,
                "warnings": cluster_panels.warnings(result),
                "verdict": cluster_verdict.verdict(result, overspent, float(totals.incurred)),
                "tariff": cluster_panels.classic_tariff(result),
                "tail": cluster_panels.return_periods(result),
                "panels": list(filter(None, (cluster_panels.at_ceiling(result), cluster_panels.reinsurance(result)))),
                "picture": cluster_panels.distribution(result).svg,
                "bars": zip(shown["values"], shown["probabilities"], strict=True),
                "half_width": (shown["width"] or 0) / 2,
                "remaining": {str(id) for id in self.cluster.contracts.filter(id__in=ids).values_list("id", flat=True)},
                "expected_ratio": result["payouts"]["mean"] / result["premiums"] if result["premiums"] else None,
            }
        return context


class ClusterPicture(InCluster, View):
    def get(self, request: HttpRequest, id: UUID) -> HttpResponseBase:
        run = get_object_or_404(self.cluster.runs.filter(status=Status.DONE)[:1])
        assert run.result is not None  # the run is done
        record(self.actor, actions.CLUSTER_EXPORTED, self.cluster, after={"format": "svg"})
        return download(cluster_panels.distribution(run.result).svg, f"{self.cluster.name}.svg", SVG_TYPE)


class ClusterWorkbook(InCluster, View):
    def get(self, request: HttpRequest, id: UUID) -> HttpResponseBase:
        return cluster_download(self.actor, self.cluster)
