from django.urls import path

import core.web.converters  # noqa: F401
from matching.api import batches, control, headroom, limits, market, messages, orders, trades

urlpatterns = [
    path("orders/", orders.Orders.as_view()),
    path("orders/batch/", batches.OrderBatch.as_view()),
    path("orders/cancel-all/", orders.CancelAll.as_view()),
    path("orders/<int:pk>/", orders.OneOrder.as_view()),
    path("orders/<int:pk>/amend/", orders.AmendOrder.as_view()),
    path("orders/<int:pk>/cancel/", orders.CancelOrder.as_view()),
    path("orders/<int:pk>/events/", orders.EventsOfOrder.as_view()),
    path("order-events/", orders.OrderEvents.as_view()),
    path("trade-book/", trades.TradeBook.as_view()),
    path("trade-book/totals/", trades.TradeBookTotals.as_view()),
    path("flagged-trades/", trades.FlaggedTrades.as_view()),
    path("market/", market.MarketStatus.as_view()),
    path("market/headroom/", headroom.OrderHeadroom.as_view()),
    path("market/watch/", market.MarketWatch.as_view()),
    path("market/depth/<instrument:name>/", market.Depth.as_view()),
    path("market/chart/<instrument:name>/", market.TradedPrices.as_view()),
    path("market/price-list/", market.PriceList.as_view()),
    path("market/quote-requests/", messages.QuoteRequests.as_view()),
    path("market/broadcasts/", messages.Broadcasts.as_view()),
    path("market/halts/", control.Halts.as_view()),
    path("market/resume/", control.Resume.as_view()),
    path("market/widenings/", control.Widenings.as_view()),
    path("market/spread-conventions/", control.SpreadConventions.as_view()),
    path("me/watch-list/", market.WatchList.as_view()),
    path("protection-limits/", limits.Limits.as_view()),
    path("protection-limits/strictest/", limits.StrictestLimits.as_view()),
    path("self-trade/<slug:code>/", limits.SelfTrade.as_view()),
]
