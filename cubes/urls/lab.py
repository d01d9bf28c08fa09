from django.urls import path

from cubes.views import amendments, cube, due, grid, labels, logging_pours, sampling

urlpatterns = [
    path("pours/add/", logging_pours.add_pour, name="pour-add"),
    path("pours/add/preview/", logging_pours.preview_pour, name="pour-preview"),
    path("pours/<int:pour_id>/change/", logging_pours.change_pour, name="pour-change"),
    path("pours/<int:pour_id>/withdraw/", logging_pours.withdraw_pour, name="pour-withdraw"),
    path("pours/<int:pour_id>/samples/add/", logging_pours.add_sample, name="sample-add"),
    path("samples/<int:sample_id>/change/", logging_pours.change_sample, name="sample-change"),
    path("samples/<int:sample_id>/withdraw/", logging_pours.withdraw_sample, name="sample-withdraw"),
    path("samples/<int:sample_id>/cubes/", logging_pours.add_cubes, name="sample-cubes"),
    path("cubes/<int:cube_id>/", cube.cube, name="cube"),
    path("cubes/<int:cube_id>/correct/", cube.correct, name="cube-correct"),
    path("cubes/<int:cube_id>/void/", cube.void, name="cube-void"),
    path("cubes/<int:cube_id>/lose/", cube.lose, name="cube-lose"),
    path("cubes/<int:cube_id>/await/", cube.await_again, name="cube-await"),
    path("cubes/<int:cube_id>/swap/", cube.swap, name="cube-swap"),
    path("cubes/<int:cube_id>/mark/", cube.change_mark, name="cube-mark"),
    path("cubes/<int:cube_id>/withdraw/", cube.withdraw, name="cube-withdraw"),
    path("grid/", grid.grid, name="grid"),
    path("grid/<int:cube_id>/", grid.save_row, name="grid-save"),
    path("due/", due.due, name="due"),
    path("due/sheet/", due.crushing_sheet, name="crushing-sheet"),
    path("due/calendar.ics", due.calendar, name="due-calendar"),
    path("labels/", labels.labels, name="labels"),
    path("search/", labels.search, name="search"),
    path("sampling/", sampling.sampling, name="sampling"),
    path("changes/", amendments.amendments, name="amendments"),
    path("changes/<int:amendment_id>/", amendments.amendment, name="amendment"),
]
