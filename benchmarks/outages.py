"""One organisation floods and two ask quietly, while workers die, Redis hangs and the database's connections are cut.

python -m benchmarks.outages [--quotes 10000] [--clients 16]

Each quote must be answered, rightly and exactly once. It starts a Redis of its own, and a relay before PostgreSQL.
"""

import argparse
import json
import random
import statistics
import sys
import threading
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

import requests

from benchmarks.killed_workers import kill_a_worker
from tests.support.installation import Account, Api, Installation, until
from tests.support.own_servers import OwnRedis, Relay
from tests.support.samples import MODEL, NET_PREMIUM

QUIET_SHARE = 0.05  # of all quotes, for each quiet organisation
KILLS, FROZEN_SECONDS = 40, 8
RECOVERY_SECONDS = 10  # after Redis is back, in which a quote still counts as having met the outage
_READ_BACK = """
    import json
    from collections import Counter
    from zos_web.audit.models import Record
    from zos_web.insurance.models import Quote
    stored = Counter(Record.objects.filter(action="quote.done").values_list("target_id", flat=True))
    print(json.dumps([
        (int(q.request_key), str(q.id), q.result and q.result["premium"]["net"], stored[str(q.id)], q.attempts,
         (q.finished_at - q.created_at).total_seconds())
        for q in Quote.objects.defer("model_text").iterator()
    ]))
"""


class Trial:
    def __init__(self, site: Installation, redis: OwnRedis, relay: Relay, flood_size: int) -> None:
        self.site, self.redis, self.relay, self.flood_size = site, redis, relay, flood_size
        self.ids: dict[int, str] = {}  # as the clients were told
        self.flooded = 0
        self.retried: Counter[object] = Counter()
        self.faults: Counter[str] = Counter()
        self.outages: list[tuple[float, float]] = []
        self.deepest = 0
        self.is_over = False
        self._own = threading.local()

    def call(self, api: Api, method: str, path: str, **options: object) -> dict:
        """Repeats the request as a careful client would. Any other refusal ends the benchmark."""
        while not self.is_over:
            pause = 0.5
            try:
                response = api.request(method, path, **options)
                if response.status_code not in (429, 503):
                    response.raise_for_status()
                    return response.json()
                self.retried[response.status_code] += 1
                if response.status_code == 429:
                    pause = int(response.headers["Retry-After"])
            except requests.ConnectionError:
                self.retried["no connection"] += 1
            time.sleep(pause)
        raise InterruptedError

    def ask(self, api: Api, number: int, **headers: str) -> dict:
        """Each unit of deductible takes 0.001 off the premium."""
        body = {"model": MODEL, "cover": {**MODEL["cover"], "deductible": number}}
        quote = self.call(api, "POST", "quotes/", json=body, headers={"Idempotency-Key": str(number), **headers})
        self.ids[number] = quote["id"]
        return quote

    def flood(self, account: Account, number: int) -> None:
        self._own.api = getattr(self._own, "api", None) or self.site.api(account)
        self.ask(self._own.api, number)
        self.flooded += 1

    def reach(self, share: float) -> None:
        until(lambda: self.is_over or self.flooded >= int(share * self.flood_size) - 1, 3600, "the flood")
        if self.is_over:
            raise InterruptedError

    def ask_quietly(self, account: Account, numbers: range) -> list[tuple[float, float]]:
        """One at a time, spread over the flood. Returns when each was asked and answered."""
        api, spans = self.site.api(account), []
        for place, number in enumerate(numbers):
            self.reach(place / len(numbers))
            asked, quote = time.monotonic(), self.ask(api, number, Prefer="wait=30")
            while not quote["finished_at"]:
                time.sleep(0.1)
                quote = self.call(api, "GET", f"quotes/{quote['id']}/")
            spans.append((asked, time.monotonic()))
        return spans

    def break_things(self) -> None:
        chance = random.Random(1)
        for step in range(1, KILLS + 1):
            self.reach(step / (KILLS + 1))
            self.faults["workers killed"] += kill_a_worker(self.site, chance)
            if step % 8 == 4:
                self.relay.cut()
                self.faults["times that every database connection was cut"] += 1
            if step in (KILLS // 4, 3 * KILLS // 4):
                began = time.monotonic()
                with self.redis.frozen():
                    time.sleep(FROZEN_SECONDS)
                self.faults["freezes of Redis"] += 1
                if step > KILLS // 2:
                    self.redis.stop()
                    self.redis.start()
                    self.faults["restarts of Redis, empty"] += 1
                self.outages.append((began, time.monotonic() + RECOVERY_SECONDS))

    def unfinished(self, api: Api) -> int:
        counts = [self.call(api, "GET", f"quotes/?page_size=1&status={one}")["count"] for one in ("queued", "running")]
        self.deepest = max(self.deepest, counts[0])
        return sum(counts)

    def met_an_outage(self, span: tuple[float, float]) -> bool:
        return any(span[0] < end and began < span[1] for began, end in self.outages)


def spread(seconds: list[float]) -> str:
    if len(seconds) < 2:
        return f"{len(seconds)} quotes"
    cuts = statistics.quantiles(seconds, n=20, method="inclusive")
    return f"{len(seconds)} quotes, median {cuts[9]:.2f} s, 95% within {cuts[18]:.2f} s, longest {max(seconds):.1f} s"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quotes", type=int, default=10_000)
    parser.add_argument("--clients", type=int, default=16, help="of the organisation that floods")
    options = parser.parse_args()
    quiet_size = max(1, round(QUIET_SHARE * options.quotes))
    flood_size = options.quotes - 2 * quiet_size

    site = Installation("postgres", {"ZOS_LEASE_SECONDS": 6})
    with OwnRedis() as redis, Relay(site.env["DATABASE_URL"]) as relay:
        site.env |= {"CELERY_BROKER_URL": redis.url, "DATABASE_URL": relay.url}
        with site, ThreadPoolExecutor(3) as others, ThreadPoolExecutor(options.clients) as clients, ExitStack() as end:
            greedy, *quiet = (site.account("insurer") for _ in range(3))
            trial, started = Trial(site, redis, relay, flood_size), time.monotonic()
            end.callback(setattr, trial, "is_over", True)  # or after Ctrl-C the clients would go on
            breaking = others.submit(trial.break_things)
            asking = [
                others.submit(trial.ask_quietly, account, range(flood_size + place, options.quotes, 2))
                for place, account in enumerate(quiet)
            ]
            flood = [clients.submit(trial.flood, greedy, number) for number in range(flood_size)]
            api, deadline = site.api(greedy), time.monotonic() + 3600
            while (trial.unfinished(api) or not all(one.done() for one in flood)) and time.monotonic() < deadline:
                time.sleep(2)
            for one in (*flood, breaking):
                one.result()
            spans = [one.result() for one in asking]
            seconds = time.monotonic() - started
            rows = json.loads(site.python(_READ_BACK))
            chain = site.zos("audit", "verify")

    right = sum(
        trial.ids[number] == id and net is not None and abs(net - (NET_PREMIUM - number / 1000)) < 1e-6
        for number, id, net, *_ in rows
    )
    once = sum(row[3] == 1 for row in rows)
    print(f"{options.quotes} quotes in {seconds:.0f} s; up to {trial.deepest} of the flood's waited at once")
    print("; ".join(f"{what}: {count}" for what, count in trial.faults.items()))
    print(f"Requests repeated: {dict(trial.retried)}; quotes tried more than once: {sum(row[4] > 1 for row in rows)}")
    print(f"Answered rightly: {right}; stored exactly once: {once}; rows: {len(rows)} (target: {options.quotes} each)")
    print(f"The flood, from acceptance to answer: {spread([row[5] for row in rows if row[0] < flood_size])}")
    for number, own in enumerate(spans, 1):
        for title, wanted in (("with Redis up", False), ("around its outages", True)):
            times = [span[1] - span[0] for span in own if trial.met_an_outage(span) == wanted]
            print(f"Quiet organisation {number}, {title}: {spread(times)}")
    print(chain.stdout.strip())
    return 0 if right == once == len(rows) == options.quotes and chain.returncode == 0 else 1


if __name__ == "__main__":
    sys.exit(main())
