"""A document, built block by block. Whatever is given to it is printed as text, and never read as markup."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from django.utils.translation import get_language
from django.utils.translation import gettext as _

from qcsite.core.documents.cells import Cell, cell, fitted, printable, widths
from qcsite.core.documents.typesetter import Block, typeset
from qcsite.core.models import Project
from qcsite.core.worksheets import Column, Look, Value

_POINTS_PER_MM = 72 / 25.4
_A4, _MARGIN = (210, 297), 15  # Millimetres.
_TEXT, _TABLE, _DENSE = 10.0, 8.5, 7.5  # Points.
_DENSE_FROM = 11  # Columns across an upright page.
_LABEL_SHARE = 0.3
_LONGEST_IN_MARGIN = 70


class Signature(NamedTuple):
    """What is not given is left as a line to write on."""

    role: str
    name: str = ""
    date: Value = None
    signed: str = ""  # In place of ink, such as "Approved in qcsite".
    more: Sequence[str] = ()  # The labels of further lines, such as a registration number.


@dataclass
class Document:
    """On A4, in the language that is active while it is built."""

    project: Project
    title: str
    number: str  # Heads every page, such as "Permit 12".
    subtitle: str = ""
    landscape: bool = False
    mark: str = ""  # A warning on every page, such as "DRAFT".
    stamp_corner: bool = False  # Keeps the lower right of the front page clear (PNAP ADM-17, Appendix B).
    blocks: list[Block] = field(default_factory=list)

    def __post_init__(self) -> None:
        self._turned = self.landscape
        owner = " · ".join(filter(None, [self.project.name, self.project.bd_reference]))
        self._frame = {
            "title": printable(self.title),
            "number": _in_margin(self.number),
            "project": _in_margin(owner),
            "mark": _in_margin(self.mark),
            "chinese": (get_language() or "").startswith("zh"),
            "page": _("Page %(page)s") % {"page": "{page}"},
            "page_of": _("Page %(page)s of %(pages)s") % {"page": "{page}", "pages": "{pages}"},
            "end": _("This is the last page."),
            "margin": _MARGIN,
        }
        subtitle = self._fitted(self.subtitle)[0]
        title = fitted(cell(self.title), self._room, 18)[0]
        self._add("title", text=title, subtitle=subtitle, stamp_corner=self.stamp_corner)

    def heading(self, text: str, level: int = 1) -> None:
        """It is a bookmark too."""
        self._add("heading", text=fitted(cell(text), self._room, 13)[0], level=level)

    def paragraph(self, text: str, look: Look = Look.PLAIN, small: bool = False) -> None:
        """WARN and BAD are set in a box."""
        if text:
            self._add("paragraph", cell=self._fitted(text, look), size=_TABLE if small else _TEXT)

    def items(self, items: Iterable[Value], numbered: bool = False) -> None:
        if cells := [self._fitted(item) for item in items]:
            self._add("items", cells=cells, numbered=numbered)

    def facts(self, facts: Iterable[tuple[str, Value]], across: int = 1) -> None:
        """Labels with their values, `across` pairs to a line. An empty value prints as a dash."""
        share = _LABEL_SHARE if across == 1 else 0.4
        pair = [self._room / across * part for part in (share, 1 - share)]
        cells = []
        for label, value in facts:
            text, look = cell(value)
            cells += [
                fitted(cell(label, look=Look.STRONG), pair[0], _TEXT),
                fitted((text or "–", look), pair[1], _TEXT),
            ]
        if cells:
            self._add("facts", cells=cells, widths=pair * across)

    def table(
        self,
        columns: Sequence[Column],
        rows: Iterable[Sequence[Value]],
        empty: str = "",
        row_height: float = 0,
        dense: bool = False,
    ) -> None:
        """Widths are proportions, and a column with `places` is of figures. `row_height`, in mm, leaves room to write.

        With no rows, `empty` is printed instead. A table of many columns is `dense` without being asked.
        """
        lines = [
            [cell(row[index] if index < len(row) else None, column.places) for index, column in enumerate(columns)]
            for row in rows
        ]
        if not lines:
            return self.paragraph(empty)
        size = _DENSE if dense or len(columns) >= _DENSE_FROM * (1.45 if self._turned else 1) else _TABLE
        sized = widths(columns, lines, self._room, size)

        def fit(cells: Iterable[Cell]) -> list[Cell]:
            return [fitted(one, width, size) for one, width in zip(cells, sized, strict=True)]

        self._add(
            "table",
            headings=fit(cell(column.heading, look=Look.STRONG) for column in columns),
            rows=[fit(line) for line in lines],
            widths=sized,
            right=[column.places is not None for column in columns],
            size=size,
            row_height=row_height,
        )

    def picture(self, content: bytes, description: str, height: float | None = None) -> None:
        """SVG, PNG or JPEG, as wide as the page or `height` mm high. The description is for those who cannot see it."""
        self._add("picture", content=content, description=printable(description), height=height)

    def signatures(self, *signatures: Signature) -> None:
        """Side by side, and never parted from one another."""
        across = min(len(signatures), 3)

        def lines(one: Signature) -> list[tuple[str, str, bool]]:
            given: list[tuple[str, Value]] = [(_("Full name"), one.name), *((label, "") for label in one.more)]
            given += [(_("Signature"), one.signed), (_("Date"), one.date)]
            width = self._room / max(across, 2) * 0.6
            return [
                (printable(label), fitted(cell(value), width, _TEXT)[0], index == len(given) - 2)
                for index, (label, value) in enumerate(given)
            ]

        blocks = [{"role": printable(one.role), "lines": lines(one)} for one in signatures]
        self._add("signatures", signatures=blocks, across=across)

    def page_break(self, landscape: bool | None = None) -> None:
        """It can turn the pages that follow."""
        self._turned = self._turned if landscape is None else landscape
        self._add("break")

    def content(self) -> bytes:
        return typeset(self._frame, self.blocks)

    @property
    def _room(self) -> float:
        return (_A4[self._turned] - 2 * _MARGIN) * _POINTS_PER_MM

    def _fitted(self, value: Value, look: Look = Look.PLAIN) -> Cell:
        return fitted(cell(value, look=look), self._room * 0.92, _TEXT)

    def _add(self, kind: str, **details: object) -> None:
        self.blocks.append({"kind": kind, "landscape": self._turned, **details})


def _in_margin(text: str) -> str:
    line = " ".join(printable(text).split())
    return line if len(line) <= _LONGEST_IN_MARGIN else line[: _LONGEST_IN_MARGIN - 1] + "…"
