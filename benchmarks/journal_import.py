"""Imports a journal through the API of a real installation, then one of ten times the rows.

python -m benchmarks.journal_import [--rows 100000] [--format csv|xlsx] [--backend sqlite|postgres]
"""

import argparse
import random
import sys
import threading
import time
from collections import Counter
from contextlib import suppress
from datetime import date, timedelta
from typing import Any, NamedTuple

import psutil

from tests.support.installation import Installation
from zos_web.formats.spreadsheet import Worksheet, write_csv, write_xlsx

HEADER = ["Дата", "Работник", "Отработано чел.-дней", "Случаев неприменения СИЗ"]
MIB = 2**20


class Measured(NamedTuple):
    seconds: float
    peak_bytes: int
    job: dict[str, Any]


def journal(rows: int, extension: str) -> tuple[bytes, int]:
    """The file, and the sum of its events."""
    chance = random.Random(rows)
    days = [date(2015, 1, 1) + timedelta(number) for number in range(3650)]
    written = days if extension == "xlsx" else [f"{day:%d.%m.%Y}" for day in days]
    entries = [
        (
            written[number * len(days) // rows],
            f"№ {chance.randrange(5000)}",
            chance.randrange(20, 2000),
            chance.randrange(5),
        )
        for number in range(rows)
    ]
    content = (
        write_xlsx([Worksheet("СИЗ", HEADER, entries)]) if extension == "xlsx" else write_csv(HEADER, entries, "ru")
    )
    return content, sum(entry[3] for entry in entries)


def largest_process(root: psutil.Process) -> int:
    """Its resident memory. A worker counts together with the parser that it started."""
    sizes: Counter[int] = Counter()
    for process in root.children(recursive=True):
        with suppress(psutil.Error):
            is_parser = "workbook_process" in " ".join(process.cmdline())
            sizes[process.ppid() if is_parser else process.pid] += process.memory_info().rss
    return max(sizes.values(), default=0)


def measure(site: Installation, api: Any, address: str, content: bytes) -> Measured:
    """From the start of the upload until the entries are stored."""
    peaks, done = [0], threading.Event()

    def watch() -> None:
        while not done.wait(0.2):
            peaks.append(largest_process(psutil.Process(site.processes[0].pid)))

    threading.Thread(target=watch, daemon=True).start()
    started = time.perf_counter()
    answer = api.post(address, files={"file": ("journal", content)}, headers={"Prefer": "wait=60"})
    answer.raise_for_status()
    job = answer.json()
    while job["status"] in ("queued", "running"):
        time.sleep(0.2)
        job = api.get(answer.headers["Location"]).json()
    done.set()
    if job["status"] != "done":
        sys.exit(f"The import failed: {job['error']}")
    return Measured(time.perf_counter() - started, max(peaks), job)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--rows", type=int, default=100_000)
    parser.add_argument("--format", choices=("csv", "xlsx"), default="csv")
    parser.add_argument("--backend", choices=("sqlite", "postgres"), default="sqlite")
    options = parser.parse_args()
    firsts = []
    with Installation(options.backend) as site:
        api = site.api(site.account())
        # A worker's first import also loads its libraries, which would flatter the ratio.
        for _ in range(2):
            measure(site, api, "logs/imports/", journal(10_000, options.format)[0])
        for rows in (options.rows, 10 * options.rows):
            content, events = journal(rows, options.format)
            first = measure(site, api, "logs/imports/", content)
            again = measure(site, api, f"logs/{first.job['log']}/imports/", content)
            log = api.get(f"logs/{first.job['log']}/").json()
            if (log["rows"], log["estimate"]["events"]) != (rows, events):
                sys.exit(f"Expected {rows} entries with {events} events, and the log is {log}")
            print(
                f"{rows:>9,} rows, {len(content) / MIB:4.1f} MB: {first.seconds:5.1f} s, "
                f"{first.peak_bytes / MIB:4.0f} MiB; "
                f"the same file again: {again.seconds:5.1f} s, {again.peak_bytes / MIB:4.0f} MiB"
            )
            firsts.append(first)
    small, large = firsts
    targets = [
        (f"seconds for {options.rows:,} rows", small.seconds, 10),
        ("times as long for ten times the rows", large.seconds / small.seconds, 12),
        ("MiB in the largest process", large.peak_bytes / MIB, 1024),
    ]
    for name, figure, target in targets:
        print(f"{figure:7.1f} {name} (target: under {target}){'' if figure < target else '  MISSED'}")
    return int(any(figure >= target for _, figure, target in targets))


if __name__ == "__main__":
    sys.exit(main())
