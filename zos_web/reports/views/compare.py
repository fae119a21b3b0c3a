"""The comparison page. The query gives revisions as ids, `a` to `d`, or as a `system` and its `revision` numbers."""

from functools import cached_property
from typing import Any

from django.http import Http404, HttpRequest, HttpResponseBase
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext

from zos_web.audit.services import action, record
from zos_web.engine.problems import refuse
from zos_web.i18n import N_
from zos_web.pictures.svg import SVG_TYPE, with_footnote
from zos_web.reports import comparison
from zos_web.runs.views.starting import parse_id, parse_revision_number
from zos_web.systems.changes import changes
from zos_web.systems.models import Revision
from zos_web.systems.selectors import get_system, revisions_of, systems_of
from zos_web.web import turns
from zos_web.web.downloads import download
from zos_web.web.pages import Page
from zos_web.web.templatetags.zos import moment

COMPARED = action("comparison.exported", N_("Exported a comparison"))
_MAX_SYSTEMS, _MAX_REVISIONS, _MAX_CHANGES = 500, 50, 100


def _title(revision: Revision) -> str:
    return gettext("{name}, revision {number}").format(name=revision.system.name, number=revision.number)


class Compare(Page):
    template_name = "reports/compare.html"

    def revisions(self) -> Any:
        return revisions_of(self.actor).select_related("system").defer("text")

    @cached_property
    def chosen(self) -> list[Revision]:
        query = self.request.GET
        if asked := [query[key] for key in comparison.LETTERS.lower() if query.get(key)]:
            return [get_object_or_404(self.revisions(), id=parse_id(str(one))) for one in asked]
        if system_id := query.get("system"):
            own = self.revisions().filter(system=get_system(self.actor, parse_id(system_id)))
            numbers = {parse_revision_number(text) for text in query.getlist("revision")}
            if len(numbers) > len(comparison.LETTERS):
                raise refuse(N_("Choose at most four revisions to compare"))
            if not numbers:
                return list(own[:2])[::-1]
            return [get_object_or_404(own, number=number) for number in sorted(numbers)]
        return []

    def sides(self) -> list[comparison.Side]:
        if len(self.chosen) < 2:
            return []
        turns.heavy()
        return [comparison.side_of(self.actor, *pair) for pair in zip(comparison.LETTERS, self.chosen, strict=False)]

    def choices(self) -> list[tuple[str, list[tuple[str, str]]]]:
        """The revisions of the chosen systems, then the other systems as they are now."""
        systems = {revision.system_id: revision.system for revision in self.chosen}
        found = []
        for system in systems.values():
            own = {*self.revisions().filter(system=system)[:_MAX_REVISIONS]}
            own |= {revision for revision in self.chosen if revision.system_id == system.id}
            label = gettext("Revision {number}: {name}, {moment}")
            options = [
                (str(one.id), label.format(number=one.number, moment=moment(one.created_at), name=system.name))
                for one in sorted(own, key=lambda one: -one.number)
            ]
            found.append((system.name, options))
        others = systems_of(self.actor).filter(archived=False).exclude(id__in=systems)[:_MAX_SYSTEMS]
        if options := [(str(head), name) for head, name in others.values_list("head_id", "name")]:
            found.append((gettext("Systems"), options))
        return found

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        sides, ids = self.sides(), [str(revision.id) for revision in self.chosen]
        if len(sides) == 2 and sides[0].revision.system_id == sides[1].revision.system_id:
            lines = list(changes(sides[0].revision.document, sides[1].revision.document))
            context |= {"same_system": True, "lines": lines[:_MAX_CHANGES], "change_count": len(lines)}
        groups = list(comparison.groups(sides))
        return super().get_context_data(
            pickers=[(letter, next(iter(ids[at:]), "")) for at, letter in enumerate(comparison.LETTERS)],
            choices=self.choices(),
            system=self.chosen[0].system if self.chosen else None,
            sides=sides,
            groups=groups,
            changed=any(row.change for group in groups for row in group.rows),
            outcomes_cut=len(comparison.matched_outcomes(sides)) > comparison.MAX_OUTCOMES and comparison.MAX_OUTCOMES,
            svg=comparison.picture(sides),
            **context,
        )


class ComparePicture(Compare):
    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:  # type: ignore[override]
        sides = self.sides()
        if not (svg := comparison.picture(sides)):
            raise Http404
        svg = with_footnote(svg, "; ".join(f"{side.letter}: {_title(side.revision)}" for side in sides))
        first = sides[0].revision
        record(
            self.actor, COMPARED, first, after={"revisions": [one.id for one in self.chosen]}, system_id=first.system_id
        )
        return download(svg, f"{gettext('Comparison')}.svg", SVG_TYPE)
