from django.urls import path

from clearing.wholesale.api import trades

urlpatterns = [
    path("wholesale-trades/", trades.WholesaleTrades.as_view()),
    path("wholesale-sizes/", trades.Sizes.as_view()),
    path("wholesale-sizes/<slug:symbol>/", trades.ChangeSizes.as_view()),
]
