"""A workbook of contracts through the API and a worker. Every row has terms of its own, so each is priced.

python -m benchmarks.portfolio_import [--rows 10000] [--backend sqlite]
"""

import argparse
import random
import sys
import time
from datetime import date, timedelta

import psutil

from tests.support.installation import Installation
from zos_web import library
from zos_web.formats.spreadsheet import Worksheet, write_xlsx

MAX_SECONDS = 60
SYSTEMS = 20
HEADER = ("Contract number", "Policyholder", "System", "Sum insured", "Deductible", "Start", "End")


def workbook(systems: list[str], size: int) -> bytes:
    rng = random.Random(1)
    starts = (date(2025, 1, 1) + timedelta(rng.randrange(365)) for _ in range(size))
    rows = (
        (f"P-{at}", f"Firm {at}", rng.choice(systems), rng.randint(10**6, 10**8), 5000, start, start + timedelta(364))
        for at, start in enumerate(starts)
    )
    return write_xlsx([Worksheet("Contracts", HEADER, rows)])


def busy_seconds() -> float:
    """Of the server and its workers."""
    return sum(sum(child.cpu_times()[:4]) for child in psutil.Process().children(recursive=True))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=10_000)
    parser.add_argument("--backend", choices=["sqlite", "postgres"], default="sqlite")
    options = parser.parse_args()
    with Installation(options.backend) as site:
        api, model = site.api(site.account("admin")), library.load("boiler-room", "en")
        systems = [api.post("systems/", json=model | {"name": f"Plant {at}"}).json()["id"] for at in range(SYSTEMS)]
        cluster = api.post("clusters/", json={"name": "Year"}).headers["Location"]
        content = workbook(systems, options.rows)
        started, busy = time.perf_counter(), busy_seconds()
        address = api.post(f"{cluster}imports/", files={"file": ("year.xlsx", content)}).headers["Location"]
        while (job := api.get(address).json())["status"] in ("queued", "running"):
            time.sleep(0.5)
        seconds, busy = time.perf_counter() - started, busy_seconds() - busy
        if (stored := api.get(cluster).json()["totals"]["contracts"]) != options.rows:
            raise SystemExit(f"{stored} contracts were stored: {job['error']}")
    print(f"{options.rows:,} rows in {seconds:.1f} s ({busy:.1f} s of CPU). Target: 10,000 in under {MAX_SECONDS} s")
    return 0 if seconds < MAX_SECONDS else 1


if __name__ == "__main__":
    sys.exit(main())
