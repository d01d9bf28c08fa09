"""What a permit may rely on: the history, less all that a false hot reading could have earned.

The fault rule alone lets a long burst through. Its allowance grows by 5 °C an hour, so a sensor stuck at 60 °C in
concrete at 20 °C is believed again after 6 h. Every step here only takes maturity away.
"""

from itertools import pairwise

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
    entries: list[Point | Fault] = [*history.points, *history.faults]
    entries.sort(key=lambda entry: entry.age_h)
    points: list[Point] = []
    faults: list[Fault] = []
    since: list[Fault] = []  # The faults since the last reading that was believed.
    trusted: Point | None = None
    before_fall: float | None = None
    maturity = 0.0
    for entry in entries:
        if isinstance(entry, Fault):
            faults.append(entry)
            since.append(entry)
            continue
        if trusted and since:
            level = trusted.celsius if before_fall is None else max(trusted.celsius, before_fall)
            if entry.celsius > level + JUMP and any(_is_hot(fault, level) for fault in since):
                faults.append(Fault(entry.age_h, entry.celsius, Cause.STUCK_HOT))
                continue
            fall = _lasting_fall(trusted, since, entry)
            before_fall = level if fall else None
            if fall and fall.age_h < EARLIEST_H:
                faults.append(Fault(trusted.age_h, trusted.celsius, Cause.HOT_START))
                points = [point._replace(maturity=0.0) for point in points]
                maturity = 0.0
        elif trusted:
            maturity += entry.maturity - trusted.maturity
        trusted, since = entry, []
        points.append(entry._replace(maturity=round(maturity, 9)))
    # A gap that faults made is reported as those faults.
    unbroken = {(first.age_h, second.age_h) for first, second in pairwise(entries)}
    return History(points, sorted(faults), [gap for gap in history.gaps if (gap.start_h, gap.end_h) in unbroken])


def _is_hot(fault: Fault, level: float) -> bool:
    covered_late = fault.age_h <= COVERED_BY_H and fault.celsius <= HOTTEST_FRESH_CONCRETE
    return fault.celsius > level and not covered_late


def _lasting_fall(trusted: Point, since: list[Fault], entry: Point) -> Fault | None:
    """Where the sensor fell, if it carried on from its low readings instead of jumping back."""
    low = [fault for fault in since if fault.cause is Cause.JUMP and fault.celsius < trusted.celsius]
    if low and not is_jump(entry.celsius - low[-1].celsius, entry.age_h - low[-1].age_h):
        return low[0]
    return None
