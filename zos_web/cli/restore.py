"""`zos restore`: into SQLite or PostgreSQL, whichever the backup came from."""

import argparse
from pathlib import Path

from zos_web.cli.audit import BROKEN
from zos_web.cli.installation import setup_lock, start_django
from zos_web.i18n import N_
from zos_web.locale import translator


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, help="what `zos backup` wrote")


def run(options: argparse.Namespace) -> int:
    start_django(options.lang)

    from zos_web.audit import chain
    from zos_web.site.backups import restore_backup

    say = translator(options.lang)
    with setup_lock():
        rows = restore_backup(options.file)
    print(say(N_("Rows restored from {file}: {count}")).format(file=options.file, count=rows))
    if fault := chain.verify().fault:
        print(say(N_("The chain is broken.")), fault.text(say))
        return BROKEN
    print(say(N_("The chain is intact.")))
    return 0
