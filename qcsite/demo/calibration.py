"""Calibrations: two in use, one of them with its own constants, and a draft that waits for approval."""

import math
from datetime import timedelta

from maturity.actions.calibrations import Trial, approve_calibration, derive_constants, draft_calibration
from maturity.actions.curing import Curing
from maturity.actions.proposals import write_proposal
from maturity.actions.validations import record_validation
from maturity.calibration.proposal import STANDARD_WORDING
from maturity.models.calibrations import Calibration, Derivation
from maturity.rules.constants import Specimen
from maturity.rules.functions import ARRHENIUS, KELVIN, NURSE_SAUL
from qcsite.core import clock
from qcsite.core.figures import rounded
from qcsite.demo.tower import Tower

TURN = 20

TANK = 27
PAIRS = {
    "45D": {1: (11.6, 12.2), 3: (28.9, 27.8), 7: (41.2, 42.4), 14: (52.0, 50.7), 28: (58.6, 60.1)},
    "60D": {1: (24.8, 25.7), 3: (47.1, 45.6), 7: (59.8, 61.5), 14: (70.6, 68.9), 28: (76.2, 77.9)},
    "35D": {1: (6.4, 6.9), 3: (18.3, 19.2), 7: (31.1, 29.9), 14: (39.8, 41.0), 28: (48.7, 47.3)},
}
# Days ago, age in days, and strength as a share of the calibration's at that age.
VALIDATIONS = ((150, 3, 1.03), (110, 1, 0.96), (70, 7, 1.05), (30, 3, 0.97))
SENSORS = "Each slab has at least two sensors, one at mid-span and one at the edge that is placed last."


def add(tower: Tower) -> None:
    engineer, qa = tower.people["engineer"], tower.people["qa"]
    with clock.held_at(tower.at(200)):
        own = derive_constants(engineer, tower.mixes["45D"], _specimens())
        slabs = draft_calibration(engineer, tower.mixes["45D"], _trial(tower, "45D", 230, ARRHENIUS, own))
        columns = draft_calibration(engineer, tower.mixes["60D"], _trial(tower, "60D", 230))
        for calibration in (slabs, columns):
            approve_calibration(qa, calibration)
    for calibration in (slabs, columns):
        _validate(tower, calibration)
    with clock.held_at(tower.at(2)):
        write_proposal(engineer, slabs.mix, estimation=f"{STANDARD_WORDING['estimation']}\n\n{SENSORS}")
        draft_calibration(engineer, tower.mixes["35D"], _trial(tower, "35D", 31))


def _trial(tower: Tower, code: str, days_ago: int, function: str = NURSE_SAUL, own: Derivation | None = None) -> Trial:
    cubes = [(24.0 * days, strength) for days, pair in PAIRS[code].items() for strength in pair]
    return Trial(cubes, Curing.in_tank(TANK, tower.at(days_ago)), function, derivation=own, report_number=f"DL-{code}")


def _specimens() -> list[Specimen]:
    specimens = []
    for celsius, ages in ((15, (2, 4, 7, 14, 28)), (27, (1, 2, 4, 7, 14)), (40, (0.5, 1, 2, 4, 7))):
        rate = 0.24 * math.exp(-4800 * (1 / (celsius + KELVIN) - 1 / (TANK + KELVIN)))
        specimens += [Specimen(celsius, 24 * d, round(67 * rate * d / (1 + rate * d), 1)) for d in ages]
    return specimens


def _validate(tower: Tower, calibration: Calibration) -> None:
    code = calibration.mix.code
    for number, (days_ago, age, share) in enumerate(VALIDATIONS, 1):
        crushed_at, strength = tower.at(days_ago), rounded(share * sum(PAIRS[code][age]) / 2)
        curing = Curing.in_tank(TANK, crushed_at - timedelta(days=age))
        with clock.held_at(crushed_at):
            by = tower.people["technician"]
            record_validation(by, calibration, f"{code}-V{number}", strength, crushed_at, curing=curing)
