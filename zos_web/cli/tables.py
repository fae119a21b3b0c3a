"""Plain aligned tables for a terminal."""

from collections.abc import Iterable, Sequence


def printable(text: str) -> str:
    """Users' text must not move the cursor or recolour the terminal."""
    return text if text.isprintable() else "".join(c if c.isprintable() or c in "\n\u00a0" else " " for c in text)


def print_table(headers: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    """Followed by an empty line. With no rows, nothing is printed."""
    body = [[printable(cell).replace("\n", " ") for cell in row] for row in (headers, *rows)]
    if len(body) == 1:
        return
    widths = [max(map(len, column)) for column in zip(*body, strict=True)]
    for row in (body[0], ["─" * width for width in widths], *body[1:]):
        print("  ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True)).rstrip())
    print()
