from django.urls import path

from maturity.views import elements, leaves, permits

urlpatterns = [
    path("striking/", elements.board, name="board"),
    path("pours/<int:pour_id>/elements/add/", elements.add, name="element-add"),
    path("elements/<int:element_id>/", elements.element, name="element"),
    path("elements/<int:element_id>/chart.svg", elements.element_chart, name="element-chart"),
    path("elements/<int:element_id>/change/", elements.change, name="element-change"),
    path("elements/<int:element_id>/withdraw/", elements.withdraw, name="element-withdraw"),
    path("elements/<int:element_id>/struck/", elements.struck, name="element-struck"),
    path("elements/<int:element_id>/request/", permits.ask, name="permit-request"),
    path("elements/<int:element_id>/leave/", leaves.add, name="leave-add"),
    path("leaves/<int:leave_id>/withdraw/", leaves.withdraw, name="leave-withdraw"),
    path("permits/", permits.permits, name="permits"),
    path("permits/<int:permit_id>/", permits.permit, name="permit"),
    path("permits/<int:permit_id>/permit.pdf", permits.permit_pdf, name="permit-pdf"),
    path("permits/<int:permit_id>/chart.svg", permits.permit_chart, name="permit-chart"),
    path("permits/<int:permit_id>/approve/", permits.approve, name="permit-approve"),
    path("permits/<int:permit_id>/decline/", permits.decline, name="permit-decline"),
    path("permits/<int:permit_id>/withdraw/", permits.withdraw, name="permit-withdraw"),
    path("permits/<int:permit_id>/review/", permits.review, name="permit-review"),
]
