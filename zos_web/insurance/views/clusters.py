from functools import cached_property
from typing import Any
from uuid import UUID

from django.contrib import messages
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils.translation import gettext
from django.views import View

from zos_web.audit.services import record
from zos_web.insurance import actions, selectors
from zos_web.insurance.export import cluster_download
from zos_web.insurance.forms import ClusterForm
from zos_web.insurance.models import Cluster
from zos_web.insurance.services import clusters as services
from zos_web.jobs.models import Status
from zos_web.pictures.svg import SVG_TYPE
from zos_web.presentation import cluster as cluster_panels
from zos_web.web.actor import Right
from zos_web.web.downloads import download
from zos_web.web.pages import AccessMixin, FormPage, Page, paginate
from zos_web.web.templatetags.zos import number, percent

_MIN_PERCENT = 1e-5  # below it, a power of ten with a per cent sign would only confuse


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
        run = self.cluster.runs.filter(status=Status.DONE).first()
        context = {
            "cluster": self.cluster,
            "tab": "figures",
            "totals": selectors.totals_of(self.cluster),
            "latest": self.cluster.runs.defer("result_text").first(),
            "run": run,
        }
        if run and (result := run.result):
            shown = result["payouts"]["distribution"]
            ids = [heavy["contract"] for heavy in result["heaviest"]]
            context |= {
                "result": result,
                "warnings": cluster_panels.warnings(result),
                "not_yearly": any(one["code"] == "not_yearly" for one in result["warnings"]),
                "tariff": cluster_panels.classic_tariff(result),
                "ruin": (percent if result["ruin_probability"] >= _MIN_PERCENT else number)(result["ruin_probability"]),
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
