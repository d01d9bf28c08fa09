"""Rows of certificates as sheets that the register reader takes: one for each set of headings and titles."""

from collections.abc import Iterator, Sequence

from cubes.importing.certificates.findings import ReadRow
from qcsite.core.reading.sheets import Cell, PlacedName, Row, Sheet
from qcsite.core.words import gettext as _


class _Name(PlacedName):
    rows: dict[int, ReadRow]

    def place(self, row: int, column: int | None) -> str:
        found = self.rows.get(row)
        where = found.where if found else next(iter(self.rows.values())).page.where
        headings = next(iter(self.rows.values())).headings
        if column is None or column >= len(headings) or not headings[column]:
            return where
        return _("%(place)s, under “%(heading)s”") % {"place": where, "heading": headings[column]}


class CertificateSheet(Sheet):
    certificate = True

    def __init__(self, rows: Sequence[ReadRow], first: int) -> None:
        """Its rows are numbered from `first`, so that a number alone finds a row in the whole upload."""
        self.first, self.titles, self.headings = first, rows[0].titles, rows[0].headings
        self.read = dict(enumerate(rows, first + len(self.titles) + 1))
        self.row_count = len(self.titles) + 1 + len(rows)
        start, end = rows[0].page, rows[-1].page
        name = _Name(
            start.where if start is end else _("%(first)s to %(last)s") % {"first": start.where, "last": end.where}
        )
        name.rows = self.read
        self.name = name

    def rows(self, fill_merged: bool = True) -> Iterator[Row]:
        above = enumerate([*([title] for title in self.titles), self.headings], self.first)
        for number, cells in (*above, *((number, row.cells) for number, row in self.read.items())):
            yield number, list[Cell](cells)


def sheets_of(rows: Sequence[ReadRow]) -> list[CertificateSheet]:
    alike: dict[object, list[ReadRow]] = {}
    for row in rows:
        alike.setdefault((*row.headings, row.titles), []).append(row)
    sheets: list[CertificateSheet] = []
    for some in alike.values():
        sheets.append(CertificateSheet(some, sheets[-1].first + sheets[-1].row_count if sheets else 1))
    return sheets
