from accounts.models import Account
from core import clock
from margin.live.models import Alert
from tests.access.cast import ANY_BOOK, OWN_BOOK, STAFF, Route
from tests.web.book import GOLD

ROOTS = ("", "/api/v1")
CLEARING, ANY_CLEARER = {"cm", "cm super admin", "risk"}, {"cm", "cm super admin", "other cm"}
CLOSING = (OWN_BOOK - STAFF) | {"super trader", "risk"}
ANY_CLOSER = (ANY_BOOK - STAFF) | CLOSING


def routes(book):
    account = Account.objects.get(member__code="1001", code="H1")
    alert = Alert.objects.create(
        kind="limit", member=account.member, level=70, text="A test", raised_at=clock.now()
    )
    member, holder = "risk/members/1001", f"risk/accounts/{account.pk}"
    lists = ("risk", "risk/alerts", "risk/limits", "risk/stops", "risk/house")
    own = (member, holder, f"{member}/instruments/{GOLD}", f"{holder}/instruments/{GOLD}")
    acknowledging = (OWN_BOOK - STAFF) | {"risk"}, ANY_CLOSER
    decisions = {"limit": {"amount_usd": "50000"}, "stop": {"reason": "A test"}, "lift": {}}
    lines = {"lines": [{"instrument": GOLD, "lots": 1}]}
    return [
        *(Route(f"{root}/{url}/", ANY_BOOK) for root in ROOTS for url in lists),
        *(Route(f"{root}/{url}/", OWN_BOOK, ANY_BOOK) for root in ROOTS for url in own),
        Route(f"/api/v1/{member}/history/", OWN_BOOK, ANY_BOOK),
        Route(f"/api/v1/{holder}/greeks/", OWN_BOOK, ANY_BOOK),
        Route(f"/risk/alerts/{alert.pk}/acknowledge/", *acknowledging),
        Route(f"/api/v1/risk/alerts/{alert.pk}/acknowledge/", *acknowledging, body={}),
        *(Route(f"/{member}/{name}/", CLEARING, ANY_CLEARER) for name in decisions),
        *(
            Route(f"/api/v1/{member}/{name}/", CLEARING, ANY_CLEARER, body=body)
            for name, body in decisions.items()
        ),
        Route(f"/{member}/square-off/", {"risk"}),
        Route(f"/api/v1/{member}/square-off/", {"risk"}, body={}),
        Route(f"/{holder}/square-off/", CLOSING, ANY_CLOSER),
        Route(f"/api/v1/{holder}/square-off/", CLOSING, ANY_CLOSER, body=lines),
        Route(f"/api/v1/{holder}/square-off/preview/", CLOSING, ANY_CLOSER, body=lines),
    ]
