"""A series against its limits. The samples come in series order, each with a result."""

from collections.abc import Callable, Sequence
from datetime import date, timedelta
from typing import TYPE_CHECKING, Any

from django.utils.translation import gettext as _

from cubes.models import Sample, Series
from cubes.rules.limits import STOP_VARIATION_PERCENT
from cubes.rules.series import Reason
from qcsite.core.charts import AMBER, BLUE, GREY, INK, RED, date_axis, legend, say_empty

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

SeriesChart = Callable[["Figure", Series, Sequence[Sample]], None]

_MARGIN = timedelta(days=2)


def draw_results(figure: "Figure", series: Series, samples: Sequence[Sample]) -> None:
    axes = figure.subplots()
    if not samples:
        return say_empty(axes, _("No results yet."))
    specification = series.specification
    first, last = _days(series, samples)
    changes = [change for change in series.changes if first < change.on <= last]

    steps: list[Any] = [first, *(change.on for change in changes), last]
    limits = [specification.mean_limit(series.criterion_on(day)) for day in steps]
    axes.step(steps, limits, where="post", color=BLUE, linestyle="--", linewidth=1.1, label=_("Limit on a mean"))
    axes.axhline(specification.individual_limit, color=INK, linestyle=":", label=_("Limit on a result"))
    if specification.has_criteria and len(changes) < 12:
        for day, limit in zip(steps[:-1], limits, strict=False):
            name = str(series.criterion_on(day))
            axes.annotate(name, (day, limit), (3, -10), textcoords="offset points", color=BLUE, fontweight="bold")

    def result(sample: Sample) -> Any:
        return sample.result_mpa

    def mean(sample: Sample) -> Any:
        return sample.mean4

    low = [sample for sample in samples if Reason.INDIVIDUAL in sample.reason_list]
    _plot(axes, [s for s in samples if s.counted], result, ".", color=GREY, markersize=5, label=_("Result"))
    _plot(axes, [s for s in samples if s.group_size], mean, "-", color=BLUE, linewidth=1.4, label=_("Mean of 4"))
    _plot(axes, [s for s in samples if not s.counted], result, "s", color=AMBER, mfc="none", label=_("Disregarded"))
    _plot(axes, low, result, "X", color=RED, markersize=8, label=_("Low result"))
    _plot(axes, [s for s in samples if s.group_failed], mean, "v", color=RED, markersize=8, label=_("Failed mean"))
    _finish(figure, axes, _("Strength (MPa)"), first, last)


def draw_spread(figure: "Figure", series: Series, samples: Sequence[Sample]) -> None:
    axes = figure.subplots()
    ends = [sample for sample in samples if sample.sd40 is not None]
    if not ends:
        return say_empty(axes, _("The first SD comes with the 40th result."))
    specification = series.specification
    _plot(axes, ends, lambda end: end.sd40, ".-", color=BLUE, markersize=3, label=_("SD of 40"))
    if specification.has_criteria:
        axes.axhline(float(specification.switching_sd), color=AMBER, linestyle="--", label=_("Switching limit"))
        if specification.stop_sd is not None:
            axes.axhline(float(specification.stop_sd), color=RED, linestyle="-.", label=_("Stop limit"))
        else:
            label = _("Stop limit: %(share)d%% of the mean") % {"share": STOP_VARIATION_PERCENT}
            _plot(axes, ends, _stop_above_c60, "-.", color=RED, marker="_", label=label)
    axes.set_ylim(0, axes.get_ylim()[1] + 0.5)
    _finish(figure, axes, _("SD (MPa)"), *_days(series, samples))


def _stop_above_c60(end: Sample) -> float:
    return (end.mean40 or 0) * STOP_VARIATION_PERCENT / 100


def _days(series: Series, samples: Sequence[Sample]) -> tuple[date, date]:
    """From the first sample to the last, and on to any change that those samples have scheduled."""
    last = samples[-1].cast_on
    scheduled = [change.on + 4 * _MARGIN for change in series.changes if change.set_ended <= last < change.on]
    return samples[0].cast_on - _MARGIN, max([last + _MARGIN, *scheduled])


def _plot(axes: "Axes", samples: Sequence[Sample], value: Callable[[Sample], Any], form: str, **style: Any) -> None:
    if samples:
        days: list[Any] = [sample.cast_on for sample in samples]
        axes.plot(days, [float(value(sample)) for sample in samples], form, **style)


def _finish(figure: "Figure", axes: "Axes", quantity: str, *span: Any) -> None:
    axes.set_xlim(*span)
    axes.set_ylabel(quantity)
    axes.margins(y=0.1)
    date_axis(axes)
    legend(figure)
