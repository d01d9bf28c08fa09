"""A result as a person types it: a likely slip is asked about, and the same entry sent twice is saved once."""

from datetime import date
from decimal import Decimal
from typing import Any

from django.utils.translation import gettext as _

from cubes.actions.pours import reopen
from cubes.actions.results import already_has, check_tested, correct_result, only_fills_in, record_result, strength_of
from cubes.models import Cube
from cubes.rules.slips import Reading, odd_density, slips
from qcsite.core.acting import acting
from qcsite.core.models import Role, User
from qcsite.core.refusal import Refusal
from qcsite.core.words import day


class Doubt(Refusal):
    """Not a refusal for good: the same figures are accepted when they come back with `answer` as `confirmed`."""

    def __init__(self, questions: list[str], answer: str) -> None:
        super().__init__(" ".join([*questions, _("Is this right?")]))
        self.answer = answer


def enter_result(
    by: User,
    cube: Cube,
    *,
    tested_on: date,
    strength: Decimal | None = None,
    load: Decimal | None = None,
    reason: str = "",
    confirmed: str = "",
    **details: Any,
) -> Cube:
    with acting(by, cube.project, Role.TECHNICIAN) as act:
        reopen(act, cube)
        reading = Reading(strength_of(cube.sample.cube_size, strength, load), load, details.get("mass"))
        if not cube.is_awaited:
            _enter_again(by, cube, reading, confirmed, details | {"tested_on": tested_on})
            return cube
        check_tested(cube.sample, tested_on, details.get("tested_time"))
        if cube.keeps_a_day and tested_on != cube.due_on and not reason.strip():
            message = _("%(mark)s is due on %(due)s. Say why it was tested on %(tested)s, or change that date.")
            raise Refusal(message % {"mark": cube.mark, "due": day(cube.due_on), "tested": day(tested_on)}, "reason")
        _ask(_slips(cube, reading), reading, confirmed)
        return record_result(by, cube, tested_on=tested_on, strength=strength, load=load, reason=reason, **details)


def _enter_again(by: User, cube: Cube, reading: Reading, confirmed: str, details: dict[str, Any]) -> None:
    """The result that the cube has already may bring a particular that it lacks, such as its mass."""
    new = {name: value for name, value in details.items() if value not in (None, "", getattr(cube, name))}
    if not cube.is_tested or reading.strength != cube.strength or not only_fills_in(cube, new):
        raise Refusal(already_has(cube))
    if new:
        _ask([odd_density(new.get("mass"), cube.sample.cube_size)], reading, confirmed)
        correct_result(by, cube, "", **new)


def _ask(questions: list[str], reading: Reading, confirmed: str) -> None:
    answer = " ".join(map(str, reading))
    if any(questions) and confirmed != answer:
        raise Doubt(questions, answer)


def _slips(cube: Cube, reading: Reading) -> list[str]:
    series = cube.sample.series
    assert series  # Only a withdrawn sample has none.
    twins = cube.sample.cubes.filter(purpose=cube.purpose, age=cube.age, status=Cube.Status.TESTED, withdrawn=False)
    twin = twins.values_list("strength", flat=True).last()
    return slips(reading, series.specification, series.latest, twin, at_28_days=cube.is_compliance)
