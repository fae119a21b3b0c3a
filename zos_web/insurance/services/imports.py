"""Asking for a portfolio's import, and going on from its preview."""

import hashlib
from typing import Any

from django.core.files.uploadedfile import UploadedFile
from django.db import transaction

from zos_web.audit.services import record
from zos_web.formats.tables.table import cell_text
from zos_web.insurance import actions
from zos_web.insurance.models import Cluster, PortfolioFile, PortfolioImport
from zos_web.insurance.models.clusters import MAX_NAME_LENGTH
from zos_web.insurance.models.imports import FILE_GONE
from zos_web.insurance.services.clusters import lock
from zos_web.jobs.models import Status
from zos_web.jobs.services import submit
from zos_web.logs.imports import content_of
from zos_web.web.actor import Actor
from zos_web.web.errors import Conflict


@transaction.atomic
def start_import(
    *, actor: Actor, cluster: Cluster, file: UploadedFile, preview: bool = False, **options: Any
) -> PortfolioImport:
    """`options` are those of `imports.table.read_table`."""
    content = content_of(file)
    job = PortfolioImport(
        cluster=lock(actor, cluster.id),
        file_name=cell_text(file.name or "", MAX_NAME_LENGTH),
        file_hash=hashlib.sha256(content).hexdigest(),
        options=options,
        preview=preview,
    )
    PortfolioFile.objects.create(job=submit(actor=actor, job=job), content=content)
    _record(actor, job)
    return job


@transaction.atomic
def confirm_import(*, actor: Actor, preview: PortfolioImport) -> PortfolioImport:
    """The file is read again, since the cluster and the systems may have changed."""
    cluster, file = lock(actor, preview.cluster_id), PortfolioFile.objects.filter(job=preview)
    if not (preview.preview and preview.status == Status.DONE and file.exists()):
        raise Conflict.of(FILE_GONE)
    same = {name: getattr(preview, name) for name in ("file_name", "file_hash", "options")}
    job = submit(actor=actor, job=PortfolioImport(cluster=cluster, **same))
    file.update(job=job)
    _record(actor, job)
    return job


def _record(actor: Actor, job: PortfolioImport) -> None:
    action = actions.PREVIEW_ASKED if job.preview else actions.IMPORT_ASKED
    record(actor, action, job.cluster, after={"file": job.file_name, "hash": job.file_hash})
