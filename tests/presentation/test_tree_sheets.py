import re
from collections import Counter
from xml.etree import ElementTree

import pytest

from tests.runs.samples import ladder, model_of
from zos_web.engine.validation import validate
from zos_web.pictures.svg import size_of
from zos_web.presentation.assessment import Assessment
from zos_web.presentation.tree import FoldingTree
from zos_web.presentation.tree_sheets import sheets

NAMES = [f"x{at}" for at in range(300)]
WIDE = model_of({name: {"probability": 0.1} for name in NAMES}, " | ".join(NAMES))


def printed(document, limit=100):
    return sheets(FoldingTree(Assessment.without_result(validate(document)), "y"), 1, limit)


def nodes(sheet):
    """Each node's name, its symbol, the sign in that, and the sign of the transfers that lead to it."""
    groups = ElementTree.fromstring(sheet.svg).findall("{*}g")
    for box, below in zip(groups[::2], groups[1::2], strict=True):
        *entry, symbol = below.findall("{*}g")
        texts = ["".join(one.itertext()) for one in (symbol, *entry)]
        yield box.findtext("{*}title"), symbol.get("data-symbol"), texts[0], "".join(texts[1:])


def test_each_branch_is_drawn_once_and_each_transfer_names_its_place():
    document = ladder(30)
    found, whole = printed(document)
    drawn = [(str(number), *node) for number, sheet in enumerate(found, 1) for node in nodes(sheet)]
    assert whole
    assert len(found) > 3
    assert Counter(name for _, name, symbol, *_ in drawn if symbol in ("and", "or")) == Counter(
        ["y", *document["events"]]
    )
    homes = {entry: (sheet, name) for sheet, name, _, _, entry in drawn if entry}
    transfers = [(name, sign) for _, name, symbol, sign, _ in drawn if symbol == "transfer"]
    assert len(transfers) > 30
    assert all(homes[sign] == (sign.partition(".")[0], name) for name, sign in transfers)
    assert re.fullmatch(r"Sheet 2\. \w+ \(from sheets? 1.*\)", found[1].title)


def test_every_input_of_a_wide_gate_is_printed():
    found, whole = printed(WIDE)
    assert whole
    assert sorted(name for sheet in found for name, symbol, *_ in nodes(sheet) if symbol == "basic") == sorted(NAMES)


@pytest.mark.parametrize("document", [WIDE, ladder(30)])
def test_a_sheet_fits_a_page(document):
    assert all(width < 920 and height < 1000 for width, height in (size_of(one.svg) for one in printed(document)[0]))


def test_past_the_limit_a_branch_is_marked_as_left_out():
    found, whole = printed(ladder(2000), 2)
    assert (len(found), whole) == (2, False)
    assert "…" in [sign for _, _, sign, _ in nodes(found[1])]
