from accounts.models import Account
from tests.access.cast import ANY_BOOK, OWN_BOOK, Route
from tests.web.book import DAY, FIRST_DAY, OPEN_DAY

RISK, READERS = {"risk"}, {"risk", "auditor"}
ASKING = ANY_BOOK - {"market", "auditor"}


def routes(book):
    account = Account.objects.get(member__code="1001", code="H1").pk
    soon = {"effective_from": OPEN_DAY}
    history = [{"date": day, "price": "1350"} for day in (FIRST_DAY, DAY)]
    writes = {
        "margin/changes/": {"product": "DG", "rate": "5000", **soon},
        "margin/credits/": {"first": "DG", "second": "DS", "percent": "30", **soon},
        "stress/scenarios/": {"name": "Gold falls", "prices": {"DG": "-5%"}},
        "stress/scenarios/historical/": {"name": "Then", "first_day": FIRST_DAY, "last_day": DAY},
        "stress/scenarios/remove/": {"name": "Metals up 15%"},
        "stress/fund/": {"amount_usd": "1000000", **soon},
        "backtests/DG/history/": {"lines": history},
    }
    pages = ("", "members/", "parameters/", f"{DAY}/span/", "span/live/")
    reads = ("accounts", "members", "span", "span/live", "parameters", "changes")
    forms = ("scenario", "historical", "remove", "fund", "backtests/DG/history")
    tests = ("stress", "stress/live", "stress/scenarios", "backtests", "backtests/DG")
    return [
        *(Route(f"/margin/{page}", ANY_BOOK) for page in pages),
        *(Route(f"/api/v1/margin/{each}/", ANY_BOOK) for each in reads),
        Route(f"/margin/{DAY}/{account}/", OWN_BOOK, ANY_BOOK),
        Route(f"/api/v1/margin/accounts/{account}/", OWN_BOOK, ANY_BOOK),
        Route("/margin/what-if/", ASKING),
        Route("/api/v1/margin/what-if/", ASKING, body={"lines": []}),
        *(Route(url, RISK) for url in ("/margin/parameters/DG/", "/margin/credit/")),
        *(Route(f"/stress/{page}", READERS) for page in ("", "backtests/", "backtests/DG/")),
        Route("/stress/live/", READERS),
        *(Route(f"/stress/{form}/", RISK) for form in forms),
        *(Route(f"/api/v1/{each}/", READERS) for each in tests),
        *(Route(f"/api/v1/{path}", RISK, body=body) for path, body in writes.items()),
    ]
