from django.urls import path

from cubes.views import cases

urlpatterns = [
    path("cases/<int:case_id>/", cases.case, name="case"),
]
