"""What a submission says, as plain text that can be kept, and how two such records differ."""

import hashlib
from datetime import date, datetime, time
from decimal import Decimal
from typing import NamedTuple

from cubes.submission.contents import Contents, in_english
from cubes.submission.section import Row, Section
from qcsite.core.figures import plain, rounded
from qcsite.core.models.record import canonical
from qcsite.core.words import day, moment
from qcsite.core.workbooks import Column, Figure, Styled, Value

# By section: its sheet's name, and by row its label and its filled cells.
Facts = dict[str, tuple[str, dict[str, tuple[str, dict[str, str]]]]]

_COLUMNS = (Column("Sheet", 18), Column("Item", 36), Column("Was", 50), Column("Now", 50))
_BLANK, _ABSENT = "–", "Not listed"


class Difference(NamedTuple):
    sheet: str
    item: str
    was: str
    now: str


@in_english()
def facts_of(contents: Contents) -> Facts:
    facts: Facts = {"cover": ("Cover", {"": ("Particulars", dict(contents.particulars))})}
    for section in contents.sections.every:
        rows = {"": ("Heading and notes", {**dict(section.facts), "Notes": " ".join(section.notes)})}
        for row in section.rows:
            cells = zip(section.columns, row.cells, strict=False)
            rows[row.key] = row.label, {column.heading: text for column, cell in cells if (text := _text(cell))}
        facts[section.key] = section.name, rows
    return facts


def fingerprint(facts: Facts) -> str:
    return hashlib.sha256(canonical(facts).encode()).hexdigest()


def compare(before: Facts, after: Facts) -> list[Difference]:
    found = []
    for key in after | before:
        sheet = (after.get(key) or before[key])[0]
        old, new = (facts[key][1] if key in facts else {} for facts in (before, after))
        for row in new | old:
            if row in old and row in new:
                was, now = old[row][1], new[row][1]
                if changed := [heading for heading in now | was if was.get(heading) != now.get(heading)]:
                    found.append(Difference(sheet, new[row][0], _cells(was, changed), _cells(now, changed)))
            elif row and row in new:
                found.append(Difference(sheet, new[row][0], _ABSENT, _cells(new[row][1], [*new[row][1]], "; ")))
            elif row:
                found.append(Difference(sheet, old[row][0], _cells(old[row][1], [*old[row][1]], "; "), _ABSENT))
    return found


def differences_section(differences: list[Difference], earlier: str, reason: str) -> Section:
    rows = [Row(str(index), difference.item, difference) for index, difference in enumerate(differences)]
    facts = [("Reason for the revision", reason)] if reason else []
    empty = "No figure or record differs."
    return Section("differences", "Differences", f"Differences from {earlier}", _COLUMNS, rows, "", empty, facts)


def _cells(cells: dict[str, str], headings: list[str], between: str = "\n") -> str:
    return between.join(f"{heading}: {cells.get(heading) or _BLANK}" for heading in headings)


def _text(cell: Value) -> str:
    match cell.value if isinstance(cell, Styled) else cell:
        case None:
            return ""
        case str() as text:
            return text.replace("\n", ", ")
        case Figure(value, places):
            return str(rounded(value, places))
        case datetime() as when:
            return moment(when)
        case date() as when:
            return day(when)
        case time() as when:
            return f"{when:%H:%M}"
        case Decimal() as number:
            return plain(number, 1)
        case other:
            return str(other)
