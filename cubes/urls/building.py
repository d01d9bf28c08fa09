from django.urls import path

from cubes.views import building, places

urlpatterns = [
    path("building/", building.picture, name="building"),
    path("building/blocks/", building.blocks, name="blocks"),
    path("building/blocks/add/", building.add_block, name="block-add"),
    path("building/blocks/<int:block_id>/", building.change_block, name="block-change"),
    path("building/blocks/<int:block_id>/grades/add/", building.add_lines, name="schedule-add"),
    path("building/grades/<int:line_id>/change/", building.change_line, name="schedule-change"),
    path("building/grades/<int:line_id>/withdraw/", building.withdraw_line, name="schedule-withdraw"),
    path("building/places/", places.places, name="places"),
]
