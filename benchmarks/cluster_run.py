"""Runs of a stored cluster through the API and a worker: with nothing kept, and again with one more contract.

python -m benchmarks.cluster_run [--contracts 100000] [--kind systems] [--backend postgres]

With the kind `systems`, the contracts are on the library's models, each with terms of its own. With any other,
each has a model of its own too, as in `benchmarks.cluster`.
"""

import argparse
import json
import random
import sys
import time
from collections.abc import Iterator
from typing import Any

from benchmarks.cluster import KINDS
from benchmarks.portfolio_import import busy_seconds
from tests.support.installation import Api, Installation
from zos_web import library
from zos_web.formats.spreadsheet import Worksheet, write_xlsx

MAX_SECONDS = 20
_IN_A_FILE = 5000
_HEADER = ("Contract number", "System", "Sum insured", "Deductible")


def finished(api: Api, address: str) -> Any:
    while (job := api.get(address, headers={"Prefer": "wait=30"}).json())["status"] in ("queued", "running"):
        time.sleep(0.1)
    if job["status"] != "done":
        raise SystemExit(f"{address}: {job['error']}")
    return job


def files(api: Api, kind: str, lots: list[range]) -> Iterator[tuple[str, bytes]]:
    rng = random.Random(1)
    if kind in KINDS:
        for lot in lots:
            cluster = {"format": "zos-cluster/1", "name": "Year", "contracts": [KINDS[kind](rng) for _ in lot]}
            yield "year.json", json.dumps(cluster).encode()
        return
    models = (library.load(key, "en") for key in library.KEYS)
    insurable = (one for one in models if any(outcome.get("losses") for outcome in one.get("outcomes", {}).values()))
    systems = [api.post("systems/", json=model).json()["id"] for model in insurable]
    for lot in lots:
        rows = ((f"P-{at}", rng.choice(systems), rng.randint(10**5, 10**7), rng.randint(0, 20_000)) for at in lot)
        yield "year.xlsx", write_xlsx([Worksheet("Contracts", _HEADER, rows)])


def timed_run(api: Api, cluster: str, title: str) -> float:
    started, busy = time.perf_counter(), busy_seconds()
    result = finished(api, api.post(f"{cluster}runs/").headers["Location"])["result"]
    seconds, busy = time.perf_counter() - started, busy_seconds() - busy
    spent = f"{seconds:5.1f} s ({busy:.1f} s of CPU)"
    print(f"{title:18}{result['contracts']:>8,} contracts: {spent}; quantile {result['payouts']['quantile']:,.0f}")
    return seconds


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--contracts", type=int, default=100_000)
    parser.add_argument("--kind", choices=["systems", *KINDS], default="systems")
    parser.add_argument("--backend", choices=["sqlite", "postgres"], default="postgres")
    options = parser.parse_args()
    size = options.contracts
    lots = [range(start, min(start + _IN_A_FILE, size)) for start in range(0, size, _IN_A_FILE)]
    print(f"Target: a run of 100,000 stored contracts in under {MAX_SECONDS} s", flush=True)
    with Installation(options.backend) as site:
        api = site.api(site.account("admin"))
        cluster = api.post("clusters/", json={"name": "Year", "reserve": "10000000", "confidence": 0.99})
        address, uploads = cluster.headers["Location"], files(api, options.kind, [*lots, range(size, size + 1)])

        def store() -> None:
            finished(api, api.post(f"{address}imports/", files={"file": next(uploads)}).headers["Location"])

        for _ in lots:
            store()
        first = timed_run(api, address, "nothing kept")
        store()
        again = timed_run(api, address, "one more contract")
    return 0 if max(first, again) < MAX_SECONDS else 1


if __name__ == "__main__":
    sys.exit(main())
