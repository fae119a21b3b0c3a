"""The views of one model. `outcome` and `view` in the query choose what is shown."""

from functools import cached_property
from typing import Any

from django.http import Http404, HttpRequest, HttpResponseBase
from django.urls import reverse
from django.utils.translation import gettext

from zos_web.audit.services import action, record
from zos_web.engine.views import VIEWS, view
from zos_web.engine.views.scheme import scheme
from zos_web.i18n import N_
from zos_web.pictures import scheme as scheme_picture
from zos_web.pictures.svg import SVG_TYPE
from zos_web.presentation import structure
from zos_web.presentation.assessment import Assessment
from zos_web.presentation.tree import FoldingTree, gate_sign
from zos_web.runs.views.starting import SystemPage
from zos_web.runs.views.tree_window import tree_picture, tree_window
from zos_web.systems.wording import translated
from zos_web.web import turns
from zos_web.web.downloads import download
from zos_web.web.forms import language

EXPORTED = action("view.exported", N_("Exported a view of a model"))
_MAX_OFFERED_EVENTS = 500


class _ViewPage(SystemPage):
    tab = "views"

    @cached_property
    def assessment(self) -> Assessment:
        turns.heavy()
        return Assessment.without_result(self.system.head.complete_model())

    @cached_property
    def outcome(self) -> str:
        model = self.assessment.model
        name = self.request.GET.get("outcome") or next(iter(model.outcomes or model.events), "")
        if not model.definition(name):
            raise Http404
        return name

    def window(self) -> dict[str, Any]:
        url = reverse("reports:view-tree", args=[self.system.id])
        return tree_window(FoldingTree(self.assessment, self.outcome), self.request.GET, url)

    def picture(self, kind: str) -> str:
        """Empty where the view has none, or it would be too large to read."""
        if kind == "links" and (panel := structure.network(self.assessment, self.outcome)):
            return panel.svg
        if kind != "scheme":
            return ""
        found = scheme(self.assessment.model, self.outcome, scheme_picture.MAX_NODES)
        if not found.complete or sum(len(node.inputs) for node in found.nodes) > 3 * scheme_picture.MAX_NODES:
            return ""
        nodes = [
            scheme_picture.Node(
                node.key,
                node.label,
                node.join if node.join in ("and", "or") else gate_sign(node.join, node.k) if node.join else "or",
                [scheme_picture.Input(one.key, one.inverted) for one in node.inputs],
            )
            for node in found.nodes
        ]
        return scheme_picture.scheme(nodes, translate=gettext)


class Views(_ViewPage):
    template_name = "reports/views.html"

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        head = self.system.head
        if not head.is_complete or not (head.model.outcomes or head.model.events):
            return super().get_context_data(**context)
        model, kind = head.model, self.request.GET.get("view") or next(iter(VIEWS))
        if kind not in VIEWS:
            raise Http404
        titles = translated(VIEWS) | {"tree": gettext("Tree of causes")}  # here it is drawn as well as written
        names = dict.fromkeys([*model.outcomes, *list(model.events)[:_MAX_OFFERED_EVENTS], self.outcome])
        return super().get_context_data(
            kinds=titles.items(),
            title=titles[kind],
            outcome=self.outcome,
            outcome_choices=[(name, self.assessment.title(name)) for name in names],
            shown=view(model, self.outcome, kind, gettext, language=language()),
            svg=self.picture(kind),
            window=self.window() if kind == "tree" else None,
            **context,
        )


class ViewTree(_ViewPage):
    template_name = "runs/_tree_window.html"

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        return super().get_context_data(window=self.window(), **context)


class ViewPicture(_ViewPage):
    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:  # type: ignore[override]
        kind = kwargs["kind"]
        svg = (
            tree_picture(FoldingTree(self.assessment, self.outcome), request.GET)
            if kind == "tree"
            else self.picture(kind)
        )
        if not svg:
            raise Http404
        after = {"what": f"{kind}.svg", "outcome": self.outcome, "revision": self.system.head.number}
        record(self.actor, EXPORTED, self.system, after=after, system_id=self.system.id)
        return download(svg, f"{gettext(VIEWS[kind])} — {self.system.name}.svg", SVG_TYPE)
