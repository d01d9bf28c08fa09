"""Writes the cube workbook: a draft of any period, or a submission as it was issued."""

from datetime import date
from pathlib import Path
from typing import Any

from django.core.management.base import CommandParser

from cubes.models import Series
from cubes.submission.contents import gather
from cubes.submission.log import intact
from cubes.submission.queries import queries
from cubes.submission.scope import Scope
from cubes.submission.statement import conclusion
from cubes.submission.workbook import Imprint, workbook
from qcsite.core import clock
from qcsite.core.access import project_by_code
from qcsite.core.commands import StoreCommand
from qcsite.core.models import Project
from qcsite.core.reading.cells import Unreadable
from qcsite.core.reading.dates import read_date
from qcsite.core.refusal import Refusal
from qcsite.core.words import say


class Command(StoreCommand):
    help = "Writes the cube workbook for the Buildings Department, marked as a draft."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--project", required=True, metavar="CODE")
        parser.add_argument("--out", required=True, metavar="FILE.xlsx", type=Path)
        parser.add_argument("--from", dest="first", metavar="DATE", help="first day of casting (default: the earliest)")
        parser.add_argument("--to", dest="last", metavar="DATE", help="last day of casting (default: the latest)")
        parser.add_argument("--series", action="append", default=[], metavar="NAME", help="repeatable (default: all)")
        parser.add_argument("--issued", metavar="NUMBER", help="write an issued submission instead, such as 3 or 3-R1")

    def handle(self, **options: Any) -> None:
        out: Path = options["out"]
        if out.suffix.lower() != ".xlsx":
            raise Refusal(f"--out must name an .xlsx file, not “{out}”.")
        project = project_by_code(options["project"])
        content, outcome = self._issued(project, options) if options["issued"] else self._draft(project, options)
        try:
            out.write_bytes(content)
        except OSError as error:
            raise Refusal(f"{out} could not be written: {error.strerror}.") from error
        self.stdout.write(f"Wrote {out}. {outcome}")

    def _draft(self, project: Project, options: dict[str, Any]) -> tuple[bytes, str]:
        chosen = [key for name in options["series"] for key in _series_named(project, name)]
        scope = Scope.of(project, _day(options["first"], "--from"), _day(options["last"], "--to"), chosen)
        contents = gather(scope)
        for query in queries(contents):
            self.notice(f"{say(query.heading)}: {query.total}")
        return workbook(contents, Imprint(clock.now())), f"Draft, {scope.period}. {conclusion(contents)}"

    def _issued(self, project: Project, options: dict[str, Any]) -> tuple[bytes, str]:
        if options["first"] or options["last"] or options["series"]:
            raise Refusal("--issued writes a submission as it was issued, so it takes no --from, --to or --series.")
        issued = {str(submission): submission for submission in project.submissions.order_by("pk")}
        if not (submission := issued.get(options["issued"].upper())):
            raise Refusal(f"There is no submission {options['issued']}. Issued: {', '.join(issued) or 'none yet'}.")
        if submission.superseded:
            self.notice(f"Submission {submission} has since been revised.")
        return intact(submission.workbook), f"{submission.english_name}, SHA-256 {submission.workbook.sha256}."


def _day(given: str | None, flag: str) -> date | None:
    try:
        return read_date(given) if given else None
    except Unreadable as why:
        raise Refusal(f"{flag} takes a date such as 2025-01-31, not “{given}”.") from why


def _series_named(project: Project, name: str) -> list[int]:
    every = Series.objects.current(project)
    if found := [series.pk for series in every if name in (series.name, str(series))]:
        return found
    raise Refusal(f"There is no series “{name}”. The project has: {', '.join(map(str, every)) or 'none yet'}.")
