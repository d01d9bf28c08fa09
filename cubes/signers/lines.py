"""One line of a signer's list, which can be frozen as JSON and read later in either language."""

import hashlib
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any, Self

from django.utils.text import capfirst
from django.utils.translation import gettext as _

from qcsite.core.changes import NOTHING, Stated
from qcsite.core.models import AuditEntry
from qcsite.core.refusal import Refusal
from qcsite.core.words import Phrase, say


@dataclass(frozen=True)
class Line:
    key: str  # Names the change, whatever its wording.
    at: datetime
    who: str
    what: Phrase
    subject: str
    pour: str = ""
    values: Sequence[Stated] = ()
    reason: str = ""
    approved_by: str = ""
    own_approval: bool = False
    nearby: bool = False  # It is to another pour, whose results share a group with these.
    mark: Phrase | None = None  # What the signer should notice most.
    entries: Sequence[AuditEntry] = field(default=(), compare=False)  # Not frozen.
    fills_in: bool = False

    @property
    def record(self) -> str:
        """The record and its pour."""
        name = " · ".join(dict.fromkeys(filter(None, (self.pour, self.subject))))
        return _("%(record)s (judged in the same groups)") % {"record": name} if self.nearby else name

    @property
    def from_and_to(self) -> list[str]:
        return [
            f"{capfirst(say(name))}: {say(after)}"
            if before == NOTHING
            else f"{capfirst(say(name))}: {say(before)} → {say(after)}"
            for name, before, after in self.values
        ]

    @property
    def by(self) -> str:
        if self.own_approval:
            return _("%(who)s, who approved it alone as the project's only QA manager") % {"who": self.who}
        names = {"who": self.who, "approver": self.approved_by}
        return _("%(who)s, approved by %(approver)s") % names if self.approved_by else self.who

    def frozen(self) -> dict[str, Any]:
        kept = ("key", "who", "what", "subject", "pour", "reason", "approved_by", "own_approval", "nearby", "mark")
        values = [list(stated) for stated in self.values]
        return {name: getattr(self, name) for name in kept} | {"at": self.at.isoformat(), "values": values}

    @classmethod
    def thawed(cls, stored: Mapping[str, Any]) -> Self:
        values = [Stated(*stated) for stated in stored["values"]]
        return cls(**{**stored, "at": datetime.fromisoformat(stored["at"]), "values": values})


@dataclass(frozen=True)
class Changes:
    """Oldest first. `ticked` is known only of a frozen list."""

    lines: Sequence[Line] = ()
    ticked: bool | None = None

    def __len__(self) -> int:
        return len(self.lines)

    def __iter__(self) -> Iterator[Line]:
        return iter(self.lines)

    def plus(self, more: Iterable[Line]) -> "Changes":
        return Changes(sorted([*self.lines, *more], key=lambda line: line.at))

    @property
    def fingerprint(self) -> str:
        keys = " ".join(sorted(line.key for line in self.lines))
        return hashlib.sha256(keys.encode()).hexdigest()[:16] if self.lines else ""

    @property
    def confirmation(self) -> str:
        if self.ticked:
            return _("The signer confirmed having read these changes.")
        return _("This was signed through a program, which did not confirm that these changes were read.")

    def signed(self, read: str | None) -> dict[str, Any]:
        """The list frozen for a signature, or a refusal unless `read` is the fingerprint that the signer ticked.

        A page always gives `read`, empty if nothing was ticked. A program that gives None has shown nobody anything:
        it may sign, as it always could, and the document then says so.
        """
        if self.lines and read == "":
            raise Refusal(_("The records have been changed. Read the changes, and tick that you have."), "read")
        if self.lines and read not in (None, self.fingerprint):
            raise Refusal(_("There has been another change since you opened this page. Read the list again."), "read")
        return {"lines": [line.frozen() for line in self.lines], "ticked": read is not None}

    @classmethod
    def thawed(cls, stored: Mapping[str, Any] | None) -> Self:
        """What was signed before such lists were kept has none."""
        return cls([Line.thawed(line) for line in stored["lines"]], stored["ticked"]) if stored else cls()
