"""The lists of a model's parts. Each shows one page of rows, whatever the model's size."""

from collections.abc import Iterable
from itertools import chain
from typing import Any, NamedTuple

from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import redirect
from django.utils.translation import gettext

from zos_web.engine.model.records import DAMAGE_KINDS, Model
from zos_web.systems import preview, wording
from zos_web.systems.misreadings import to_mend
from zos_web.systems.models import Part
from zos_web.systems.sections import CAUSES, SECTIONS, ModelSection
from zos_web.systems.views.base import SystemPage
from zos_web.web import turns
from zos_web.web.pages import paginate

MAX_SUGGESTED = 12


class Entry(NamedTuple):
    """A part as a list shows it. `summary` is empty while it has no evidence or logic."""

    row: Part
    url: str
    summary: str
    unused: bool = False
    losses: str = ""
    norm: float | None = None


def entries(model: Model, section: ModelSection, rows: Iterable[Part]) -> list[Entry]:
    listed = [Entry(row, row.get_absolute_url(), section.summary(model, row)) for row in rows]
    if section.key == "preconditions":
        logic = chain(model.events.values(), model.outcomes.values())
        used = {name for one in logic for name, _ in one.uses()}
        used.update(name for tree in model.event_trees.values() for name, _ in tree.uses())
        return [entry._replace(unused=bool(used) and entry.row.name not in used) for entry in listed]
    if section.key == "outcomes":
        return [_with_losses(model, entry) for entry in listed]
    return listed


def _with_losses(model: Model, entry: Entry) -> Entry:
    kinds = wording.translated(DAMAGE_KINDS)
    losses = entry.row.record.get("losses", {})
    return entry._replace(
        losses="; ".join(f"{kinds.get(kind, kind)} {wording.figure(loss)}" for kind, loss in losses.items()),
        norm=getattr(model.outcomes.get(entry.row.name), "norm", None),
    )


class ListingPage(SystemPage):
    def listing(self, section: ModelSection) -> dict[str, Any]:
        query, lacking = self.request.GET.get("q", "").strip(), "lacking" in self.request.GET
        rows = section.rows(self.system).filter(search__contains=query.casefold())
        page = paginate(self.request, rows.filter(kind="") if lacking else rows)
        model = self.system.head.model
        return {
            "section": section.key,
            "about": section,
            "total": len(section.parts(model)),
            "page": page,
            "entries": entries(model, section, page),
            "query": query,
            "lacking": lacking,
        }


class SectionList(ListingPage):
    template_name = "systems/section.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return {**super().get_context_data(**kwargs), **self.listing(self.section)}


class Figures(SystemPage):
    """The first outcomes' figures, as a piece of a page."""

    template_name = "systems/_preview.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        turns.heavy()
        model = self.system.head.model
        if to_mend(model):
            return {"faults": [("", gettext("The figures appear here once the misread ones are mended."))]}
        if not preview.is_small(model):
            return {"too_large": True}
        return {"previews": preview.of_outcomes(model), "system": self.system}


class Named(SystemPage):
    """Leads from a name in a formula to its form."""

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        for section in CAUSES.sections:
            if row := section.rows(self.system).filter(name=request.GET.get("name", "")).first():
                return redirect(row)
        raise Http404


class Names(SystemPage):
    """Names to complete what is being typed; those that start with it come first."""

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> JsonResponse:
        system, typed = self.system, request.GET.get("q", "").strip().casefold()
        found: list[dict[str, str]] = []
        for section in SECTIONS.keys() & request.GET.get("in", "").split(","):
            rows = SECTIONS[section].rows(system).values("name", "label")
            for matching in (rows.filter(search__startswith=typed), rows.filter(search__contains=typed)):
                found += [{**row, "section": section} for row in matching[:MAX_SUGGESTED]]
        order = list(SECTIONS)
        found.sort(key=lambda row: (not row["name"].casefold().startswith(typed), order.index(row["section"])))
        names = {row["name"]: row["label"] for row in found if row["name"] != request.GET.get("but")}
        return JsonResponse({"names": [{"name": name, "label": names[name]} for name in names][:MAX_SUGGESTED]})
