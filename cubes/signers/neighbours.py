"""The other pours whose results share a group of four with these, and so can pass or fail them."""

from datetime import date

from django.db.models import Max, Min, Q, QuerySet

from cubes.models import Pour, Sample, Series
from cubes.rules.limits import GROUP_SIZE
from qcsite.core.models import AuditEntry, Project


def neighbours_of(project: Project, pours: QuerySet[Pour]) -> QuerySet[Pour]:
    """Withdrawn ones too, and those since moved elsewhere. A pour with no result and no case rests on none yet."""
    judged = Pour.objects.filter(pk__in=pours.values("pk")).filter(
        Q(samples__result__isnull=False) | Q(affected__isnull=False)
    )
    spans = judged.values_list("mix", "mix__grade").annotate(Min("cast_on"), Max("cast_on")).order_by()
    near = Q(pk__in=[])
    for mix_id, grade, first, last in spans:
        mixes = (
            list(project.mixes.filter(grade=grade).values_list("pk", flat=True)) if project.pools_mixes else [mix_id]
        )
        series = Series.objects.current(project).filter(Q(mix=mix_id) | Q(mix=None, grade=grade))
        first, last = _reach(series, first, last)
        near |= Q(mix__in=mixes, cast_on__range=(first, last)) | Q(pk__in=moved_from(project, first, last, mixes))
    return Pour.objects.filter(near, project=project).exclude(pk__in=pours.values("pk"))


def _reach(series: QuerySet[Series], first: date, last: date) -> tuple[date, date]:
    days = Sample.objects.filter(series__in=series, counted=True).values_list("pour__cast_on", flat=True)
    furthest = slice(GROUP_SIZE - 2, GROUP_SIZE - 1)
    before = days.filter(cast_on__lt=first).order_by("-order_key")[furthest]
    after = days.filter(cast_on__gt=last).order_by("order_key")[furthest]
    return next(iter(before), date.min), next(iter(after), date.max)


def moved_from(project: Project, first: date, last: date, mixes: list[int] | None = None) -> set[int]:
    """The keys of pours whose date or mix has been changed, and that may once have been of those days and mixes."""
    moves = AuditEntry.objects.filter(
        model=Pour._meta.label_lower,
        record_id__in=project.pours.values("pk"),
        before__has_any_keys=["cast_on", "mix_id"],
    )
    earlier = list(moves.values_list("record_id", "before"))
    found = set()
    for key, day, mix_id in Pour.objects.filter(pk__in={key for key, _ in earlier}).values_list("pk", "cast_on", "mix"):
        own = [before or {} for moved, before in earlier if moved == key]
        days = [day, *(date.fromisoformat(before["cast_on"]) for before in own if "cast_on" in before)]
        was_of = {mix_id, *(before.get("mix_id") for before in own)}
        if any(first <= each <= last for each in days) and (mixes is None or was_of.intersection(mixes)):
            found.add(key)
    return found
