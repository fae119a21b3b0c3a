"""Quotes from many clients while workers are killed at random: each must be answered, rightly and exactly once.

python -m benchmarks.killed_workers [--quotes 2000] [--clients 16] [--backend postgres]
"""

import argparse
import json
import math
import random
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import psutil

from tests.support.installation import Account, Installation, until
from tests.support.samples import MODEL, NET_PREMIUM

_COUNT_RECORDS = """
    import json
    from collections import Counter
    from zos_web.audit.models import Record
    from zos_web.insurance.models import Quote
    stored = Counter(Record.objects.filter(action="quote.done").values_list("target_id", flat=True))
    print(json.dumps([stored, Quote.objects.count(), Quote.objects.filter(attempts__gt=1).count()]))
"""


def ask(site: Installation, account: Account, numbers: range) -> dict[str, bool]:
    """Whether each quote was right. Its deductible takes 0.001 off the premium for each unit, so no two are alike."""
    answers = {}
    with site.api(account) as api:
        for number in numbers:
            body = {"model": MODEL, "cover": {**MODEL["cover"], "deductible": number}}
            response = api.post("quotes/", json=body, headers={"Prefer": "wait=2"})
            response.raise_for_status()
            quote, place = response.json(), response.headers["Location"]
            if response.status_code == 202:
                quote = until(lambda place=place: (now := api.get(place).json())["finished_at"] and now, 300, place)
            expected = NET_PREMIUM - number / 1000
            answers[quote["id"]] = quote["status"] == "done" and math.isclose(
                quote["result"]["premium"]["net"], expected
            )
    return answers


def kill_workers(site: Installation, stop: threading.Event, kills: list[int]) -> None:
    """About one a second. One time in five the guard dies too, as if the machine did, and the lease must run out."""
    chance = random.Random(1)
    while not stop.wait(chance.uniform(0.5, 1.5)):
        with suppress(psutil.NoSuchProcess, IndexError):
            worker = chance.choice(site.parts("quick-worker"))
            for process in (*(worker.children() if chance.random() < 0.2 else ()), worker):
                process.kill()
            kills.append(worker.pid)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quotes", type=int, default=2000)
    parser.add_argument("--clients", type=int, default=16)
    parser.add_argument("--backend", choices=["postgres", "sqlite"], default="postgres")
    options = parser.parse_args()

    with Installation(options.backend, {"ZOS_LEASE_SECONDS": 6}) as site:
        account, stop, kills = site.account("insurer"), threading.Event(), list[int]()
        shares = [range(first, options.quotes, options.clients) for first in range(options.clients)]
        started = time.perf_counter()
        with ThreadPoolExecutor(options.clients + 1) as pool:
            killer = pool.submit(kill_workers, site, stop, kills)
            try:
                parts = list(pool.map(lambda share: ask(site, account, share), shares))
            finally:
                stop.set()
            killer.result()
        seconds = time.perf_counter() - started
        stored, rows, retried = json.loads(site.python(_COUNT_RECORDS))
        chain = site.zos("audit", "verify")

    answers = {quote: is_right for part in parts for quote, is_right in part.items()}
    right, once = sum(answers.values()), sum(stored.get(quote) == 1 for quote in answers)
    print(f"{options.quotes} quotes from {options.clients} clients on {options.backend}, in {seconds:.0f} s")
    print(f"Workers killed: {len(kills)}; quotes that took more than one try: {retried}")
    print(f"Answered rightly: {right}; stored exactly once: {once}; rows: {rows} (target: {options.quotes} each)")
    print(chain.stdout.strip())
    return 0 if right == once == rows == options.quotes and kills and chain.returncode == 0 else 1


if __name__ == "__main__":
    sys.exit(main())
