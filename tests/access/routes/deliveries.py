from core import clock
from margin.models import Delivery
from settlement.deliveries.services import mark_done
from tests.access.cast import ANY_BOOK, OWN_BOOK, Route
from tests.web.book import GOLD, OPEN_DAY, RUPEE

MARKING = {"clearing", "risk"}
EURO, FRANC = "DEUR-20160713", "DCHF-20160713"


def routes(book):
    book.load("instruments", EURO, FRANC)
    book.trade(f"{OPEN_DAY} 10:00", EURO, 1, 110)
    book.trade(f"{OPEN_DAY} 10:00", FRANC, 1, 100, "50002/H1")
    for name, price in ((EURO, 110), (FRANC, 100), (GOLD, 1353), (RUPEE, 114)):
        book.price(OPEN_DAY, name, price)
    book.load("spot", f"{OPEN_DAY} 23:55,GBP,1.31")
    book.settle(OPEN_DAY)
    pk = Delivery.objects.get(account__member__code="1001").pk
    done = {"deliveries": [pk], "reference": "A", "early": True}
    other = Delivery.objects.get(instrument__name=EURO, lots=-1).pk
    made = Delivery.objects.get(account__member__code="50002").pk
    mark_done(ids=[made], reference="B", early=True, user=book.user("RISK"), now=clock.now())
    failed = [{"delivery": each, "lots": 1} for each in (pk, other)]
    why, priced = {"reason": "A test"}, {"price": "110.50"}
    return [
        *(Route(f"{root}/deliveries/", ANY_BOOK) for root in ("", "/api/v1")),
        *(Route(f"{root}/deliveries/{pk}/", OWN_BOOK, ANY_BOOK) for root in ("", "/api/v1")),
        Route(f"/api/v1/reports/deliveries/{OPEN_DAY}/csv/", ANY_BOOK),
        Route(f"/deliveries/done/?id={pk}&", MARKING),
        Route("/api/v1/deliveries/done/", MARKING, body=done),
        Route(f"/deliveries/in-cash/?id={pk}&id={other}&", MARKING),
        Route("/api/v1/deliveries/in-cash/", MARKING, body={"deliveries": failed} | priced | why),
        Route(f"/deliveries/{made}/reopen/", MARKING),
        Route(f"/api/v1/deliveries/{made}/reopen/", MARKING, body=why),
        Route("/deliveries/invoicing/", MARKING),
        Route(
            "/api/v1/deliveries/invoicing/",
            MARKING,
            body={"instrument": EURO, "through_the_house": True},
        ),
    ]
