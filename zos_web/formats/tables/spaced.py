"""Text whose columns are parted by spaces, as instruments and old programs print it."""

import io
import re
from collections import Counter
from collections.abc import Iterator

from zos_web.formats.tables.table import Cell, Row

_FIGURE = re.compile(r"[-+<>]?\d[\d./:-]*(?:,\d+)?(?:[eE][-+]?\d+)?")
_GROUPED = re.compile(r"-?\d{1,3}(?: \d{3})+(?:[.,]\d+)?")
_RULE = re.compile(r"[-=_+\s]*")
_ALIGNED = re.compile(r"\S+(?: \S+)*")
# A unit after a comma or in brackets belongs to the word before it, and a time to its date.
_WORD = re.compile(r'"[^"]*"|(?:[^\s,]*[^\W\d], )?\S+(?: \([^()]*\)| \d\d?:\d\d\S*)?')


def is_spaced(lines: list[str]) -> bool:
    if sum(bool(re.search(r"[;|\t]|[^\W\d],\S|,[^\W\d]|,,", line)) for line in lines) > len(lines) / 3:
        return False
    # Under a header of commas, 11.01.2025,1 120,2 is three cells, the second with its thousands apart.
    commas = Counter(line.count(",") for line in lines)
    headers = (line for line in lines if re.search(r"[^\W\d],\S|,[^\W\d]", line))
    if any(2 * commas[line.count(",")] > len(lines) for line in headers):
        return False
    rows = [
        line
        for line in lines
        if not _GROUPED.fullmatch(line)
        and len(words := _WORD.findall(line)) > 1
        and any(map(_FIGURE.fullmatch, (words[0], words[-1])))
        and (len(_ALIGNED.findall(line)) > 1 or sum(map(bool, map(_FIGURE.fullmatch, words))) > 1)
        and not re.search(r"\d ?, |,\d[\d.]*,", line)
    ]
    return len(rows) > sum(bool(re.search(r"\d", line)) for line in lines[1:]) / 2


def spaced_rows(text: str) -> Iterator[Row]:
    head = [line for line in text[: 1 << 16].splitlines()[:200] if not _RULE.fullmatch(line)]
    spans = [[found.span() for found in _ALIGNED.finditer(line)] for line in head]
    aligned = sum(len(one) > 1 for one in spans) > len(head) / 2
    counts = Counter(len(one) for one in spans if len(one) > 1)
    width = max(counts, key=lambda count: (counts[count] > 1, count), default=0)
    full = [one for one in spans if len(one) == width]
    columns = [(min(start for start, _ in one), max(end for _, end in one)) for one in zip(*full, strict=True)]
    for number, line in enumerate(io.StringIO(text, newline=None), 1):
        if _RULE.fullmatch(line):
            continue
        cells: list[Cell] = _ALIGNED.findall(line) if aligned else [word.strip('"') for word in _WORD.findall(line)]
        yield number, _by_position(line, columns) if aligned and len(cells) < width else cells


def _by_position(line: str, columns: list[tuple[int, int]]) -> list[Cell]:
    """A row with empty cells: each of the others goes to the column under which it stands."""
    cells = [""] * len(columns)
    for found in _ALIGNED.finditer(line):
        overlaps = [min(end, found.end()) - max(start, found.start()) for start, end in columns]
        at = overlaps.index(max(overlaps))
        cells[at] = f"{cells[at]}; {found[0]}" if cells[at] else found[0]
    return list(cells)
