from django.urls import path

import core.web.converters  # noqa: F401
from contracts.web import calendars, figures, instruments, market_data, products, rates
from core.web.menu import Place, Section

_INSTRUMENT = "instruments/<instrument:name>/"
_FIGURE = "rates/<slug:kind>/<int:number>/"

urlpatterns = [
    path(
        "products/",
        products.ProductsPage.as_view(menu=Place(Section.REFERENCE, 10)),
        name="products",
    ),
    path("products/new/", products.NewProductPage.as_view(), name="new-product"),
    path("products/new/option/", products.NewOptionPage.as_view(), name="new-option"),
    path("products/<slug:symbol>/", products.ProductPage.as_view(), name="product"),
    path("products/<slug:symbol>/terms/", products.ChangeTermsPage.as_view(), name="change-terms"),
    path(
        "instruments/",
        instruments.InstrumentsPage.as_view(menu=Place(Section.REFERENCE, 20)),
        name="instruments",
    ),
    path("instruments/new/", instruments.ListInstrumentPage.as_view(), name="list-instrument"),
    path(_INSTRUMENT, instruments.InstrumentPage.as_view(), name="instrument"),
    path(f"{_INSTRUMENT}base-price/", instruments.BasePricePage.as_view(), name="base-price"),
    path(f"{_INSTRUMENT}last-day/", instruments.MoveLastDayPage.as_view(), name="move-last-day"),
    path(f"{_INSTRUMENT}delist/", instruments.DelistPage.as_view(), name="delist-instrument"),
    path(
        "calendars/",
        calendars.HolidaysPage.as_view(menu=Place(Section.REFERENCE, 30, "Calendars")),
        name="holidays",
    ),
    path("calendars/add/", calendars.AddHolidayPage.as_view(), name="add-holiday"),
    path("calendars/remove/", calendars.RemoveHolidayPage.as_view(), name="remove-holiday"),
    path("calendars/hours/", calendars.HoursPage.as_view(), name="hours"),
    path("calendars/hours/change/", calendars.ChangeHoursPage.as_view(), name="change-hours"),
    path(
        "rates/",
        rates.SpotRatesPage.as_view(menu=Place(Section.REFERENCE, 40, "Rates")),
        name="spot-rates",
    ),
    path("rates/now/", market_data.LiveSpotEntryPage.as_view(), name="enter-live-spot"),
    path("rates/rbi/", rates.RbiRatesPage.as_view(), name="rbi-rates"),
    path("rates/prices/", rates.EnteredPricesPage.as_view(), name="entered-prices"),
    path("rates/quotes/", rates.ClosingQuotesPage.as_view(), name="closing-quotes"),
    path("rates/base-prices/", rates.BasePricesPage.as_view(), name="base-prices"),
    path("rates/volatilities/", rates.VolatilitiesPage.as_view(), name="volatilities"),
    path(_FIGURE, figures.FigurePage.as_view(), name="figure"),
    path(f"{_FIGURE}withdraw/", figures.WithdrawFigurePage.as_view(), name="withdraw-figure"),
    path(f"{_FIGURE}confirm/", figures.ConfirmFigurePage.as_view(), name="confirm-figure"),
    path("run/price/", market_data.PriceEntryPage.as_view(), name="enter-price"),
    path("run/volatility/", market_data.VolatilityEntryPage.as_view(), name="enter-volatility"),
    path("run/spot/", market_data.SpotEntryPage.as_view(), name="enter-spot"),
    path("run/rbi/", market_data.RbiEntryPage.as_view(), name="enter-rbi"),
    path("run/no-rbi/", market_data.UnpublishedEntryPage.as_view(), name="enter-no-rbi"),
]
