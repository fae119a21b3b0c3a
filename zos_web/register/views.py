"""The pages of the register and the action plan."""

from functools import cached_property
from itertools import groupby
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils.translation import gettext
from django.views import View

from zos_web.engine.problems import Place
from zos_web.engine.warning_codes import some_names
from zos_web.jobs.models import UNFINISHED
from zos_web.register import card, forms
from zos_web.register.bands import bands_of, set_bands
from zos_web.register.plan import DONE_CHANGES_NOTHING, actions_of, chosen_actions
from zos_web.register.recompute import recompute, waiting_systems
from zos_web.register.rows import active_systems, jobs_of, rows_of
from zos_web.register.selection import group_title, matrix, totals
from zos_web.systems.documents import overlay
from zos_web.systems.models import Protection, System
from zos_web.systems.places import place_system
from zos_web.systems.selectors import get_system, systems_of
from zos_web.systems.services import save_part
from zos_web.web.actor import Right
from zos_web.web.forms import language
from zos_web.web.pages import AccessMixin, FormPage, Page, paginate


def _with_filters(request: HttpRequest, route: str) -> str:
    """A form's page carries the filters of the list that it was opened from."""
    return reverse(route) + (f"?{request.GET.urlencode()}" if request.GET else "")


class Register(Page):
    template_name = "register/rows.html"

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        bands = bands_of(self.actor)
        rows = rows_of(self.actor, bands)
        filters = forms.Filters(self.request.GET, (row.system for row in rows))
        selection = filters.selection
        scope = selection.scope(rows)
        groups = selection.groups(selection.narrowed(scope))
        page = paginate(self.request, [(place, row) for place, group in groups.items() for row in group])
        return super().get_context_data(
            tab="rows",
            has_systems=bool(rows),
            filters=filters,
            selection=selection,
            page=page,
            groups=[
                (group_title(place), place and totals(groups[place]), [row for _, row in shown])
                for place, shown in groupby(page, key=lambda pair: pair[0])
            ],
            totals=totals(scope),
            bands=bands,
            matrix=matrix(scope, bands),
            outside=sum(row.cell is None for row in scope),
            what_counts=gettext(card.WHAT_COUNTS).format(currency=bands.currency),
            waiting=len(waiting_systems(rows)),
            computing=len({row.system.id for row in rows if row.job == "computing"}),
            **context,
        )


class Computing(Page):
    """Polled while runs go on. When the last has ended, it has the register loaded again."""

    template_name = "register/_computing.html"

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        if count := len(jobs_of(active_systems(self.actor), UNFINISHED)):
            return self.render_to_response({"computing": count})
        return HttpResponse(status=204, headers={"HX-Refresh": "true"})


class Recompute(AccessMixin, View):
    right = Right.BUILD

    def post(self, request: HttpRequest) -> HttpResponse:
        done = recompute(actor=self.actor)
        messages.info(request, gettext("Runs started: {count}.").format(count=done.started))
        if done.left:
            text = gettext(
                "The queue has no room for more now. Systems left: {count}. "
                "Press the button again when these have ended."
            )
            messages.warning(request, text.format(count=done.left))
        if done.drafts:
            messages.warning(
                request, gettext("Drafts cannot be computed: {names}.").format(names=some_names(done.drafts))
            )
        if done.refused:
            text = gettext("These models must be mended first; open each to see why: {names}.")
            messages.warning(request, text.format(names=some_names(done.refused)))
        return redirect(_with_filters(request, "register:rows"))


class Plan(Page):
    template_name = "register/plan.html"

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        actions = actions_of(self.actor, bands_of(self.actor))
        filters = forms.PlanFilters(self.request.GET, (one.system for one in actions))
        chosen = chosen_actions(actions, filters.selection, filters.cleaned_data.get("progress", ""))
        return super().get_context_data(
            tab="plan",
            has_systems=bool(actions),
            filters=filters,
            page=paginate(self.request, chosen),
            overdue=sum(one.overdue for one in chosen),
            done_changes_nothing=gettext(DONE_CHANGES_NOTHING),
            **context,
        )


class Card(AccessMixin, View):
    kind = ""

    def get(self, request: HttpRequest) -> HttpResponseBase:
        selection = forms.Filters(request.GET).selection
        return card.export(actor=self.actor, kind=self.kind, selection=selection, language=language())


class ActionPage(FormPage):
    right = Right.BUILD
    template_name = "register/action.html"
    form_class = forms.ActionForm

    @cached_property
    def protection(self) -> Protection:
        # With its system's revision, in one query, so that the record is the one of that revision.
        own = Protection.objects.filter(system__in=systems_of(self.actor)).select_related("system__head")
        return get_object_or_404(own.defer("system__head__text"), id=self.kwargs["protection_id"])

    def get_initial(self) -> dict[str, Any]:
        return {**self.protection.record, "base": self.protection.system.head.number}

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        about = gettext(DONE_CHANGES_NOTHING)
        return super().get_context_data(protection=self.protection, done_changes_nothing=about, **context)

    def form_invalid(self, form: Any) -> HttpResponse:
        """Once told of a colleague's change, the user may save over it."""
        form.data = {**form.data.dict(), "base": self.protection.system.head.number}
        return super().form_invalid(form)

    def save(self, form: forms.ActionForm) -> str:
        part = self.protection
        save_part(
            actor=self.actor,
            system=part.system,
            section="protections",
            name=part.name,
            old_name=part.name,
            record=overlay(part.record, form.values()),
            base=form.cleaned_data["base"],
        )
        if form.cleaned_data["status"] == "done":
            messages.info(self.request, gettext(DONE_CHANGES_NOTHING))
        return _with_filters(self.request, "register:plan")


class PlacePage(FormPage):
    right = Right.BUILD
    template_name = "register/place.html"
    form_class = forms.PlaceForm

    @cached_property
    def system(self) -> System:
        return get_system(self.actor, self.kwargs["system_id"])

    def get_initial(self) -> dict[str, Any]:
        return {"site": self.system.site, "workshop": self.system.workshop}

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        known = {
            f"{key}s": systems_of(self.actor).exclude(**{key: ""}).order_by(key).values_list(key, flat=True).distinct()
            for key in ("site", "workshop")
        }
        return super().get_context_data(system=self.system, known=known, **context)

    def save(self, form: forms.PlaceForm) -> str:
        place_system(actor=self.actor, system=self.system, **form.cleaned_data)
        return _with_filters(self.request, "register:rows")


class BandsPage(FormPage):
    right = Right.ADMINISTER
    template_name = "register/bands.html"
    form_class = forms.BandsForm

    def get_initial(self) -> dict[str, Any]:
        bands = bands_of(self.actor)
        edges = {f"{key}{at}": edge for key in ("frequency", "loss") for at, edge in enumerate(getattr(bands, key))}
        return {**edges, "currency": bands.currency}

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        context = super().get_context_data(**context)
        return {**context, **{key: context["form"].edges(key) for key in ("frequency", "loss")}}

    def field_for(self, place: Place) -> str | None:
        return "".join(map(str, place))

    def save(self, form: forms.BandsForm) -> str:
        edges = {key: [float(form.cleaned_data[one.name]) for one in form.edges(key)] for key in ("frequency", "loss")}
        set_bands(actor=self.actor, currency=form.cleaned_data["currency"].upper(), **edges)
        return reverse("register:rows")
