"""Asking for an import, going on from its preview, and undoing it."""

from collections.abc import Mapping
from typing import Any

from django.core.files.uploadedfile import UploadedFile
from django.db import transaction
from django.shortcuts import get_object_or_404
from django.utils import timezone

from zos_web.audit.services import Target, record
from zos_web.formats.tables.table import MAX_BYTES, cell_text, too_large
from zos_web.i18n import N_
from zos_web.jobs.models import Lane, Status
from zos_web.jobs.services import submit
from zos_web.logs import actions, bulk
from zos_web.logs.checks import check_log
from zos_web.logs.importer import FILE_GONE
from zos_web.logs.links import entries_changed
from zos_web.logs.models import Import, Log, Upload
from zos_web.logs.selectors import imports_of, lock_log
from zos_web.web.actor import Actor, Right
from zos_web.web.errors import Conflict, TooLarge
from zos_web.web.forms import language
from zos_web.web.transactions import brief

# A file up to this size is read in a moment, and does not wait behind long computations.
_SMALL_FILE = 100_000


def content_of(file: UploadedFile) -> bytes:
    if (file.size or 0) > MAX_BYTES:
        raise TooLarge(error.under("file") for error in too_large().problems)
    return file.read()


@transaction.atomic
def start_import(
    *,
    actor: Actor,
    log: Log | None,
    file: UploadedFile,
    options: Mapping[str, Any] | None = None,
    preview: bool = False,
    keeps_upload: bool = False,
) -> Import:
    """With no log, saving makes one of the kind that the file turns out to be.

    `options` are the reader's, `add_repeats`, and `name` for a new log.
    """
    actor.require(Right.BUILD)
    content = content_of(file)
    job = Import(
        log=lock_log(actor, log.id) if log else None,
        upload=Upload.objects.create(content=content, size=len(content)),
        file_name=cell_text(file.name or "", 200),
        preview=preview,
        keeps_upload=keeps_upload,
    )
    return _submit(actor, job, options or {}, len(content))


@transaction.atomic
def continue_import(*, actor: Actor, job: Import, options: Mapping[str, Any], save: bool) -> Import:
    """Reads a previewed file again, to save it or to preview it under other options. The old preview goes."""
    job = _waiting_preview(actor, job)
    size = Upload.objects.filter(imports=job).values_list("size", flat=True).get()
    successor = Import(
        log=job.log, upload_id=job.upload_id, file_name=job.file_name, preview=not save, keeps_upload=not save
    )
    if save and not job.log and job.report:
        check_log(Log(name=options.get("name", job.file_name), kind=job.report["kind"], trials=options.get("trials")))
    job.delete()
    return _submit(actor, successor, options, size)


@transaction.atomic
def discard_preview(*, actor: Actor, job: Import) -> None:
    job = _waiting_preview(actor, job)
    target = Target.of(job)
    job.discard()
    job.delete()
    record(actor, actions.PREVIEW_DISCARDED, target)


@brief
def undo_import(*, actor: Actor, job: Import) -> Import:
    """Deletes the entries that the import added, except those that another imported file holds too."""
    actor.require(Right.BUILD)
    log = lock_log(actor, job.log_id) if job.log_id else None
    job = get_object_or_404(imports_of(actor), id=job.id)
    if not log or not job.can_be_undone:
        raise Conflict.of(N_("This import added nothing that could be undone"))
    others = log.imports.filter(status=Status.DONE, preview=False, undone_at=None).exclude(id=job.id)
    for other in others.exclude(repeats=b"").only("id", "log_id", "repeats").order_by("created_at"):
        for ids in bulk.repeated_ids(other):
            job.entries.filter(id__in=ids).update(origin=other)
    deleted, _ = job.entries.all().delete()
    job.undone_at, job.repeats = timezone.now(), b""
    job.save(update_fields=["undone_at", "repeats"])
    entries_changed(actor, log)
    record(actor, actions.IMPORT_UNDONE, log, before={"import": job.id, "file": job.file_name, "entries": deleted})
    return job


def _waiting_preview(actor: Actor, job: Import) -> Import:
    actor.require(Right.BUILD)
    if job.log_id:
        lock_log(actor, job.log_id)
    job = get_object_or_404(imports_of(actor).select_for_update(), id=job.id)
    if not (job.preview and job.status == Status.DONE and job.upload_id):
        raise Conflict.of(FILE_GONE)
    return job


def _submit(actor: Actor, job: Import, options: Mapping[str, Any], size: int) -> Import:
    job.options, job.language = dict(options), language()
    job.default_lane = Lane.QUICK if size <= _SMALL_FILE else Lane.LONG
    submit(actor=actor, job=job)
    asked = actions.PREVIEW_ASKED if job.preview else actions.IMPORT_ASKED
    record(actor, asked, job, after={"log": job.log.name if job.log else None, "bytes": size, "options": job.options})
    return job
