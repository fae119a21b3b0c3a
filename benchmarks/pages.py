"""The editor and the result page of a large model: time to serve, and the number of queries.

python -m benchmarks.pages [--size 300] [--repeats 15] [--backend sqlite|postgres]
"""

import argparse
import json
import random
import re
import statistics
import time
from typing import Any

import requests

from tests.support.installation import Account, Installation

TARGET_MS = 300
SMALL = 20
GROUP = 5
_COUNT_QUERIES = """
    import json, sys, time
    from django.db import connection
    from django.test import Client
    from django.test.utils import CaptureQueriesContext
    from zos_web.accounts.models import User
    client = Client(headers={"Host": "localhost"})
    client.force_login(User.objects.get(username=sys.argv[1]), "zos_web.accounts.backends.PasswordBackend")
    counts = {}
    for path in sys.argv[2:]:
        client.get(path)
        started = time.process_time()
        with CaptureQueriesContext(connection) as queries:
            assert client.get(path).status_code == 200, path
        counts[path] = len(queries), 1000 * (time.process_time() - started)
    print(json.dumps(counts))
"""


def make_model(size: int) -> dict[str, Any]:
    """Groups of five causes of several kinds of evidence; pairs of groups lead to three outcomes."""
    chance = random.Random(size)

    def evidence() -> dict[str, Any]:
        p = chance.uniform(1e-4, 1e-2)
        exceedance = {"impact": {"core": 1, "spread": 0.5 + p}, "susceptibility": {"core": 2, "spread": 0.6}}
        kinds = {
            "probability": p,
            "interval": [p, 2 * p],
            "rate": {"value": p / 8760, "time": 8760},
            "exceedance": exceedance,
        }
        return dict([chance.choice(list(kinds.items()))])

    names = [f"x{number}" for number in range(size)]
    groups = [" | ".join(names[start : start + GROUP]) for start in range(0, size, GROUP)]
    pairs = [f"e{number} & e{number + 1}" for number in range(len(groups) - 1)]
    return {
        "format": "zos/1",
        "name": f"Plant of {size}",
        "preconditions": {name: {"label": f"Отказ элемента {name}", **evidence()} for name in names},
        "events": {f"e{number}": {"formula": formula} for number, formula in enumerate(groups)},
        "outcomes": {
            name: {"formula": " | ".join(pairs[index::3]), "losses": {"property": 1e6}, "norm": 1e-4}
            for index, name in enumerate(("fire", "injury", "breakdown"))
        },
        "cover": {"sum_insured": 1e7},
    }


def signed_in(site: Installation, account: Account) -> requests.Session:
    session = requests.Session()
    session.trust_env = False
    submit(session, f"{site.url}/sign-in/", f"{site.url}/sign-in/", username=account.name, password=account.password)
    return session


def submit(session: requests.Session, page: str, action: str, **fields: str) -> requests.Response:
    token = re.findall('name="csrfmiddlewaretoken" value="([^"]+)"', session.get(page).text)[0]
    answer = session.post(action, {"csrfmiddlewaretoken": token, **fields})
    answer.raise_for_status()
    return answer


def pages_of(site: Installation, account: Account, session: requests.Session, size: int) -> dict[str, str]:
    """Makes a system, presses its Compute button and waits for the result."""
    api = site.api(account)
    editor = f"/systems/{api.post('systems/', json=make_model(size)).json()['id']}/"
    html = session.get(site.url + editor).text
    lists = "".join(session.get(f"{site.url}{editor}model/{key}/").text for key in ("outcomes", "preconditions"))
    start = re.findall(r'id="compute" method="post" action="([^"]+)"', html)[0]
    result = submit(session, site.url + editor, site.url + start).url.removeprefix(site.url)
    run = f"runs/{re.findall('[0-9a-f-]{36}', result)[-1]}/"
    while (status := api.get(run).json()["status"]) in ("queued", "running"):
        time.sleep(0.2)
    if status != "done":
        raise SystemExit(f"the run ended as {status}")
    return {
        "editor": editor,
        "editor's preview": f"{editor}figures/",
        "outcome's form": re.findall(f'{editor}model/outcomes/[0-9a-f-]{{36}}/(?=")', lists)[0],
        "precondition's form": re.findall(f"{editor}model/preconditions/[0-9a-f-]{{36}}/", lists)[0],
        "result": result,
    }


def milliseconds(session: requests.Session, url: str) -> float:
    started = time.perf_counter()
    session.get(url).raise_for_status()
    return 1000 * (time.perf_counter() - started)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--size", type=int, default=300, help="preconditions in the model, at least 20")
    parser.add_argument("--repeats", type=int, default=15)
    parser.add_argument("--backend", choices=["sqlite", "postgres"], default="sqlite")
    options = parser.parse_args()
    with Installation(options.backend) as site:
        account = site.account()
        session = signed_in(site, account)
        small, large = (pages_of(site, account, session, size) for size in (SMALL, options.size))
        times = {
            title: [milliseconds(session, site.url + path) for _ in range(options.repeats)]
            for title, path in large.items()
        }
        queries = json.loads(site.python(_COUNT_QUERIES, account.name, *small.values(), *large.values()))

    print(f"{options.size} preconditions on {options.backend}. Target: under {TARGET_MS} ms, and no more queries.")
    print(f"{'page':22}{'median, ms':>12}{'slowest':>9}{'CPU':>6}{f'queries at {SMALL}':>16}{f'at {options.size}':>10}")
    for title, measured in times.items():
        median, (few, _), (many, cpu) = statistics.median(measured), queries[small[title]], queries[large[title]]
        verdict = "met" if median < TARGET_MS and many <= few else "MISSED"
        print(f"{title:22}{median:12.0f}{max(measured):9.0f}{cpu:6.0f}{few:16}{many:10}  {verdict}")


if __name__ == "__main__":
    main()
