"""A pour's record, to be signed on site."""

from datetime import datetime

from django.db.models import Prefetch, prefetch_related_objects
from django.utils.translation import gettext as _

from cubes.models import Cube, Pour, Sample
from cubes.models.cases import Affected
from cubes.models.deliveries import TIMES, Delivery
from cubes.pours.grades import grades_of
from cubes.pours.totals import Sources
from cubes.pours.trucks import Tally, limits_of, trucks_of
from cubes.rules.sampling import samples_needed
from cubes.verdicts.groups import standings
from qcsite.core import clock
from qcsite.core.documents import Column, Document, Look, Signature, Styled, Value
from qcsite.core.figures import plain
from qcsite.core.words import day, moment, say


def pour_record(pour: Pour) -> Document:
    number = _("Pour record %(number)s") % {"number": pour.reference or pour.pk}
    subtitle = _("%(pour)s, cast on %(day)s. As recorded at %(now)s.")
    subtitle %= {"pour": pour, "day": day(pour.cast_on), "now": moment(clock.now())}
    mark = _("Withdrawn") if pour.withdrawn else ""
    document = Document(pour.project, _("Pour record"), number, subtitle, mark=mark)
    grades, tally, standing = grades_of([pour])[pour.pk], Tally(list(trucks_of(pour))), standings([pour])[pour.pk]
    for why in grades.wrong:
        document.paragraph(f"{_('Wrong grade')}. {say(why)}", Look.BAD)
    if standing.failed_groups:
        document.paragraph(_("This pour lies within a failed group."), Look.BAD)
    if pour.stop_reason:
        document.paragraph(f"{_('Reason for concreting during a stop')}: {pour.stop_reason}", Look.WARN)
    document.facts(_facts(pour, grades.specified), across=2)
    _trucks(document, pour, tally)
    _samples(document, pour, standing.samples)
    if links := Affected.objects.filter(pour=pour, stands=True).select_related("case").order_by("case__number"):
        document.heading(_("Cases"))
        document.items(f"{x.case} · {x.case.get_kind_display()} · {x.case.get_status_display()}" for x in links)
    return document


def sign(document: Document) -> None:
    document.signatures(Signature(_("Recorded by")), Signature(_("Site engineer")), Signature(_("Witnessed by")))


def _facts(pour: Pour, specified: int | None) -> list[tuple[str, Value]]:
    limits = limits_of(pour.mix, pour.project)
    return [
        (_("Place"), " · ".join(str(place) for place in (pour.floor, pour.zone) if place)),
        (_("Element type"), pour.get_element_type_display()),
        (_("Mix"), f"{pour.mix} · C{pour.mix.grade}"),
        (_("Specified grade"), f"C{specified}" if specified else _("Not stated")),
        (_("Supplier"), Sources(pour.project).supplier(pour.mix_id, pour.cast_on)),
        (
            _("Slump or flow (mm)"),
            f"{limits.target_slump} ± {limits.tolerance}" if limits.slumps else _("No limit set"),
        ),
        (_("Start of placing"), pour.started_at),
        (_("End of placing"), pour.ended_at),
        (_("Volume (m³)"), pour.volume and plain(pour.volume)),
        (_("Batches"), pour.batches and str(pour.batches)),
        (_("Time limit (min)"), str(limits.minutes or _("No limit set"))),
        (_("Temperature limit"), f"{limits.warmest} °C"),
    ]


def _trucks(document: Document, pour: Pour, tally: Tally) -> None:
    document.heading(_("Trucks"))
    columns = [
        *(Column(_("Ticket"), 13), Column(_("Truck"), 10), Column(_("Mix"), 10), Column("m³", 6, places=1)),
        *(Column(heading, 9) for heading in (_("Batched"), _("Arrived"), _("Began"), _("Ended"))),
        *(Column(_("Slump (mm)"), 8, places=0), Column("°C", 6, places=1), Column(_("Water (L)"), 7, places=0)),
        Column(_("Placed or rejected"), 12),
    ]
    document.table(columns, [_row(pour, truck) for truck in tally.trucks], empty=_("No truck was recorded."))
    if tally.trucks:
        values = {"placed": len(tally.placed), "volume": plain(tally.volume), "rejected": len(tally.rejected)}
        document.paragraph(_("Loads placed: %(placed)d, making %(volume)s m³. Rejected: %(rejected)d.") % values)
    document.items(_remark(truck) for truck in tally.trucks if truck.faults or truck.reason)


def _row(pour: Pour, truck: Delivery) -> list[Value]:
    def time_of(at: datetime | None) -> str:
        if at is None:
            return ""
        days = (clock.day_of(at) - pour.cast_on).days
        return f"{at.astimezone(clock.HONG_KONG):%H:%M}" + (f" ({days:+d})" if days else "")

    outcome = Styled(str(truck.outcome), Look.BAD if truck.rejected else Look.WARN if truck.faults else Look.PLAIN)
    times = [time_of(getattr(truck, name)) for name in TIMES]
    figures = [truck.slump, truck.temperature, truck.water]
    return [truck.ticket, truck.truck, truck.mix_code, truck.volume, *times, *figures, outcome]


def _remark(truck: Delivery) -> str:
    parts = [_("Ticket %(ticket)s: %(outcome)s.") % {"ticket": truck.ticket, "outcome": truck.outcome}]
    parts += map(say, truck.faults)
    return " ".join([*parts, f"{_('Reason')}: {truck.reason}"] if truck.reason else parts)


def _samples(document: Document, pour: Pour, samples: list[Sample]) -> None:
    document.heading(_("Samples"))
    prefetch_related_objects(samples, Prefetch("cubes", Cube.objects.filter(withdrawn=False).order_by("pk")))
    columns = [Column(_("Sample"), 10), Column(_("Time"), 7), Column(_("Ticket"), 12), Column(_("Cubes (days)"), 50)]
    rows = [
        [
            *(sample.number, sample.taken_at, sample.ticket),
            ", ".join(f"{cube.mark} ({cube.age})" for cube in sample.cubes.all()),
            Styled(sample.get_verdict_display(), Look.BAD if sample.verdict == "fail" else Look.PLAIN),
        ]
        for sample in samples
    ]
    document.table([*columns, Column(_("Verdict"), 11)], rows, empty=_("No sample was taken."))
    if needed := samples_needed(pour.element_type, pour.volume_to_sample, pour.batches):
        message = _("Samples taken: %(taken)d of %(needed)d needed (Table 10.1).")
        look = Look.WARN if len(samples) < needed else Look.PLAIN
        document.paragraph(message % {"taken": len(samples), "needed": needed}, look)
