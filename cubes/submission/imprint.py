"""Which issue a PDF or a workbook is."""

from dataclasses import dataclass
from datetime import datetime

from cubes.submission.section import Section
from qcsite.core.words import moment

DRAFT = "DRAFT: not issued, and not for submission"


@dataclass(frozen=True)
class Imprint:
    """A draft has no name."""

    at: datetime
    name: str = ""
    by: str = ""
    audit_head: str = ""
    differences: Section | None = None
    revising: int = 0  # For a draft: the number of the submission that it would revise.
    confirmation: str = ""  # Whether the issuer ticked the list of changes.

    @property
    def issue(self) -> str:
        if self.name:
            return f"{self.name}, issued {moment(self.at)} by {self.by}"
        return f"Draft of {moment(self.at)}, with no number"
