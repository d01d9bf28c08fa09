"""Measures the striking forecast against real logs.

    python -m tests.benchmarks.forecast_error LOG.csv [--channels TC-]

Each channel is cut every 2 h from 4 h on. The forecast made from the readings up to the cut is set against the time
at which the whole log really gets there, for every whole MPa that it reaches.
"""

import argparse
import math
from decimal import Decimal
from itertools import product
from statistics import median, quantiles

from maturity.loggers.reader import read_log
from maturity.rules.curves import Curve, Form
from maturity.rules.forecast import forecast, outlook
from maturity.rules.functions import ARRHENIUS, NURSE_SAUL, MaturityFunction
from maturity.rules.history import EARLIEST_H, history
from maturity.rules.striking import earliest_strike
from qcsite.core.reading.files import read_path

# One made-up concrete in both units: 10 MPa after a day at 20 °C, 50 MPa after 28.
METHODS = [
    (MaturityFunction(kind), Curve(Form.LOGARITHMIC, {"a": 10 - 12 * math.log(day), "b": 12}, day, 28 * day))
    for kind, day in ((NURSE_SAUL, 480), (ARRHENIUS, 24))
]
LEADS = [(0, 6), (6, 12), (12, 24), (24, 48), (48, math.inf)]


def trials(readings):
    """(hours ahead, soonest, latest, actual) of every forecast."""
    for (function, curve), blended in product(METHODS, (False, True)):
        whole = history(readings, readings[0][0], function)
        arrivals = {mpa: earliest_strike(whole, curve, blended, Decimal(mpa)) for mpa in range(10, 41)}
        for cut in range(4, int(whole.points[-1].age_h), 2):
            known = whole.until(cut)
            expected = outlook(known)
            for mpa, arrival in arrivals.items():
                # An arrival on the 24 h floor needs no forecasting, and would flatter the figures.
                if expected and arrival and arrival.age_h > max(cut, EARLIEST_H):
                    soonest, latest = forecast(known.points[-1], expected, function, curve, blended, Decimal(mpa))
                    yield arrival.age_h - cut, soonest or math.inf, latest or math.inf, arrival.age_h


def row(label, found, step_h):
    # The actual time is a reading's, so it may come up to one interval after the true crossing.
    late = [actual - latest for _, _, latest, actual in found if actual > latest + step_h]
    early = [actual for _, soonest, _, actual in found if actual < soonest]
    closed = [trial for trial in found if trial[2] < math.inf]
    errors = [abs((soonest + latest) / 2 - actual) for _, soonest, latest, actual in closed]
    width = median(latest - soonest for _, soonest, latest, _ in closed)
    inside = 1 - (len(late) + len(early)) / len(found)
    print(
        f"| {label} | {len(found):,} | {inside:.1%} | {len(late) / len(found):.1%} | {max(late, default=0):.1f} "
        f"| {width:.1f} | {median(errors):.1f} | {quantiles(errors, n=10)[-1]:.1f} | {len(found) - len(closed)} |"
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file")
    parser.add_argument("--channels", default="TC-", help="use the channels whose name holds this")
    options = parser.parse_args()
    channels = [each for each in read_log(read_path(options.file)).channels if options.channels in each.name]
    step_h = (channels[0].times[1] - channels[0].times[0]).total_seconds() / 3600 + 1e-6
    found = [trial for channel in channels for trial in trials(channel.readings)]
    print(f"{len(channels)} channels")
    print("| Hours ahead | Forecasts | Inside | Later | Worst overrun | Width | Error | 90th percentile | Open |")
    for low, high in LEADS:
        if some := [trial for trial in found if low < trial[0] <= high]:
            row(f"{low} to {high}" if high < math.inf else f"over {low}", some, step_h)
    row("all", found, step_h)


if __name__ == "__main__":
    main()
