"""A result as a person types it: a likely slip is asked about, and the same entry sent twice is saved once."""

from datetime import date
from decimal import Decimal
from typing import Any

from django.utils.translation import gettext as _

from cubes.actions.pours import reload_unless_withdrawn
from cubes.actions.results import already_has, check_tested, correct_result, only_fills_in, record_result, strength_of
from cubes.lab.early_strength import too_strong_for_its_age
from cubes.models import Cube
from cubes.models.lab import Amendment
from cubes.rules.sides import sides_in, written
from cubes.rules.slips import Reading, odd_density, slips
from qcsite.core.acting import acting, needs_reason
from qcsite.core.models import Role, User
from qcsite.core.refusal import Refusal
from qcsite.core.words import day, say


class Doubt(Refusal):
    """Not a refusal for good: the same figures are accepted when they come back with `answer` as `confirmed`."""

    def __init__(self, questions: list[str], answer: str) -> None:
        super().__init__(" ".join([*questions, _("Is this right?")]))
        self.answer = answer


class Differs(Refusal):
    """The cube has another result. The entry corrects it when it comes back with a reason, and `seen` as `corrects`."""

    def __init__(self, cube: Cube) -> None:
        super().__init__(already_has(cube))
        self.seen = cube.fingerprint


def enter_result(
    by: User,
    cube: Cube,
    *,
    tested_on: date,
    strength: Decimal | None = None,
    load: Decimal | None = None,
    reason: str = "",
    confirmed: str = "",
    corrects: str = "",
    **details: Any,
) -> Amendment | None:
    with acting(by, cube.project, Role.TECHNICIAN) as act:
        reload_unless_withdrawn(act, cube)
        if "sides" in details:
            details["sides"] = written(sides_in(details["sides"]))
        sides = details.get("sides") or cube.sides
        reading = Reading(strength_of(cube.sample.cube_size, strength, load, sides), load, details.get("mass"))
        has_reason = any(map(str.isalpha, reason))  # Not the next cube's figure, typed without looking up.
        if cube.is_tested:
            typed = details | {"tested_on": tested_on, "strength": reading.strength, "load": load}
            new = {name: value for name, value in typed.items() if value not in (None, "", getattr(cube, name))}
            # The result that the cube has already may bring a particular that it lacks, such as its mass.
            if only_fills_in(cube, new):
                return enter_correction(by, cube, "", confirmed=confirmed, **new) if new else None
            if corrects != cube.fingerprint or not has_reason:
                raise Differs(cube)
            new |= {"strength": reading.strength, "load": load}
            return enter_correction(by, cube, reason, confirmed=confirmed, **new)
        if not cube.is_awaited:
            raise Refusal(already_has(cube))
        check_tested(cube.sample, tested_on, details.get("tested_time"))
        if cube.keeps_a_day and tested_on != cube.due_on and not has_reason:
            message = _("%(mark)s is due on %(due)s. Say why it was tested on %(tested)s, or change that date.")
            raise Refusal(message % {"mark": cube.mark, "due": day(cube.due_on), "tested": day(tested_on)}, "reason")
        too_strong = _too_strong(cube, reading, details | {"tested_on": tested_on})
        _ask([*_slips(cube, reading), *too_strong], reading, confirmed)
        return record_result(by, cube, tested_on=tested_on, strength=strength, load=load, reason=reason, **details)


def enter_correction(
    by: User, cube: Cube, reason: str, seen: str | None = None, confirmed: str = "", **values: Any
) -> Amendment | None:
    """As `correct_result`, but asks first: a slip here can make a failure that takes two people to undo."""
    with acting(by, cube.project, Role.TECHNICIAN) as act:
        reload_unless_withdrawn(act, cube, seen)
        if not only_fills_in(cube, values):
            needs_reason(reason)
        if was := cube.strength:
            size, strength, load = cube.sample.cube_size, values.get("strength"), values.get("load")
            now = strength_of(size, strength, load, values.get("sides", cube.sides)) if strength or load else was
            reading = Reading(now, load, values.get("mass"))
            questions = [odd_density(reading.mass, size)] if reading.strength == was else _slips(cube, reading)
            _ask([*questions, *_too_strong(cube, reading, values)], reading, confirmed)
        return correct_result(by, cube, reason, **values)


def _ask(questions: list[str], reading: Reading, confirmed: str) -> None:
    answer = " ".join(map(str, reading))
    if any(questions) and confirmed != answer:
        raise Doubt(questions, answer)


def _too_strong(cube: Cube, reading: Reading, values: dict[str, Any]) -> list[str]:
    """Asked again whenever the strength or the time of the test changes."""
    on, at = (values.get(name, getattr(cube, name)) for name in ("tested_on", "tested_time"))
    if on is None or (reading.strength, on, at) == (cube.strength, cube.tested_on, cube.tested_time):
        return []
    doubt = too_strong_for_its_age(cube, reading.strength, on, at)
    return [say(doubt)] if doubt else []


def _slips(cube: Cube, reading: Reading) -> list[str]:
    series = cube.sample.series
    assert series  # Only a withdrawn sample has none.
    twins = cube.sample.cubes.filter(purpose=cube.purpose, age=cube.age, status=Cube.Status.TESTED, withdrawn=False)
    twin = twins.exclude(pk=cube.pk).values_list("strength", flat=True).last()
    return slips(reading, series.specification, series.latest, twin, at_28_days=cube.is_compliance)
