"""Each page of certificates, with what was read from it and what importing that would do."""

from collections import defaultdict
from typing import NamedTuple

from django.utils.translation import gettext as _

from cubes.importing.certificates.findings import Doubt, ReadPage, ReadRow
from cubes.importing.plan import Plan
from cubes.importing.register import FileCube, FileSample


class ShownCube(NamedTuple):
    sample: FileSample
    cube: FileCube
    tone: str
    outcome: str


class ShownRow(NamedTuple):
    row: ReadRow
    cubes: list[ShownCube]

    @property
    def cells(self) -> list[tuple[str, str]]:
        return list(zip(self.row.headings, self.row.cells, strict=True))


class ShownPage(NamedTuple):
    page: ReadPage
    read: list[ShownRow]
    unread: list[ShownRow]  # Shown cell by cell, as they need a person or were left out.
    doubts: list[tuple[Doubt, bool]]  # Each with whether it has been set aside.

    @property
    def reports(self) -> str:
        return ", ".join(dict.fromkeys(row.report.number for row in self.page.rows if row.report.number))

    @property
    def amended(self) -> bool:
        return any(row.report.amended for row in self.page.rows)

    @property
    def is_open(self) -> bool:
        """Something on it stops the import."""
        rows = any(shown.row.problems and not shown.row.left_out for shown in self.unread)
        return not self.page.left_out and (
            rows or bool(self.page.problems) or not all(aside for _d, aside in self.doubts)
        )

    @property
    def to_confirm(self) -> bool:
        return any(shown.row.needs_confirming for shown in self.unread)


def shown_pages(plan: Plan, set_aside: frozenset[str]) -> list[ShownPage]:
    if not (certificates := plan.certificates):
        return []
    outcomes = {id(cube): ("info", _("New")) for sample in plan.new for cube in sample.cubes}
    outcomes |= {id(cube): ("info", _("New")) for _sample, cube in plan.extras}
    outcomes |= {id(fill.found): ("good", _("Fills in")) for fill in plan.fills}
    outcomes |= {id(cube): ("good", _("Agrees")) for _ours, cube in plan.compared}
    for conflict in plan.conflicts:
        for cube in [conflict.stated] if conflict.stated else conflict.found.cubes:
            if conflict.stated or id(cube) not in outcomes:
                outcomes[id(cube)] = ("bad", _("Conflict"))
    cubes: dict[ReadRow, list[ShownCube]] = defaultdict(list)
    for sample in certificates.samples:
        for cube in sample.cubes:
            shown = ShownCube(sample, cube, *outcomes.get(id(cube), ("quiet", _("No change"))))
            cubes[certificates.row_of(sample, cube)].append(shown)
    pages = []
    for page in certificates.pages:
        rows = [ShownRow(row, [] if row.problems else cubes[row]) for row in page.rows]
        doubts = [(doubt, doubt.key in set_aside) for doubt in page.doubts]
        pages.append(ShownPage(page, [r for r in rows if r.cubes], [r for r in rows if not r.cubes], doubts))
    return pages
