"""What the safety passport says."""

from django.utils import timezone
from django.utils.translation import gettext

from zos_web.pictures.svg import stacked
from zos_web.presentation import conclusions, contents, premium_reasons, structure, summary
from zos_web.presentation.assessment import Assessment
from zos_web.presentation.blocks import Chapter, Panel, ResultTable
from zos_web.presentation.tree import FoldingTree
from zos_web.presentation.tree_sheets import sheets
from zos_web.reports.documents.layout import Document
from zos_web.runs.models import Run
from zos_web.web.forms import language
from zos_web.web.templatetags.zos import moment

MAX_OUTCOMES = 10  # whose causes are set out
MAX_ROWS = 2000
MAX_SHEETS = 100  # of all the trees
MAX_SHEETS_BESIDE_EVENT_TREES = 30
_MAX_ROWS_IN_TEXT = 15  # a longer table goes to the appendix
_APPENDED = ("preconditions", "checks")
_MAX_DEFINITIONS, _MAX_ANSWERS, _FEW_ANSWERS = 100, 50, 8
_LEFT_OUT = ("importance", "barriers", "tree")
# Any other picture stands for its table.
_TABLE_ALONE, _TABLE_AND_PICTURE = ("paths",), ("measures", "spread", "stages", "event-tree", "fn", "fg")


def identity(run: Run) -> list[tuple[str, str]]:
    """What ties a document to its figures."""
    computed = f"{moment(run.finished_at)} {timezone.localtime(run.finished_at).tzname()}, {run.asked_by_name}"
    return [
        (gettext("Organisation"), str(run.organisation)),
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
    if run.is_of_another_release:
        text = gettext("Some figures may come out differently now. Compute again before you rely on them.")
        found.append((gettext("Computed by an earlier release"), [text]))
    return found


def passport(run: Run) -> Document:
    assessment = run.assessment()
    model = assessment.model
    marks = [gettext("What-if")] * run.what_if + [gettext("Out of date")] * run.is_stale
    footer = " · ".join([*marks, f"{gettext('Revision')} {run.revision.number}", run.revision.short_hash])
    document = Document(gettext("Safety passport"), model.label or model.name, footer, language())
    document.paragraph(f"{run.organisation.name} · {moment(run.finished_at)}", "quiet")
    for title, items in cautions(run, assessment):
        document.notice(title, items)
    _conclusions(document, assessment)
    _signatures(document, run)
    _system(document, assessment)
    detailed = conclusions.leading(assessment, MAX_OUTCOMES)
    chapters = contents.chapters(assessment, detailed)
    long_tables: list[tuple[str, ResultTable]] = []
    for chapter in chapters:
        if chapter.key not in _APPENDED:
            _chapter(document, assessment, chapter, long_tables)
    _trees(document, assessment, _tops(assessment, detailed))
    _appendix(document, assessment, [one for one in chapters if one.key in _APPENDED], long_tables)
    return document


def _signatures(document: Document, run: Run) -> None:
    """They follow the conclusions, on one page with what is signed for, and the text runs on after them."""
    document.heading(gettext("Record and signatures"))
    document.facts((label, value, "") for label, value in identity(run))
    document.paragraph(
        gettext(
            "This passport reports a computation on the stated evidence, with the preconditions independent but for "
            "the stated common causes and shared impacts. It is not a statutory form."
        ),
        "quiet",
    )
    document.signatures(
        [gettext("Prepared by"), gettext("Checked by"), gettext("Approved by")],
        [gettext("position and name"), gettext("signature"), gettext("date")],
    )


def _chapter(
    document: Document, assessment: Assessment, chapter: Chapter, long_tables: list[tuple[str, ResultTable]] | None
) -> None:
    """Long tables are set aside in `long_tables`, if that is given."""
    if not (panels := [panel for panel in chapter.panels if panel.key not in _LEFT_OUT]):
        return
    document.heading(chapter.heading)
    if chapter.key == "causes":
        _note_outcomes_left_out(document, assessment)
    for panel in panels:
        subject = f": {assessment.title(panel.outcome)}" if panel.outcome and len(assessment.outcomes) > 1 else ""
        if panel.title != chapter.title:
            document.heading(panel.heading + subject, 2)
        if not (table := _panel(document, panel)):
            continue
        if long_tables is None or len(table.rows) <= _MAX_ROWS_IN_TEXT:
            document.table(table, MAX_ROWS)
        else:
            long_tables.append((panel.heading + subject, table))
            document.paragraph(gettext("The table is in the appendix."))


def _note_outcomes_left_out(document: Document, assessment: Assessment) -> None:
    if len(assessment.outcomes) > MAX_OUTCOMES:
        text = gettext("The causes of the {count} leading outcomes are set out here; the workbook has all.")
        document.paragraph(text.format(count=MAX_OUTCOMES), "quiet")


def _tops(assessment: Assessment, outcomes: list[str]) -> list[str]:
    """The ends of an event tree share its start and barriers, so those are drawn once, and not under each end."""
    model = assessment.model
    own = [name for name in outcomes if name not in model.outcomes or model.outcomes[name].has_logic]
    shared = (name for tree in model.event_trees.values() for name, _ in tree.uses() if name in model.events)
    return list(dict.fromkeys([*own, *shared]))


def _trees(document: Document, assessment: Assessment, outcomes: list[str]) -> None:
    if not outcomes:
        return
    document.heading(gettext("Tree of causes"))
    limit = MAX_SHEETS_BESIDE_EVENT_TREES if assessment.model.event_trees else MAX_SHEETS
    if assessment.model.event_trees:
        text = gettext("For event trees, these are the trees of the starts and the barriers.")
        if len(outcomes) > limit:
            text += " " + gettext("Trees printed: {shown} of {count}.").format(shown=limit, count=len(outcomes))
        document.paragraph(text, "quiet")
    if any(one.has_logic for one in assessment.model.outcomes.values()):
        _note_outcomes_left_out(document, assessment)
    printed, outcomes = 0, outcomes[:limit]
    for at, name in enumerate(outcomes):
        tree = FoldingTree(assessment, name)
        found, whole = sheets(tree, printed + 1, limit - printed - len(outcomes[at + 1 :]))
        printed += len(found)
        if len(outcomes) > 1:
            document.heading(assessment.title(name), 2)
        about = [structure.tree(assessment, name).about] * (at == 0)
        if len(found) > 1 or found[0].has_transfers:
            about.append(
                gettext(
                    "A triangle names the sheet on which its branch is drawn: 2 is the top of sheet 2, and 2.1 is the "
                    "branch so marked on that sheet."
                )
            )
        if not whole:
            text = gettext(
                "This tree is not printed whole: a passport has at most {count} sheets. A triangle with “…” marks a "
                "branch that is left out; the result page shows it."
            )
            about.append(text.format(count=limit))
        document.paragraph(" ".join(about), "quiet")
        for sheet in found:
            document.paragraph(sheet.title, "strong")
            svg = stacked(sheet.svg, tree.legend(), sheet.title) if sheet is found[0] else sheet.svg
            document.picture(svg, sheet.title)


def _appendix(
    document: Document, assessment: Assessment, chapters: list[Chapter], long_tables: list[tuple[str, ResultTable]]
) -> None:
    definitions = structure.definitions(assessment)
    if definitions or chapters or long_tables:
        document.appendix(gettext("Appendix"))
    if definitions:
        document.heading(gettext("Formulas and changes"))
    for table in definitions:
        document.table(table, _MAX_DEFINITIONS)
    for chapter in chapters:
        _chapter(document, assessment, chapter, None)
    for title, table in long_tables:
        document.heading(title)
        document.table(table, MAX_ROWS)


def _conclusions(document: Document, assessment: Assessment) -> None:
    document.heading(gettext("Conclusions"))
    if not assessment.outcomes:
        document.paragraph(conclusions.without_outcomes(assessment), "strong")
    judged = sum(one["norm"] is not None for one in assessment.outcomes.values())
    limit = _FEW_ANSWERS if assessment.model.event_trees and not judged else _MAX_ANSWERS
    for answer in conclusions.answers(assessment, limit):
        document.paragraph(answer.sentence, "strong")
        document.paragraph(answer.details)
    if len(assessment.outcomes) > limit:
        text = gettext("These are the {shown} leading outcomes of {count}; the table of measures has the rest.")
        document.paragraph(text.format(shown=limit, count=len(assessment.outcomes)), "quiet")
    for panel in summary.summary(assessment):
        document.heading(panel.title, 2)
        document.paragraph(panel.finding)
        if panel.table:
            document.table(panel.table, MAX_ROWS)
        document.paragraph(panel.about, "quiet")
    if warnings := conclusions.warnings(assessment):
        document.notice(gettext("Warnings"), warnings)
    if totals := conclusions.totals(assessment):
        document.heading(gettext("The risk in money"), 2)
    document.facts((fact.label, fact.text, fact.note) for fact in totals)
    document.paragraph(premium_reasons.reasons(assessment))


def _system(document: Document, assessment: Assessment) -> None:
    model = assessment.model
    if model.note or assessment.success:
        document.heading(gettext("The system and its outcomes"))
    document.paragraph(model.note)
    if assessment.success:
        document.paragraph(gettext("The model describes success. Norms and losses apply to each outcome's failure."))


def _panel(document: Document, panel: Panel) -> ResultTable | None:
    """Returns the table that is still to be printed."""
    document.paragraph(panel.finding, "strong")
    document.paragraph(panel.explanation, "quiet")
    document.facts((fact.label, fact.text, fact.note) for fact in panel.facts)
    drawn = panel.key not in _TABLE_ALONE and panel.draw
    for svg in (panel.draw_sheets() if panel.draw_sheets else [panel.svg]) if drawn else ():
        document.picture(svg, panel.title)
    return panel.table if not drawn or panel.key.rstrip("-0123456789") in _TABLE_AND_PICTURE else None
