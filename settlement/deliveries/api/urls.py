from django.urls import path

from settlement.deliveries.api import deliveries

urlpatterns = [
    path("deliveries/", deliveries.Deliveries.as_view()),
    path("deliveries/done/", deliveries.MarkDone.as_view()),
    path("deliveries/<int:id>/", deliveries.DeliveryDetail.as_view()),
]
