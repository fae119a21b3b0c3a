"""`zos token`: `add` prints a new API token, and nothing else."""

import argparse

from zos_web.cli.installation import open_installation
from zos_web.cli.tables import printable
from zos_web.engine.problems import refuse
from zos_web.i18n import N_
from zos_web.locale import translator


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("action", choices=("add", "list", "revoke"))
    parser.add_argument("name", help="the user whose token it is")
    parser.add_argument("--label", help="the token's name on the pages; revoke takes every token of that name")
    parser.add_argument("--scope", choices=("write", "read"), default="write", help="for add (default: %(default)s)")
    parser.add_argument("--days", type=int, help="for add: how long it lasts (default: until it is revoked)")
    parser.add_argument("--id", help="for revoke: the token's id, which list prints first")
    parser.add_argument("--all", action="store_true", help="for revoke: all of the user's tokens")
    parser.set_defaults(usage_error=parser.error)


def run(options: argparse.Namespace) -> int:
    if options.action == "revoke" and [options.id is not None, options.label is not None, options.all].count(True) != 1:
        options.usage_error("revoke needs one of --id, --label and --all")
    open_installation(options.lang)

    from zos_web.accounts.services.tokens import create_token, revoke_token
    from zos_web.accounts.services.users import user_named
    from zos_web.web.actor import Actor

    actor, user = Actor.system(), user_named(options.name)
    if options.action == "add":
        label = "zos token add" if options.label is None else options.label
        print(create_token(actor=actor, user=user, name=label, scope=options.scope, days=options.days)[1])
        return 0
    tokens = [token for token in user.tokens.all() if token.is_usable]
    if options.action == "list":
        for token in tokens:
            expiry = token.expires_at.date() if token.expires_at else "-"
            print(token.id, token.scope, expiry, printable(token.name), sep="\t")
        return 0
    chosen = [token for token in tokens if options.all or options.id == str(token.id) or options.label == token.name]
    if not chosen and not options.all:
        raise refuse(
            N_("The user “{name}” has no such token in force. `zos token list` shows them"), name=user.username
        )
    for token in chosen:
        revoke_token(actor=actor, token=token)
    print(translator(options.lang)(N_("Tokens revoked: {count}")).format(count=len(chosen)))
    return 0
