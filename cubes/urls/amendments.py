from django.urls import path

from cubes.views import (
    amendments,
)

urlpatterns = [
    path("changes/", amendments.amendments, name="amendments"),
    path("changes/<int:amendment_id>/", amendments.amendment, name="amendment"),
]
