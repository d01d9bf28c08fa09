"""A history's faults and gaps, in words."""

from itertools import groupby

from maturity.rules.history import LONGEST_BRIDGED_H, Cause, Fault, Gap, History, longest_interval_h
from qcsite.core.figures import figure, plain
from qcsite.core.words import Phrase, gettext_noop, phrase

_CAUSES = {
    Cause.RANGE: gettext_noop("outside −30 to 100 °C"),
    Cause.RESET: gettext_noop("exactly 85.0 °C, a sensor's reset value"),
    Cause.JUMP: gettext_noop("too sudden a change from the last good reading"),
    Cause.STUCK_HOT: gettext_noop("still over 10 °C above its level before a hot fault"),
}


def problems(history: History) -> list[Phrase]:
    """One sentence for a late start, one for each cause of fault, and one for each sort of gap."""
    found = []
    if history.ages_h and (start_h := history.ages_h[0]) > longest_interval_h(0):
        message = gettext_noop("The first good reading is at %(age)s h. The time before it adds nothing.")
        found.append(phrase(message, age=figure(start_h)))
    for cause, faults in groupby(sorted(history.faults, key=lambda fault: fault.cause), lambda fault: fault.cause):
        found.append(_faults(cause, list(faults)))
    for bridged in (True, False):
        if gaps := [gap for gap in history.gaps if gap.bridged is bridged]:
            found.append(_gaps(gaps))
    return found


def _faults(cause: Cause, faults: list[Fault]) -> Phrase:
    if cause is Cause.HOT_START:
        message = gettext_noop(
            "After %(age)s h the temperature fell suddenly and stayed down. Earlier heat is not counted."
        )
        return phrase(message, age=figure(faults[-1].age_h))
    first = faults[0]
    if len(faults) == 1:
        message = gettext_noop("Fault left out at %(age)s h: %(celsius)s °C (%(cause)s).")
    else:
        message = gettext_noop(
            "%(count)d faults left out between %(age)s h and %(last)s h, the first %(celsius)s °C (%(cause)s)."
        )
    return phrase(
        message,
        count=len(faults),
        age=figure(first.age_h),
        last=figure(faults[-1].age_h),
        celsius=plain(first.celsius, 1),
        cause=phrase(_CAUSES[cause]),
    )


def _gaps(gaps: list[Gap]) -> Phrase:
    longest = max(gaps, key=lambda gap: gap.end_h - gap.start_h)
    if longest.bridged:
        message = gettext_noop(
            "Gaps taken at their lower end temperature: %(count)d. The longest is %(hours)s h, from %(age)s h."
        )
    else:
        message = gettext_noop(
            "Gaps over 3 h, which add nothing: %(count)d. The longest is %(hours)s h, from %(age)s h."
        )
    hours = figure(round(longest.end_h - longest.start_h, 6), LONGEST_BRIDGED_H)
    return phrase(message, count=len(gaps), hours=hours, age=figure(longest.start_h))
