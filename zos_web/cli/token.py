"""`zos token`: prints a new API token, and nothing else."""

import argparse

from zos_web.cli.installation import open_installation


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("action", choices=("add",))
    parser.add_argument("name", help="the user whose token it is")
    parser.add_argument("--label", default="zos token add", help="the token's name on the pages")
    parser.add_argument("--scope", choices=("write", "read"), default="write", help="default: %(default)s")
    parser.add_argument("--days", type=int, help="how long it lasts (default: until it is revoked)")


def run(options: argparse.Namespace) -> int:
    open_installation(options.lang)

    from zos_web.accounts.services.tokens import create_token
    from zos_web.accounts.services.users import user_named
    from zos_web.web.actor import Actor

    user = user_named(options.name)
    _, secret = create_token(
        actor=Actor.system(), user=user, name=options.label, scope=options.scope, days=options.days
    )
    print(secret)
    return 0
