from django.urls import path

from cubes.views import certificate_pages as pages
from cubes.views import importing as views

urlpatterns = [
    path("imports/", views.imports, name="imports"),
    path("imports/template/", views.blank, name="import-template"),
    path("imports/<int:import_id>/", views.one_import, name="import"),
    path("imports/<int:import_id>/original/", views.original, name="import-original"),
    path("imports/<int:import_id>/answer/", views.answer, name="import-answer"),
    path("imports/<int:import_id>/confirm/", views.confirm, name="import-confirm"),
    path("imports/<int:import_id>/discard/", views.discard, name="import-discard"),
    path("imports/<int:import_id>/withdraw/", views.withdraw, name="import-withdraw"),
    path("imports/<int:import_id>/picture/", pages.import_picture, name="import-picture"),
    path("imports/<int:import_id>/page/", pages.answer_page, name="import-page"),
    path("submissions/certificates/<int:certificate_id>/page/", pages.certificate_page, name="lab-certificate-page"),
    path(
        "submissions/certificates/<int:certificate_id>/picture/",
        pages.certificate_picture,
        name="lab-certificate-picture",
    ),
]
