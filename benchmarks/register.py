"""The risk register of 1,000 systems, each with three outcomes, two protections and the results of two revisions.

python -m benchmarks.register [--systems 1000] [--backend sqlite] [--backend postgres]
"""

import argparse
import random
import statistics
import sys
import time
from typing import Any

from tests.support.installation import Installation

MAX_MS = 300
VARIANTS = 50  # of the figures, each of which is computed once
PATHS = ("/register/", "/register/?group=workshop", "/register/?q=котельная+7", "/register/plan/", "/api/v1/register/")


def document(number: int, variant: int) -> dict:
    chance = random.Random(variant)
    outcomes = {
        f"y{at}": {
            "label": label,
            "formula": f"x{at} & (x3 | x4)",
            "norm": 1e-4,
            "losses": {"property": 10 ** (5 + at)},
        }
        for at, label in enumerate(("Травма", "Пожар", "Взрыв"))
    }
    plan = {"cost": 5000, "owner": "Главный инженер", "due": "2027-06-01", "status": "planned"}
    return {
        "format": "zos/1",
        "name": f"Котельная {number}",
        "preconditions": {f"x{at}": {"probability": 10 ** chance.uniform(-4, -0.5)} for at in range(5)},
        "outcomes": outcomes,
        "protections": {f"Мероприятие {at}": {**plan, "set": {f"x{at}": {"probability": 1e-5}}} for at in (3, 4)},
    }


def fill(username: str, start: int, stop: int) -> None:
    """Runs inside the installation: real revisions and results, stored as a worker stores them.

    Prints the page's number of queries, and its processor time in ms, which other work on the machine changes little.
    """
    from django.db import connection, transaction
    from django.test import Client
    from django.test.utils import CaptureQueriesContext

    from zos_web.accounts.models import User
    from zos_web.runs.models import Run
    from zos_web.systems.places import place_system
    from zos_web.systems.services import create_system, replace_document
    from zos_web.web.actor import Actor

    user = User.objects.get(username=username)
    actor, results = Actor.of(user), {}

    def store(system: Any, variant: int) -> None:
        run = Run(system=system, revision=system.head, organisation=user.organisation, asked_by=actor.as_json())
        if variant not in results:
            results[variant] = run.compute(lambda stage, share: None)
        run.status = "done"
        run.store(results[variant])
        run.save()

    with transaction.atomic():
        for number in range(start, stop):
            system = create_system(actor=actor, document=document(number, number % VARIANTS))
            place_system(actor=actor, system=system, site=f"Площадка {number % 5}", workshop=f"Цех {number % 40}")
            store(system, number % VARIANTS)
            replace_document(actor=actor, system=system, document=document(number, number % VARIANTS + 1))
            store(system, number % VARIANTS + 1)
    if connection.vendor == "postgresql":  # as autovacuum would have
        connection.cursor().execute("ANALYZE")
    client = Client(SERVER_NAME="127.0.0.1")
    client.force_login(user)
    with CaptureQueriesContext(connection) as queries:
        assert client.get(PATHS[0]).status_code == 200
    count, started = len(queries), time.process_time()
    for _ in range(5):
        client.get(PATHS[0])
    print(count, round(200 * (time.process_time() - started)))


def measure(backend: str, count: int) -> bool:
    with Installation(backend) as site:
        account = site.account("expert")
        code = "import sys; from benchmarks.register import fill; fill(sys.argv[1], *map(int, sys.argv[2:]))"
        few, _ = site.python(code, account.name, 0, 10).split()[-2:]
        many, busy = site.python(code, account.name, 10, count).split()[-2:]
        print(f"{backend}: {few} queries for 10 systems, {many} for {count:,}; {busy} ms of the web process's time")
        print(f"Over HTTP, the median of 9, in ms (target: under {MAX_MS})")
        pages, api, slowest = site.pages(account), site.api(account), 0.0
        for path in PATHS:
            times = []
            for _ in range(9):
                started = time.perf_counter()
                (api if path.startswith("/api/") else pages).get(path).raise_for_status()
                times.append(1000 * (time.perf_counter() - started))
            print(f"  {path:<30}{statistics.median(times):6.0f}")
            slowest = max(slowest, statistics.median(times))
    return few == many and slowest < MAX_MS


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--systems", type=int, default=1000)
    parser.add_argument("--backend", action="append", choices=["sqlite", "postgres"], help="default: both")
    options = parser.parse_args()
    met = [measure(backend, options.systems) for backend in options.backend or ["sqlite", "postgres"]]
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
