"""The engine's start-up, sweeps, search for protections, and growth with the model's size.

python -m benchmarks.engine [--size 20000]
"""

import argparse
import json
import random
import statistics
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

from benchmarks.processes import ZOS, Line, run_watched
from zos_web.engine.analysis import compute
from zos_web.engine.validation import validate, validate_options

Document = dict[str, Any]
# Shows how fast the machine is at that moment, since most of a start is spent here.
IMPORTS = """
import os
os.environ.update(OPENBLAS_NUM_THREADS="1", PYDANTIC_DISABLE_PLUGINS="__all__")
import numpy, pydantic
pydantic.create_model("One", value=float)
os._exit(0)
"""


def model(preconditions: Document, formula: str, **parts: Any) -> Document:
    outcomes = {"y": {"formula": formula, "losses": {"property": 1e6}}}
    return {"format": "zos/1", "name": "Benchmark", "preconditions": preconditions, "outcomes": outcomes, **parts}


def plant(size: int) -> Document:
    """Paths of three whose members overlap, so that it is one module. Every precondition depends on `t`."""
    chance, names = random.Random(1), [f"x{number}" for number in range(size)]
    paths = [[name, *chance.sample(names[max(0, number - 6) : number + 6], 2)] for number, name in enumerate(names)]
    rates = {name: {"rate": {"value": chance.uniform(1e-6, 1e-5), "time": "t"}} for name in names}
    return model(rates, " | ".join(" & ".join(path) for path in paths), parameters={"t": 8760})


def wide(size: int) -> Document:
    """Units of ten preconditions, each with a vote and a repeat, on one shared supply."""
    events = {
        f"unit{n}": {
            "formula": "atleast(2, {0}, {1}, {2}) & ({3} | supply) | {0} & {4} | {5} & {6} & ({7} | {8} | {9})".format(
                *(f"x{n + i}" for i in range(10))
            )
        }
        for n in range(0, size, 10)
    }
    preconditions = {name: {"probability": 1e-3} for name in ("supply", *(f"x{number}" for number in range(size)))}
    return model(preconditions, " | ".join(events), events=events)


def deep(size: int) -> Document:
    events = {f"e{n}": {"formula": f"e{n - 1} {'&|'[n % 2]} x{n}" if n else "x0"} for n in range(size)}
    return model({f"x{number}": {"probability": 0.3} for number in range(size)}, f"e{size - 1}", events=events)


def in_process(document: Document, options: Document) -> tuple[float, Document]:
    valid = validate(document)
    chosen, times = validate_options(options, valid), []
    for _ in range(3):
        started = time.perf_counter()
        result = compute(valid, chosen)
        times.append(time.perf_counter() - started)
    return statistics.median(times), result


def command(document: Document) -> Line:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "model.json")
        path.write_text(json.dumps(document))
        line = run_watched([ZOS, "calc", path, "--json"])[0]
    if not json.loads(line.text)["outcomes"]["y"]["exact"]:
        raise SystemExit("the model was not computed exactly")
    return line


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--size", type=int, default=20_000, help="preconditions; the chain is a quarter as deep")
    size = parser.parse_args().size

    starts = [(command(plant(10)).seconds, run_watched([sys.executable, "-c", IMPORTS])[0].seconds) for _ in range(9)]
    start, floor = map(statistics.median, zip(*starts, strict=True))
    print(f"zos calc on ten preconditions: {start:.2f} s (target 0.4); loading NumPy and pydantic alone: {floor:.2f} s")
    once, _ = in_process(plant(200), {})
    swept, result = in_process(plant(200), {"sweep": {"parameter": "t", "from": 100, "to": 10_000, "points": 1000}})
    print(
        f"1,000-point sweep of 200 preconditions: {swept:.3f} s, "
        f"{swept / once:.1f} times one run's {once:.3f} s (target 20)"
    )
    chance = random.Random(2)
    protections = {
        f"p{n}": {"cost": chance.randint(1000, 9000), "set": {f"x{10 * n}": {"probability": 1e-3}}} for n in range(20)
    }
    searched, best = in_process({**plant(200), "protections": protections}, {"budget": 40_000})
    print(f"20 protections on that model: {searched:.2f} s (target 10), {len(best['protection']['chosen'])} chosen")
    met = [start < 0.4, swept < 20 * once, len(result["sweep"]["values"]) == 1000, searched < 10]
    for make, count, unit in ((wide, size, "preconditions"), (deep, size // 4, "events deep")):
        small, given, large = (command(make(number)) for number in (count // 10, count, count * 10))
        print(
            f"{count // 10:,}, {count:,} and {count * 10:,} {unit}: {small.seconds:.2f}, {given.seconds:.2f} and "
            f"{large.seconds:.2f} s, the last {large.seconds / given.seconds:.1f} times (target 15), "
            f"{large.peak_mib:.0f} MiB"
        )
        met += [given.seconds <= 15 * small.seconds, large.seconds <= 15 * given.seconds]
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
