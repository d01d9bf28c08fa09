"""The laboratory's day: cubes due and overdue, honest mistakes, short sampling and an early warning."""

from datetime import time, timedelta
from decimal import Decimal
from typing import Any

from cubes.actions import amendments, results
from cubes.actions.pours import NewSample, log_pour, usual_set
from cubes.actions.verdicts import judged_together
from cubes.forms.pours import marked
from cubes.models import Cube, Pour
from qcsite.core import clock
from qcsite.core.acting import THE_APP, acting
from qcsite.core.models import Role
from qcsite.demo.tower import Tower

TURN = 10


def add(tower: Tower) -> None:
    _early_warning(tower)
    _mistakes(tower)
    _sampling(tower)
    _asks_for_approval(tower)


def _pour(tower: Tower, code: str, days_ago: int, samples: int, location: str, **details: Any) -> list[Cube]:
    mix, started = tower.mixes[code], tower.at(days_ago, 13)
    cube_size, stems = details.pop("cube_size", None), details.pop("stems", [""] * samples)
    new = [
        NewSample("", marked(usual_set(mix), stem, tower.project), time(13 + n, 20), cube_size=cube_size)
        for n, stem in enumerate(stems)
    ]
    details = {"element_type": Pour.Element.COLUMN, "volume": Decimal(9 * samples), **details}
    with clock.held_at(tower.at(days_ago, 17)):
        pour = log_pour(
            tower.people["engineer"],
            mix,
            started.date(),
            new,
            location=location,
            started_at=started,
            ended_at=started + timedelta(hours=3),
            **details,
        )
    return list(Cube.objects.filter(sample__pour=pour).order_by("pk"))


def _crush(tower: Tower, days_ago: int, cubes: list[Cube], *loads: int, reason: str = "") -> None:
    with clock.held_at(tower.at(days_ago, 11)), acting(THE_APP, tower.project, Role.QA) as act, judged_together(act):
        for cube, load in zip(cubes, loads, strict=True):
            results.record_result(
                tower.people["technician"],
                cube,
                tested_on=clock.today(),
                tested_time=time(10, 30),
                load=Decimal(load),
                mass=Decimal(2380 + load % 40),
                fracture=Cube.Fracture.SATISFACTORY,
                report_number=f"DL-{clock.today():%y%m%d}",
                reason=reason,
            )


def _early_warning(tower: Tower) -> None:
    weak = _pour(tower, "60D", 9, 1, "37/F columns C1 to C4")
    _crush(tower, 2, weak[2:], 378, 386)
    lean = _pour(tower, "35D", 11, 3, "36/F water tank walls", element_type=Pour.Element.WALL, volume=Decimal(60))
    _crush(tower, 4, [cube for cube in lean if not cube.is_compliance], 262, 268, 255, 259, 264, 271)
    _pour(tower, "60D", 7, 2, "37/F columns C5 to C12")  # Due today.
    _pour(tower, "35D", 8, 1, "37/F stair landing", element_type=Pour.Element.STAIR)  # Overdue.


def _mistakes(tower: Tower) -> None:
    technician = tower.people["technician"]
    first = _pour(tower, "60D", 20, 1, "35/F columns C1 to C4")
    second = _pour(tower, "45D", 20, 1, "35/F plinths", element_type=Pour.Element.OTHER)
    _crush(tower, 13, [*first[2:], *second[2:]], 552, 438, 431, 559)
    with clock.held_at(tower.at(13, 15)):
        results.swap_results(technician, first[3], second[3], "Read off the wrong lines of the crushing sheet.")

    late = _pour(tower, "35D", 18, 1, "35/F parapet return", element_type=Pour.Element.WALL)
    with clock.held_at(tower.at(17)):
        results.lose_cube(technician, late[3], "A corner broke off in demoulding.", damaged=True)
    _crush(tower, 10, late[2:3], 361, reason="The laboratory was closed for a typhoon signal.")

    mistyped = _pour(tower, "60D", 31, 1, "34/F columns C1 to C4")
    _crush(tower, 24, mistyped[2:], 548, 556)
    _crush(tower, 3, mistyped[:1], 567)
    with clock.held_at(tower.at(3, 14)):
        waiting = results.correct_result(technician, mistyped[0], "The printout reads 767 kN.", load=Decimal(767))
    assert waiting
    with clock.held_at(tower.at(3, 16)):
        amendments.approve(tower.people["qa"], waiting, "Checked against the machine's printout.")
    _crush(tower, 3, mistyped[1:2], 773)


def _sampling(tower: Tower) -> None:
    stems = [f"{tower.at(1):%Y%m%d}-60D-{n}" for n in (1, 3)]  # The second sample has not been logged.
    _pour(tower, "60D", 1, 2, "38/F core walls", element_type=Pour.Element.SHEAR_WALL, volume=Decimal(26), stems=stems)
    _pour(tower, "15B", 5, 0, "G/F channel, east side", element_type=Pour.Element.NON_STRUCTURAL, volume=Decimal(4))
    _pour(tower, "15B", 12, 1, "G/F blinding, ramp", element_type=Pour.Element.NON_STRUCTURAL, cube_size=150)


def _asks_for_approval(tower: Tower) -> None:
    cubes = _pour(tower, "35D", 29, 1, "34/F stair flight", element_type=Pour.Element.STAIR)
    _crush(tower, 22, cubes[2:], 342, 349)
    _crush(tower, 1, cubes[:2], 478, 284)
    with clock.held_at(tower.at(1, 16)):
        reason = "Typed 284 for 484: the crushing sheet reads 484 kN."
        results.correct_result(tower.people["technician"], cubes[1], reason, load=Decimal(484))
