"""What is due, as a calendar file."""

from collections.abc import Iterator
from datetime import UTC, date, timedelta
from hashlib import sha256
from itertools import groupby
from typing import NamedTuple

from django.urls import reverse
from django.utils.translation import gettext as _

from cubes.lab.due import other_tests_due
from cubes.models import Cube
from qcsite.core import clock
from qcsite.core.models import AuditEntry, Project

_YEAR = timedelta(days=365)


class _Event(NamedTuple):
    name: str  # The same in every download, so that a later import updates the event.
    first: date
    last: date
    summary: str
    description: str
    url: str


def due_calendar(project: Project, site: str) -> bytes:
    """All-day events. `site` is the address that links begin with."""
    import icalendar

    book = icalendar.Calendar()
    book.add("prodid", "-//qcsite//Cubes due//EN")
    book.add("version", "2.0")
    # A calendar must hold something (RFC 5545, 3.6), even with nothing due.
    book.add_component(icalendar.Timezone.from_tzinfo(clock.HONG_KONG, "Asia/Hong_Kong", date(2000, 1, 1)))
    # The trail's first hash names this project, at any address and after any restore.
    origin = AuditEntry.objects.filter(chain=project.pk, number=1).values_list("hash", flat=True).first() or ""
    for due in _events(project):
        event = icalendar.Event()
        event.add("uid", f"{due.name}@{origin[:16]}.qcsite")
        event.add("dtstamp", clock.now().astimezone(UTC))
        event.add("dtstart", due.first)
        event.add("dtend", due.last + timedelta(days=1))
        event.add("summary", due.summary)
        event.add("description", due.description)
        event.add("url", site + due.url)
        event.add("transp", "TRANSPARENT")
        book.add_component(event)
    return bytes(book.to_ical())


def _events(project: Project) -> Iterator[_Event]:
    cubes = Cube.objects.awaited(project).order_by("due_on", "pk")
    rows = cubes.values_list("due_on", "mark", "age", "sample__pour__mix__code", "sample__pour__location")
    line, url = _("%(mark)s: %(age)d days, %(mix)s, %(location)s"), reverse("due", args=[project.pk])
    for day, together in groupby(rows, key=lambda row: row[0]):
        lines = [line % dict(zip(("mark", "age", "mix", "location"), row[1:], strict=True)) for row in together]
        summary = _("%(project)s, cubes due: %(cubes)d") % {"project": project.code, "cubes": len(lines)}
        yield _Event(f"cubes-due-{project.pk}-{day:%Y%m%d}", day, day, summary, "\n".join(lines), url)
    others = sorted(other_tests_due(project, clock.today() + _YEAR), key=lambda due: due.url)
    for url, same_place in groupby(others, key=lambda due: due.url):
        tests = list(same_place)
        first, last = min(due.first_day for due in tests), max(due.last_day for due in tests)
        name, what = f"test-due-{sha256(url.encode()).hexdigest()[:16]}", "; ".join(due.what for due in tests)
        yield _Event(name, first, last, f"{project.code}, {what}", tests[0].where, url)
