"""`zos user`: `add` and `reset-password` print a generated password, and nothing else."""

import argparse

from zos_web.cli.installation import open_installation
from zos_web.i18n import N_
from zos_web.locale import translator


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("action", choices=("add", "reset-password", "deactivate", "reactivate", "link"))
    parser.add_argument("name", help="the user name")
    parser.add_argument("--role", choices=("expert", "insurer", "admin"), help="for add")
    parser.add_argument("--org", help="for add: the organisation, which is made if it is new")
    parser.add_argument("--full-name", default="", help="for add")
    parser.add_argument("--revoke-tokens", action="store_true", help="for reset-password: revoke their tokens too")
    parser.add_argument("--subject", help="for link: the user's `sub` at the OpenID Connect provider")
    parser.set_defaults(usage_error=parser.error)


def run(options: argparse.Namespace) -> int:
    adding = options.action == "add"
    if adding and (options.role is None or options.org is None):
        options.usage_error("add needs --role and --org")
    if options.action == "link" and options.subject is None:
        options.usage_error("link needs --subject")
    open_installation(options.lang, create=adding)
    print(_add(options) if adding else _change(options))
    return 0


def _add(options: argparse.Namespace) -> str:
    from django.db import transaction

    from zos_web.accounts.services.organisations import organisation_named
    from zos_web.accounts.services.users import create_user
    from zos_web.web.actor import Actor

    actor = Actor.system()
    with transaction.atomic():
        _, password = create_user(
            actor=actor,
            organisation=organisation_named(actor=actor, name=options.org),
            username=options.name,
            role=options.role,
            full_name=options.full_name,
        )
    return password


def _change(options: argparse.Namespace) -> str:
    from zos_web.accounts.services import identities, users
    from zos_web.web.actor import Actor

    actor, user = Actor.system(), users.user_named(options.name)
    if options.action == "reset-password":
        return users.reset_password(actor=actor, user=user, revoke_tokens=options.revoke_tokens)
    if options.action == "link":
        identities.link(actor=actor, user=user, subject=options.subject)
        said = N_("The user “{name}” now signs in through the sign-in service.")
    elif options.action == "deactivate":
        users.set_active(actor=actor, user=user, active=False)
        said = N_("The user “{name}” is deactivated. Their sign-ins and tokens have ended.")
    else:
        users.set_active(actor=actor, user=user, active=True)
        said = N_("The user “{name}” can sign in again.")
    return translator(options.lang)(said).format(name=user.username)
