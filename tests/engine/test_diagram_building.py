"""Each way to build a diagram, against all states in turn, which shares no code with them."""

import itertools
import math
import random

import numpy as np
import pytest
from pytest import approx

from tests.engine.brute_force import Case, calc, document
from zos_web.engine.bdd import order_race, solving
from zos_web.engine.bdd.breadth_first import finishing
from zos_web.engine.bdd.breadth_first.batches import Ands
from zos_web.engine.bdd.breadth_first.distinct import distinct, likely_among
from zos_web.engine.bdd.breadth_first.level_table import LevelTable, TableTooLarge
from zos_web.engine.bdd.factoring import factored
from zos_web.engine.bdd.oxidd_builder import OxiddBuild
from zos_web.engine.bdd.task import Dump, Task
from zos_web.engine.bdd.truth_table import tabulated


def go_on():
    pass


def random_task(seed, leaves=11, gates=40):
    """With constants, repeats and x beside ¬x, as modules can have. Most gates are used once, as in a tree."""
    rng = random.Random(seed)
    rows, unused = [], []
    for node in range(leaves + 1, leaves + 1 + gates):
        inputs = [
            2 * unused.pop(rng.randrange(len(unused))) + 1 for _ in range(min(len(unused), rng.choice([0, 0, 3])))
        ]
        while len(inputs) < 2 or rng.random() < 0.3:
            child = rng.randrange(node) if rng.random() < 0.2 else rng.randint(1, leaves)
            inputs.append(2 * child + (rng.random() < 0.2))
        rows.append((len(inputs) if rng.random() < 0.8 else rng.randint(1, len(inputs)), tuple(inputs)))
        unused.append(node)
    return Task(leaves, (*rows, ((len(unused) + 1) // 2, tuple(2 * node for node in unused))))


def leaf_columns(leaves):
    states = np.arange(1 << leaves)
    return [states < 0, *(states >> leaf & 1 == 1 for leaf in range(leaves))]


def truth_of_task(task):
    columns = leaf_columns(task.leaves)
    for k, inputs in task.gates:
        columns.append(sum((columns[literal >> 1] ^ bool(literal & 1)).astype(int) for literal in inputs) >= k)
    return columns[-1].tolist()


def truth_of_dump(dump, order):
    leaves = leaf_columns(len(order))
    literals = [leaves[0], ~leaves[0]]
    for level, high, low in zip(dump.level, dump.high, dump.low, strict=True):
        column = np.where(leaves[order[level]], literals[high], literals[low])
        literals += [column, ~column]
    return literals[dump.roots[0]].tolist()


def attempt(task, order, done=None):
    made = OxiddBuild(task, order, 1 << 16)
    made.run(False, go_on)
    if done is not None:
        made.done, made.spent = done, 0
    return made


def test_a_truth_table_gives_the_diagram_that_oxidd_gives():
    for seed in range(200):
        task = random_task(seed, leaves=1 + seed % 10, gates=12)
        used, dump = tabulated(task)
        order = [*used, *set(range(1, task.leaves + 1)).difference(used)]
        assert truth_of_dump(dump, order) == truth_of_task(task), seed
        assert dump.level.tolist() == attempt(task, order).dump([2 * (task.leaves + 13)]).level.tolist(), seed
        assert not any(dump.high & 1), seed


def test_factoring_keeps_the_function():
    varied = 0
    for seed in range(300):
        task = random_task(seed, leaves=random.Random(seed).randint(3, 8), gates=20)
        truth = truth_of_task(task)
        assert truth_of_task(factored(task)) == truth, seed
        varied += len(set(truth)) == 2
    assert varied > 150


def test_a_common_input_is_used_once_after_factoring():
    a, b, c, x = 2, 4, 6, 8
    task = Task(4, ((2, (a, x)), (2, (b, x)), (3, (a, c, x)), (3, (11, 13, 15))))
    inputs = [literal for _, inputs in factored(task).gates for literal in inputs]
    assert (inputs.count(x), inputs.count(c)) == (1, 0)  # a·x absorbs a·c·x


@pytest.mark.parametrize("capacity", [1 << 20, 1500])
def test_the_level_table_finishes_from_any_gate_with_as_few_nodes_as_oxidd(capacity):
    finished = 0
    for seed in range(60):
        task, rng = random_task(seed), random.Random(seed)
        order = rng.sample(range(1, task.leaves + 1), task.leaves)
        whole = attempt(task, order).dump([2 * (task.leaves + len(task.gates))])
        won = finishing.finish(Ands(task), [attempt(task, order, rng.randrange(len(task.gates)))], capacity, go_on)
        if won:
            finished += 1
            assert truth_of_dump(won[1], order) == truth_of_dump(whole, order) == truth_of_task(task), seed
            assert won[1].level.tolist() == whole.level.tolist(), seed
    assert finished == 60 if capacity > 1500 else finished > 40


def pairs_task(count):
    """No a_i holds with its b_i. Side by side that takes 2·count nodes, and with all a_i first 2^count."""
    gates = [(2, (2 * i, 2 * (count + i))) for i in range(1, count + 1)]
    task = Task(2 * count, (*gates, (count, tuple(2 * (2 * count + i) + 1 for i in range(1, count + 1)))))
    return task, list(range(1, 2 * count + 1)), [leaf for i in range(1, count + 1) for leaf in (i, count + i)]


def test_an_order_that_leaps_gives_way_and_has_another_turn(monkeypatch):
    monkeypatch.setattr(finishing, "_LAPS", (200, 1000))
    task, apart, together = pairs_task(12)
    order, dump = finishing.finish(Ands(task), [attempt(task, apart, 0), attempt(task, together, 0)], 1 << 20, go_on)
    assert (order, len(dump.level)) == (together, 24)
    order, dump = finishing.finish(Ands(task), [attempt(task, apart, 0)], 1 << 20, go_on)
    assert (order, len(dump.level)) == (apart, 2**13 - 2)
    assert finishing.finish(Ands(task), [attempt(task, apart, 0)], 2**13, go_on) is None


def test_an_order_that_had_to_give_up_its_nodes_for_another_starts_again(monkeypatch):
    monkeypatch.setattr(finishing, "_LAPS", (200, 1000))
    monkeypatch.setattr(finishing._Build, "size", 1 << 20)
    task, apart, _ = pairs_task(12)
    other = [*apart[12:], *apart[:12]]
    order, dump = finishing.finish(Ands(task), [attempt(task, apart, 0), attempt(task, other, 0)], 1 << 20, go_on)
    assert (order, dump.level.tolist()) == (apart, attempt(task, apart).dump([2 * (24 + 13)]).level.tolist())


def test_a_level_with_more_nodes_than_a_literal_can_number_is_refused():
    levels, room = 1 << 16, 1 << 14
    level, branch = np.zeros(room + 1, np.int32), np.zeros(room + 1, np.int32)
    with pytest.raises(TableTooLarge):
        LevelTable(levels).load(Dump(level, branch, branch + 1, branch[:1]))


def test_the_level_table_can_be_interrupted_at_every_level():
    task, apart, _ = pairs_task(10)
    calls = itertools.count()

    def cancel():
        if next(calls) == 30:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        finishing.finish(Ands(task), [attempt(task, apart, 0)], 1 << 20, cancel)


@pytest.mark.parametrize("shift", [0, 20, 32, 50])
@pytest.mark.parametrize("count", [0, 1, 64, 65, 30_000])
def test_equal_keys_are_found_wherever_their_bits_lie(count, shift):
    keys = np.random.default_rng(count).integers(0, 10_000, count).astype(np.uint64) << np.uint64(shift)
    for strictly in (True, False):
        kept, which = distinct(keys, strictly=strictly)
        assert kept[which].tolist() == keys.tolist()
        assert len(kept) <= len(set(keys.tolist())) * (1 if strictly else 1.5)
    assert set(likely_among(keys, keys[:50]).tolist()) >= set(np.flatnonzero(np.isin(keys, keys[:50])).tolist())


@pytest.fixture
def finishes(monkeypatch):
    found, finish = [], finishing.finish

    def watched(*arguments):
        found.append(finish(*arguments))
        return found[-1]

    monkeypatch.setattr(finishing, "finish", watched)
    return found


def test_every_analysis_is_right_on_a_diagram_from_the_level_table(monkeypatch, finishes):
    later = [order_race.Round(1 << 18, 9)] * 2
    monkeypatch.setattr(solving, "_TINY_LEAVES", 0)
    monkeypatch.setattr(order_race, "_rounds", lambda task, nodes: [order_race.Round(task.leaves + 3, 9), *later])
    for seed in range(100):
        case = Case(seed, most=7)
        got = calc(case.document, "paths", "importance", top=1000)["outcomes"]["y"]
        assert got["probability"] == approx(case.probability(), rel=1e-9, abs=1e-300), seed
        assert got["possibility"] == approx(case.possibility(), rel=1e-9, abs=1e-300), seed
        assert {frozenset(one["preconditions"]) for one in got["paths"]["top"]} == case.paths, seed
        assert {frozenset(one["preconditions"]) for one in got["barriers"]["top"]} == case.barriers, seed
        for name, row in got["importance"].items():
            assert row["significance"] == approx(case.probability({name: 1}) - case.probability({name: 0}), abs=1e-12)
    assert sum(map(bool, finishes)) > 30


def test_a_full_row_and_a_full_column_of_a_grid_which_no_order_keeps_small(finishes):
    size, p = 12, 0.7
    cells = [[f"x{row}_{column}" for column in range(size)] for row in range(size)]
    rows, columns = (" | ".join(" & ".join(line) for line in lines) for lines in (cells, zip(*cells, strict=True)))
    got = calc(document({cell: p for row in cells for cell in row}, f"({rows}) & ({columns})"))["outcomes"]["y"]
    want = math.fsum(
        (-1) ** (i + j) * math.comb(size, i) * math.comb(size, j) * p ** (size * (i + j) - i * j)
        for i in range(1, size + 1)
        for j in range(1, size + 1)
    )
    assert got["probability"] == approx(want, rel=1e-9)
    assert any(finishes)
