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
from tests.web.book import DAY, GOLD, STATEMENT, variation_url


def routes(book):
    positions = ANY_BOOK | SEEING_POSITIONS
    return [
        Route("/prices/", EVERYONE),
        Route(f"/prices/{DAY}/{GOLD}/", STAFF),
        *(Route(url, STAFF) for url in ("/run/", "/runs/", f"/runs/{DAY}/")),
        *(Route(url, {"clearing"}) for url in ("/run/start/", "/run/close/")),
        *(Route(f"/run/{entry}/", OPERATIONS) for entry in ("price", "spot", "rbi", "no-rbi")),
        *(Route(url, STAFF) for url in ("/products/", "/products/DG/")),
        *(Route(url, OPERATIONS) for url in ("/products/new/", "/products/DG/terms/")),
        Route("/positions/", positions),
        Route(variation_url("1001", "H1", GOLD), OWN_BOOK | SEEING_POSITIONS, positions),
        Route(variation_url("1001", "H2", GOLD), OWN_BOOK | {"super trader"}, positions),
        *(Route(url, ANY_CM) for url in ("/obligations/", "/statements/")),
        *(Route(STATEMENT + file, OWN_CM, ANY_BOOK) for file in ("", "csv/", "xlsx/", "pdf/")),
    ]
