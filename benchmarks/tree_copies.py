"""Copies of an Open-PSA tree, to show that the speed comes from its structure and not from one set of files."""

import random
from pathlib import Path
from xml.etree import ElementTree

_DROPPED, _REWIRED = 0.1, 0.01  # of the gates with inputs to spare; of the references to basic events


def shuffled(path: Path, folder: Path, seed: int) -> Path:
    """The same tree under other names, with its definitions and every gate's inputs in another order."""
    chance, tree = random.Random(seed), ElementTree.parse(path)
    names = sorted({element.attrib["name"] for element in tree.iter() if "name" in element.attrib})
    renamed = dict(zip(names, chance.sample(range(len(names)), len(names)), strict=True))
    for element in tree.iter():
        if "name" in element.attrib:
            element.set("name", f"n{renamed[element.attrib['name']]}")
        if element.tag in ("define-fault-tree", "model-data", "and", "or", "xor", "atleast"):
            element[:] = chance.sample(list(element), len(element))
    tree.write(folder / path.name)
    return folder / path.name


def varied(path: Path, folder: Path, seed: int) -> Path:
    """Another tree of the same kind: some inputs are dropped, and some basic events are replaced by a neighbour."""
    chance, tree = random.Random(seed), ElementTree.parse(path)
    gates = {gate.attrib["name"]: gate for gate in tree.iter("define-gate")}
    tops = gates.keys() - {reference.attrib["name"] for reference in tree.iter("gate")}
    events = [reference.attrib["name"] for reference in tree.iter("basic-event")]
    for formula in [element for element in tree.iter() if element.tag in ("and", "or")]:
        if len(formula) > 2 and chance.random() < _DROPPED:
            formula.remove(chance.choice(list(formula)))
        for reference in formula.findall("basic-event"):
            if chance.random() < _REWIRED:
                at = events.index(reference.attrib["name"])
                name = chance.choice(events[max(0, at - 50) : at + 50])
                if all(other.get("name") != name for other in formula):
                    reference.set("name", name)
    reached, pending = set(), list(tops)
    while pending:
        if (name := pending.pop()) not in reached:
            reached.add(name)
            pending += [reference.attrib["name"] for reference in gates[name].iter("gate")]
    for parent in list(tree.iter()):
        parent[:] = [child for child in parent if child.tag != "define-gate" or child.attrib["name"] in reached]
    tree.write(folder / path.name)
    return folder / path.name
