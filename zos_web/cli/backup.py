"""`zos backup`: the service may go on running meanwhile."""

import argparse
from pathlib import Path

from zos_web.cli.installation import open_installation
from zos_web.i18n import N_
from zos_web.locale import translator


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, help="the backup to write, such as zos.zip; it must not exist yet")


def run(options: argparse.Namespace) -> int:
    open_installation(options.lang, migrate=False)

    from zos_web.site.backups import write_backup

    rows = write_backup(options.file)
    print(translator(options.lang)(N_("Rows written to {file}: {count}")).format(file=options.file, count=rows))
    return 0
