from django.urls import path

from settlement.corrections.api import adjustments, corrections, manual, rates

urlpatterns = [
    path("adjustments/", adjustments.Adjustments.as_view(), name="adjustments"),
    path("adjustments/<int:pk>/", adjustments.OneAdjustment.as_view(), name="adjustment"),
    path("adjustments/manual/", manual.AdjustByHand.as_view(), name="manual-adjustment"),
    path(
        "adjustments/<int:pk>/reverse/", manual.ReverseByHand.as_view(), name="reverse-adjustment"
    ),
    path("repairs/", rates.Repairs.as_view(), name="repairs"),
    path("rate-corrections/", rates.CorrectRate.as_view(), name="rate-corrections"),
    path(
        "rate-corrections/preview/",
        rates.PreviewRateCorrection.as_view(),
        name="preview-rate-correction",
    ),
    path("price-corrections/", corrections.Corrections.as_view(), name="corrections"),
    path(
        "price-corrections/preview/",
        corrections.PreviewCorrection.as_view(),
        name="preview-correction",
    ),
]
