"""Quotes on a library model with `Prefer: wait`, on PostgreSQL and Redis.

python -m benchmarks.quotes [--quotes 1000] [--clients 16] [--model boiler-room] [--backend postgres] [--against FOLDER]

A known model is a published one, whose analysis the workers keep. A new model comes with its quote, under a name that
no other has, so it is validated and analysed for that quote alone.
"""

import argparse
import http.client
import json
import math
import statistics
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from dataclasses import dataclass, field
from itertools import count, islice
from pathlib import Path
from typing import Any, NamedTuple

from tests.support.installation import ROOT, Installation
from zos_web import library

MAX_MEDIAN_MS, LEAST_A_SECOND, LEAST_RATIO = 100, 50, 1.5
ROUNDS = 5  # two checkouts take turns, so that a change in the machine's speed falls on both
# A checkout prices its own copy of the model, and its own engine says what is right: an older one may lack a key.
_LOAD = "import json, sys; from zos_web import library; print(json.dumps(library.load(sys.argv[1], 'en')))"
_PRICE = """
    import json, sys
    from zos_web.engine.analysis import compute
    from zos_web.engine.validation import validate, with_cover
    document, covers = json.load(open(sys.argv[1]))
    model = validate(document)
    print(json.dumps([compute(with_cover(model, cover))["premium"]["net"] for cover in covers]))
"""


class Load(NamedTuple):
    is_new: bool
    clients: int
    quotes: int

    def __str__(self) -> str:
        clients = "one client" if self.clients == 1 else f"{self.clients} clients"
        return f"{'New models' if self.is_new else 'A known model'}, {clients}"


@dataclass
class Timing:
    seconds: float = 0
    each: list[float] = field(default_factory=list)

    @property
    def rate(self) -> float:
        return len(self.each) / self.seconds

    @property
    def median_ms(self) -> float:
        return 1000 * statistics.median(self.each)

    def __str__(self) -> str:
        slow = 1000 * statistics.quantiles(self.each, n=20)[18]
        return f"{self.rate:.1f} quotes a second, median {self.median_ms:.0f} ms, 95 % within {slow:.0f} ms"


def cover(number: int) -> dict[str, float]:
    """No two quotes have the same cover."""
    return {"sum_insured": 1e6 + 1000 * number, "deductible": number, "expense_share": 0.2}


class Insurer:
    """The clients of one installation."""

    def __init__(self, site: Installation, model: str) -> None:
        self.site, self.document = site, json.loads(site.python(_LOAD, model))
        expert, self.account = site.api(site.account()), site.account("insurer")
        self.system = expert.post("systems/", json=self.document).json()["id"]
        publication = {"insurer": self.account.organisation}
        expert.post(f"systems/{self.system}/publications/", json=publication).raise_for_status()
        self.premiums: dict[int, float | None] = {}  # by the quote's number; None if it was not done
        self._numbers = count()

    def ask(self, is_new: bool, clients: int, quotes: int, timing: Timing) -> None:
        numbers, started = list(islice(self._numbers, quotes)), time.perf_counter()
        with ThreadPoolExecutor(clients) as pool:
            for seconds in pool.map(lambda index: self._client(is_new, numbers[index::clients]), range(clients)):
                timing.each += seconds
        timing.seconds += time.perf_counter() - started

    def count_errors(self) -> int:
        asked = self.site.folder / "asked.json"
        asked.write_text(json.dumps([self.document, list(map(cover, self.premiums))]))
        pairs = zip(self.premiums.values(), json.loads(self.site.python(_PRICE, asked)), strict=True)
        return sum(net is None or not math.isclose(net, right) for net, right in pairs)

    def _client(self, is_new: bool, numbers: list[int]) -> list[float]:
        """A bare HTTP client, because it shares the machine with the server."""
        connection, seconds = http.client.HTTPConnection("127.0.0.1", self.site.port, timeout=90), []
        headers = {
            "Authorization": f"Bearer {self.account.token}",
            "Content-Type": "application/json",
            "Prefer": "wait=30",
        }
        for number in numbers:
            body, started = json.dumps(self._request(is_new, number)), time.perf_counter()
            connection.request("POST", "/api/v1/quotes/", body, headers | {"Idempotency-Key": f"order-{number}"})
            response = connection.getresponse()
            content = response.read()
            result = json.loads(content)["result"] if response.status == 201 else None
            self.premiums[number] = result and result["premium"]["net"]
            seconds.append(time.perf_counter() - started)
        connection.close()
        return seconds

    def _request(self, is_new: bool, number: int) -> dict[str, Any]:
        subject = {"model": self.document | {"name": f"Site {number}"}} if is_new else {"system": self.system}
        return subject | {"cover": cover(number)}


def measure(insurers: list[Insurer], load: Load) -> list[Timing]:
    timings = [Timing() for _ in insurers]
    for insurer in insurers:
        insurer.ask(load.is_new, load.clients, 3 * load.clients, Timing())  # to warm up
    for turn in range(ROUNDS):
        for insurer, timing in list(zip(insurers, timings, strict=True))[:: -1 if turn % 2 else 1]:
            insurer.ask(load.is_new, load.clients, math.ceil(load.quotes / ROUNDS), timing)
    print(f"{load}: {timings[0]}", flush=True)
    for other in timings[1:]:
        print(f"  the other checkout: {other}\n  ratio of the rates: {timings[0].rate / other.rate:.2f}", flush=True)
    return timings


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--quotes", type=int, default=1000, help="from all clients; a fifth as many go one at a time")
    parser.add_argument("--clients", type=int, default=16)
    parser.add_argument("--model", choices=library.KEYS, default="boiler-room")
    parser.add_argument("--backend", choices=["postgres", "sqlite"], default="postgres")
    parser.add_argument("--against", type=Path, metavar="FOLDER", help="another checkout, to measure in turns")
    options = parser.parse_args()
    if options.against and not (options.against / "zos_web").is_dir():
        parser.error(f"{options.against} is not a checkout of ZOS")  # or the installed one would stand in for it

    with ExitStack() as running:
        folders = [ROOT, options.against] if options.against else [ROOT]
        sites = [running.enter_context(Installation(options.backend, cwd=folder)) for folder in folders]
        insurers = [Insurer(site, options.model) for site in sites]
        crowd, *other = measure(insurers, Load(False, options.clients, options.quotes))
        alone, *_ = measure(insurers, Load(False, 1, options.quotes // 5))
        measure(insurers, Load(True, options.clients, options.quotes // 2))
        measure(insurers, Load(True, 1, options.quotes // 10))
        errors = sum(insurer.count_errors() for insurer in insurers)

    print(f"Errors and wrong premiums: {errors} of {sum(len(insurer.premiums) for insurer in insurers)} (target: 0)")
    print(
        f"Targets on a known model: a median under {MAX_MEDIAN_MS} ms for one client; from 16 clients, "
        f"{LEAST_A_SECOND} quotes a second, and {LEAST_RATIO} times the rate of the first release"
    )
    is_ahead = all(crowd.rate >= LEAST_RATIO * one.rate for one in other)
    return 0 if alone.median_ms < MAX_MEDIAN_MS and crowd.rate >= LEAST_A_SECOND and is_ahead and not errors else 1


if __name__ == "__main__":
    sys.exit(main())
