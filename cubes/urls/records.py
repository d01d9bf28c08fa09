from django.urls import path

from cubes.views import mixes, pours, register, series, settings

urlpatterns = [
    path("pours/", pours.pours, name="pours"),
    path("pours/<int:pour_id>/", pours.pour, name="pour"),
    path("register/", register.register, name="register"),
    path("series/", series.series_list, name="series-list"),
    path("series/<int:series_id>/", series.series, name="series"),
    path("series/<int:series_id>/results.svg", series.results_chart, name="series-results-chart"),
    path("series/<int:series_id>/spread.svg", series.spread_chart, name="series-spread-chart"),
    path("series/<int:series_id>/start/", series.start, name="series-start"),
    path("mixes/", mixes.mixes, name="mixes"),
    path("mixes/add/", mixes.add_mix, name="mix-add"),
    path("mixes/<int:mix_id>/", mixes.mix, name="mix"),
    path("mixes/<int:mix_id>/change/", mixes.change_mix, name="mix-change"),
    path("settings/", settings.settings, name="settings"),
]
