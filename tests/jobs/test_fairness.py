"""One organisation is greedy, on the embedded default. Its work would last minutes; benchmarks/ has the times."""

import sqlite3
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest

from tests.support.installation import Installation, until
from tests.support.samples import MODEL, NET_PREMIUM, hard_model, post

SOON = {"Prefer": "wait=30"}


@pytest.fixture(scope="module")
def site():
    with Installation(env={"ZOS_QUICK_SECONDS": 600, "ZOS_WEB_WORKERS": 1}) as site:
        site.greedy, site.quiet = site.account("admin"), site.account("admin")
        yield site


@pytest.fixture
def start(site):
    """Starts work of the greedy organisation's, and cancels it after the test."""
    api, jobs = site.api(site.greedy), []

    def start(path, body):
        jobs.append(api.post(path, json=body).headers["Location"])
        return lambda job=jobs[-1]: api.get(job).json()["status"]

    yield start
    assert {api.post(f"{job}cancel/").json()["status"] for job in reversed(jobs)} == {"cancelled"}


def test_tiny_runs_pass_six_long_ones(site, start):
    hard = post(site.api(site.greedy), "systems/", hard_model())
    statuses = [start(f"systems/{hard['id']}/runs/", {}) for _ in range(6)]
    until(lambda: [status() for status in statuses].count("running") >= 2)
    for api in map(site.api, (site.quiet, site.greedy)):
        tiny = post(api, "systems/", MODEL)
        assert api.post(f"systems/{tiny['id']}/runs/", json={}, headers=SOON).json()["status"] == "done"


@pytest.mark.parametrize("who", ["greedy", "quiet"])
def test_a_tiny_quote_passes_three_hard_ones(site, start, who):
    statuses = [start("quotes/", {"model": hard_model(seed)}) for seed in range(3)]
    until(lambda: [status() for status in statuses].count("running") >= 2)
    quote = site.api(getattr(site, who)).post("quotes/", json={"model": MODEL}, headers=SOON).json()
    assert quote["status"] == "done"
    assert quote["result"]["premium"]["net"] == pytest.approx(NET_PREMIUM)


def test_the_write_lock_is_free_while_a_large_model_is_validated(site):
    many = {f"cause{number}": {"probability": 0.001} for number in range(15_000)}
    large = {**MODEL, "preconditions": MODEL["preconditions"] | many}
    api, looks = site.api(site.greedy), []
    with ThreadPoolExecutor() as pool, closing(sqlite3.connect(site.data / "zos.sqlite3", timeout=0)) as database:
        saving = pool.submit(api.post, "systems/", json=large)
        while not saving.done():
            try:
                database.executescript("BEGIN IMMEDIATE; COMMIT")
                looks.append("free")
            except sqlite3.OperationalError:
                looks.append("locked")
            time.sleep(0.01)
    assert saving.result().status_code == 201
    assert looks.count("locked") < looks.count("free")


def test_a_long_passport_leaves_the_web_process_small(site):
    label = "Отказ предохранительного клапана на линии подачи топлива. " * 10
    causes = {f"p{number}": {"probability": 0.001, "label": f"{number} {label}"} for number in range(200)}
    model = {
        "format": "zos/1",
        "name": "Wordy",
        "preconditions": causes,
        "outcomes": {"fire": {"formula": " | ".join(causes)}},
    }
    api, [web] = site.api(site.greedy), site.parts("web")[0].children()
    run = post(api, f"systems/{post(api, 'systems/', model)['id']}/runs/", {"with": ["importance", "paths"]})
    before = web.memory_info().rss
    assert api.get(f"runs/{run['id']}/passport.pdf").content.startswith(b"%PDF")
    assert web.memory_info().rss - before < 40 * 2**20


def test_a_quote_passes_the_previews_of_one_user(site):
    """Last, since it stops the server rather than wait for the previews."""
    hard, pages = post(site.api(site.greedy), "systems/", hard_model()), site.pages(site.greedy)
    with ThreadPoolExecutor(30) as pool:
        previews = [pool.submit(pages.get, f"/systems/{hard['id']}/figures/") for _ in range(30)]
        until(lambda: any(preview.done() for preview in previews))
        quote = post(site.api(site.quiet), "quotes/", {"model": MODEL})
        shown = sum(preview.done() and preview.result().ok for preview in previews)
        site.parts("web")[0].children()[0].kill()
        site.stop()
    assert quote["status"] == "done"
    assert 1 <= shown <= 6
