"""Cells merged downwards, whose value stands only in the first of their rows."""

from collections.abc import Iterable

from zos_web.formats.tables.table import Cell, Merge


class MergedCells:
    def __init__(self, merges: Iterable[Merge], below: int) -> None:
        self._waiting = sorted((merge for merge in merges if merge[0] > below), reverse=True)
        self._open: dict[int, tuple[int, Cell]] = {}

    def __bool__(self) -> bool:
        return bool(self._waiting or self._open)

    def fill(self, line: int, cells: list[Cell]) -> set[int]:
        """Is given each row in turn. Copies the values from above into it, and returns their columns."""
        self._open = {at: cell for at, cell in self._open.items() if cell[0] >= line}
        filled = {at for at in self._open if at < len(cells) and cells[at] == ""}
        for at in filled:
            cells[at] = self._open[at][1]
        while self._waiting and self._waiting[-1][0] <= line:
            top, bottom, at = self._waiting.pop()
            if top == line and at < len(cells) and cells[at] != "":
                self._open[at] = bottom, cells[at]
        return filled
