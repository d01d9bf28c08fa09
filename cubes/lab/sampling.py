"""What is wrong with a project's sampling, while it can still be put right."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

from django.db.models import Count, Q
from django.utils.translation import gettext as _

from cubes.models import Cube, Mix, Pour, Sample
from cubes.models.plans import PourPlan
from cubes.rules import sampling
from cubes.rules.limits import LARGEST_AGGREGATE_FOR_100_MM
from qcsite.core.figures import plain
from qcsite.core.models import Project


class Sampled(NamedTuple):
    pour: Pour
    taken: int

    @property
    def rate(self) -> int:
        return sampling.rate(self.pour.element_type)

    @property
    def needed(self) -> int | None:
        return sampling.samples_needed(self.pour.element_type, self.pour.volume_to_sample, self.pour.batches)

    @property
    def short_by(self) -> int:
        return max(0, (self.needed or 0) - self.taken)

    @property
    def sentence(self) -> str:
        values = {"taken": self.taken, "needed": self.needed, "rate": self.rate}
        if self.needed is None:
            return _("Samples taken: %(taken)d. Give the volume or the batches to see how many are needed.") % values
        message = _(
            "Samples taken: %(taken)d of %(needed)d needed (one for each %(rate)d m³ or %(rate)d batches, Table 10.1)."
        )
        if self.pour.is_short_of_its_plan:
            planned = {"volume": plain(self.pour.volume or 0), "planned": plain(self.pour.planned_volume or 0)}
            return (
                f"{message % values} " + _("That is for the %(planned)s m³ planned; %(volume)s are recorded.") % planned
            )
        return message % values


class UnsampledDay(NamedTuple):
    day: date
    mix: Mix
    pours: list[Pour]


@dataclass(frozen=True)
class Report:
    pours: list[Sampled]  # All of the period's, oldest first.
    unsampled_days: list[UnsampledDay]
    gaps: list[sampling.Gap]
    wrong_size: list[Sample]

    @property
    def short(self) -> list[Sampled]:
        return [sampled for sampled in self.pours if sampled.short_by]

    @property
    def unknown(self) -> list[Sampled]:
        """Pours with neither a volume nor batches, which Table 10.1 cannot be applied to."""
        return [sampled for sampled in self.pours if sampled.needed is None]


def sampled_pours(project: Project, first: date = date.min, last: date = date.max) -> list[Sampled]:
    pours = Pour.objects.filter(project=project, withdrawn=False, cast_on__range=(first, last)).select_related("mix")
    counted = pours.annotate(taken=Count("samples", filter=Q(samples__withdrawn=False))).order_by("cast_on", "pk")
    return [Sampled(pour, pour.taken) for pour in counted]


def report(project: Project, first: date = date.min, last: date = date.max) -> Report:
    pours = sampled_pours(project, first, last)
    samples = Sample.objects.filter(project=project, withdrawn=False, pour__cast_on__range=(first, last))
    fine = Q(pour__mix__largest_aggregate__lte=LARGEST_AGGREGATE_FOR_100_MM)
    wrong_size = samples.filter((fine & Q(cube_size=150)) | (~fine & Q(cube_size=100)))
    return Report(
        pours,
        _unsampled_days(pours),
        _gaps(project, first, last),
        list(wrong_size.select_related("pour__mix").order_by("order_key")),
    )


def _unsampled_days(pours: list[Sampled]) -> list[UnsampledDay]:
    days = defaultdict(list)
    for sampled in pours:
        days[sampled.pour.cast_on, sampled.pour.mix].append(sampled)
    return [
        UnsampledDay(day, mix, [sampled.pour for sampled in together])
        for (day, mix), together in days.items()
        if not any(sampled.taken for sampled in together)
    ]


def _gaps(project: Project, first: date, last: date) -> list[sampling.Gap]:
    """Gaps beside a cube of the period. A withdrawn cube is on record with its reason, so it leaves none."""
    cast = dict(Cube.objects.filter(project=project).values_list("mark", "sample__pour__cast_on"))
    # Nor does a label that waits for its pour or was spoilt. One left over from a pour does: its cube may exist.
    for plan in PourPlan.objects.filter(project=project).exclude(labels=[], spoilt_marks=[]):
        for mark in plan.spoilt_marks + (plan.marks if plan.pour_id is None else []):
            cast.setdefault(mark, plan.planned_on)
    return [gap for gap in sampling.gaps(cast) if cast[gap.after] <= last and cast[gap.before] >= first]
