from django.urls import include, path

from core.web.menu import Place, Section
from matching.web import control, limits, lists, screen, ticket

_TRADING = [
    path("", screen.ScreenPage.as_view(menu=Place(Section.TRADING, 10, "Market")), name="trading"),
    path("live/", screen.LiveParts.as_view(), name="trading-live"),
    path("me/watch-list/", screen.WatchListPage.as_view(), name="watch-list"),
    path("accounts/", ticket.AccountSuggestions.as_view(), name="ticket-accounts"),
    path("quote-requests/new/", ticket.QuoteRequestPage.as_view(), name="request-quote"),
    path("orders/", lists.OrdersPage.as_view(), name="orders"),
    path("orders/new/", ticket.NewOrderPage.as_view(), name="new-order"),
    path("orders/cancel/", ticket.CancelAllPage.as_view(), name="cancel-orders"),
    path("orders/<int:pk>/", lists.OrderPage.as_view(), name="order"),
    path("orders/<int:pk>/amend/", ticket.AmendPage.as_view(), name="amend-order"),
    path("orders/<int:pk>/cancel/", ticket.CancelPage.as_view(), name="cancel-order"),
    path("trades/", lists.TradeBookPage.as_view(), name="trade-book"),
    path("trades/totals/", lists.TradeBookTotalsPage.as_view(), name="trade-book-totals"),
    path("flags/", lists.FlagsPage.as_view(), name="flagged-trades"),
    path("prices/", lists.PriceListPage.as_view(), name="price-list"),
    path("limits/", limits.LimitsPage.as_view(), name="protection-limits"),
    path("limits/product/", limits.ProductLimitsPage.as_view(), name="product-limits"),
    path("limits/self-trade/", limits.SelfTradePage.as_view(), name="self-trade"),
    path("control/", control.ControlPage.as_view(), name="market-control"),
    path("control/halt/", control.HaltPage.as_view(), name="halt-trading"),
    path("control/resume/", control.ResumePage.as_view(), name="resume-trading"),
    path("control/widen/", control.WidenPage.as_view(), name="widen-band"),
    path("control/convention/", control.ConventionPage.as_view(), name="spread-convention"),
    path("control/broadcast/", control.BroadcastPage.as_view(), name="broadcast"),
]

urlpatterns = [path("trading/", include(_TRADING))]
