from contracts.models import SpotRate
from tests.access.cast import EVERYONE, OPERATIONS, STAFF, Route
from tests.contracts.samples import NEW_OPTION, NEW_PRODUCT
from tests.web.book import GOLD, OPEN_DAY

GOLD_URL = f"instruments/{GOLD}/"
DELISTING = "instruments/DS-20170224/delist/"
HOLIDAY = {"calendar": "us", "date": "2030-03-05", "name": "Test"}
SPOT = {"currency": "EUR", "usd_rate": "1.1"}
LISTS = (
    *("calendars/", "calendars/hours/"),
    *("rates/", "rates/rbi/", "rates/prices/", "rates/quotes/", "rates/base-prices/"),
    "rates/volatilities/",
)
TERMS = ("products/", "products/DG/", "instruments/", GOLD_URL)
FORMS = (
    DELISTING,
    *("instruments/new/", f"{GOLD_URL}base-price/", f"{GOLD_URL}last-day/", "rates/now/"),
    *("products/new/option/", "run/volatility/"),
    *("calendars/add/", "calendars/remove/", "calendars/hours/change/"),
)
READS = (
    *("holidays/2016/", "hours/", "entered-prices/", "rates/spot/", "rates/rbi/", "rates/no-rbi/"),
    *("closing-quotes/", "base-prices/", "volatilities/"),
)
WRITES = {
    "products/": NEW_PRODUCT,
    "products/DG/terms/": {"effective_from": OPEN_DAY, "trade_fee": "0.35"},
    "instruments/": {"instrument": GOLD},
    f"{GOLD_URL}base-price/": {"price": "1350"},
    f"{GOLD_URL}last-day/": {"last_trading_day": "2016-07-26"},
    DELISTING: {"reason": "Test"},
    "holidays/": HOLIDAY,
    "holidays/remove/": HOLIDAY,
    "hours/": {"effective_from": OPEN_DAY, "opens": "07:00", "closes": "23:00"},
    "entered-prices/": {"day": OPEN_DAY, "instrument": GOLD, "price": "1350", "reason": "Test"},
    "option-products/": NEW_OPTION,
    "volatilities/": {"day": OPEN_DAY, "instrument": "DINR-20160727", "volatility": "6.5"},
    "rates/spot/": SPOT,
    "rates/closing-spot/": SPOT | {"day": OPEN_DAY},
    "rates/rbi/": {"day": OPEN_DAY, "currency": "USD", "inr_rate": "67"},
    "rates/no-rbi/": {"day": OPEN_DAY, "reason": "Test"},
}


def routes(book):
    book.load("spot", f"{OPEN_DAY} 10:00,GBP,13")
    figure, reason = f"spot/{SpotRate.objects.latest('id').pk}/", {"reason": "Test"}
    return [
        Route(f"/rates/{figure}", STAFF),
        Route(f"/api/v1/figures/{figure}", STAFF),
        *(Route(f"/rates/{figure}{step}/", OPERATIONS) for step in ("withdraw", "confirm")),
        Route(f"/api/v1/figures/{figure}withdraw/", OPERATIONS, body=reason),
        Route(f"/api/v1/figures/{figure}confirm/", OPERATIONS, body=reason),
        *(Route(f"/{url}", STAFF) for url in LISTS),
        *(Route(f"{root}/{url}", EVERYONE) for root in ("", "/api/v1") for url in TERMS),
        Route("/api/v1/products/DG/terms/", EVERYONE),
        *(Route(f"/{url}", OPERATIONS) for url in FORMS),
        *(Route(f"/api/v1/{url}", STAFF) for url in READS),
        *(Route(f"/api/v1/{url}", OPERATIONS, body=body) for url, body in WRITES.items()),
    ]
