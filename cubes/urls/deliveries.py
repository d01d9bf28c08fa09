from django.urls import path

from cubes.views import deliveries, gate

urlpatterns = [
    path("gate/", gate.gate, name="gate"),
    path("pours/<int:pour_id>/gate/", gate.pour_gate, name="pour-gate"),
    path("pours/<int:pour_id>/gate/save/", gate.save_step, name="gate-save"),
    path("pours/<int:pour_id>/record/", deliveries.record, name="pour-record"),
    path("deliveries/", deliveries.delivery_totals, name="deliveries"),
    path("deliveries/trucks/", deliveries.delivery_list, name="delivery-list"),
    path("deliveries/<int:delivery_id>/", deliveries.delivery, name="delivery"),
    path("deliveries/<int:delivery_id>/change/", deliveries.change_delivery, name="delivery-change"),
    path("deliveries/<int:delivery_id>/withdraw/", deliveries.withdraw_delivery, name="delivery-withdraw"),
    path("deliveries/<int:delivery_id>/sample/", deliveries.sample_delivery, name="delivery-sample"),
    path("deliveries/<int:delivery_id>/photo/", deliveries.photo, name="delivery-photo"),
    path("deliveries/<int:delivery_id>/photo/add/", deliveries.add_photo, name="delivery-photo-add"),
]
