from django.urls import path

from defaults.fund.api import fund

urlpatterns = [
    path("fund/", fund.Fund.as_view(), name="fund"),
    path("fund/members/<slug:code>/movements/", fund.Movements.as_view(), name="fund-movements"),
    path("fund/house-share/", fund.SetHouseShare.as_view(), name="house-share"),
    path("fund/sizings/", fund.Sizings.as_view(), name="sizings"),
    path("fund/sizings/<int:pk>/", fund.OneSizing.as_view(), name="sizing"),
    path("fund/sizings/<int:pk>/call/", fund.Call.as_view(), name="call-sizing"),
    path("fund/sizings/<int:pk>/undo/", fund.Undo.as_view(), name="undo-sizing"),
]
