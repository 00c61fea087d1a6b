from django.urls import path

from clearing.wholesale.web import sizes, trades
from core.web.menu import Place, Section

urlpatterns = [
    path(
        "wholesale/",
        trades.WholesalePage.as_view(menu=Place(Section.CLEARING, 35)),
        name="wholesale",
    ),
    path("wholesale/new/", trades.ReportPage.as_view(), name="report-wholesale"),
    path("wholesale/sizes/", sizes.SizesPage.as_view(), name="wholesale-sizes"),
    path(
        "wholesale/sizes/<slug:symbol>/",
        sizes.ChangeSizesPage.as_view(),
        name="change-wholesale-sizes",
    ),
]
