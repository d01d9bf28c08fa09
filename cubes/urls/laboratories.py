from django.urls import path

from cubes.views import dispatches, laboratories

urlpatterns = [
    path("laboratories/", laboratories.laboratories, name="laboratories"),
    path("laboratories/add/", laboratories.add, name="laboratory-add"),
    path("laboratories/<int:laboratory_id>/change/", laboratories.change, name="laboratory-change"),
    path("dispatches/", dispatches.awaited, name="dispatches"),
    path("dispatches/log/", dispatches.log, name="dispatch-log"),
    path("dispatches/add/", dispatches.add, name="dispatch-add"),
    path("dispatches/<int:dispatch_id>/", dispatches.dispatch, name="dispatch"),
    path("dispatches/<int:dispatch_id>/request.pdf", dispatches.request_pdf, name="dispatch-pdf"),
    path("dispatches/<int:dispatch_id>/take-off/", dispatches.remove, name="dispatch-take-off"),
]
