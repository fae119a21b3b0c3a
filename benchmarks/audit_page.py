"""The administrator's audit page out of 1,000,000 records, with each kind of filter.

python -m benchmarks.audit_page [--records 1000000] [--backend sqlite] [--backend postgres]
"""

import argparse
import json
import random
import statistics
import sys
import time
import uuid
from datetime import timedelta

from tests.support.installation import Installation

MAX_MS = 300
SYSTEMS = [uuid.UUID(int=number + 1) for number in range(500)]
WORDS = "котёл насос задвижка горелка датчик вентилятор клапан трубопровод резервуар компрессор".split()  # noqa: SIM905


def fill(count: int, organisation_name: str) -> None:
    """Runs inside the installation. The records are chained as the service chains them, but inserted in bulk."""
    from django.db import connection, transaction

    from zos_web.accounts.models import Organisation
    from zos_web.audit.models import Record
    from zos_web.audit.services import search_text

    organisation, chance = Organisation.objects.get(name=organisation_name), random.Random(1)
    last = Record.objects.latest("number")
    for start in range(0, count, 5000):
        batch = []
        for index in range(start, min(start + 5000, count)):
            system, is_rare = chance.choice(SYSTEMS), index == 100
            change = {"label": f"{chance.choice(WORDS)} {index % 997}", "probability": round(chance.random(), 4)}
            entry = Record(
                number=last.number + 1,
                time=last.time + timedelta(seconds=60),
                organisation_id=organisation.pk,
                username="retired" if is_rare else f"expert{chance.randrange(20)}",
                address="127.0.0.1",
                request_id=f"{chance.getrandbits(128):032x}",
                action="token.revoked" if is_rare else "system.changed",
                target_type="systems.system",
                target_id=str(system),
                target_name="Деаэратор" if is_rare else f"Цех {system.int}",
                system_id=system,
                before=json.dumps({"probability": 0.5}),
                after=json.dumps(change, ensure_ascii=False),
                previous_hash=last.hash,
            )
            entry.search = search_text(entry)
            entry.hash = entry.computed_hash()
            batch.append(last := entry)
        with transaction.atomic():
            Record.objects.bulk_create(batch)
    if connection.vendor == "postgresql":  # as autovacuum would have, over the years that these records span
        connection.cursor().execute("VACUUM ANALYZE audit_record")
    print(Record.objects.get(number=last.number - count // 2).time.date())


def measure(backend: str, count: int) -> float:
    with Installation(backend) as site:
        account = site.account("admin")
        code = "import sys; from benchmarks.audit_page import fill; fill(int(sys.argv[1]), sys.argv[2])"
        midway = site.python(code, count, account.organisation).strip()
        pages = {
            "newest": "/audit/",
            "far back": "/audit/?before=1000",
            "a busy person": "/audit/?person=expert7",
            "a rare person": "/audit/?person=retired",
            "a rare action": "/audit/?action=token.revoked",
            "a day": f"/audit/?since={midway}&until={midway}",
            "an object's name": "/audit/?target=деаэратор",
            "a common word": "/audit/?search=КОТЕЛ",
            "a word in one old record": "/audit/?search=ДЕАЭРАТОР",
            "a word in no record": "/audit/?search=электролизёр",
            "a person and a word": "/audit/?person=expert7&search=насос",
            "a system's tab": f"/systems/{SYSTEMS[0]}/history/",
        }
        browser, slowest = site.pages(account), 0.0
        print(f"{backend}, {count:,} records: median of 5, in ms (target: under {MAX_MS})")
        for name, path in pages.items():
            times = []
            for _ in range(5):
                started = time.perf_counter()
                (page := browser.get(path)).raise_for_status()
                times.append(1000 * (time.perf_counter() - started))
            print(f"  {name:<26}{statistics.median(times):6.0f}   {page.text.count('<time '):2} shown")
            slowest = max(slowest, statistics.median(times))
        started = time.perf_counter()
        verdict = site.zos("audit", "verify")
        verdict.check_returncode()
        print(f"  zos audit verify: intact, in {time.perf_counter() - started:.0f} s")
    return slowest


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--records", type=int, default=1_000_000)
    parser.add_argument("--backend", action="append", choices=["sqlite", "postgres"], help="default: both")
    options = parser.parse_args()
    slowest = max(measure(backend, options.records) for backend in options.backend or ["sqlite", "postgres"])
    return 0 if slowest < MAX_MS else 1


if __name__ == "__main__":
    sys.exit(main())
