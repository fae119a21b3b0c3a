"""What a new installation begins with: its administrator, and samples to look at."""

from datetime import timedelta
from itertools import count

from django.conf import settings
from django.db import transaction
from django.utils import translation

from zos_web import library
from zos_web.accounts.models import FIRST_ORGANISATION, User
from zos_web.accounts.services.organisations import organisation_named
from zos_web.accounts.services.users import create_user
from zos_web.web.actor import Actor, Role

_SET_UP_WITHIN = timedelta(minutes=1)


@transaction.atomic
def set_up_if_new() -> tuple[User, str] | None:
    """Returns the installation's administrator and their password, if this call made them."""
    if first := User.objects.filter(is_operator=True).order_by("created_at").first():
        _translate_samples(first)
        return None
    from zos_web.systems.services import load_samples

    system = Actor.system()
    organisation = organisation_named(actor=system, name=translation.gettext(FIRST_ORGANISATION))
    names = ("admin" if number == 1 else f"admin{number}" for number in count(1))
    username = next(name for name in names if not User.objects.filter(key=name).exists())
    user, password = create_user(
        actor=system, organisation=organisation, username=username, role=Role.ADMIN, is_operator=True
    )
    with translation.override(settings.LANGUAGE_CODE):  # the site's language: a server's terminal is mostly English
        load_samples(actor=Actor.of(user))
    return user, password


def _translate_samples(administrator: User) -> None:
    """Earlier releases made the samples in the terminal's language. The unchanged ones get a Russian revision."""
    from zos_web.systems.models import System
    from zos_web.systems.services import replace_document

    made = administrator.created_at
    earliest = System.objects.filter(organisation=administrator.organisation_id).order_by("created_at")
    untouched = System.objects.filter(
        id__in=earliest.values("id")[: len(library.SAMPLES)],
        created_at__range=(made, made + _SET_UP_WITHIN),
        name__in=[library.load(key, "en")["name"] for key in library.SAMPLES],
        head__number=1,
        archived=False,
    )
    actor = Actor.system(administrator.organisation_id)
    for system in untouched:
        if document := library.sample_in_russian(system.head.document):
            replace_document(actor=actor, system=system, document=document, base=1)
