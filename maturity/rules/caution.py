"""What a permit may rely on: the history, less all that a false hot reading could have earned.

The fault rule alone lets a long burst through. Its allowance grows by 5 °C an hour, so a sensor stuck at 60 °C in
concrete at 20 °C is believed again after 6 h. Every step here only takes maturity away.
"""

from bisect import bisect_left
from itertools import groupby

from maturity.rules.history import EARLIEST_H, JUMP, Cause, Fault, History, Point, is_jump

# A sensor that is covered late rises at once from the air's temperature to the fresh concrete's.
COVERED_BY_H = 1
HOTTEST_FRESH_CONCRETE = 35.0


def cautious(history: History) -> History:
    """Three policies, on top of the fault rule.

    An interval with a fault in it earns nothing, as the fault may hide a cold spell.
    After a hot fault, no reading is believed until the sensor is back within 10 °C of where it was.
    A sudden fall that starts in the first 24 h, and lasts, cancels the maturity before it: that start was falsely hot.
    """
    if not history.faults:
        return history
    ages, celsius, earned = history.ages_h, history.temperatures, history.maturities
    # The faults that come just before each good reading, by its index.
    before = {index: list(run) for index, run in groupby(history.faults, lambda fault: history.count_by(fault.age_h))}
    breaks = [*(index for index in before if 0 < index < len(ages)), len(ages)]
    kept = History([], [], [], list(history.faults), [])
    before_fall: float | None = None
    start, lost = 0, 0.0
    for stop in breaks:
        if stop <= start:
            continue
        kept.ages_h.extend(ages[start:stop])
        kept.temperatures.extend(celsius[start:stop])
        kept.maturities.extend(_less(earned[start:stop], lost))
        trusted, since, hot = kept.point(-1), [], False
        level = trusted.celsius if before_fall is None else max(trusted.celsius, before_fall)
        for start in range(stop, len(ages)):
            faults = before.get(start, [])
            since += faults
            hot = hot or any(_is_hot(fault, level) for fault in faults)
            if not (hot and celsius[start] > level + JUMP):
                break
            kept.faults.append(Fault(ages[start], celsius[start], Cause.STUCK_HOT))
        else:
            break
        fall = _lasting_fall(trusted, since, history.point(start))
        before_fall = level if fall else None
        if fall and fall.age_h < EARLIEST_H:
            kept.faults.append(Fault(trusted.age_h, trusted.celsius, Cause.HOT_START))
            kept.maturities[:] = [0.0] * len(kept.maturities)
        lost = earned[start] - kept.maturity
    kept.faults.sort()
    # A gap that faults made is reported as those faults.
    kept.gaps.extend(gap for gap in history.gaps if bisect_left(ages, gap.end_h) not in before)
    return kept


def _less(maturities: list[float], lost: float) -> list[float]:
    import numpy as np

    return list((np.array(maturities) - lost).round(9).tolist()) if lost else maturities


def _is_hot(fault: Fault, level: float) -> bool:
    covered_late = fault.age_h <= COVERED_BY_H and fault.celsius <= HOTTEST_FRESH_CONCRETE
    return fault.celsius > level and not covered_late


def _lasting_fall(trusted: Point, since: list[Fault], entry: Point) -> Fault | None:
    """Where the sensor fell, if it carried on from its low readings instead of jumping back."""
    low = [fault for fault in since if fault.cause is Cause.JUMP and fault.celsius < trusted.celsius]
    if low and not is_jump(entry.celsius - low[-1].celsius, entry.age_h - low[-1].age_h):
        return low[0]
    return None
