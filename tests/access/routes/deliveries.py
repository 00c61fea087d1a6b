from margin.models import Delivery
from tests.access.cast import ANY_BOOK, OWN_BOOK, Route
from tests.web.book import GOLD, OPEN_DAY, RUPEE

MARKING = {"clearing", "risk"}
EURO = "DEUR-20160713"


def routes(book):
    book.load("instruments", EURO)
    book.trade(f"{OPEN_DAY} 10:00", EURO, 1, 110)
    for name, price in ((EURO, 110), (GOLD, 1353), (RUPEE, 114)):
        book.price(OPEN_DAY, name, price)
    book.load("spot", f"{OPEN_DAY} 23:55,GBP,1.31")
    book.settle(OPEN_DAY)
    pk = Delivery.objects.get(account__member__code="1001").pk
    done = {"deliveries": [pk], "reference": "A", "early": True}
    return [
        *(Route(f"{root}/deliveries/", ANY_BOOK) for root in ("", "/api/v1")),
        *(Route(f"{root}/deliveries/{pk}/", OWN_BOOK, ANY_BOOK) for root in ("", "/api/v1")),
        Route(f"/api/v1/reports/deliveries/{OPEN_DAY}/csv/", ANY_BOOK),
        Route(f"/deliveries/done/?id={pk}&", MARKING),
        Route("/api/v1/deliveries/done/", MARKING, body=done),
    ]
