"""Writes a submission's PDF or workbook: a draft of any period, or as it was issued."""

import hashlib
from datetime import date
from pathlib import Path
from typing import Any

from django.core.management.base import CommandParser

from cubes.models import Series
from cubes.models.approvals import Approval
from cubes.submission.contents import gather
from cubes.submission.drafts import draft_pdfs, draft_workbook
from cubes.submission.hub import File, hub_takes, issued_pdfs
from cubes.submission.imprint import Imprint
from cubes.submission.log import intact
from cubes.submission.queries import queries
from cubes.submission.scope import Scope
from cubes.submission.statement import conclusion
from qcsite.core import clock
from qcsite.core.access import project_by_code
from qcsite.core.commands import StoreCommand
from qcsite.core.models import Project
from qcsite.core.reading.cells import Unreadable
from qcsite.core.reading.dates import read_date
from qcsite.core.refusal import Refusal
from qcsite.core.words import say


class Command(StoreCommand):
    help = "Writes a submission for the Buildings Department, marked as a draft: the PDF, or its workbook."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--project", required=True, metavar="CODE")
        parser.add_argument("--out", required=True, metavar="FILE", type=Path, help="ending in .pdf or .xlsx")
        parser.add_argument("--from", dest="first", metavar="DATE", help="first day of casting (default: the earliest)")
        parser.add_argument("--to", dest="last", metavar="DATE", help="last day of casting (default: the latest)")
        parser.add_argument("--series", action="append", default=[], metavar="NAME", help="repeatable (default: all)")
        parser.add_argument("--approval", metavar="NAME", help="only the pours under this approval of plans")
        parser.add_argument("--certificates", action="store_true", help="follow the PDF with the certificates")
        parser.add_argument("--issued", metavar="NUMBER", help="write an issued submission instead, such as 3 or 3-R1")

    def handle(self, **options: Any) -> None:
        out: Path = options["out"]
        if out.suffix.lower() not in (".xlsx", ".pdf"):
            raise Refusal(f"--out must name an .xlsx or a .pdf file, not “{out}”.")
        as_pdf = out.suffix.lower() == ".pdf"
        if options["certificates"] and not as_pdf:
            raise Refusal("--certificates joins them to the PDF, so --out must name a .pdf file.")
        project = project_by_code(options["project"])
        (first, *more), outcome = (self._issued if options["issued"] else self._draft)(project, options, as_pdf)
        files = {out: first.content} | {out.with_name(name): content for name, content in more}
        for path, content in files.items():
            try:
                path.write_bytes(content)
            except OSError as error:
                raise Refusal(f"{path} could not be written: {error.strerror}.") from error
        if as_pdf and out.name != first.name and (more or not hub_takes(out.name)):
            self.notice(f"For the Hub, which takes names of at most 50 letters and digits, call it {first.name}.")
        self.stdout.write(f"Wrote {', '.join(map(str, files))}. {outcome}")

    def _draft(self, project: Project, options: dict[str, Any], as_pdf: bool) -> tuple[list[File], str]:
        chosen = [key for name in options["series"] for key in _series_named(project, name)]
        approval = _approval_named(project, options["approval"]) if options["approval"] else None
        scope = Scope.of(project, _day(options["first"], "--from"), _day(options["last"], "--to"), chosen, approval)
        contents, imprint = gather(scope), Imprint(clock.now())
        for query in queries(contents):
            self.notice(f"{say(query.heading)}: {query.total}")
        files = (
            draft_pdfs(contents, imprint, options["certificates"]) if as_pdf else [draft_workbook(contents, imprint)]
        )
        return files, f"Draft, {scope.period}. {conclusion(contents)}"

    def _issued(self, project: Project, options: dict[str, Any], as_pdf: bool) -> tuple[list[File], str]:
        if options["first"] or options["last"] or options["series"] or options["approval"]:
            raise Refusal("--issued writes it as it was issued, so it takes no --from, --to, --series or --approval.")
        issued = {str(submission): submission for submission in project.submissions.order_by("pk")}
        if not (submission := issued.get(options["issued"].upper())):
            raise Refusal(f"There is no submission {options['issued']}. Issued: {', '.join(issued) or 'none yet'}.")
        if submission.superseded:
            self.notice(f"Submission {submission} has since been revised.")
        if as_pdf:
            files = issued_pdfs(submission, options["certificates"])
        else:
            files = [File(submission.workbook.name, intact(submission.workbook))]
        return files, f"{submission.english_name}, SHA-256 {hashlib.sha256(files[0].content).hexdigest()}."


def _approval_named(project: Project, name: str) -> Approval:
    every = project.approvals.filter(withdrawn=False)
    if found := next((one for one in every if one.name.casefold() == name.casefold()), None):
        return found
    raise Refusal(f"There is no approval “{name}”. The project has: {', '.join(map(str, every)) or 'none yet'}.")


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
