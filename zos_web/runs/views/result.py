"""The result page, and its tables, pictures and tree one by one."""

from functools import cached_property
from typing import Any

from django.http import Http404, HttpRequest, HttpResponseBase
from django.urls import reverse
from django.utils.translation import gettext

from zos_web.jobs.models import Status
from zos_web.pictures.svg import SVG_TYPE, with_footnote
from zos_web.presentation import conclusions, contents, event_trees, premium_reasons, summary
from zos_web.presentation.assessment import Assessment
from zos_web.presentation.blocks import Panel
from zos_web.presentation.tree import FoldingTree
from zos_web.runs.forms import EXTRAS
from zos_web.runs.models import Run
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
    def assessment(self) -> Assessment:
        return self.run.assessment()

    @cached_property
    def outcomes(self) -> list[str]:
        """The chosen one, or none if the model has none."""
        asked = self.request.GET.get("outcome")
        if asked and asked not in self.assessment.outcomes:
            raise Http404
        return [asked] if asked else conclusions.leading(self.assessment)[:1]

    def panel(self) -> Panel:
        for panel in contents.panels(self.assessment, self.outcomes):
            if panel.key == self.kwargs["key"]:
                return panel
        raise Http404

    def window(self) -> dict[str, Any]:
        if not self.outcomes:
            raise Http404
        return tree_window(
            FoldingTree(self.assessment, self.outcomes[0]), self.request.GET, reverse("runs:tree", args=[self.run.id])
        )

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        return super().get_context_data(run=self.run, system=self.run.system, tab="results", **context)


def _invites_draws(assessment: Assessment) -> bool:
    """A model with no law and no prior is not offered the uncertainty analysis here, but only in the form."""
    return bool(assessment.scenario.laws) or any("update" in one for one in assessment.result["preconditions"].values())


class Result(RunPage):
    template_name = "runs/result.html"

    @cached_property
    def run(self) -> Run:
        return get_run(self.actor, self.kwargs["run_id"])

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        if self.run.status != Status.DONE:
            return super().get_context_data(**context)
        assessment, warnings = self.assessment, conclusions.warnings(self.assessment)
        event = self.request.GET.get("outcome", "")
        event = event if event in self.outcomes and event not in assessment.model.outcomes else ""
        answers = conclusions.answers(assessment, event=event)
        waiting = event_trees.awaiting_a_frequency(assessment)
        ends = {name for names in waiting.values() for name in names}
        lacking = [key for key in EXTRAS if key not in assessment.options.extras]
        if "uncertainty" in lacking and not _invites_draws(assessment):
            lacking.remove("uncertainty")
        return super().get_context_data(
            answers=answers,
            summary=summary.summary(assessment, event),
            without_outcomes=conclusions.without_outcomes(assessment),
            unanswered=len(assessment.outcomes) - len(answers),
            totals=conclusions.totals(assessment),
            premium_reasons=premium_reasons.reasons(assessment),
            per_occasion=[
                name
                for name in assessment.model.outcomes
                if not assessment.outcomes[name]["yearly"] and name not in ends
            ],
            unstarted=[(tree, assessment.part_title("event_trees", tree), ends[0]) for tree, ends in waiting.items()],
            warnings=warnings[:_MAX_WARNINGS],
            more_warnings=warnings[_MAX_WARNINGS:],
            changes=conclusions.what_if(assessment),
            chapters=contents.chapters(assessment, self.outcomes),
            outcome=next(iter(self.outcomes), ""),
            outcome_choices=[(name, assessment.title(name)) for name in assessment.outcomes],
            window=self.window() if self.outcomes else None,
            can_sweep=assessment.model.parameters and self.outcomes and not assessment.options.sweep,
            offers=[
                (key, gettext(EXTRAS[key]))
                for key in lacking
                if key != "protections" or (assessment.model.protections and "protection" not in assessment.result)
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
            subject=self.assessment.title(panel.outcome) if panel.outcome else "",
            page=page,
            cells=panel.table.cells(page.start_index() - 1, page.end_index()),
            changes=conclusions.what_if(self.assessment),
            **context,
        )


class TreeWindow(RunPage):
    template_name = "runs/_tree_window.html"

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        return super().get_context_data(window=self.window(), **context)


class Picture(RunPage):
    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:  # type: ignore[override]
        panel = self.panel()
        svg = (
            tree_picture(FoldingTree(self.assessment, panel.outcome), request.GET) if panel.key == "tree" else panel.svg
        )
        if not svg:
            raise Http404
        if changes := conclusions.what_if(self.assessment):
            svg = with_footnote(svg, f"{gettext('What-if')}: {'; '.join(changes)}")
        record_export(actor=self.actor, run=self.run, what=f"{panel.key}.svg", language=language())
        return download(svg, f"{panel.title} — {self.assessment.model.name}.svg", SVG_TYPE)
