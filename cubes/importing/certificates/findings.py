"""What was found on each page of an upload, for a person to see beside the page."""

from dataclasses import dataclass, field
from typing import NamedTuple

from cubes.importing.certificates.documents import Document
from cubes.importing.certificates.statements import Statements
from cubes.importing.certificates.vocabulary import field_of, rank_of
from cubes.importing.fields import Field
from qcsite.core.words import gettext as _


@dataclass(eq=False)
class Report:
    number: str = ""
    pages: list["ReadPage"] = field(default_factory=list)
    revised: bool = False  # By its number, or a detail.

    def _first(self, name: str) -> str:
        return next(filter(None, (getattr(page.statements, name) for page in self.pages)), "")

    @property
    def laboratory(self) -> str:
        return self._first("laboratory")

    @property
    def accreditation(self) -> str:
        return self._first("accreditation")

    @property
    def supersedes(self) -> str:
        return self._first("supersedes")

    @property
    def amended(self) -> bool:
        return self.revised or any(page.statements.amended for page in self.pages)


class Doubt(NamedTuple):
    """It stops the import until a person, having seen the page, sets it aside by its key."""

    key: str
    message: str
    text: str = ""


@dataclass(eq=False)
class ReadRow:
    page: "ReadPage"
    nth: int  # On its page, from 1.
    report: Report
    headings: list[str]
    cells: list[str]
    printed: int  # So many of the cells are the table's. The rest are its report's details.
    titles: tuple[str, ...]
    problems: list[str] = field(default_factory=list)
    left_out: bool = False
    confirmed: bool = False
    needs_confirming: bool = False
    superseded: bool = False
    replaces: "ReadRow | None" = None  # In a report that this one's amends.

    @property
    def key(self) -> str:
        return f"{self.page.key}.{self.nth}"

    @property
    def where(self) -> str:
        return _("%(page)s, row %(row)d") % {"page": self.page.where, "row": self.nth}

    def cell(self, wanted: Field) -> str:
        fitting = [(h, cell) for h, cell in zip(self.headings, self.cells, strict=True) if field_of(h) is wanted]
        return max(fitting, key=lambda pair: rank_of(pair[0]), default=("", ""))[1]


@dataclass(eq=False)
class ReadPage:
    document: Document
    file: int  # Among those of the upload, from 1. It is 0 where there is only one.
    number: int
    scanned: bool
    statements: Statements = field(default_factory=Statements)
    rows: list[ReadRow] = field(default_factory=list)
    doubts: list[Doubt] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)  # Of its headings.
    left_out: bool = False

    @property
    def key(self) -> str:
        return f"{self.file}-{self.number}" if self.file else str(self.number)

    @property
    def where(self) -> str:
        message = _("%(name)s, page %(page)d") if self.file else _("page %(page)d")
        return message % {"name": self.document.name, "page": self.number}

    def doubt(self, name: str, message: str, text: str = "") -> None:
        self.doubts.append(Doubt(f"{self.key}.{name}", message, text))
