from django.urls import path

import core.web.converters  # noqa: F401
from margin.live.api import alerts, figures, limits

urlpatterns = [
    path("risk/", figures.RiskOverview.as_view()),
    path("risk/members/<slug:code>/", figures.MemberRisk.as_view()),
    path("risk/members/<slug:code>/history/", figures.MemberHistory.as_view()),
    path("risk/members/<slug:code>/instruments/<instrument:name>/", figures.Holders.as_view()),
    path("risk/members/<slug:code>/limit/", limits.SetLimit.as_view()),
    path("risk/accounts/<int:pk>/", figures.AccountRisk.as_view()),
    path("risk/accounts/<int:pk>/greeks/", figures.AccountGreeks.as_view()),
    path("risk/accounts/<int:pk>/instruments/<instrument:name>/", figures.HoldingRisk.as_view()),
    path("risk/alerts/", alerts.Alerts.as_view()),
    path("risk/alerts/<int:pk>/acknowledge/", alerts.Acknowledge.as_view()),
    path("risk/limits/", limits.Limits.as_view()),
    path("risk/stops/", limits.Stops.as_view()),
    path("risk/house/", limits.HouseRestrictions.as_view()),
]
