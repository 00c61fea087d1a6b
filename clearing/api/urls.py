from django.urls import path

import core.web.converters  # noqa: F401
from clearing.api.positions import OpenPositions, SettledPositions
from clearing.api.trades import OneTrade, TradeBookBusts, Trades

urlpatterns = [
    path("trades/", Trades.as_view(), name="trades"),
    path("trades/<reference:reference>/", OneTrade.as_view(), name="trade"),
    path("trade-book/busts/", TradeBookBusts.as_view(), name="trade-book-busts"),
    path("positions/", SettledPositions.as_view(), name="positions"),
    path("positions/open/", OpenPositions.as_view(), name="open-positions"),
]
