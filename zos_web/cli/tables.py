"""Plain aligned tables for a terminal."""

from collections.abc import Iterable, Sequence
from itertools import zip_longest

_SCREEN_WIDTH = 100


def printable(text: str) -> str:
    """Users' text must not move the cursor or recolour the terminal."""
    return text if text.isprintable() else "".join(c if c.isprintable() or c in "\n\u00a0" else " " for c in text)


def print_rows(rows: Iterable[Sequence[str]]) -> None:
    """Aligned in columns."""
    lines = [list(map(_one_line, row)) for row in rows]
    widths = _widths(lines)
    for line in lines:
        print("  ".join(cell.ljust(width) for cell, width in zip(line, widths, strict=True)).rstrip())


def print_table(header: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
    """In a table too wide for the screen, the titles break into lines. A cell never breaks."""
    titles = [[_one_line(title)] for title in header]
    if sum(_widths([header, *rows])) + 2 * len(header) > _SCREEN_WIDTH:
        from textwrap import wrap

        narrowest = _widths([[max(title.split(), key=len, default="") for title in header], *rows])
        titles = [wrap(title, width or 1) for [title], width in zip(titles, narrowest, strict=True)]
    head = list(zip_longest(*titles, fillvalue=""))
    print_rows([*head, ["─" * width for width in _widths([*head, *rows])], *rows])


def _one_line(text: str) -> str:
    return printable(text).replace("\n", " ")


def _widths(rows: Iterable[Sequence[str]]) -> list[int]:
    return [max(map(len, column)) for column in zip(*rows, strict=True)]
