"""A file's results for cubes that are awaited. One that follows a result taken off the cube is a correction."""

from collections.abc import Sequence

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, gettext_noop

from cubes.actions.amendments import amend, unless_it_removes_failures
from cubes.actions.verdicts import refresh
from cubes.amendments.kinds import Kind, Values
from cubes.importing.plan import KEYS_IN_A_QUERY, Fill
from cubes.importing.records import result_fields
from cubes.models import Cube, Mix, Sample
from cubes.models.lab import Amendment
from qcsite.core.acting import Act
from qcsite.core.models.audit import AuditEntry
from qcsite.core.refusal import Refusal

_RESULT = gettext_noop("Imported a result")
_TWIN = gettext_noop("Took a pair's mean for both its cubes")


def results_taken_off(fills: Sequence[Fill]) -> dict[int, str]:
    """Why, by cube, for those of these cubes that once had a result."""
    keys = [cube.pk for one in fills for cube in (one.cube, one.twin) if cube]
    reasons = {}
    for start in range(0, len(keys), KEYS_IN_A_QUERY):
        entries = AuditEntry.objects.filter(
            model=Cube._meta.label_lower, record_id__in=keys[start : start + KEYS_IN_A_QUERY]
        )
        for key, before, reason in entries.order_by("number").values_list("record_id", "before", "reason"):
            if key and before and before.get("strength"):
                reasons[key] = reason
    return reasons


def reason_for(one: Fill, taken_off: dict[int, str]) -> str | None:
    return next((taken_off[cube.pk] for cube in (one.cube, one.twin) if cube and cube.pk in taken_off), None)


def fill(act: Act, fills: Sequence[Fill]) -> None:
    """The caller judges them."""
    act.update_many([(one.cube, _values(act, one)) for one in fills], _RESULT)
    act.update_many([(one.twin, {"withdrawn": True}) for one in fills if one.twin], _TWIN)


def fill_again(act: Act, fills: Sequence[Fill], taken_off: dict[int, str]) -> list[Amendment | None]:
    """All at once if no failure goes with them. Otherwise one by one, so that only those that matter wait."""

    def all_at_once() -> None:
        fill(act, fills)
        samples = Sample.objects.filter(project=act.project)
        keys = {one.cube.sample_id for one in fills}
        refresh(act, samples.filter(pk__in=keys) if len(keys) <= KEYS_IN_A_QUERY else samples)

    if not fills or not unless_it_removes_failures(list(act.project.mixes.all()), all_at_once, pours_too=False):
        return []
    outcomes = []
    for one in fills:
        cube = Cube.objects.get(pk=one.cube.pk)
        values = {name: value for name, value in _values(act, one).items() if not name.startswith("entered_")}
        values |= {"twin": one.twin.pk} if one.twin else {}
        outcomes.append(amend(act, _FILL_AGAIN, cube, reason_for(one, taken_off) or "", values))
    return outcomes


def _values(act: Act, one: Fill) -> Values:
    """The same fields for every cube, since they are saved together."""
    kept = {name: getattr(one.cube, name) for name in ("mass", "sides", "fracture", "remarks")}
    values = kept | result_fields(act, one.found, one.cast) | {"is_pair_mean": one.is_pair_mean}
    return values | {"report_number": values["report_number"] or one.cube.report_number}


def _fill_again(act: Act, cube: Cube, reason: str, values: Values) -> None:
    result = {name: value for name, value in values.items() if name != "twin"}
    act.update(cube, _RESULT, reason, entered_at=act.at, entered_by=act.user, **result)
    if "twin" in values:
        twin = Cube.objects.get(pk=values["twin"])
        if not twin.is_awaited:
            raise Refusal(_("%(mark)s has a result now, so a mean cannot stand for it.") % {"mark": twin.mark})
        act.update(twin, _TWIN, reason, withdrawn=True)
    refresh(act, Sample.objects.filter(pk=cube.sample_id))


def _mixes(cube: Cube, values: Values) -> list[Mix]:
    return [cube.sample.pour.mix]


_FILL_AGAIN = Kind("fill_again", gettext_lazy("Correct a result"), _fill_again, _mixes, moves_pours=False)
