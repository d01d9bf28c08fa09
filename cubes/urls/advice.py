from django.urls import path

from cubes.advice import charts
from cubes.views import (
    trends,
)

urlpatterns = [
    path("series/<int:series_id>/cusum.svg", trends.trend_chart, {"draw": charts.draw_cusum}, "cusum-chart"),
    path("series/<int:series_id>/pairs.svg", trends.trend_chart, {"draw": charts.draw_pairs}, "pairs-chart"),
    path(
        "series/<int:series_id>/histogram.svg",
        trends.trend_chart,
        {"draw": charts.draw_histogram},
        "histogram-chart",
    ),
    path("compare/", trends.comparison, name="compare"),
    path("compare/chart.svg", trends.comparison_chart, name="compare-chart"),
]
