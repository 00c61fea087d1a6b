from django.urls import path

import core.web.converters  # noqa: F401
from clearing.web.positions import OpenPositionsPage
from clearing.web.trades import TradePage, TradesPage
from core.web.menu import Place, Section

urlpatterns = [
    path("trades/", TradesPage.as_view(menu=Place(Section.CLEARING, 10)), name="trades"),
    path("trades/<reference:reference>/", TradePage.as_view(), name="trade"),
    path(
        "positions/open/",
        OpenPositionsPage.as_view(menu=Place(Section.CLEARING, 20, family="/positions/")),
        name="open-positions",
    ),
]
