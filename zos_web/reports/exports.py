"""The files that a finished run can leave as. Each one is recorded."""

from uuid import UUID

from django.http import HttpResponseBase
from django.utils import translation
from django.utils.translation import gettext

from zos_web.engine.problems import refuse
from zos_web.formats.spreadsheet import XLSX_TYPE
from zos_web.i18n import N_
from zos_web.reports.documents.passport import passport
from zos_web.reports.documents.workbook import workbook
from zos_web.runs.models import Run
from zos_web.runs.selectors import get_finished_run
from zos_web.runs.services import record_export
from zos_web.web import turns
from zos_web.web.actor import Actor
from zos_web.web.downloads import download

LANGUAGES = ("ru", "en")
TYPES = {
    "passport.pdf": "application/pdf",
    "passport.docx": "application/vnd.openxmlformats-officedocument.wordprocessingml.document",
    "result.xlsx": XLSX_TYPE,
}


def export(*, actor: Actor, run_id: UUID, what: str, language: str) -> HttpResponseBase:
    """`what` is a key of TYPES."""
    run = get_finished_run(actor, run_id)
    if language not in LANGUAGES:
        raise refuse(N_("the language is ru or en"), "language")
    turns.heavy()
    with translation.override(language):
        content = _write(run, what)
        title = gettext("Result") if what == "result.xlsx" else gettext("Safety passport")
        title += f" ({gettext('What-if').lower()})" if run.what_if else ""
    record_export(actor=actor, run=run, what=what, language=language)
    return download(content, f"{title} — {run.revision.model.name}.{what.partition('.')[2]}", TYPES[what])


def _write(run: Run, what: str) -> bytes:
    # The writers are heavy, and most of the server's processes never need them.
    if what == "passport.pdf":
        from zos_web.reports.documents.pdf import write_pdf

        return write_pdf(passport(run))
    if what == "passport.docx":
        from zos_web.reports.documents.word import write_docx

        return write_docx(passport(run))
    return workbook(run)
