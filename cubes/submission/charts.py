"""A series' charts, with the days outside the period shaded."""

from datetime import date
from typing import TYPE_CHECKING

from cubes.submission.stretch import Stretch
from cubes.verdicts.charts import SeriesChart
from qcsite.core.charts import Draw

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MATPLOTLIB_EPOCH = date(1970, 1, 1)


def shaded(chart: SeriesChart, stretch: Stretch) -> Draw:
    def draw(figure: "Figure") -> None:
        chart(figure, stretch.series, [sample for sample in stretch.samples if sample.result is not None])
        axes, scope = figure.axes[0], stretch.scope
        left, right = axes.get_xlim()
        first, last = ((day - _MATPLOTLIB_EPOCH).days for day in (scope.first, scope.last))
        for span in ((left, first - 0.5), (last + 0.5, right)):
            if span[0] < span[1]:
                axes.axvspan(*span, color="#ececec", zorder=0)

    return draw
