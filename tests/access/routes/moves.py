from accounts.models import Account
from tests.access.cast import ANY_BOOK, OPERATIONS, Route
from tests.web.book import GOLD, OPEN_DAY

OWN = OPERATIONS | {"tm", "tm super admin"}
MOVERS = OWN | {"sibling tm", "other tm super admin"}
PICKED = ("accounts", "positions")


def routes(book):
    book.load("trades", f"MOVED,{OPEN_DAY} 10:00,{GOLD},5,1355.00,1001,H1,5001,H1,")
    account = Account.objects.get(member__code="1001", code="H1").pk
    ends = {"from_account": "H1", "to_account": "H2"}
    lines = {
        "give-ups": {"trade_id": "MOVED"},
        "position-transfers": {"instrument": GOLD, "direction": "long", "quantity": 1},
        "portfolio-transfers": {},
    }
    forms = ("/give-ups/new/?side=MOVED:buy&", "/give-ups/file/", "/transfers/new/")
    file = {"member": "1001", "text": "trade_id,to_account\nMOVED,H2\n"}
    return [
        *(Route(url, ANY_BOOK) for url in ("/moves/", "/api/v1/moves/")),
        *(Route(url, MOVERS) for url in forms),
        *(Route(f"/moves/{what}/?member=1001&from_account=H1", MOVERS) for what in PICKED),
        Route(f"/transfers/new/?account={account}&instrument={GOLD}&", OWN, MOVERS),
        Route(f"/transfers/portfolio/?account={account}&", OWN, MOVERS),
        Route("/api/v1/give-ups/file/", OWN, body=file),
        *(
            Route(f"/api/v1/{name}/{end}", OWN, body={"member": "1001", "lines": [ends | line]})
            for name, line in lines.items()
            for end in ("", "preview/")
        ),
    ]
