"""Quotes from many clients while workers are killed at random: each must be answered, rightly and exactly once.

python -m benchmarks.killed_workers [--quotes 2000] [--clients 16] [--backend postgres]
"""

import argparse
import json
import math
import random
import sys
import time
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import suppress

import psutil

from tests.support.installation import Account, Installation
from tests.support.samples import MODEL, NET_PREMIUM

QUOTES_TO_A_KILL = 30
_COUNT_RECORDS = """
    import json
    from collections import Counter
    from zos_web.audit.models import Record
    from zos_web.insurance.models import Quote
    stored = Counter(Record.objects.filter(action="quote.done").values_list("target_id", flat=True))
    print(json.dumps([stored, Quote.objects.count(), Quote.objects.filter(attempts__gt=1).count()]))
"""


def ask(site: Installation, account: Account, number: int) -> tuple[str, bool]:
    """The quote's id, and whether it is right. Each unit of deductible takes 0.001 off the premium."""
    with site.api(account) as api:
        body = {"model": MODEL, "cover": {**MODEL["cover"], "deductible": number}}
        response = api.post("quotes/", json=body, headers={"Prefer": "wait=3"})
        response.raise_for_status()
        quote, deadline = response.json(), time.monotonic() + 300
        while not quote["finished_at"] and time.monotonic() < deadline:
            time.sleep(1)
            quote = api.get(response.headers["Location"]).json()
    expected = NET_PREMIUM - number / 1000
    return quote["id"], quote["status"] == "done" and math.isclose(quote["result"]["premium"]["net"], expected)


def kill_a_worker(site: Installation, chance: random.Random) -> bool:
    """One time in five its watchdog dies too, as if the machine did, and then the lease must run out."""
    with suppress(psutil.NoSuchProcess, IndexError):
        worker = chance.choice(site.parts("quick-worker"))
        for process in (*(worker.children() if chance.random() < 0.2 else ()), worker):
            process.kill()
        return True
    return False


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quotes", type=int, default=2000)
    parser.add_argument("--clients", type=int, default=16)
    parser.add_argument("--backend", choices=["postgres", "sqlite"], default="postgres")
    options = parser.parse_args()

    with Installation(options.backend, {"ZOS_LEASE_SECONDS": 6}) as site:
        account, chance, answers, kills = site.account("insurer"), random.Random(1), {}, 0
        started = time.perf_counter()
        with ThreadPoolExecutor(options.clients) as pool:
            for asked in as_completed(pool.submit(ask, site, account, number) for number in range(options.quotes)):
                answers.update([asked.result()])
                if chance.random() < 1 / QUOTES_TO_A_KILL:
                    time.sleep(chance.uniform(0, 0.05))  # or it would always fall just after a job's end
                    kills += kill_a_worker(site, chance)
        seconds = time.perf_counter() - started
        stored, rows, retried = json.loads(site.python(_COUNT_RECORDS))
        chain = site.zos("audit", "verify")

    right, once = sum(answers.values()), sum(stored.get(quote) == 1 for quote in answers)
    print(f"{options.quotes} quotes from {options.clients} clients on {options.backend}, in {seconds:.0f} s")
    print(f"Workers killed: {kills}; quotes that took more than one try: {retried}")
    print(f"Answered rightly: {right}; stored exactly once: {once}; rows: {rows} (target: {options.quotes} each)")
    print(chain.stdout.strip())
    return 0 if right == once == rows == options.quotes and kills and chain.returncode == 0 else 1


if __name__ == "__main__":
    sys.exit(main())
