from django.urls import path

from settlement.deliveries.api import deliveries

urlpatterns = [
    path("deliveries/", deliveries.Deliveries.as_view()),
    path("deliveries/done/", deliveries.MarkDone.as_view()),
    path("deliveries/in-cash/", deliveries.SettleInCash.as_view()),
    path("deliveries/invoicing/", deliveries.CollectInvoices.as_view()),
    path("deliveries/<int:id>/", deliveries.DeliveryDetail.as_view()),
    path("deliveries/<int:id>/reopen/", deliveries.Reopen.as_view()),
]
