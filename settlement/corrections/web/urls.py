from django.urls import path

from core.web.menu import Place, Section
from settlement.corrections.web import adjustments, corrections, manual, rates

urlpatterns = [
    path(
        "adjustments/",
        adjustments.AdjustmentsPage.as_view(menu=Place(Section.SETTLEMENT, 55)),
        name="adjustments",
    ),
    path("adjustments/<int:pk>/", adjustments.AdjustmentPage.as_view(), name="adjustment"),
    path("adjustments/manual/", manual.ManualPage.as_view(), name="manual-adjustment"),
    path("adjustments/<int:pk>/reverse/", manual.ReversalPage.as_view(), name="reverse-adjustment"),
    path("adjustments/prices/", corrections.CorrectionsPage.as_view(), name="corrections"),
    path("adjustments/prices/new/", corrections.NewCorrectionPage.as_view(), name="new-correction"),
    path(
        "adjustments/rates/new/", rates.NewRateCorrectionPage.as_view(), name="new-rate-correction"
    ),
    path("adjustments/repairs/", rates.RepairsPage.as_view(), name="repairs"),
]
