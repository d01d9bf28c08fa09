"""Made-up logs, and a curve simple enough to work by hand."""

import math
from datetime import datetime, timedelta
from decimal import Decimal

from maturity.rules.curves import Curve, Form
from maturity.rules.functions import NURSE_SAUL, MaturityFunction
from maturity.rules.history import history, hours_between
from maturity.rules.situation import Gauge, Situation
from maturity.rules.stages import Stage
from maturity.rules.summary import summarise
from qcsite.core.clock import HONG_KONG

CAST = datetime(2025, 3, 1, 14, tzinfo=HONG_KONG)
FUNCTION = MaturityFunction(NURSE_SAUL)
# 10 MPa at 500 °C·h, and 10 more for each doubling, up to 60 MPa.
CURVE = Curve(Form.LOGARITHMIC, {"a": 10 - 10 * math.log2(500), "b": 10 / math.log(2)}, 500, 16_000)


def at(hours):
    return CAST + timedelta(hours=hours)


def steady(celsius, until, start=0):
    return [(half / 2, celsius) for half in range(int(2 * start), int(2 * until) + 1)]


def history_of(log, function=FUNCTION):
    return history([(at(hours), celsius) for hours, celsius in log], CAST, function)


def situation(*logs, required=12, stage=Stage.SLAB_SOFFIT, blended=False, curve=CURVE, function=FUNCTION, **facts):
    strengths = [] if required is None else [Decimal(str(required))]
    tested_h = [hours_between(CAST, test.at) for test in facts.get("tests", ())]
    gauges = tuple(
        Gauge(f"T{number}", summarise(history_of(log, function), curve, blended, strengths, tested_h))
        for number, log in enumerate(logs, 1)
    )
    strength = next(iter(strengths), None)
    return Situation(stage, strength, CAST, blended, gauges=gauges, function=function, curve=curve, **facts)
