"""What is known of a column while its role is being settled."""

import re
from collections import Counter
from itertools import pairwise

from maturity.loggers.tables import EMPTY, MISSING, NUMBER, WORDS, Table, kind_of
from qcsite.core.reading.cells import Mark, fold, quantity, text
from qcsite.core.reading.sheets import Cell


class Evidence:
    """What a column's heading and first cells show."""

    def __init__(self, table: Table, index: int) -> None:
        self.index = index
        self.parts = table.heading_parts(index)
        self.words = "|".join(map(fold, self.parts))
        self.is_past_headings = index >= max(map(len, table.heading_rows), default=index + 1)
        self.listed_unit = table.listed_unit(index)
        self.cells = table.cells(index)
        kinds = Counter(map(kind_of, self.cells))
        self.is_full = kinds[EMPTY] <= len(self.cells) / 10
        del kinds[EMPTY], kinds[MISSING]
        self.kind = max(kinds, key=lambda kind: kinds[kind] * (1 if kind == WORDS else 4), default=EMPTY)
        self.filled = [cell for cell in self.cells if kind_of(cell) == self.kind]
        quantities = [quantity(cell, _mark(cell)) for cell in self.filled] if self.kind == NUMBER else []
        self.numbers = [float(value) for value, _unit in quantities]
        self.cell_units = {unit for _value, unit in quantities if unit}
        self.role = "ignore"
        self.unknown = False

    def says(self, pattern: re.Pattern[str]) -> bool:
        return bool(pattern.search(self.words))

    @property
    def is_counter(self) -> bool:
        steps = {b - a for a, b in pairwise(self.numbers)}
        is_telling = self.index == 0 or len(self.numbers) > 5 or min(self.numbers, default=0) in (0, 1)
        return steps in ({1}, {-1}) and is_telling and all(text(cell).isdigit() for cell in self.filled)

    @property
    def numbers_the_rows(self) -> bool:
        """Whatever its heading: one maker puts the logger's name there."""
        counts = [[float(first + n) for n in range(len(self.numbers))] for first in (0, 1)]
        return len(self.numbers) > 5 and self.numbers in counts


def _mark(cell: Cell) -> Mark:
    return "," if "," in text(cell) else "."
