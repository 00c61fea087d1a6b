from django.urls import path

from settlement.corrections.api import adjustments, corrections

urlpatterns = [
    path("adjustments/", adjustments.Adjustments.as_view(), name="adjustments"),
    path("adjustments/<int:pk>/", adjustments.OneAdjustment.as_view(), name="adjustment"),
    path("price-corrections/", corrections.Corrections.as_view(), name="corrections"),
    path(
        "price-corrections/preview/",
        corrections.PreviewCorrection.as_view(),
        name="preview-correction",
    ),
]
