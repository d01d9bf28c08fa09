from django.urls import path

from cubes.views import (
    cube,
    due,
    grid,
    labels,
    sampling,
    search,
    suppliers,
)

urlpatterns = [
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
    path("search/", search.search, name="search"),
    path("sampling/", sampling.sampling, name="sampling"),
    path("suppliers/", suppliers.suppliers, name="suppliers"),
    path("suppliers/pours/", suppliers.uncertified, name="uncertified-pours"),
    path("suppliers/<int:supplier_id>/add-certificate/", suppliers.add, name="supplier-certificate-add"),
    path("suppliers/certificates/<int:certificate_id>/edit/", suppliers.edit, name="supplier-certificate-edit"),
    path("suppliers/certificates/<int:certificate_id>/copy/", suppliers.copy, name="supplier-certificate-copy"),
]
