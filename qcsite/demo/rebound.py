"""Rebound tests on the last floors' columns: covered, one alert, some due now and some still to come."""

import random
from datetime import timedelta

from maturity.actions.apparatus import add_apparatus
from maturity.actions.rebound import check_on_anvil, record_test
from maturity.actions.rebound_members import draw_members, set_members
from maturity.rules.rebound import Kind
from qcsite.core import clock
from qcsite.demo.tower import Tower

TURN = 60

MADE_UP_TABLE = [(25, 21), (30, 29), (35, 37), (40, 46), (45, 55), (50, 65), (55, 75)]
# By days since casting: the pour's members, and what the hammer reads on them.
POURS = {
    28: ("C1-C8, W1-W2", 44),
    23: ("C9-C16, W3-W4", 43),
    18: ("C1-C8, W1-W2", 45),
    13: ("C9-C16, W3-W4", 34),
    8: ("C1-C16, W1-W4", None),
    3: ("C1-C8, W1-W2", None),
}


def add(tower: Tower) -> None:
    engineer, technician, chance = tower.people["engineer"], tower.people["technician"], random.Random(167)
    with clock.held_at(tower.at(40)):
        hammer = add_apparatus(
            engineer,
            tower.project,
            kind="hammer",
            name="Demo rebound hammer",
            serial_number="RH-1",
            certificate="CAL-RH-1",
            calibrated_on=clock.today(),
            calibration_due=clock.today() + timedelta(days=365),
            conversion=MADE_UP_TABLE,
            anvil_low=78,
            anvil_high=82,
        )
    for days_ago, (marks, level) in POURS.items():
        pour = tower.mixes["60D"].pours.filter(cast_on=tower.at(days_ago).date()).earliest("pk")
        with clock.held_at(tower.at(days_ago, 15)):
            group = set_members(engineer, pour, Kind.UNDER_FLOOR, marks=marks)
            assert group
            drawn = draw_members(engineer, group).mark_list if days_ago > 3 else []
        if level is None:
            continue
        with clock.held_at(tower.at(days_ago - 7, 10)):
            check_on_anvil(technician, hammer, 80)
            for mark in drawn:
                readings = [level + chance.randint(-2, 2) for _reading in range(10)]
                sizes = {"size_measured": "805 × 600", "size_approved": "800 × 600"}
                witness = "Demo RSE's T3" if days_ago in (28, 18) else ""
                record_test(technician, pour, mark, hammer, readings, "Demo TCP", witness=witness, **sizes)
            check_on_anvil(technician, hammer, 79)
