"""What only real processes can show: the guide's calls as written, and races."""

import re
import shutil
import subprocess
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from threading import Barrier

import pytest

from tests.insurance.samples import WAIT, plant
from zos_web import library

GUIDE = Path(__file__).parents[2] / "docs" / "insurers-guide.md"


@pytest.mark.skipif(not (shutil.which("curl") and shutil.which("jq")), reason="install curl and jq")
def test_the_guides_calls_print_what_it_says(each_site, tmp_path):
    expert, insurer = each_site.api(each_site.account()), each_site.account("insurer")
    system = expert.post("systems/", json=library.load("rarely-studied-plant", "en")).json()["id"]
    expert.post(f"systems/{system}/publications/", json={"insurer": insurer.organisation}).raise_for_status()

    script = "\n".join(re.findall(r"^```sh\n(.*?)^```", GUIDE.read_text(), re.MULTILINE | re.DOTALL))
    env = each_site.env | {"ZOS": f"{each_site.url}/api/v1", "TOKEN": insurer.token, "no_proxy": "127.0.0.1"}
    command = ["bash", "-euo", "pipefail", "-c", script]
    done = subprocess.run(command, env=env, cwd=tmp_path, capture_output=True, text=True, timeout=300)
    assert (done.returncode, done.stderr) == (0, "")
    assert done.stdout.splitlines() == re.findall(r"^#> (.*)", script, re.MULTILINE)
    assert (tmp_path / "cluster.xlsx").read_bytes().startswith(b"PK")


def together(site, account, request, clients=8):
    start = Barrier(clients)

    def send(index):
        with site.api(account) as api:
            api.get("quotes/")
            start.wait()
            return request(api, index)

    with ThreadPoolExecutor(clients) as pool:
        return list(pool.map(send, range(clients)))


def test_racing_requests_give_one_quote_a_key_and_never_overpay_an_event(each_site):
    account = each_site.account("insurer")
    api = each_site.api(account)

    def quote(key, sum_insured):
        headers = WAIT | {"Idempotency-Key": key}
        return lambda client, index: client.post(
            "quotes/", json={"model": plant(), "cover": {"sum_insured": sum_insured(index)}}, headers=headers
        )

    (first,) = {answer.json()["id"] for answer in together(each_site, account, quote("same", lambda index: 1e6))}
    differing = together(each_site, account, quote("differing", lambda index: index + 1))
    assert [answer.status_code for answer in differing].count(422) == 7
    assert api.get("quotes/").json()["count"] == 2

    cluster = api.post("clusters/", json={"name": "Year"}).headers["Location"]
    made = together(each_site, account, lambda client, _: client.post(f"{cluster}contracts/", json={"quote": first}))
    assert sorted(answer.json()["number"] for answer in made) == list("12345678")
    claim = {"outcome": "fire", "occurred_on": "2025-01-01", "loss": 300}
    event = api.post(f"{made[0].headers['Location']}insured-events/", json=claim).headers["Location"]
    payout = {"amount": 100, "paid_on": "2025-01-02"}
    paid = together(each_site, account, lambda client, _: client.post(f"{event}payouts/", json=payout))
    assert sorted(answer.status_code for answer in paid) == [201] * 3 + [422] * 5
