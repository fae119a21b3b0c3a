"""The result page, and its tables, pictures and tree one by one."""

from functools import cached_property
from typing import Any

from django.http import Http404, HttpRequest, HttpResponseBase
from django.urls import reverse
from django.utils.translation import gettext

from zos_web.jobs.models import Status
from zos_web.pictures.svg import SVG_TYPE, with_footnote
from zos_web.runs.forms import EXTRAS
from zos_web.runs.models import Run
from zos_web.runs.reading import contents, words
from zos_web.runs.reading.basis import Reading
from zos_web.runs.reading.parts import Panel
from zos_web.runs.reading.tree import Tree
from zos_web.runs.selectors import get_finished_run, get_run
from zos_web.runs.services import record_export
from zos_web.runs.views.tree_window import tree_picture, tree_window
from zos_web.web.downloads import download
from zos_web.web.forms import language
from zos_web.web.pages import Page, paginate

_MAX_WARNINGS = 3  # the rest are folded


class RunPage(Page):
    """`outcome` in the query chooses whose causes are shown."""

    @cached_property
    def run(self) -> Run:
        return get_finished_run(self.actor, self.kwargs["run_id"])

    @cached_property
    def reading(self) -> Reading:
        return self.run.reading()

    @cached_property
    def outcomes(self) -> list[str]:
        """The chosen one, or none if the model has none."""
        asked = self.request.GET.get("outcome")
        if asked and asked not in self.reading.outcomes:
            raise Http404
        return [asked] if asked else list(self.reading.outcomes)[:1]

    def panel(self) -> Panel:
        for section in contents.sections(self.reading, self.outcomes):
            for panel in section.panels:
                if panel.key == self.kwargs["key"]:
                    return panel
        raise Http404

    def window(self) -> dict[str, Any]:
        if not self.outcomes:
            raise Http404
        return tree_window(
            Tree(self.reading, self.outcomes[0]), self.request.GET, reverse("runs:tree", args=[self.run.id])
        )

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        return super().get_context_data(run=self.run, system=self.run.system, tab="results", **context)


class Result(RunPage):
    template_name = "runs/result.html"

    @cached_property
    def run(self) -> Run:
        return get_run(self.actor, self.kwargs["run_id"])

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        if self.run.status != Status.DONE:
            return super().get_context_data(**context)
        reading, warnings = self.reading, words.warnings(self.reading)
        answers = words.answers(reading)
        lacking = [key for key in EXTRAS if key not in reading.options.extras]
        return super().get_context_data(
            answers=answers,
            without_outcomes=words.without_outcomes(reading),
            unanswered=len(reading.outcomes) - len(answers),
            totals=words.totals(reading),
            warnings=warnings[:_MAX_WARNINGS],
            more_warnings=warnings[_MAX_WARNINGS:],
            changes=words.what_if(reading),
            sections=contents.sections(reading, self.outcomes),
            outcome=next(iter(self.outcomes), ""),
            outcome_choices=[(name, reading.title(name)) for name in reading.outcomes],
            window=self.window() if self.outcomes else None,
            can_sweep=reading.model.parameters and self.outcomes and not reading.options.sweep,
            offers=[
                (key, gettext(EXTRAS[key]))
                for key in lacking
                if key != "protections" or (reading.model.protections and "protection" not in reading.result)
            ],
            **context,
        )


class WholeTable(RunPage):
    template_name = "runs/table.html"

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        panel = self.panel()
        if panel.table is None:
            raise Http404
        page = paginate(self.request, panel.table.rows, 200)
        return super().get_context_data(
            panel=panel,
            subject=self.reading.title(panel.outcome) if panel.outcome else "",
            page=page,
            cells=panel.table.cells(page.start_index() - 1, page.end_index()),
            changes=words.what_if(self.reading),
            **context,
        )


class TreeWindow(RunPage):
    template_name = "runs/_tree_window.html"

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        return super().get_context_data(window=self.window(), **context)


class Picture(RunPage):
    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:  # type: ignore[override]
        panel = self.panel()
        svg = tree_picture(Tree(self.reading, panel.outcome), request.GET) if panel.key == "tree" else panel.svg
        if not svg:
            raise Http404
        if changes := words.what_if(self.reading):
            svg = with_footnote(svg, f"{gettext('What-if')}: {'; '.join(changes)}")
        record_export(actor=self.actor, run=self.run, what=f"{panel.key}.svg", language=language())
        return download(svg, f"{panel.title} — {self.reading.model.name}.svg", SVG_TYPE)
