"""Pages under a project."""

from maturity.urls import calibration, sensors, striking

urlpatterns = [url for part in (sensors, striking, calibration) for url in part.urlpatterns]
