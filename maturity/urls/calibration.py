from django.urls import path

from maturity.views import calibrations, curve_charts, proposals, validations

_MIX = "calibrations/mixes/<int:mix_id>/"
_ONE = "calibrations/<int:calibration_id>/"
_CUBE = "calibrations/validations/<int:validation_id>/"
_CONSTANTS = "calibrations/constants/<int:derivation_id>/"

urlpatterns = [
    path("calibrations/", calibrations.calibrations, name="calibrations"),
    path("calibrations/workbook/", calibrations.workbook, name="maturity-workbook"),
    path(_MIX + "add/", calibrations.add, name="calibration-add"),
    path(_MIX + "constants/", calibrations.derive, name="derivation-add"),
    path(_MIX + "proposal/", proposals.proposal, name="proposal"),
    path(_MIX + "proposal/edit/", proposals.edit, name="proposal-edit"),
    path(_ONE, calibrations.calibration, name="calibration"),
    path(_ONE + "edit/", calibrations.edit, name="calibration-edit"),
    path(_ONE + "choose/", calibrations.choose, name="calibration-choose"),
    path(_ONE + "discard/", calibrations.discard, name="calibration-discard"),
    path(_ONE + "approve/", calibrations.approve, name="calibration-approve"),
    path(_ONE + "new-version/", calibrations.new_version, name="calibration-new-version"),
    path(_ONE + "withdraw/", calibrations.withdraw, name="calibration-withdraw"),
    path(_ONE + "log/", calibrations.curing_log, name="calibration-log"),
    path(_ONE + "fits.svg", curve_charts.fits, name="calibration-chart"),
    path(_ONE + "validation.svg", curve_charts.validation, name="validation-chart"),
    path(_ONE + "validate/", validations.add, name="validation-add"),
    path(_ONE + "review/", validations.review, name="calibration-review"),
    path(_CUBE + "void/", validations.void, name="validation-void"),
    path(_CUBE + "log/", validations.curing_log, name="validation-log"),
    path(_CONSTANTS, calibrations.derivation, name="derivation"),
    path(_CONSTANTS + "rates.svg", curve_charts.rates, name="derivation-chart"),
]
