"""A table as a page gave it, with a row for each cube or pair, whichever way it was printed."""

from dataclasses import dataclass, field
from typing import NamedTuple

from cubes.importing.certificates.page import Line
from cubes.importing.certificates.vocabulary import field_of
from cubes.importing.fields import Field


class Row(NamedTuple):
    y: float
    cells: list[str]


@dataclass
class Table:
    headings: list[str]
    rows: list[Row]
    lines: list[Line] = field(default_factory=list)  # Those that it accounts for.
    unplaced: list[Line] = field(default_factory=list)  # With a strength or a load that is of no row.

    def has(self, wanted: Field) -> bool:
        return any(field_of(heading) is wanted for heading in self.headings)
