from core import clock
from settlement.exercise.models import Exercise
from settlement.exercise.services import decline_exercise, find_holding
from tests.access.cast import ANY_BOOK, OWN_BOOK, SEEING_POSITIONS, Route
from tests.options import series, volatility
from tests.web.book import GOLD, OPEN_DAY, RUPEE

# One month expires on the open day. The other's deadline lies far ahead of the clock.
ENDING, DISTANT = "DINR-20160713", "DINR-20791227"
HOLDERS = {"clearing", "tm", "tm super admin", "super trader"}
DECLINING = HOLDERS | {"sibling tm", "other tm super admin"}


def routes(book):
    ending, distant = (series("147.06", "C", future) for future in (ENDING, DISTANT))
    book.load("instruments", ENDING, DISTANT, ending, distant)
    book.trade(f"{OPEN_DAY} 10:00", ending, 3, "1.00")
    book.trade(f"{OPEN_DAY} 10:00", distant, 3, "37.00")
    prices = (ENDING, 148), (DISTANT, 148), (GOLD, 1353), (RUPEE, 114)
    book.load("prices", *(f"{OPEN_DAY},{name},{price},test" for name, price in prices))
    volatility(book, OPEN_DAY, 8, DISTANT)
    book.load("spot", f"{OPEN_DAY} 23:55,GBP,1.31")
    book.settle(OPEN_DAY)
    pk = Exercise.objects.get(account__member__code="1001").pk
    names = {"member": "1001", "account": "H1", "instrument": distant}
    user = book.user("TRU", "1001")
    decline_exercise(**find_holding(user, **names), lots=1, user=user, now=clock.now())
    query = f"?member=1001&account=H1&instrument={distant}&"
    why = {"reason": "A test"}
    seeing, own = ANY_BOOK | SEEING_POSITIONS, OWN_BOOK | SEEING_POSITIONS
    return [
        *(
            Route(f"{root}/exercises/{rest}", seeing)
            for root in ("", "/api/v1")
            for rest in ("", "open/", "declines/")
        ),
        *(Route(f"{root}/exercises/{pk}/", own, seeing) for root in ("", "/api/v1")),
        Route(f"/api/v1/statements/1001/{OPEN_DAY}/exercises/", OWN_BOOK, ANY_BOOK),
        Route(f"/api/v1/reports/premiums/{OPEN_DAY}/csv/", seeing),
        Route(f"/exercises/declines/new/{query}", DECLINING),
        Route(f"/exercises/declines/withdraw/{query}", DECLINING),
        Route("/api/v1/exercises/declines/", HOLDERS, body=names | why),
        Route("/api/v1/exercises/declines/withdraw/", HOLDERS, body=names | why),
    ]
