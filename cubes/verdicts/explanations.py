"""Every verdict says why, in a sentence with its numbers and its clause."""

from typing import NamedTuple

from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from cubes.models import Sample, Series
from cubes.rules.limits import (
    ACCEPTED_AGES,
    GROUP_SIZE,
    PAIR_DISREGARD_PERCENT,
    PAIR_INQUIRY_PERCENT,
    STOP_VARIATION_PERCENT,
    Criterion,
    Specification,
)
from cubes.rules.series import Change, Reason
from cubes.verdicts.groups import groups_covering
from qcsite.core.figures import figure, plain
from qcsite.core.words import Phrase, phrase, say


class Line(NamedTuple):
    tone: str  # As the `status` tag takes it.
    phrase: Phrase

    @property
    def text(self) -> str:
        return say(self.phrase)


def working(sample: Sample) -> list[Line]:
    """Why the sample has its verdict: failures first."""
    if sample.series is None:
        return [Line("quiet", phrase(gettext_noop("Withdrawn: in no judgement.")))]
    specification = sample.series.specification
    lines = own_lines(sample, specification)
    groups = groups_covering(sample)
    failed = [group for group in groups if group.group_failed]
    shown = failed or (groups[:1] if sample.counted else [])
    lines += [group_line(group, specification) for group in shown]
    lines += [sensitive_line(group, specification) for group in groups if group.group_sensitive and group == sample]
    if sample.counted and not groups:
        lines.append(Line("quiet", phrase(gettext_noop("The series has one result: its mean awaits a second."))))
    return sorted(lines, key=lambda line: line.tone != "bad")


def own_lines(sample: Sample, specification: Specification) -> list[Line]:
    """What the sample's own cubes show. It makes no query."""
    lines = []
    if sample.counted:
        lines.append(individual_line(sample, specification))
    elif sample.weak_lone_cube:
        message = gettext_noop("One cube alone is no result, but %(cube)s is under %(limit)d and must be investigated.")
        lines.append(
            Line("warn", phrase(message, cube=plain(sample.pair_mpa[0], 1), limit=specification.individual_limit))
        )
    elif sample.cube_lost:
        lines.append(Line("warn", phrase(gettext_noop("No result: a compliance cube is lost, damaged or voided."))))
    elif sample.result is None:
        message = gettext_noop("One cube is awaited.") if sample.pair else gettext_noop("The 28-day cubes are awaited.")
        lines.append(Line("quiet", phrase(message)))
    if pair := pair_line(sample):
        lines.append(pair)
    if sample.off_day:
        if sample.test_age in ACCEPTED_AGES:
            message = gettext_noop("Crushed at %(age)d days, not 28. It still counts.")
        else:
            message = gettext_noop(
                "Crushed at %(age)d days, outside 27 to 29. It still counts, and must be investigated."
            )
        lines.append(Line("warn", phrase(message, age=sample.test_age)))
    return lines


def individual_line(sample: Sample, specification: Specification) -> Line:
    low = Reason.INDIVIDUAL in sample.reason_list
    values = {
        "number": sample.number,
        "result": result_figure(sample, specification),
        "limit": specification.individual_limit,
        "basis": f"C{specification.grade} − {specification.individual_margin}",
    }
    if low:
        message = gettext_noop("Result of %(number)s is %(result)s, under %(limit)d (%(basis)s, Table 10.2).")
    else:
        message = gettext_noop("Result of %(number)s is %(result)s, at least %(limit)d (%(basis)s, Table 10.2).")
    return Line("bad" if low else "good", phrase(message, **values))


def pair_line(sample: Sample) -> Line | None:
    if sample.stated is not None and len(sample.pair) < 2:
        return Line("quiet", phrase(gettext_noop("Given without its two cubes, so there is no pair check.")))
    if Reason.PAIR_20 in sample.reason_list:
        limit = PAIR_DISREGARD_PERCENT
        message = gettext_noop(
            "The cubes differ by %(share)s%%, over %(limit)d%%: the result is disregarded, "
            "and the concrete must be investigated (10.3.4.2)."
        )
    elif Reason.PAIR_15 in sample.reason_list:
        limit = PAIR_INQUIRY_PERCENT
        message = gettext_noop(
            "The cubes differ by %(share)s%%, over %(limit)d%%: the result counts, "
            "and sampling and testing must be looked into (10.3.4.2)."
        )
    else:
        return None
    return Line("warn", phrase(message, share=pair_figure(sample), limit=limit))


def group_line(end: Sample, specification: Specification) -> Line:
    """For the group that `end` ends. Select its `group_first` with it."""
    criterion = _criterion(end)
    values = {
        "span": span_of(end.group_first, end),
        "mean": mean_figure(end, specification),
        "limit": specification.mean_limit(criterion),
        "basis": f"C{specification.grade} + {specification.mean_margin(criterion)}"
        + (f", {criterion}" if criterion else ""),
    }
    if end.group_failed:
        message = gettext_noop("Mean of %(span)s is %(mean)s, under %(limit)d (%(basis)s, Table 10.2).")
    else:
        message = gettext_noop("Mean of %(span)s is %(mean)s, at least %(limit)d (%(basis)s, Table 10.2).")
    sentence = phrase(message, **values)
    if end.group_size < GROUP_SIZE:
        message = gettext_noop(
            "%(mean)s The series has only %(size)d results, which stand as one group until there are 4."
        )
        sentence = phrase(message, mean=sentence, size=end.group_size)
    return Line("bad" if end.group_failed else "good", sentence)


def sensitive_line(end: Sample, specification: Specification) -> Line:
    other = Criterion(end.criterion).other
    message = gettext_noop(
        "%(span)s spans a change of criterion. Under %(other)s its limit would be %(limit)d, "
        "and its verdict the other one: review it."
    )
    span = span_of(end.group_first, end)
    return Line("warn", phrase(message, span=span, other=other, limit=specification.mean_limit(other)))


def change_phrase(series: Series, change: Change) -> Phrase:
    limit = series.specification.switching_sd
    values = {"to": change.to, "on": change.on, "span": span_of(change.first, change.last), "ended": change.set_ended}
    if change.to == Criterion.C2:
        message = gettext_noop(
            "%(to)s for concrete cast from %(on)s: the SD of %(span)s is %(sd)s, under %(limit)s, "
            "and that set's last cubes were made 35 days before, on %(ended)s (10.3.4.2 (iii))."
        )
    else:
        message = gettext_noop(
            "%(to)s for concrete cast from %(on)s: the SD of %(span)s is %(sd)s, over %(limit)s, "
            "and that set's last cubes were made 35 days before, on %(ended)s (10.3.4.2 (ii))."
        )
    return phrase(message, sd=figure(change.sd, limit, places=2), limit=plain(limit), **values)


def stop_phrase(end: Sample, specification: Specification) -> Phrase:
    """Why the set that `end` ends is over its stop limit."""
    assert end.sd40 is not None
    assert end.mean40
    span = span_of(end.set_first, end)
    if (limit := specification.stop_sd) is not None:
        message = gettext_noop("The SD of %(span)s is %(value)s, over %(limit)s (10.3.4.2 (iv)).")
        return phrase(message, span=span, value=sd_figure(end, specification), limit=plain(limit))
    message = gettext_noop("The coefficient of variation of %(span)s is %(value)s%%, over %(limit)d%% (10.3.4.2 (v)).")
    value = figure(100 * end.sd40 / end.mean40, STOP_VARIATION_PERCENT)
    return phrase(message, span=span, value=value, limit=STOP_VARIATION_PERCENT)


def flags(sample: Sample) -> list[str]:
    """A few words for each thing to know about a sample, for a table. It makes no query."""
    labels = {
        Reason.INDIVIDUAL: _("low result"),
        Reason.MEAN: _("in a failed mean"),
        Reason.PAIR_15: _("pair over 15 per cent"),
        Reason.PAIR_20: _("pair over 20 per cent"),
    }
    others = [
        (sample.weak_lone_cube, _("weak lone cube")),
        (sample.cube_lost, _("cube lost or voided")),
        (sample.stated is not None and len(sample.pair) < 2, _("no pair check")),
        (sample.off_day, _("crushed at %(age)s days") % {"age": sample.test_age}),
        (sample.group_sensitive, _("depends on a C1/C2 change")),
        (sample.over_stop, _("set over the stop limit")),
    ]
    return [labels[reason] for reason in sample.reason_list] + [label for applies, label in others if applies]


def span_of(first: object, last: object) -> str:
    """S41–S44, with the dash set off where the numbers have hyphens of their own."""
    return f"{first} – {last}" if "-" in f"{first}{last}" else f"{first}–{last}"


def result_figure(sample: Sample, specification: Specification) -> str:
    result = sample.result_mpa
    return (
        ""
        if result is None
        else figure(result, specification.individual_limit, places=1 if result == round(result, 1) else 2)
    )


def pair_figure(sample: Sample) -> str:
    share = sample.pair_difference
    return "" if share is None else figure(share, PAIR_INQUIRY_PERCENT, PAIR_DISREGARD_PERCENT)


def mean_figure(end: Sample, specification: Specification) -> str:
    return "" if end.mean4 is None else figure(end.mean4, specification.mean_limit(_criterion(end)))


def sd_figure(end: Sample, specification: Specification) -> str:
    return "" if end.sd40 is None else figure(end.sd40, specification.switching_sd, specification.stop_sd, places=2)


def _criterion(sample: Sample) -> Criterion | None:
    return Criterion(sample.criterion) if sample.criterion else None
