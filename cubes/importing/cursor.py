"""Walks a sheet's rows once, with room to look ahead, and reads each distinct cell once."""

from collections import deque
from collections.abc import Callable, Iterator
from itertools import islice
from typing import TypeVar

from qcsite.core.reading.cells import Unreadable
from qcsite.core.reading.sheets import Cell, Row

Value = TypeVar("Value")


class Cursor:
    def __init__(self, rows: Iterator[Row]) -> None:
        self._rows = rows
        self._ahead: deque[Row] = deque()

    def __iter__(self) -> "Cursor":
        return self

    def __next__(self) -> Row:
        return self._ahead.popleft() if self._ahead else next(self._rows)

    def peek(self, count: int) -> list[Row]:
        self._ahead.extend(islice(self._rows, max(0, count - len(self._ahead))))
        return list(islice(self._ahead, count))

    def take(self, count: int) -> list[Row]:
        return list(islice(self, count))

    def put_back(self, rows: list[Row]) -> None:
        self._ahead.extendleft(reversed(rows))


class Memo(dict[Cell, Value]):
    """A register of 200,000 rows has few distinct dates, grades and strengths."""

    def __init__(self, read: Callable[[Cell], Value]) -> None:
        self._read = read
        self.unread: set[Cell] = set()

    def __missing__(self, cell: Cell) -> Value:
        try:
            value = self[cell] = self._read(cell)
        except Unreadable:
            self.unread.add(cell)
            raise
        return value
