from django.urls import path

from cubes.views import (
    mixes,
    settings,
)

urlpatterns = [
    path("mixes/", mixes.mixes, name="mixes"),
    path("mixes/add/", mixes.add_mix, name="mix-add"),
    path("mixes/<int:mix_id>/", mixes.mix, name="mix"),
    path("mixes/<int:mix_id>/change/", mixes.change_mix, name="mix-change"),
    path("settings/", settings.settings, name="settings"),
]
