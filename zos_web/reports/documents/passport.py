"""What the safety passport says."""

from django.utils import timezone
from django.utils.translation import gettext

from zos_web.engine.model.records import Event
from zos_web.engine.syntax.formulas import write_formula
from zos_web.reports.documents.blocks import Document
from zos_web.runs.models import Run
from zos_web.runs.reading import contents, words
from zos_web.runs.reading.basis import Reading
from zos_web.runs.reading.parts import Column, Panel, Table
from zos_web.web.forms import language
from zos_web.web.templatetags.zos import moment

MAX_OUTCOMES = 10  # whose causes are set out
MAX_ROWS = 2000
_MAX_DEFINITIONS, _MAX_ANSWERS = 100, 50
_LEFT_OUT = ("importance", "barriers")
_TABLE_ALONE, _TABLE_AND_PICTURE = ("paths",), ("measures", "stages")  # any other picture stands for its table
_SIGNS = {"and": " ∧ ", "or": " ∨ ", "xor": " xor ", "not": "¬"}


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


def cautions(run: Run, reading: Reading) -> list[tuple[str, list[str]]]:
    """Why the figures may not be those of the current model: a title and its items for each reason."""
    found = []
    if changes := words.what_if(reading):
        found.append((gettext("What-if: these figures are not those of the model as it is saved."), changes))
    if run.is_stale:
        text = gettext("It is for revision {old}, and the model is now at revision {new}.")
        numbers = {"old": run.revision.number, "new": run.system.head.number}
        found.append((gettext("This result is out of date."), [text.format(**numbers)]))
    return found


def passport(run: Run) -> Document:
    reading = run.reading()
    model = reading.model
    marks = [gettext("What-if")] * run.what_if + [gettext("Out of date")] * run.is_stale
    footer = " · ".join([*marks, f"{gettext('Revision')} {run.revision.number}", run.revision.short_hash])
    document = Document(gettext("Safety passport"), model.label or model.name, footer, language())
    document.facts((label, value, "") for label, value in identity(run))
    for title, items in cautions(run, reading):
        document.notice(title, items)
    _conclusions(document, reading)
    _system(document, reading)
    detailed = list(reading.outcomes)[:MAX_OUTCOMES]
    for section in contents.sections(reading, detailed):
        document.heading(section.title)
        if section.key == "causes" and len(detailed) < len(reading.outcomes):
            text = gettext("The causes of the first {count} outcomes are set out here; the workbook has all.")
            document.paragraph(text.format(count=len(detailed)), "quiet")
        for panel in section.panels:
            if panel.key not in _LEFT_OUT:
                subject = f": {reading.title(panel.outcome)}" if panel.outcome and len(detailed) > 1 else ""
                if panel.title != section.title:
                    document.heading(panel.title + subject, 2)
                _panel(document, panel)
    document.signatures(
        [gettext("Prepared by"), gettext("Checked by"), gettext("Approved by")],
        [gettext("position and name"), gettext("signature"), gettext("date")],
    )
    return document


def _conclusions(document: Document, reading: Reading) -> None:
    document.heading(gettext("Conclusions"))
    if not reading.outcomes:
        document.paragraph(words.without_outcomes(reading), "strong")
    for answer in words.answers(reading, _MAX_ANSWERS):
        document.paragraph(answer.sentence, "strong")
        verdict = f"{answer.verdict.title}. {answer.verdict.reason}" if answer.verdict else ""
        document.paragraph(f"{answer.caveat} {verdict}".strip())
    document.facts((fact.label, fact.text, fact.note) for fact in words.totals(reading))
    if warnings := words.warnings(reading):
        document.notice(gettext("Mind this"), warnings)
    document.paragraph(
        gettext(
            "This passport reports a computation on the stated evidence, with the preconditions independent but for "
            "the stated common causes. It is not a statutory form."
        ),
        "quiet",
    )


def _system(document: Document, reading: Reading) -> None:
    model = reading.model
    document.heading(gettext("The system and its outcomes"))
    document.paragraph(model.note)
    if reading.success:
        document.paragraph(gettext("The model describes success. Norms and losses apply to each outcome's failure."))
    named: dict[str, Event] = {**model.outcomes, **model.events}
    rows = [[model.label_of(name), name if one.label else "", _logic(one), one.note] for name, one in named.items()]
    titles = (gettext("Outcome or event"), gettext("Name in formulas"), gettext("Logic"), gettext("Note"))
    if rows:
        document.table(Table([Column(title) for title in titles], rows).filled(), _MAX_DEFINITIONS)
    for title, holders in ((gettext("Stage"), model.stages), (gettext("Protection"), model.protections)):
        rows = [
            [one.label or name, ". ".join(words.settings(reading, one.set)), one.note] for name, one in holders.items()
        ]
        columns = [Column(title), Column(gettext("What it changes")), Column(gettext("Note"))]
        if any(row[1] for row in rows):
            document.table(Table(columns, rows).filled(), _MAX_DEFINITIONS)


def _logic(event: Event) -> str:
    if event.formula is not None:
        return write_formula(event.formula, _SIGNS)
    if event.network:
        return f"{gettext('Network')}: {', '.join(event.network.sources)} → {event.network.target}"
    return _SIGNS["or"].join(f"({_SIGNS['and'].join(path)})" for path in event.paths or ())


def _panel(document: Document, panel: Panel) -> None:
    document.paragraph(panel.finding, "strong")
    document.paragraph(panel.about, "quiet")
    document.facts((fact.label, fact.text, fact.note) for fact in panel.facts)
    drawn = panel.key not in _TABLE_ALONE and panel.svg
    if drawn:
        document.picture(drawn, panel.title)
    if panel.table and (not drawn or panel.key in _TABLE_AND_PICTURE):
        document.table(panel.table, MAX_ROWS)
