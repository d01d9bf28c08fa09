"""Withdrawing an import. Nothing is deleted, and no one person can make a failure vanish this way."""

from django.db.models import Q
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, gettext_noop

from cubes import hooks
from cubes.actions.amendments import amend
from cubes.actions.certified_results import uncertify
from cubes.actions.grades import follow_grades
from cubes.actions.verdicts import refresh
from cubes.amendments.facts import lower_certificates
from cubes.amendments.kinds import Kind, Values
from cubes.models import Cube, Mix, Pour, Sample
from cubes.models.imports import RegisterImport
from cubes.models.lab import Amendment
from qcsite.core.acting import Act, Actor, acting, needs_reason
from qcsite.core.refusal import Refusal

_AWAITED_AGAIN = {
    "status": Cube.Status.AWAITED,
    "is_pair_mean": False,
    **dict.fromkeys(("report_number", "sides", "fracture", "remarks"), ""),
    **dict.fromkeys(("strength", "load", "mass", "tested_on", "entered_at", "entered_by_id")),
}


def withdraw_import(by: Actor, record: RegisterImport, reason: str) -> Amendment | None:
    """Returns the request for approval, and changes nothing yet, if a failure would go with the import."""
    with acting(by, record.project, record.role) as act:
        act.reload(record)
        if record.status != RegisterImport.Status.IMPORTED:
            raise Refusal(_("Only an import that stands can be withdrawn."))
        return amend(act, _WITHDRAW, record, needs_reason(reason), {"status": RegisterImport.Status.WITHDRAWN})


def _withdraw(act: Act, record: RegisterImport, reason: str, values: Values) -> None:
    live = Q(project=act.project, withdrawn=False)
    in_its_samples = Q(sample__pk__range=record.keys("samples"))
    its_own = Q(pk__range=record.keys("cubes"))
    # A sample that has been given a result or a cube since holds other people's work, so it stays.
    worked_on = Cube.objects.filter(live & in_its_samples).filter(~its_own | Q(entered_at__gt=record.imported_at))
    kept = worked_on.values("sample_id")
    samples = list(Sample.objects.filter(live, pk__range=record.keys("samples")).exclude(pk__in=kept))
    cubes = Cube.objects.filter(live & its_own).exclude(sample_id__in=kept)
    gone = {"withdrawn": True}
    samples_kept = kept.distinct().count()
    act.update_many([(cube, gone) for cube in cubes], gettext_noop("Withdrew a cube"), reason)
    act.update_many([(sample, gone) for sample in samples], gettext_noop("Withdrew a sample"), reason)
    pours = list(Pour.objects.filter(live, pk__range=record.keys("pours")).exclude(samples__withdrawn=False))
    act.update_many([(pour, gone) for pour in pours], gettext_noop("Withdrew a pour"), reason)
    _empty_again(act, record, reason)
    uncertify(act, record, reason)

    refresh(act, Sample.objects.filter(project=act.project))
    for hook in hooks.pours_changed if pours else ():
        hook(act, {pour.pk for pour in pours})
    follow_grades(act, pours)
    withdrawal = {"withdrawal_reason": reason, "withdrawn_at": act.at, "withdrawn_by": act.user}
    act.update(record, gettext_noop("Withdrew an import"), reason, samples_kept=samples_kept, **withdrawal, **values)


def _empty_again(act: Act, record: RegisterImport, reason: str) -> None:
    """The results that it filled in are awaited again, unless they have been entered anew."""
    filled = Cube.objects.in_bulk(record.made.get("filled", [])).values()
    emptied = [cube for cube in filled if cube.entered_at == record.imported_at and not cube.withdrawn]
    means = {cube.sample_id for cube in emptied if cube.is_pair_mean}
    twins = [twin for twin in Cube.objects.in_bulk(record.made.get("twins", [])).values() if twin.sample_id in means]
    for twin in twins:
        if Cube.objects.marked(act.project, twin.mark).exists():
            raise Refusal(_("Another cube now has the mark %(mark)s. Change that mark first.") % {"mark": twin.mark})
    again = gettext_noop("Put a cube back on the due list")
    act.update_many([(cube, _AWAITED_AGAIN) for cube in emptied], again, reason)
    act.update_many([(twin, {"withdrawn": False}) for twin in twins], again, reason)


def _mixes(record: RegisterImport, values: Values) -> list[Mix]:
    return list(record.project.mixes.all())


_WITHDRAW = Kind("withdraw_import", gettext_lazy("Withdraw an import"), _withdraw, _mixes, guards=lower_certificates)
