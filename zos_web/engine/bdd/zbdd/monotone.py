"""Between a monotone function and its minimal sets, in OxiDD. Each step gives None when it runs out of nodes."""

from oxidd.bcdd import BCDDManager
from oxidd.util import DDMemoryError
from oxidd.zbdd import ZBDDManager

from zos_web.engine.bdd.oxidd_export import dump, dump_families, new_manager
from zos_web.engine.bdd.zbdd.family import Family, Levels


def minimal_sets(plain: Family, capacity: int, dual: bool) -> Family | None:
    """The low branch implies the high one. So a minimal set of high that holds a set of low is that very set."""
    levels = Levels(plain)
    try:
        manager = new_manager(capacity + 2 * levels.count, levels.count, ZBDDManager)  # each level holds two nodes
        alone = list(map(manager.singleton, range(levels.count)))
        done = [manager.base(), manager.empty()] if dual else [manager.empty(), manager.base()]
        done += [alone[level] for level in levels.of_variables]
        for level, high, low in levels.decisions(dual):
            rest = done[low]
            done.append(alone[level].make_node(done[high] - rest, rest))
    except DDMemoryError:
        return None
    return levels.family(*dump_families(manager, [done[node] for node in levels.roots]))


def closure(sets: Family, capacity: int) -> Family | None:
    """The plain diagram of "one of these sets holds"."""
    levels = Levels(sets)
    try:
        manager = new_manager(capacity // 2, levels.count, BCDDManager)  # room is left to minimise it
        done = [manager.false(), manager.true(), *map(manager.var, levels.of_variables)]
        for level, high, low in levels.decisions():
            done.append(manager.var(level).ite(done[high] | done[low], done[low]))
    except DDMemoryError:
        return None
    level_of, highs, lows, roots = dump(manager, [done[node] for node in levels.roots])
    # A node of the dump is false when all variables hold, so every function here but false is a negated one.
    return levels.family(level_of, *((literals >> 1) + (literals & 1) for literals in (highs ^ 1, lows ^ 1, roots)))
