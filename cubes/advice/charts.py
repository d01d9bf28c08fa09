"""The charts of early warning, of comparison, and of the results around a case."""

from collections.abc import Sequence
from math import ceil, floor
from typing import TYPE_CHECKING, Any

from django.utils.text import Truncator
from django.utils.translation import gettext as _

from cubes.advice.comparison import Showing
from cubes.advice.trends import Point, Trend
from cubes.models import Sample, Series
from cubes.rules.limits import PAIR_DISREGARD_PERCENT, PAIR_INQUIRY_PERCENT, Criterion
from cubes.rules.series import Reason
from cubes.rules.trends import cusum
from qcsite.core.charts import AMBER, BLUE, GREEN, GREY, INK, NARROW, RED, legend, say_empty

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MOST_BARS = 40
_LONGEST_LABEL = 18


def draw_cusum(figure: "Figure", trend: Trend) -> None:
    axes = figure.subplots()
    if not trend.counted:
        return say_empty(axes, _("No results yet."))
    sums = cusum([point.result for point in trend.counted])
    axes.axhline(0, color=GREY, linewidth=0.8)
    axes.plot(sums, color=BLUE, label=_("CUSUM of the results"))
    for fell, marker, colour, label in ((True, "v", RED, _("Mean fell")), (False, "^", GREEN, _("Mean rose"))):
        if bends := [shift.at - 1 for _point, shift in trend.shifts if (shift.after < shift.before) == fell]:
            axes.plot(bends, [sums[bend] for bend in bends], marker, color=colour, markersize=9, label=label)
    _finish(figure, axes, trend.counted, _("Cumulative sum (MPa)"))


def draw_histogram(figure: "Figure", trend: Trend) -> None:
    from matplotlib.ticker import MaxNLocator

    axes = figure.subplots()
    if not (results := [point.result for point in trend.counted]):
        return say_empty(axes, _("No results yet."))
    specification = trend.series.specification
    # A bar's edge falls on the limit, so that no bar mixes results that pass with results that fail.
    limit, width = specification.individual_limit, max(1, ceil((max(results) - min(results)) / _MOST_BARS))
    steps = range(floor((min(results) - limit) / width), floor((max(results) - limit) / width) + 2)
    axes.hist(results, [limit + step * width for step in steps], color=BLUE, edgecolor="white", label=_("Results"))
    axes.axvline(specification.grade, color=INK, label=_("Grade"))
    axes.axvline(limit, color=RED, linestyle=":", label=_("Limit on a result"))
    axes.axvline(trend.limit, color=AMBER, linestyle="--", label=_("Limit on a mean"))
    axes.yaxis.set_major_locator(MaxNLocator(integer=True))
    axes.set(xlabel=_("Strength (MPa)"), ylabel=_("Results"))
    legend(figure)


def draw_pairs(figure: "Figure", trend: Trend) -> None:
    axes = figure.subplots()
    if not trend.pairs:
        return say_empty(axes, _("No result has both its cubes."))
    axes.plot([share for _point, share in trend.pairs], ".", color=BLUE, label=_("Difference within a pair"))
    if trend.series.specification.has_criteria:
        axes.axhline(PAIR_INQUIRY_PERCENT, color=AMBER, linestyle="--", label=_("Looked into"))
        axes.axhline(PAIR_DISREGARD_PERCENT, color=RED, linestyle="-.", label=_("Disregarded"))
    axes.set_ylim(bottom=0)
    _finish(figure, axes, [point for point, _share in trend.pairs], _("Per cent of the result"))


def draw_around(figure: "Figure", series: Series, samples: Sequence[Sample], spans: Sequence[tuple[str, str]]) -> None:
    """One step for each sample, as several share a day. `spans` are the order keys that the case is about."""
    axes = figure.subplots()
    if not samples:
        return say_empty(axes, _("No results yet."))
    specification = series.specification

    def plot(values: dict[int, Any], form: str, **style: Any) -> None:
        if values:
            axes.plot(list(values), [float(value) for value in values.values()], form, **style)

    placed = dict(enumerate(samples))
    own = [at for at, sample in placed.items() if any(first <= sample.order_key <= last for first, last in spans)]
    for at in own:
        axes.axvspan(
            at - 0.5, at + 0.5, color="#fff1d6", lw=0, zorder=0, label=_("This case") if at == own[0] else None
        )
    limits = [specification.mean_limit(Criterion(s.criterion) if s.criterion else None) for s in samples]
    edges = [at - 0.5 for at in range(len(samples) + 1)]
    axes.stairs(limits, edges, baseline=None, color=BLUE, linestyle="--", label=_("Limit on a mean"))
    axes.axhline(specification.individual_limit, color=INK, linestyle=":", label=_("Limit on a result"))
    if cubes := [(at, float(cube)) for at, sample in placed.items() for cube in sample.pair_mpa]:
        axes.plot(*zip(*cubes, strict=True), "_", color=GREY, label=_("Cube"))
    plot({at: s.result_mpa for at, s in placed.items() if s.counted}, "o", color=GREY, ms=4, label=_("Result"))
    plot({at: s.mean4 for at, s in placed.items() if s.group_size}, "-", color=BLUE, label=_("Mean of 4"))
    low = {at: s.result_mpa for at, s in placed.items() if Reason.INDIVIDUAL in s.reason_list}
    plot(low, "X", color=RED, ms=8, label=_("Low result"))
    plot({at: s.mean4 for at, s in placed.items() if s.group_failed}, "v", color=RED, ms=8, label=_("Failed mean"))
    axes.margins(y=0.1)
    _finish(figure, axes, samples, _("Strength (MPa)"))


def draw_comparison(figure: "Figure", mixes: Sequence[Showing]) -> None:
    axes = figure.subplots()
    if not (shown := [mix for mix in mixes if mix.margin is not None]):
        return say_empty(axes, _("No results yet."))
    margins, scatter = [mix.margin or 0 for mix in shown], [mix.sd or 0 for mix in shown]
    axes.errorbar(margins, range(len(shown)), xerr=scatter, fmt="o", color=BLUE, capsize=4, label=_("Mean and one SD"))
    axes.axvline(0, color=INK, label=_("Grade"))
    axes.set_yticks(range(len(shown)), [Truncator(mix.name).chars(_LONGEST_LABEL) for mix in shown])
    axes.set_ylim(len(shown) - 0.5, -0.5)
    axes.set_xlabel(_("Margin over the grade (MPa)"))
    legend(figure)


def _finish(figure: "Figure", axes: "Axes", samples: Sequence[Sample | Point], quantity: str) -> None:
    most = 4 if figure.get_figwidth() <= NARROW else 10
    ticks = range(0, len(samples), ceil(len(samples) / most))
    axes.set_xticks(ticks, [Truncator(samples[at].number).chars(_LONGEST_LABEL) for at in ticks])
    axes.set(xlabel=_("Sample, in series order"), ylabel=quantity)
    legend(figure)
