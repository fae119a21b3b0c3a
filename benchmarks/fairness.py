"""How long a small request waits behind another organisation's heavy work, or for a Redis that is frozen.

python -m benchmarks.fairness [--repeats 3]
"""

import argparse
import statistics
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

from tests.support.installation import Api, Installation
from tests.support.own_servers import OwnRedis
from tests.support.samples import MODEL, hard_model, post


def timed(call: Callable[..., object], *arguments: object, **options: object) -> float:
    started = time.perf_counter()
    call(*arguments, **options)
    return time.perf_counter() - started


@contextmanager
def busy_with(api: Api, path: str, bodies: list[dict]) -> Iterator[None]:
    jobs = [api.post(path, json=body).headers["Location"] for body in bodies]
    time.sleep(0.3)
    yield
    for job in reversed(jobs):
        api.post(f"{job}cancel/").raise_for_status()
    time.sleep(5)  # for the workers to be replaced


def behind_others(site: Installation, repeats: int) -> Iterator[tuple[str, float]]:
    account = site.account()
    greedy, quiet, pages = site.api(account), site.api(site.account()), site.pages(account)
    hard, tiny = post(greedy, "systems/", hard_model())["id"], post(quiet, "systems/", MODEL)["id"]
    for _ in range(repeats):
        yield "A tiny quote alone", timed(post, quiet, "quotes/", {"model": MODEL})
        with busy_with(greedy, f"systems/{hard}/runs/", [{}] * 6):
            yield "A tiny run behind six long ones (target: 5 s)", timed(post, quiet, f"systems/{tiny}/runs/", {})
        for whose, api in (("another organisation's", quiet), ("its own organisation's", greedy)):
            with busy_with(greedy, "quotes/", [{"model": hard_model(seed)} for seed in range(3)]):
                title = f"A tiny quote behind three hard ones, {whose} (target: 2 s)"
                yield title, timed(post, api, "quotes/", {"model": MODEL})
        with ThreadPoolExecutor(24) as pool:
            for _ in range(24):
                pool.submit(pages.get, f"/systems/{hard}/figures/")
            time.sleep(0.5)
            yield "A tiny quote during 24 previews of one user", timed(post, quiet, "quotes/", {"model": MODEL})


def with_redis_frozen(site: Installation, redis: OwnRedis, repeats: int) -> Iterator[tuple[str, float]]:
    api = site.api(site.account())
    for _ in range(repeats):
        with redis.frozen():
            accept = lambda: api.post("quotes/", json={"model": MODEL}).raise_for_status()  # noqa: E731
            yield "With Redis frozen, a quote is accepted (target: 5 s)", timed(accept)
            yield "With Redis frozen, /readyz answers (target: 5 s)", timed(api.get, "/readyz")
        time.sleep(4)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=3)
    repeats = parser.parse_args().repeats
    with Installation() as site:
        times = list(behind_others(site, repeats))
    with OwnRedis() as redis, Installation(env={"CELERY_BROKER_URL": redis.url}) as site:
        times += with_redis_frozen(site, redis, repeats)
    for title in dict(times):
        own = [seconds for name, seconds in times if name == title]
        print(f"{title}: median {statistics.median(own):.2f} s, longest {max(own):.2f} s")


if __name__ == "__main__":
    main()
