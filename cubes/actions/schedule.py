"""The schedule of grades. An action that returns an `Amendment` has changed nothing yet."""

from collections.abc import Collection
from functools import partial
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, gettext_noop

from cubes.actions.amendments import amend, unless_it_removes_failures
from cubes.actions.grades import follow_grades
from cubes.amendments.kinds import Kind, Values
from cubes.building.schedule import lines_of
from cubes.models import Pour
from cubes.models.building import Block, Floor
from cubes.models.lab import Amendment
from cubes.models.schedule import ScheduleLine
from qcsite.core.acting import Act, Actor, acting, needs_reason
from qcsite.core.models import Role
from qcsite.core.refusal import Refusal

_GRADES = range(5, 151)
_CHANGEABLE = {"lowest", "highest", "element_type", "grade", "drawing"}


def add_lines(
    by: Actor,
    block: Block,
    grade: int,
    element_types: Collection[str] = (),
    lowest: Floor | None = None,
    highest: Floor | None = None,
    drawing: str = "",
    reason: str = "",
) -> list[Amendment]:
    """A line for each element type, or one for every other element. Returns those that wait for approval."""
    with acting(by, block.project, Role.ENGINEER) as act:
        act.reload(block)
        details = {"lowest": lowest, "highest": highest, "grade": grade, "drawing": drawing}
        asked = [
            _add(act, ScheduleLine(project=act.project, block=block, element_type=each, **details), reason.strip())
            for each in element_types or [""]
        ]
    return [amendment for amendment in asked if amendment]


def change_line(by: Actor, line: ScheduleLine, reason: str, seen: str | None = None, **values: Any) -> Amendment | None:
    """`values` are any of `lowest`, `highest`, `element_type`, `grade` and `drawing`."""
    if unknown := values.keys() - _CHANGEABLE:
        raise TypeError(f"A line of the schedule cannot change its {', '.join(sorted(unknown))}")
    with acting(by, line.project, Role.ENGINEER) as act:
        _reload(act, line, seen)
        for end in {"lowest", "highest"} & values.keys():
            floor = values.pop(end)
            values[f"{end}_id"] = floor and floor.pk
        changed = {name: value for name, value in values.items() if value != getattr(line, name)}
        if not changed:
            raise Refusal(_("Nothing was changed."))
        return amend(act, _CHANGE, line, needs_reason(reason), changed)


def withdraw_line(by: Actor, line: ScheduleLine, reason: str, seen: str | None = None) -> Amendment | None:
    with acting(by, line.project, Role.ENGINEER) as act:
        _reload(act, line, seen)
        return amend(act, _WITHDRAW, line, needs_reason(reason), {"withdrawn": True})


def _add(act: Act, line: ScheduleLine, reason: str) -> Amendment | None:
    def add() -> None:
        act.create(line, gettext_noop("Added a line to the schedule of grades"), reason)
        _follow(act, line)

    _check(line)
    if not unless_it_removes_failures((), add, project=act.project):
        return None
    if not reason:
        raise Refusal(_("This would remove a wrong grade, so it needs a reason and then approval."), "reason")
    # An approval needs a record to be about, so the line is stored, out of force.
    line.pk, line.withdrawn = None, True
    act.create(line, gettext_noop("Proposed a line for the schedule of grades"), reason)
    return amend(act, _ADD, line, reason, {"withdrawn": False})


def _reload(act: Act, line: ScheduleLine, seen: str | None) -> None:
    act.reload(line, seen)
    if line.withdrawn:
        raise Refusal(_("This line is not in the schedule of grades."))


def _check(line: ScheduleLine) -> None:
    floors = list(line.block.floors.filter(withdrawn=False))
    if not floors:
        raise Refusal(_("This block has been withdrawn."))
    for field, end in (("lowest", line.lowest), ("highest", line.highest)):
        if end and end not in floors:
            raise Refusal(_("Choose a floor of %(block)s.") % {"block": line.block}, field)
    if line.grade not in _GRADES:
        raise Refusal(_("A grade is from %(low)d to %(high)d.") % {"low": _GRADES[0], "high": _GRADES[-1]}, "grade")
    if line.element_type not in ("", *Pour.Element.values):
        raise Refusal(_("Choose an element type from the list."), "element_type")
    covered = [floor for floor in floors if line.covers(floor)]
    if not covered:
        raise Refusal(_("Give the lower floor first."), "highest")
    for other in lines_of(line.project_id):
        if other.pk != line.pk and other.element_type == line.element_type and any(map(other.covers, covered)):
            raise Refusal(_("This overlaps the line “%(line)s”. Change that one first.") % {"line": other})


def _follow(act: Act, line: ScheduleLine) -> None:
    follow_grades(act, list(Pour.objects.filter(floor__block=line.block_id, withdrawn=False).select_related("mix")))


def _apply(action: str, act: Act, line: ScheduleLine, reason: str, values: Values) -> None:
    act.update(line, action, reason, **values)
    line.refresh_from_db()
    if not line.withdrawn:
        _check(line)
    _follow(act, line)


_ADD = Kind(
    "add_schedule_line",
    gettext_lazy("Add to the schedule of grades"),
    partial(_apply, gettext_noop("Added a line to the schedule of grades")),
)
_CHANGE = Kind(
    "change_schedule_line",
    gettext_lazy("Change the schedule of grades"),
    partial(_apply, gettext_noop("Changed a line of the schedule of grades")),
)
_WITHDRAW = Kind(
    "withdraw_schedule_line",
    gettext_lazy("Withdraw a line of the schedule of grades"),
    partial(_apply, gettext_noop("Withdrew a line of the schedule of grades")),
)
