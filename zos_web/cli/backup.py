"""`zos backup`: the service may go on running meanwhile."""

import argparse
from datetime import UTC, datetime
from pathlib import Path

from zos_web.cli.installation import open_installation
from zos_web.i18n import N_
from zos_web.locale import translator


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, help="a new file, such as zos.zip; or a folder, to get a dated name in it")


def run(options: argparse.Namespace) -> int:
    open_installation(options.lang, migrate=False)

    from zos_web.site.backups import write_backup

    file = options.file / f"zos-{datetime.now(UTC):%Y%m%dT%H%M%SZ}.zip" if options.file.is_dir() else options.file
    rows = write_backup(file)
    print(translator(options.lang)(N_("Rows written to {file}: {count}")).format(file=file, count=rows))
    return 0
