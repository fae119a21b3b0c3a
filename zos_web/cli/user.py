"""`zos user`: prints a generated password, and nothing else, on standard output."""

import argparse

from zos_web.cli.installation import open_installation


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("action", choices=("add", "reset-password"))
    parser.add_argument("name", help="the user name")
    parser.add_argument("--role", choices=("expert", "insurer", "admin"), help="for add")
    parser.add_argument("--org", help="for add: the organisation, which is made if it is new")
    parser.add_argument("--full-name", default="", help="for add")
    parser.set_defaults(usage_error=parser.error)


def run(options: argparse.Namespace) -> int:
    adding = options.action == "add"
    if adding and (options.role is None or options.org is None):
        options.usage_error("add needs --role and --org")
    open_installation(options.lang, create=adding)
    print(_add(options) if adding else _reset_password(options.name))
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


def _reset_password(name: str) -> str:
    from zos_web.accounts.services.users import reset_password, user_named
    from zos_web.web.actor import Actor

    return reset_password(actor=Actor.system(), user=user_named(name))
