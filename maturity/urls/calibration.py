from django.urls import path

from maturity.views import calibrations

urlpatterns = [path("calibrations/<int:calibration_id>/", calibrations.calibration, name="calibration")]
