"""Models as files: a model file or Open-PSA in, and the record of each one that goes out."""

from collections.abc import Sequence

from zos_web.audit.services import record
from zos_web.engine.problems import InputError, refuse
from zos_web.engine.results import ResultWarning
from zos_web.formats.model_file import parse_model_file
from zos_web.formats.openpsa import is_xml, read_openpsa
from zos_web.i18n import N_
from zos_web.systems import actions
from zos_web.systems.models import Revision, System
from zos_web.systems.services import create_system
from zos_web.web import turns
from zos_web.web.actor import Actor, Right

File = tuple[str, bytes]
Warnings = list[ResultWarning]


def import_system(*, actor: Actor, files: Sequence[File]) -> tuple[System, Warnings]:
    """One model file, or the Open-PSA files of one model."""
    actor.require(Right.BUILD)
    if all(is_xml(content) for _, content in files):
        return import_openpsa(actor=actor, files=files)
    turns.heavy()
    if len(files) > 1:
        raise refuse(N_("choose one model file, or the Open-PSA files of one model"))
    return create_system(actor=actor, document=parse_model_file(files[0][1])), []


def import_openpsa(*, actor: Actor, files: Sequence[File]) -> tuple[System, Warnings]:
    actor.require(Right.BUILD)
    turns.heavy()
    imported = read_openpsa(files)
    try:
        return create_system(actor=actor, document=imported.document), imported.warnings
    except InputError as error:
        raise imported.locate(error) from None


def record_export(actor: Actor, revision: Revision, file_format: str) -> None:
    after = {"format": file_format, "revision": revision.number, "hash": revision.hash}
    record(actor, actions.EXPORTED, revision.system, after=after, system_id=revision.system_id)
