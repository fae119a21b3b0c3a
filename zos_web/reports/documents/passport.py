"""What the safety passport says."""

from django.utils import timezone
from django.utils.translation import gettext

from zos_web.presentation import conclusions, contents, premium_reasons, structure
from zos_web.presentation.assessment import Assessment
from zos_web.presentation.blocks import Panel
from zos_web.reports.documents.layout import Document
from zos_web.runs.models import Run
from zos_web.web.forms import language
from zos_web.web.templatetags.zos import moment

MAX_OUTCOMES = 10  # whose causes are set out
MAX_ROWS = 2000
_MAX_DEFINITIONS, _MAX_ANSWERS = 100, 50
_LEFT_OUT = ("importance", "barriers")
_TABLE_ALONE, _TABLE_AND_PICTURE = ("paths",), ("measures", "stages")  # any other picture stands for its table


def identity(run: Run) -> list[tuple[str, str]]:
    """What ties a document to its figures."""
    computed = f"{moment(run.finished_at)} {timezone.localtime(run.finished_at).tzname()}, {run.asked_by_name}"
    return [
        (gettext("Organisation"), run.organisation.name),
        (gettext("Revision"), str(run.revision.number)),
        (gettext("Revision hash, SHA-256"), run.revision.hash),
        (gettext("Computed"), computed),
        (gettext("Engine version"), run.engine_version),
        (gettext("Run"), str(run.id)),
    ]


def cautions(run: Run, assessment: Assessment) -> list[tuple[str, list[str]]]:
    """Why the figures may not be those of the current model: a title and its items for each reason."""
    found = []
    if changes := conclusions.what_if(assessment):
        found.append((gettext("What-if: these figures are not those of the model as it is saved."), changes))
    if run.is_stale:
        text = gettext("It is for revision {old}, and the model is now at revision {new}.")
        numbers = {"old": run.revision.number, "new": run.system.head.number}
        found.append((gettext("This result is out of date."), [text.format(**numbers)]))
    return found


def passport(run: Run) -> Document:
    assessment = run.assessment()
    model = assessment.model
    marks = [gettext("What-if")] * run.what_if + [gettext("Out of date")] * run.is_stale
    footer = " · ".join([*marks, f"{gettext('Revision')} {run.revision.number}", run.revision.short_hash])
    document = Document(gettext("Safety passport"), model.label or model.name, footer, language())
    document.facts((label, value, "") for label, value in identity(run))
    for title, items in cautions(run, assessment):
        document.notice(title, items)
    _conclusions(document, assessment)
    _system(document, assessment)
    detailed = list(assessment.outcomes)[:MAX_OUTCOMES]
    for chapter in contents.chapters(assessment, detailed):
        document.heading(chapter.heading)
        if chapter.key == "causes" and len(detailed) < len(assessment.outcomes):
            text = gettext("The causes of the first {count} outcomes are set out here; the workbook has all.")
            document.paragraph(text.format(count=len(detailed)), "quiet")
        for panel in chapter.panels:
            if panel.key not in _LEFT_OUT:
                subject = f": {assessment.title(panel.outcome)}" if panel.outcome and len(detailed) > 1 else ""
                if panel.title != chapter.title:
                    document.heading(panel.heading + subject, 2)
                _panel(document, panel)
    document.signatures(
        [gettext("Prepared by"), gettext("Checked by"), gettext("Approved by")],
        [gettext("position and name"), gettext("signature"), gettext("date")],
    )
    return document


def _conclusions(document: Document, assessment: Assessment) -> None:
    document.heading(gettext("Conclusions"))
    if not assessment.outcomes:
        document.paragraph(conclusions.without_outcomes(assessment), "strong")
    for answer in conclusions.answers(assessment, _MAX_ANSWERS):
        document.paragraph(answer.sentence, "strong")
        document.paragraph(answer.details)
    document.facts((fact.label, fact.text, fact.note) for fact in conclusions.totals(assessment))
    document.paragraph(premium_reasons.reasons(assessment))
    if warnings := conclusions.warnings(assessment):
        document.notice(gettext("Warnings"), warnings)
    document.paragraph(
        gettext(
            "This passport reports a computation on the stated evidence, with the preconditions independent but for "
            "the stated common causes and shared impacts. It is not a statutory form."
        ),
        "quiet",
    )


def _system(document: Document, assessment: Assessment) -> None:
    model = assessment.model
    document.heading(gettext("The system and its outcomes"))
    document.paragraph(model.note)
    if assessment.success:
        document.paragraph(gettext("The model describes success. Norms and losses apply to each outcome's failure."))
    for table in structure.definitions(assessment):
        document.table(table, _MAX_DEFINITIONS)


def _panel(document: Document, panel: Panel) -> None:
    document.paragraph(panel.finding, "strong")
    document.paragraph(panel.explanation, "quiet")
    document.facts((fact.label, fact.text, fact.note) for fact in panel.facts)
    drawn = panel.key not in _TABLE_ALONE and panel.svg
    if drawn:
        document.picture(drawn, panel.title)
    if panel.table and (not drawn or panel.key in _TABLE_AND_PICTURE):
        document.table(panel.table, MAX_ROWS)
