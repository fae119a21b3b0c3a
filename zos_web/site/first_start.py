"""What a new installation begins with: its administrator, and samples to look at."""

from itertools import count

from django.db import transaction
from django.utils.translation import gettext

from zos_web.accounts.models import User
from zos_web.accounts.services.organisations import organisation_named
from zos_web.accounts.services.users import create_user
from zos_web.web.actor import Actor, Role


@transaction.atomic
def set_up_if_new() -> tuple[User, str] | None:
    """Returns the installation's administrator and their password, if this call made them."""
    if User.objects.filter(is_operator=True).exists():
        return None
    from zos_web.systems.services import load_samples

    system = Actor.system()
    organisation = organisation_named(actor=system, name=gettext("My organisation"))
    names = ("admin" if number == 1 else f"admin{number}" for number in count(1))
    username = next(name for name in names if not User.objects.filter(key=name).exists())
    user, password = create_user(
        actor=system, organisation=organisation, username=username, role=Role.ADMIN, is_operator=True
    )
    load_samples(actor=Actor.of(user))
    return user, password
