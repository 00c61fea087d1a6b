from django.urls import path

import core.web.converters  # noqa: F401
from core.web.menu import Place, Section
from margin.live.web import alerts, figures, limits

urlpatterns = [
    path("risk/", figures.OverviewPage.as_view(menu=Place(Section.RISK, 10)), name="risk"),
    path("risk/members/<slug:code>/", figures.MemberPage.as_view(), name="risk-member"),
    path("risk/members/<slug:code>/limit/", limits.SetLimitPage.as_view(), name="set-margin-limit"),
    path(
        "risk/members/<slug:code>/instruments/<instrument:name>/",
        figures.HoldersPage.as_view(),
        name="risk-holders",
    ),
    path("risk/accounts/<int:pk>/", figures.AccountPage.as_view(), name="risk-account"),
    path(
        "risk/accounts/<int:pk>/instruments/<instrument:name>/",
        figures.HoldingPage.as_view(),
        name="risk-holding",
    ),
    path("risk/alerts/", alerts.AlertsPage.as_view(), name="risk-alerts"),
    path("risk/alerts/<int:pk>/acknowledge/", alerts.AcknowledgePage.as_view(), name="acknowledge"),
    path("risk/limits/", limits.LimitsPage.as_view(), name="margin-limits"),
    path("risk/stops/", limits.StopsPage.as_view(), name="risk-stops"),
    path("risk/house/", limits.HousePage.as_view(), name="house-restrictions"),
]
