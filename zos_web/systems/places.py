"""Where a system stands. That is no part of its model, so changing it makes no revision."""

from zos_web.audit.services import record
from zos_web.systems import actions
from zos_web.systems.models import System
from zos_web.systems.revisions import editing
from zos_web.web.actor import Actor

MAX_PLACE_LENGTH = 200


def place_system(*, actor: Actor, system: System, site: str | None = None, workshop: str | None = None) -> None:
    """None leaves a value as it is."""
    asked = {"site": site, "workshop": workshop}
    with editing(actor, system):
        system.refresh_from_db(fields=list(asked))
        given = {key: " ".join(text.split()) for key, text in asked.items() if text is not None}
        if after := {key: text for key, text in given.items() if text != getattr(system, key)}:
            before = {key: getattr(system, key) for key in after}
            for key, text in after.items():
                setattr(system, key, text)
            system.save(update_fields=list(after))
            record(actor, actions.PLACED, system, before=before, after=after, system_id=system.id)
