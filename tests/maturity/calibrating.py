"""Calibrations for tests, on a curve that is easy to work with: S = 10 ln(M / 200), from 480 to 13,440 °C·h."""

import math

from maturity.actions.calibrations import Trial, approve_calibration, choose_curve, draft_calibration

CUBES = [(maturity, 10 * math.log(maturity / 200)) for maturity in (480, 1440, 3360, 6720, 13440)]


def drafted(site, mix=None, cubes=CUBES, form="logarithmic", **trial):
    draft = draft_calibration(site.engineer, mix or site.mix, Trial(cubes, **trial))
    return choose_curve(site.engineer, draft, form)


def approved(site, mix=None, **trial):
    return approve_calibration(site.qa, drafted(site, mix, **trial), "Checked against the supplier's trials.")
