"""What is read from a logger's file."""

from dataclasses import dataclass, field
from datetime import datetime, timedelta

from qcsite.core.reading.cells import fold
from qcsite.core.refusal import Refusal
from qcsite.core.words import gettext as _

_MOST_PROBLEMS_KEPT = 200


@dataclass
class Channel:
    """One sensor's readings, oldest first, by the file's own clock. Faults stay in, for the rules to judge."""

    name: str
    times: list[datetime] = field(default_factory=list)
    celsius: list[float] = field(default_factory=list)

    @property
    def readings(self) -> list[tuple[datetime, float]]:
        return list(zip(self.times, self.celsius, strict=True))


@dataclass(frozen=True)
class Problem:
    """A cell that was left out."""

    sheet: str
    row: int
    column: int
    value: str
    message: str


@dataclass
class Log:
    channels: list[Channel] = field(default_factory=list)
    utc_offset: timedelta | None = None
    notices: list[str] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    problem_count: int = 0

    def notice(self, message: str) -> None:
        if message not in self.notices:
            self.notices.append(message)

    def report(self, problem: Problem) -> None:
        self.problem_count += 1
        if len(self.problems) < _MOST_PROBLEMS_KEPT:
            self.problems.append(problem)

    def channel(self, wanted: str) -> Channel:
        """By its name, its position from 1, or a part of its name that no other has."""
        key = fold(wanted)
        found = [channel for channel in self.channels if fold(channel.name) == key]
        if not found and key.isdecimal() and len(key) < 9 and 1 <= int(key) <= len(self.channels):
            return self.channels[int(key) - 1]
        found = found or [channel for channel in self.channels if key in fold(channel.name)]
        if len(found) == 1:
            return found[0]
        if found:
            message = _("More than one channel matches “%(wanted)s”. Give its position instead: %(channels)s.")
        else:
            message = _("No temperature channel matches “%(wanted)s”. The channels are: %(channels)s.")
        names = "; ".join(f"{position} {channel.name}" for position, channel in enumerate(self.channels, 1))
        raise Refusal(message % {"wanted": wanted, "channels": names})


def offset_text(offset: timedelta) -> str:
    """+08:00"""
    hours, minutes = divmod(abs(int(offset.total_seconds())) // 60, 60)
    return f"{'-' if offset < timedelta(0) else '+'}{hours:02}:{minutes:02}"
