"""Mixes, and the settings that govern their series.

A change that would remove an adverse fact returns its record unchanged: `amendments.waiting_on` finds the request.
"""

from decimal import Decimal
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, gettext_noop

from cubes import hooks
from cubes.actions.amendments import amend
from cubes.actions.case_events import tell_hooks
from cubes.actions.resumptions import carry_stops_over
from cubes.actions.verdicts import refresh, rejudge, series_for
from cubes.amendments.kinds import Kind, Values, mixes_of_series
from cubes.models import Mix, Sample, Series, Supplier
from cubes.rules.limits import Criterion
from qcsite.core import clock
from qcsite.core.acting import Act, Actor, acting, needs_reason
from qcsite.core.actions.people import check_project_code
from qcsite.core.figures import plain
from qcsite.core.models import Project, Role
from qcsite.core.refusal import Refusal

_JUDGING = ("series_by", "sets")
_CHANGED_SETTINGS = gettext_noop("Changed the project's settings")


def add_mix(by: Actor, project: Project, supplier_name: str = "", **details: Any) -> Mix:
    with acting(by, project, Role.QA) as act:
        return create_mix(act, supplier=_supplier(act, supplier_name), **details)


def create_mix(act: Act, **details: Any) -> Mix:
    """For an action that has checked the role itself."""
    mix = Mix(project=act.project, **details)
    _check_code(act, mix.code, mix.grade)
    act.create(mix, gettext_noop("Added a mix"))
    series_for(act, mix, mix.cube_size)
    return mix


def change_mix(by: Actor, mix: Mix, reason: str, seen: str | None = None, **details: Any) -> Mix:
    with acting(by, mix.project, Role.QA) as act:
        act.reload(mix, seen)
        reason = needs_reason(reason)
        if "supplier_name" in details:
            details["supplier"] = _supplier(act, details.pop("supplier_name"))
        if "supplier" in details:
            supplier = details.pop("supplier")
            details["supplier_id"] = supplier and supplier.pk
        if changed := {name: value for name, value in details.items() if value != getattr(mix, name)}:
            amend(act, _CHANGE_MIX, mix, reason, changed)
    return mix


def _change_mix(act: Act, mix: Mix, reason: str, values: Values) -> None:
    if "grade" in values and mix.pours.filter(withdrawn=False).exists():
        message = _("Concrete has been cast at this grade. Add a mix with the right grade, and move the pours to it.")
        raise Refusal(message, "grade")
    _check_code(act, values.get("code", mix.code), values.get("grade", mix.grade), mix)
    before = mix.snapshot()
    act.update(mix, gettext_noop("Changed a mix"), reason, **values)
    after = mix.snapshot()
    series_for(act, mix, mix.cube_size)
    if "code" in values:
        refresh(act, Sample.objects.filter(pour__mix=mix))
    if "cube_size" in values and act.project.pools_mixes:  # It says which series an unsampled pour lies in.
        tell_hooks(act, list(mix.pours.values_list("pk", flat=True)))
    # Filling in what was not stated describes the same concrete.
    stated = [name for name in Mix.MAKE_UP if before[name] not in (None, "", Mix.Binder.UNSTATED)]
    if any(before[name] != after[name] for name in stated):
        revised = {
            "revision": mix.revision + 1,
            "revised_on": [*mix.revised_on, clock.today().isoformat()],
            "earlier_suppliers": [*mix.earlier_suppliers, before["supplier_id"]],
        }
        act.update(mix, gettext_noop("Revised a mix's make-up"), reason, **revised)
    if any(before[name] != after[name] for name in Mix.MAKE_UP):
        for hook in hooks.mix_revised:
            hook(act, mix)


def start_under_c2(by: Actor, series: Series, earlier_sd: Decimal, earlier_source: str) -> Series:
    """Condition (i): earlier production from the same plant must show an SD of 40 under the limit."""
    with acting(by, series.project, Role.QA) as act:
        specification = series.specification
        if not specification.has_criteria:
            raise Refusal(_("C1 and C2 apply to C20 and above only."))
        if not 0 < earlier_sd < specification.switching_sd:
            values = {"sd": plain(earlier_sd), "limit": plain(specification.switching_sd)}
            message = _("A start under C2 needs an SD above 0 and under %(limit)s MPa, not %(sd)s (10.3.4.2 (i)).")
            raise Refusal(message % values, "earlier_sd")
        if not earlier_source.strip():
            raise Refusal(_("Say where the figure comes from."), "earlier_source")
        start = {"start": Criterion.C2.value, "earlier_sd": earlier_sd, "earlier_source": earlier_source}
        act.reload(series)
        amend(act, _START, series, earlier_source.strip(), start)
    return series


def start_under_c1(by: Actor, series: Series, reason: str) -> Series:
    with acting(by, series.project, Role.QA) as act:
        start = {"start": Criterion.C1.value, "earlier_sd": None, "earlier_source": ""}
        act.reload(series)
        amend(act, _START, series, needs_reason(reason), start)
    return series


def _start(act: Act, series: Series, reason: str, values: Values) -> None:
    if values["start"] == Criterion.C2:
        act.update(series, gettext_noop("Started a series under C2"), **values)
    else:
        act.update(series, gettext_noop("Started a series under C1"), reason, **values)
    rejudge(act, series)


def change_settings(by: Actor, project: Project, reason: str = "", seen: str | None = None, **settings: Any) -> Project:
    with acting(by, project, Role.QA) as act:
        act.reload(project, seen)
        check_project_code(settings.get("code", project.code), project)
        judging = {n: v for n in _JUDGING if (v := settings.pop(n, getattr(project, n))) != getattr(project, n)}
        if judging and project.samples.exists() and not reason.strip():
            raise Refusal(_("This can change verdicts. Give a reason."), "reason")
        if settings:
            act.update(project, _CHANGED_SETTINGS, reason, **settings)
        if judging:
            amend(act, _JUDGE_OTHERWISE, project, reason, judging)
    return project


def _judge_otherwise(act: Act, project: Project, reason: str, values: Values) -> None:
    act.update(act.project, _CHANGED_SETTINGS, reason, **values)
    if "series_by" in values:
        carry_stops_over(act)
    for mix in act.project.mixes.all():
        series_for(act, mix, mix.cube_size)
    refresh(act, act.project.samples.all())
    rejudge(act, *Series.objects.current(act.project))


def _supplier(act: Act, name: str) -> Supplier | None:
    if not name.strip():
        return None
    known = act.project.suppliers.filter(name__iexact=name.strip()).first()
    return known or act.create(Supplier(project=act.project, name=name.strip()), gettext_noop("Added a supplier"))


def _check_code(act: Act, code: str, grade: int, own: Mix | None = None) -> None:
    if act.project.mixes.filter(code=code, grade=grade).exclude(pk=own.pk if own else 0).exists():
        raise Refusal(_("The project has a C%(grade)d mix %(code)s already.") % {"grade": grade, "code": code}, "code")


_CHANGE_MIX = Kind("change_mix", gettext_lazy("Change a mix"), _change_mix, lambda mix, values: [mix])
_START = Kind("start", gettext_lazy("Change a series' start"), _start, lambda series, values: mixes_of_series(series))
_JUDGE_OTHERWISE = Kind(
    "settings", gettext_lazy("Change the settings"), _judge_otherwise, lambda project, values: list(project.mixes.all())
)
