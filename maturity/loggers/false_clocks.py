"""Times that can be read, but cannot be true."""

from collections import Counter
from collections.abc import Sequence
from datetime import datetime, timedelta
from itertools import groupby, pairwise
from operator import itemgetter
from statistics import median_low

from qcsite.core import words
from qcsite.core.reading.dates import rearrangements
from qcsite.core.refusal import Refusal
from qcsite.core.words import gettext as _

_LEAP = timedelta(days=20)  # Swapping the parts of a date moves it by 27 days or more.
_LEAST_STUCK = 5


def check_not_rearranged(moments: Sequence[datetime], spelled: Sequence[str]) -> None:
    """Excel makes 2009-01-18 of 09/01/18. The log then leaps by months at a midnight where its clock runs on."""
    leaps = [index for index, (earlier, later) in enumerate(pairwise(moments)) if abs(later - earlier) > _LEAP]
    steps = (abs(later - earlier) for earlier, later in pairwise(moments[:1000]))
    usual = [step for step in steps if step and step <= _LEAP]
    # With no interval to go by, only a change of spelling tells it from a monthly reading.
    if not leaps or not (usual or len({day[:4].isdigit() for day in spelled}) > 1):
        return
    longest = 2 * median_low(usual) if usual else timedelta(days=1)
    for index in leaps[:400]:
        earlier, later = moments[index : index + 2]
        firsts, seconds = rearrangements(earlier.date()), rearrangements(later.date())
        tried = list(zip(firsts, seconds, strict=True))
        tried += [(earlier.date(), day) for day in seconds] + [(day, later.date()) for day in firsts]
        for first, second in tried:
            if not (first and second and first != second):
                continue
            if abs(datetime.combine(second, later.time()) - datetime.combine(first, earlier.time())) <= longest:
                shown, meant = (earlier.date(), first) if second == later.date() else (later.date(), second)
                message = _(
                    "Excel seems to have rearranged some dates: %(shown)s may stand for %(meant)s. "
                    "Use the logger's original export, or correct the dates."
                )
                raise Refusal(message % {"shown": shown.isoformat(), "meant": meant.isoformat()})


def check_not_stuck(name: str, times: Sequence[datetime], celsius: Sequence[float]) -> None:
    """A clock shown to the minute repeats every time alike. One that has stopped repeats one time only."""
    runs: Counter[datetime] = Counter()
    moving = set()
    for moment, readings in groupby(zip(times, celsius, strict=True), key=itemgetter(0)):
        values = [value for _moment, value in readings]
        runs[moment] = max(runs[moment], len(values))
        if len(set(values)) > 1 or len(values) == len(times):
            moving.add(moment)
    (moment, longest), *others = runs.most_common()
    if others:
        is_stuck = longest >= _LEAST_STUCK and longest > 4 * others[0][1] and moment in moving
        is_stuck = is_stuck and min(abs(moment - other) for other, _count in others) > timedelta(minutes=1)
    else:
        is_stuck = longest > 2
    if is_stuck:
        message = _(
            "The logger's clock stands still: “%(channel)s” has %(count)d readings in a row at %(time)s. "
            "If another column has the true or the elapsed time, say which."
        )
        raise Refusal(message % {"channel": name, "count": longest, "time": words.moment(moment)}, "columns")
