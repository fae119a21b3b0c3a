"""`zos audit`: checks the chain, prints its head to be noted elsewhere, or puts its triggers back."""

import argparse

from zos_web.cli.installation import open_installation
from zos_web.i18n import N_
from zos_web.locale import translator

BROKEN = 1


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("action", choices=("verify", "head", "protect"))
    parser.add_argument("--head", metavar="NUMBER:HASH", help="for verify: what `zos audit head` printed earlier")


def run(options: argparse.Namespace) -> int:
    open_installation(options.lang)

    from zos_web.audit import chain, triggers

    if options.action == "head":
        print(chain.current_head() or "")
        return 0
    say = translator(options.lang)
    if options.action == "protect":
        triggers.make_again()
        print(say(N_("The history is protected again.")))
        return 0
    verdict = chain.verify(None if options.head is None else chain.Head.parse(options.head))
    if not verdict.is_protected:
        print(f"{say(chain.UNPROTECTED)}.")
    if verdict.fault:
        print(say(N_("The chain is broken.")), verdict.fault.text(say))
        return BROKEN
    print(say(N_("The chain is intact.")), say(N_("Head: {head}")).format(head=verdict.head or "—"))
    return 0 if verdict.is_protected else BROKEN
