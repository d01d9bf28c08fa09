from django.urls import include, path

from qcsite import home

urlpatterns = [
    path("", home.start, name="start"),
    path("projects/", home.projects, name="projects"),
    path("projects/<int:project_id>/", home.home, name="home"),
    path("projects/<int:project_id>/", include("cubes.urls")),
    path("projects/<int:project_id>/", include("maturity.urls")),
    path("api/v1/", include("maturity.urls.api")),
    path("", include("qcsite.core.urls.people")),
    path("", include("qcsite.core.urls.oversight")),
    path("", include("qcsite.core.urls.service")),
]

handler400 = "qcsite.core.views.errors.bad_request"
handler500 = "qcsite.core.views.errors.server_error"
