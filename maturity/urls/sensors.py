from django.urls import path

from maturity.views import apparatus, batches, gateways, log_files, probes, sensors

urlpatterns = [
    path("apparatus/", apparatus.register, name="apparatus"),
    path("apparatus/add/", apparatus.add, name="apparatus-add"),
    path("apparatus/<int:apparatus_id>/", apparatus.item, name="apparatus-item"),
    path("apparatus/<int:apparatus_id>/correct/", apparatus.correct, name="apparatus-correct"),
    path("apparatus/<int:apparatus_id>/recalibrate/", apparatus.recalibrate, name="apparatus-recalibrate"),
    path("apparatus/<int:apparatus_id>/certificate/<int:file_id>/", apparatus.copy, name="apparatus-certificate"),
    path("apparatus/hammers/add/", apparatus.add_hammer, name="hammer-add"),
    path("apparatus/<int:apparatus_id>/move/", probes.move, name="probe-move"),
    path("apparatus/devices/", probes.devices, name="devices"),
    path("apparatus/devices/<int:device_id>/register/", probes.register, name="device-register"),
    path("apparatus/gateways/", gateways.tokens, name="tokens"),
    path("apparatus/gateways/add/", gateways.add, name="token-add"),
    path("apparatus/gateways/<int:token_id>/revoke/", gateways.revoke, name="token-revoke"),
    path("pours/<int:pour_id>/sensors/add/", sensors.add, name="sensor-add"),
    path("pours/<int:pour_id>/log/", log_files.upload, name="log-upload"),
    path("pours/<int:pour_id>/log/<int:draft_id>/", log_files.preview, name="log-preview"),
    path("pours/<int:pour_id>/readings/", batches.of_pour, name="readings-batches"),
    path("sensors/<int:sensor_id>/", sensors.sensor, name="sensor"),
    path("sensors/<int:sensor_id>/chart.svg", sensors.chart, name="sensor-chart"),
    path("sensors/<int:sensor_id>/change/", sensors.change, name="sensor-change"),
    path("sensors/<int:sensor_id>/set-aside/", sensors.set_aside, name="sensor-set-aside"),
    path("sensors/<int:sensor_id>/bring-back/", sensors.bring_back, name="sensor-bring-back"),
    path("sensors/<int:sensor_id>/take-out/", probes.take_out, name="sensor-take-out"),
    path("sensors/<int:sensor_id>/times/", probes.correct_spell, name="sensor-spell"),
    path("sensors/<int:sensor_id>/type/", sensors.type_readings, name="readings-type"),
    path("readings/<int:batch_id>/", batches.batch, name="readings-batch"),
    path("readings/<int:batch_id>/file/", batches.original, name="readings-file"),
    path("readings/<int:batch_id>/withdraw/", batches.withdraw, name="readings-withdraw"),
]
