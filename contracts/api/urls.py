from django.urls import path

import core.web.converters  # noqa: F401
from contracts.api import calendars, figures, instruments, market_data, products

_INSTRUMENT = "instruments/<instrument:name>/"
_FIGURE = "figures/<slug:kind>/<int:number>/"

urlpatterns = [
    path("products/", products.Products.as_view(), name="products"),
    path("option-products/", products.NewOption.as_view(), name="new-option"),
    path("products/<slug:symbol>/", products.OneProduct.as_view(), name="product"),
    path("products/<slug:symbol>/terms/", products.ProductTerms.as_view(), name="product-terms"),
    path("instruments/", instruments.Instruments.as_view(), name="instruments"),
    path(_INSTRUMENT, instruments.OneInstrument.as_view(), name="instrument"),
    path(f"{_INSTRUMENT}base-price/", instruments.SetBasePrice.as_view(), name="base-price"),
    path(f"{_INSTRUMENT}last-day/", instruments.MoveLastDay.as_view(), name="move-last-day"),
    path(f"{_INSTRUMENT}delist/", instruments.Delist.as_view(), name="delist-instrument"),
    path("holidays/", calendars.AddHoliday.as_view(), name="add-holiday"),
    path("holidays/remove/", calendars.RemoveHoliday.as_view(), name="remove-holiday"),
    path("holidays/<int:year>/", calendars.HolidayYear.as_view(), name="holidays"),
    path("hours/", calendars.Hours.as_view(), name="hours"),
    path("entered-prices/", market_data.EnteredPrices.as_view(), name="entered-prices"),
    path("closing-quotes/", market_data.ClosingQuotes.as_view(), name="closing-quotes"),
    path("base-prices/", market_data.BasePrices.as_view(), name="base-prices"),
    path("volatilities/", market_data.Volatilities.as_view(), name="volatilities"),
    path(_FIGURE, figures.OneFigure.as_view(), name="figure"),
    path(f"{_FIGURE}withdraw/", figures.WithdrawFigure.as_view(), name="withdraw-figure"),
    path(f"{_FIGURE}confirm/", figures.ConfirmFigure.as_view(), name="confirm-figure"),
    path("rates/spot/", market_data.SpotRates.as_view(), name="spot-rates"),
    path("rates/closing-spot/", market_data.ClosingSpot.as_view(), name="closing-spot"),
    path("rates/rbi/", market_data.RbiRates.as_view(), name="rbi-rates"),
    path("rates/no-rbi/", market_data.UnpublishedRbiDays.as_view(), name="no-rbi"),
]
