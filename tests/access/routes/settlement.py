from dataclasses import replace
from datetime import date

from accounts.models import Account
from core import clock
from settlement.models import Audit
from settlement.review.keeping import review_day
from tests.access.cast import (
    ANY_BOOK,
    ANY_CM,
    EVERYONE,
    OPERATIONS,
    OWN_BOOK,
    OWN_CM,
    SEEING_POSITIONS,
    STAFF,
    Route,
)
from tests.web.book import DAY, GOLD, OPEN_DAY, STATEMENT, variation_url


def routes(book):
    positions = ANY_BOOK | SEEING_POSITIONS
    book.command("audit")
    audit = Audit.objects.latest("id").pk
    book.price(OPEN_DAY, GOLD, "135.30")
    review = review_day(day=date.fromisoformat(OPEN_DAY), actor="test", clock=clock.now)
    return [
        Route("/prices/", EVERYONE),
        Route(f"/prices/{DAY}/{GOLD}/", STAFF),
        *(Route(url, STAFF) for url in ("/run/", "/runs/", f"/runs/{DAY}/")),
        *(Route(url, STAFF) for url in ("/audits/", f"/audits/{audit}/")),
        *(Route(url, {"clearing"}) for url in ("/run/start/", "/run/close/")),
        *(Route(f"/run/{entry}/", OPERATIONS) for entry in ("price", "spot", "rbi", "no-rbi")),
        *(Route(f"/run/{form}/", OPERATIONS) for form in ("review", "figures", "confirm")),
        *(Route(url, OPERATIONS) for url in ("/products/new/", "/products/DG/terms/")),
        Route("/positions/", positions),
        Route(variation_url("1001", "H1", GOLD), OWN_BOOK | SEEING_POSITIONS, positions),
        Route(variation_url("1001", "H2", GOLD), OWN_BOOK | {"super trader"}, positions),
        *(Route(url, ANY_CM) for url in ("/obligations/", "/statements/")),
        *(Route(STATEMENT + file, OWN_CM, ANY_BOOK) for file in ("", "csv/", "xlsx/", "pdf/")),
        Route("/statements/own/", ANY_BOOK - ANY_CM),
        *(Route(f"/statements/1001/{DAY}/{file}", OWN_BOOK, ANY_BOOK) for file in ("", "csv/")),
        *_api_routes(review, audit),
    ]


def _api_routes(review, audit):
    positions, price = ANY_BOOK | SEEING_POSITIONS, f"prices/{DAY}/{GOLD}/"
    h2 = f"positions/{DAY}/{Account.objects.get(member__code='1001', code='H2').pk}/{GOLD}/"
    reports = {
        "prices": EVERYONE,
        "variation": positions,
        "margin": ANY_BOOK,
        "obligations": ANY_CM,
        "ledger": STAFF,
        "trial-balance": STAFF,
        "payments": STAFF,
        "dues": ANY_CM,
    }
    why = {"day": OPEN_DAY, "reason": "Test"}
    figure = {"need": "price", "subject": GOLD, "value": "1353.00"}
    routes = [
        *(Route(url, EVERYONE) for url in ("days/", f"prices/{DAY}/")),
        *(Route(url, STAFF) for url in ("run/", f"run/{DAY}/", price, f"{price}trades/")),
        *(Route(url, STAFF) for url in ("run/review/", f"run/{DAY}/summary/")),
        *(Route(url, STAFF) for url in ("audits/", f"audits/{audit}/")),
        Route("run/review/", OPERATIONS, body={"day": OPEN_DAY}),
        Route("run/figures/", OPERATIONS, body=why | {"figures": [figure]}),
        Route("run/confirm/", OPERATIONS, body=why | {"figures": review.held_figures}),
        Route("run/start/", {"clearing"}, body={"day": DAY}),
        Route("run/close/", {"clearing"}, body={"day": DAY, "reason": "Test"}),
        *(Route(h2 + part, OWN_BOOK | {"super trader"}, positions) for part in ("", "movements/")),
        *(Route(url, ANY_CM) for url in ("obligations/", "statements/")),
        *(
            Route(f"statements/3001/{DAY}/{part}", OWN_CM, ANY_BOOK)
            for part in ("", "positions/", "trades/", "file/csv/")
        ),
        Route(f"statements/1001/{DAY}/", OWN_BOOK, ANY_BOOK),
        *(Route(f"reports/{name}/{DAY}/csv/", admitted) for name, admitted in reports.items()),
    ]
    return [replace(route, url=f"/api/v1/{route.url}") for route in routes]
