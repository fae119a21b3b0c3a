"""How long the result page takes to serve, and in how many queries: `python -m benchmarks.result_page`."""

import argparse
import random
import statistics
import time
from typing import Any

from tests.support.installation import Installation

TARGET_MS = 300
_SIGN_IN_AND_COUNT = """
    import sys
    from django.db import connection
    from django.test import Client
    from django.test.utils import CaptureQueriesContext
    from zos_web.accounts.models import User
    client = Client(HTTP_HOST="127.0.0.1")
    client.force_login(User.objects.get(username=sys.argv[1]))
    with CaptureQueriesContext(connection) as queries:
        assert client.get(sys.argv[2]).status_code == 200
    print(len(queries), "; ".join(f"{name}={cookie.value}" for name, cookie in client.cookies.items()))
"""


def model(size: int) -> dict[str, Any]:
    """Groups of five under three outcomes, with two kinds of evidence, losses and a cover."""
    chance = random.Random(1)
    preconditions = {
        f"x{at}": {"label": f"Предпосылка номер {at}", "source": "Журнал"}
        | ({"probability": chance.uniform(1e-3, 0.05)} if at % 2 else {"interval": [1e-3, chance.uniform(0.01, 0.05)]})
        for at in range(size)
    }
    events = {
        f"g{at}": {"formula": f"(x{at} | x{at + 1}) & (x{at + 2} | x{at + 3} | x{at + 4})"}
        for at in range(0, size - 4, 5)
    }
    outcomes = {
        f"y{at}": {
            "formula": " | ".join(list(events)[at::step]),
            "norm": 1e-4,
            "losses": {"property": 1e6, "health": 1e5},
        }
        for at, step in enumerate((1, 2, 3))
    }
    parts = {"preconditions": preconditions, "events": events, "outcomes": outcomes}
    return {"format": "zos/1", "name": f"{size} preconditions", **parts, "cover": {"sum_insured": 1e7}}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--size", type=int, default=300, help="preconditions, at least 150")
    parser.add_argument("--backend", choices=["sqlite", "postgres"], default="sqlite")
    options = parser.parse_args()
    with Installation(options.backend) as site:
        account = site.account()
        api = site.api(account)
        for size in (options.size // 10, options.size):
            system = api.post("systems/", json=model(size)).json()["id"]
            extras = {"with": ["paths", "importance", "fuzzy", "simulation"]}
            run = api.post(f"systems/{system}/runs/", json=extras, headers={"Prefer": "wait=60"}).json()
            if run["status"] != "done":
                raise SystemExit(f"the run is {run['status']}: {run['error']}")
            path = f"/runs/{run['id']}/"
            queries, cookies = site.python(_SIGN_IN_AND_COUNT, account.name, path).strip().split(" ", 1)
            times = []
            for _ in range(30):
                started = time.perf_counter()
                page = api.get(path, headers={"Cookie": cookies, "Accept-Language": "ru"}, allow_redirects=False)
                times.append(1000 * (time.perf_counter() - started))
                if page.status_code != 200:
                    raise SystemExit(f"the page answered {page.status_code}")
            print(
                f"{size} preconditions: median {statistics.median(times):.0f} ms, slowest {max(times):.0f} ms "
                f"(target {TARGET_MS} ms), {queries} queries, {len(page.content) // 1024} KiB"
            )


if __name__ == "__main__":
    main()
