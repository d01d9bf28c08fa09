from django.urls import path

from cubes.views import (
    register,
    series,
)

urlpatterns = [
    path("register/", register.register, name="register"),
    path("series/", series.series_list, name="series-list"),
    path("series/<int:series_id>/", series.series, name="series"),
    path("series/<int:series_id>/results.svg", series.results_chart, name="series-results-chart"),
    path("series/<int:series_id>/spread.svg", series.spread_chart, name="series-spread-chart"),
    path("series/<int:series_id>/start/", series.start, name="series-start"),
]
