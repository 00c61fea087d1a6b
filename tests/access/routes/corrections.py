from decimal import Decimal

from core import clock
from core.audit_log import Stamp
from settlement.corrections.manual import adjust_by_hand
from settlement.corrections.models import Adjustment
from tests.access.cast import ANY_BOOK, OPERATIONS, OWN_BOOK, STAFF, Route
from tests.settlement.corrections.correcting import correct
from tests.web.book import DAY, GOLD


def routes(book):
    correct(book, DAY, GOLD, 1354)
    adjustment = f"adjustments/{Adjustment.objects.filter(member__code='1001').first().pk}/"
    asked = {"day": DAY, "instrument": GOLD, "price": "1355"}
    penalty = {"member": "1001", "amount_usd": Decimal(-5), "reason": "Test"}
    manual = adjust_by_hand(**penalty, stamp=Stamp("test", clock.now())).adjustment
    by_hand = {
        "manual": penalty | {"amount_usd": "7"},
        f"{manual.pk}/reverse": {"reason": "Test"},
    }
    rate = {"day": DAY, "kind": "spot", "currency": "GBP", "rate": "1.62"}
    return [
        *(Route(f"/adjustments/{url}/", {"clearing", "risk"}) for url in by_hand),
        *(
            Route(f"/api/v1/adjustments/{url}/", {"clearing", "risk"}, body=body, is_lodged=True)
            for url, body in by_hand.items()
        ),
        *(Route(url, ANY_BOOK) for url in ("/adjustments/", "/adjustments/prices/")),
        Route("/adjustments/prices/new/", OPERATIONS),
        *(Route(start + adjustment, OWN_BOOK, ANY_BOOK) for start in ("/", "/api/v1/")),
        *(Route(f"/api/v1/{url}", ANY_BOOK) for url in ("adjustments/", "price-corrections/")),
        Route(f"/api/v1/reports/adjustments/{DAY}/csv/", ANY_BOOK),
        Route("/adjustments/rates/new/", OPERATIONS),
        *(Route(url, STAFF) for url in ("/adjustments/repairs/", "/api/v1/repairs/")),
        Route(
            "/api/v1/rate-corrections/", OPERATIONS, body=rate | {"reason": "Test"}, is_lodged=True
        ),
        Route("/api/v1/rate-corrections/preview/", OPERATIONS, body=rate),
        Route("/api/v1/price-corrections/", OPERATIONS, body=asked | {"reason": "Test"}),
        Route("/api/v1/price-corrections/preview/", OPERATIONS, body=asked),
    ]
