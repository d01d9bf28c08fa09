"""Puts a channel's readings in order of time, with one reading for each."""

from collections import Counter
from datetime import datetime, timedelta
from itertools import accumulate, pairwise
from operator import lt

from maturity.loggers.false_clocks import check_not_stuck
from maturity.loggers.log import Channel, Log
from qcsite.core import words
from qcsite.core.refusal import Refusal
from qcsite.core.words import gettext as _

_HOUR = timedelta(hours=1)


def in_order(name: str, times: list[datetime], celsius: list[float], log: Log) -> Channel:
    if all(map(lt, times, times[1:])):
        return Channel(name, times, celsius)
    check_not_stuck(name, times, celsius)
    if sum(map(lt, times[1:], times)) > sum(map(lt, times, times[1:])):
        times, celsius = times[::-1], celsius[::-1]
    _check_one_sensor(name, times, celsius)
    _report_steps_back(times, log)
    kept: dict[datetime, float] = {}
    clashes, far_apart = [], []
    before = None
    for moment, value in zip(times, celsius, strict=True):
        if kept.setdefault(moment, value) != value:
            clashes.append(moment)
            if moment != before:
                far_apart.append(moment)
            # The colder can only delay striking.
            kept[moment] = min(kept[moment], value)
        before = moment
    # One slip, or an hour's worth, is a clock change at most.
    overlaid = len(far_apart) > 2 and max(far_apart) - min(far_apart) > _HOUR
    # Whole days of readings on one time: a column with the rest of the time was missed.
    heaped = len(clashes) > 2 * len(kept) and max(kept) - min(kept) > _HOUR * len(kept)
    if overlaid or heaped:
        raise Refusal(
            _(
                "“%(channel)s” has two different temperatures for many times, the first at %(time)s. If the file "
                "holds several sensors, say which column names them; if its clock is a 12-hour one, it needs AM and PM."
            )
            % {"channel": name, "time": words.moment(clashes[0])},
            "columns",
        )
    if clashes:
        log.notice(
            _(
                "“%(channel)s” has a repeated time with different temperatures (%(count)d in all, the first at "
                "%(time)s). The lower was kept."
            )
            % {"channel": name, "count": len(clashes), "time": words.moment(clashes[0])}
        )
    ordered = sorted(kept)
    return Channel(name, ordered, [kept[moment] for moment in ordered])


def _check_one_sensor(name: str, times: list[datetime], celsius: list[float]) -> None:
    """One sensor's rows under another's would be sorted into a zigzag between the two."""
    runs = [0, *accumulate(map(lt, times[1:], times))]
    if not 0 < runs[-1] < len(times) / 5:
        return
    order = sorted(range(len(times)), key=times.__getitem__)
    jumps = [
        b
        for a, b in pairwise(order)
        if runs[a] != runs[b] and times[a] != times[b] and abs(celsius[a] - celsius[b]) > 1
    ]
    if len(jumps) > max(5, len(times) / 10):
        raise Refusal(
            _(
                "“%(channel)s” starts again at %(time)s with other temperatures, as if one sensor's rows stood under "
                "another's. Say which column names the sensors, or give each its own sheet or file."
            )
            % {"channel": name, "time": words.moment(times[runs.index(1)])},
            "columns",
        )


def report_skipped_hour(times: list[datetime], log: Log) -> None:
    """A clock put forward credits an hour that never passed."""
    steps = [later - earlier for earlier, later in pairwise(times)]
    if len(steps) < 4:
        return
    usual, count = Counter(steps).most_common(1)[0]
    for moment, step in zip(times, steps, strict=False) if count > len(steps) * 0.7 else ():
        if step == usual + _HOUR and moment.hour < 3 and moment.weekday() == 6:
            log.notice(
                _("The times skip an hour after %(time)s, as at a clock change. Check the logger's clock.")
                % {"time": words.moment(moment)}
            )


def _report_steps_back(times: list[datetime], log: Log) -> None:
    back = [(earlier, later) for earlier, later in pairwise(times) if later < earlier]
    if not back:
        return
    earlier, later = back[0]
    if len(back) == 1 and earlier - later <= _HOUR:
        message = _("The clock goes back from %(before)s to %(after)s: a repeated hour, as at a clock change.")
    else:
        message = _("The rows are out of order, going back from %(before)s to %(after)s. They were sorted by time.")
    log.notice(message % {"before": words.moment(earlier), "after": words.moment(later)})
