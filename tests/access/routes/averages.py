from datetime import UTC, datetime
from decimal import Decimal

from clearing.averages.services import make_group
from clearing.averages.splits import Part, save_split
from tests.access.cast import ANY_BOOK, OPERATIONS, OWN_BOOK, Route
from tests.web.book import DAY, GOLD, OPEN_DAY

OWN = {"tm", "tm super admin"}
ANY_TM = OWN | {"sibling tm", "other tm super admin"}
PAGES, API = "/average-prices/", "/api/v1/average-prices/"
NOW = datetime(2016, 7, 13, 12, tzinfo=UTC)


def routes(book):
    terms = f"{OPEN_DAY} 10:00,{GOLD},5,1355.00,1001,H1,5001,H1,"
    book.load("trades", f"GROUPED,{terms}", f"FREE,{terms}")
    split = {"name": "EVEN", "parts": [Part(to_account="H2", percent=Decimal(100))], "now": NOW}
    users = [book.user("TRU", member) for member in ("1001", "5001", "50002")]
    for user in users:
        save_split(**split, user=user)
    (group,) = make_group(trade_ids=["GROUPED"], user=users[0], now=NOW).groups
    saved = {"name": "NEW", "parts": [{"to_account": "H2", "percent": "100"}]}
    file = {"member": "1001", "text": "group,trade_id,to_account\nA,FREE,H2\n"}
    return [
        *(Route(f"{root}{end}", ANY_BOOK) for root in (PAGES, API) for end in ("", "splits/")),
        *(Route(f"{root}{group.pk}/", OWN_BOOK, ANY_BOOK) for root in (PAGES, API)),
        *(Route(f"{PAGES}{end}/", ANY_TM) for end in ("new", "file", "splits/save")),
        Route(f"{PAGES}splits/remove/", ANY_TM),
        Route(f"{PAGES}allocate/?group={group}&", OWN | OPERATIONS, ANY_TM),
        Route(f"{PAGES}{group.pk}/undo/", OWN, ANY_TM),
        Route(f"{API}{group.pk}/undo/", OWN, ANY_TM, body={}),
        Route(f"{API}{group.pk}/allocate/", OWN, ANY_TM, body={"split": "EVEN"}),
        Route(API, OWN, body={"member": "1001", "trade_ids": ["FREE"]}),
        Route(f"{API}file/", OWN, body=file),
        Route(f"{API}splits/", ANY_TM, body=saved),
        Route(f"{API}splits/remove/", ANY_TM, body={"name": "EVEN"}),
        Route(f"/api/v1/statements/1001/{DAY}/average-prices/", OWN_BOOK, ANY_BOOK),
    ]
