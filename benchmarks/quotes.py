"""Quotes on a published library model with `Prefer: wait`, on PostgreSQL and Redis.

python -m benchmarks.quotes [--quotes 1000] [--clients 16] [--model boiler-room] [--backend postgres]
"""

import argparse
import http.client
import json
import math
import statistics
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from functools import partial

from tests.support.installation import Installation
from zos_web import library
from zos_web.engine.analysis import compute
from zos_web.engine.validation import validate, with_cover

MAX_MEDIAN_MS, LEAST_A_SECOND = 100, 50
Answer = tuple[int, float, float | None]  # the quote's number, its seconds, and its net premium if it was done


def cover(number: int) -> dict[str, float]:
    """No two quotes have the same cover."""
    return {"sum_insured": 1e6 + 1000 * number, "deductible": number, "expense_share": 0.2}


def ask(port: int, token: str, system: str, numbers: range) -> list[Answer]:
    """A bare HTTP client, because it shares the machine with the server."""
    connection, answers = http.client.HTTPConnection("127.0.0.1", port, timeout=90), []
    headers = {"Authorization": f"Bearer {token}", "Content-Type": "application/json", "Prefer": "wait=30"}
    for number in numbers:
        body, started = json.dumps({"system": system, "cover": cover(number)}), time.perf_counter()
        connection.request("POST", "/api/v1/quotes/", body, headers | {"Idempotency-Key": f"order-{number}"})
        response = connection.getresponse()
        content = response.read()
        result = json.loads(content)["result"] if response.status == 201 else None
        answers.append((number, time.perf_counter() - started, result and result["premium"]["net"]))
    connection.close()
    return answers


def latency(answers: list[Answer]) -> tuple[float, float]:
    cuts = statistics.quantiles([1000 * seconds for _, seconds, _ in answers], n=20)
    return cuts[9], cuts[18]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quotes", type=int, default=1000, help="from all clients; a fifth as many go one at a time")
    parser.add_argument("--clients", type=int, default=16)
    parser.add_argument("--model", choices=library.KEYS, default="boiler-room")
    parser.add_argument("--backend", choices=["postgres", "sqlite"], default="postgres")
    options = parser.parse_args()
    document = library.load(options.model, "en")

    with Installation(options.backend) as site:
        expert, insurer = site.api(site.account()), site.account("insurer")
        system = expert.post("systems/", json=document).json()["id"]
        expert.post(f"systems/{system}/publications/", json={"insurer": insurer.organisation}).raise_for_status()
        client = partial(ask, site.port, insurer.token, system)

        def from_all(first: int, count: int) -> list[Answer]:
            shares = [range(first + index, first + count, options.clients) for index in range(options.clients)]
            with ThreadPoolExecutor(options.clients) as pool:
                return [answer for answers in pool.map(client, shares) for answer in answers]

        warm_up = from_all(0, 3 * options.clients)
        alone = client(range(len(warm_up), len(warm_up) + options.quotes // 5))
        started = time.perf_counter()
        crowd = from_all(len(warm_up) + len(alone), options.quotes)
        rate = len(crowd) / (time.perf_counter() - started)

    model = validate(document)
    errors = sum(
        net is None or not math.isclose(net, compute(with_cover(model, cover(number)))["premium"]["net"])
        for number, _, net in (*warm_up, *alone, *crowd)
    )
    (median, slow), (crowd_median, crowd_slow) = latency(alone), latency(crowd)
    print(f"One at a time: median {median:.0f} ms, 95 % within {slow:.0f} ms (target: median under {MAX_MEDIAN_MS})")
    print(f"{options.clients} clients: {rate:.1f} quotes a second (target: {LEAST_A_SECOND} from 16 clients)")
    print(f"  median {crowd_median:.0f} ms, 95 % within {crowd_slow:.0f} ms")
    print(f"Errors and wrong premiums: {errors} of {len(warm_up) + len(alone) + len(crowd)} (target: 0)")
    return 0 if median < MAX_MEDIAN_MS and rate >= LEAST_A_SECOND and not errors else 1


if __name__ == "__main__":
    sys.exit(main())
