from django.urls import path

from core.web.menu import Place, Section
from settlement.deliveries.web import deliveries, forms

urlpatterns = [
    path(
        "deliveries/",
        deliveries.DeliveriesPage.as_view(menu=Place(Section.SETTLEMENT, 55)),
        name="deliveries",
    ),
    path("deliveries/done/", deliveries.MarkDonePage.as_view(), name="deliveries-done"),
    path("deliveries/<int:pk>/", deliveries.DeliveryPage.as_view(), name="delivery"),
    path("deliveries/in-cash/", forms.SettleInCashPage.as_view(), name="deliveries-in-cash"),
    path("deliveries/invoicing/", forms.InvoicingPage.as_view(), name="delivery-invoicing"),
    path("deliveries/<int:pk>/reopen/", forms.ReopenPage.as_view(), name="reopen-delivery"),
]
