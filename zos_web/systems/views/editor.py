"""The model at a glance, and the lists of its parts. Each shows one page of rows, whatever the model's size."""

from collections.abc import Iterable
from typing import Any, NamedTuple

from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.translation import gettext

from zos_web.engine.model.records import DAMAGE_KINDS, Model
from zos_web.systems import guide, preview, wording
from zos_web.systems.models import PARTS, Part
from zos_web.systems.references import LOGIC_SECTIONS
from zos_web.systems.views.base import SystemPage
from zos_web.systems.wording import SECTIONS
from zos_web.web.pages import paginate

MAX_OUTCOMES_SHOWN = 6
MAX_SUGGESTED = 12
FURTHER_SECTIONS = ("events", "parameters", "common_causes", "stages", "protections")


class Entry(NamedTuple):
    """A part as a list shows it. `brief` is empty while it has no evidence or logic."""

    row: Part
    url: str
    kind: str
    brief: str
    unused: bool = False
    losses: str = ""
    norm: float | None = None


def entries(model: Model, section: str, rows: Iterable[Part]) -> list[Entry]:
    if section == "preconditions":
        used = {name for one in (*model.events.values(), *model.outcomes.values()) for name, _ in one.uses()}
        titles = wording.translated(wording.KIND_TITLES)
        return [
            Entry(
                row,
                row.get_absolute_url(),
                titles.get(row.kind, ""),
                wording.evidence_in_brief(row.record),
                unused=bool(used) and row.name not in used,
            )
            for row in rows
        ]
    if section in LOGIC_SECTIONS:
        return [_logic_entry(model, row) for row in rows]
    return [Entry(row, row.get_absolute_url(), "", wording.part_in_brief(section, row.record)) for row in rows]


def _logic_entry(model: Model, row: Part) -> Entry:
    definition = model.definition(row.name)
    kinds = wording.translated(DAMAGE_KINDS)
    losses = row.record.get("losses", {})
    return Entry(
        row,
        row.get_absolute_url(),
        "",
        wording.sentence(model, definition) if definition else "",
        losses="; ".join(f"{kinds.get(kind, kind)} {wording.figure(loss)}" for kind, loss in losses.items()),
        norm=getattr(definition, "norm", None),
    )


class ListingPage(SystemPage):
    def listing(self, section: str) -> dict[str, Any]:
        query, lacking = self.request.GET.get("q", "").strip(), "lacking" in self.request.GET
        rows = PARTS[section].objects.filter(system=self.system, search__contains=query.casefold())
        page = paginate(self.request, rows.filter(kind="") if lacking else rows)
        model = self.system.head.model
        return {
            "section": section,
            "about": SECTIONS[section],
            "total": len(getattr(model, section)),
            "page": page,
            "entries": entries(model, section, page),
            "query": query,
            "lacking": lacking,
        }


class Editor(ListingPage):
    template_name = "systems/editor.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        system, model = self.system, self.system.head.model
        steps = guide.steps(system)
        further = [
            (gettext(SECTIONS[key].title), reverse("systems:section", args=[system.id, key]), len(getattr(model, key)))
            for key in FURTHER_SECTIONS
        ]
        return {
            **super().get_context_data(**kwargs),
            **self.listing("preconditions"),
            "model": model,
            "steps": steps,
            "step": guide.next_step(steps),
            "outcomes": entries(
                model, "outcomes", PARTS["outcomes"].objects.filter(system=system)[:MAX_OUTCOMES_SHOWN]
            ),
            "further": further,
        }


class SectionList(ListingPage):
    template_name = "systems/section.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return {**super().get_context_data(**kwargs), **self.listing(self.section)}


class Figures(SystemPage):
    """The editor loads this after itself, so that a hard model does not hold the page up."""

    template_name = "systems/_preview.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        model = self.system.head.model
        return {"glimpses": preview.glimpses(model)} if preview.is_small(model) else {"too_large": True}


class Named(SystemPage):
    """Leads from a name in a formula to its form."""

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        for section in LOGIC_SECTIONS:
            if row := PARTS[section].objects.filter(system=self.system, name=request.GET.get("name", "")).first():
                return redirect(row)
        raise Http404


class Names(SystemPage):
    """Names to complete what is being typed; those that start with it come first."""

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> JsonResponse:
        system, typed = self.system, request.GET.get("q", "").strip().casefold()
        found: list[dict[str, str]] = []
        for section in PARTS.keys() & request.GET.get("in", "").split(","):
            rows = PARTS[section].objects.filter(system=system).values("name", "label")
            for matching in (rows.filter(search__startswith=typed), rows.filter(search__contains=typed)):
                found += [{**row, "section": section} for row in matching[:MAX_SUGGESTED]]
        order = list(PARTS)
        found.sort(key=lambda row: (not row["name"].casefold().startswith(typed), order.index(row["section"])))
        names = {row["name"]: row["label"] for row in found if row["name"] != request.GET.get("but")}
        return JsonResponse({"names": [{"name": name, "label": names[name]} for name in names][:MAX_SUGGESTED]})
