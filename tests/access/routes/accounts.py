from accounts.models import Account
from tests.access.cast import EVERYONE, OWN_BOOK, STAFF, TRADERS, Route

MANAGERS = {"tm", "tm admin", "tm super admin"}
ANY_MANAGER = MANAGERS | {"sibling tm", "other tm super admin"}


def routes(book):
    book.load("accounts", "1001,IDLE,Never traded,house")
    trader = {"user": book.user("TU", "1001").code}
    granted, idle = (
        f"/accounts/{Account.objects.get(member__code='1001', code=code).pk}/"
        for code in ("H1", "IDLE")
    )
    whole_member = OWN_BOOK | {"cm admin", "tm admin", "super trader"}
    new = {"code": "NEW", "name": "New", "category": "house"}
    bodies = {
        "rename": {"name": "N"},
        "close": {},
        "reopen": {},
        "grants": trader,
        "revoke": trader,
    }
    return [
        *(
            route
            for root in ("", "/api/v1")
            for route in (
                Route(f"{root}/accounts/", EVERYONE),
                Route(root + granted, whole_member | TRADERS, EVERYONE),
                Route(root + idle, whole_member, EVERYONE),
            )
        ),
        Route("/accounts/new/", ANY_MANAGER),
        *(
            Route(f"{idle}{step}/", MANAGERS, ANY_MANAGER)
            for step in ("rename", "close", "reopen", "grant", "revoke")
        ),
        Route("/api/v1/accounts/", ANY_MANAGER, body=new),
        *(
            Route(f"/api/v1{idle}{part}/", MANAGERS | STAFF, ANY_MANAGER)
            for part in ("grants", "history")
        ),
        *(
            Route(f"/api/v1{idle}{step}/", MANAGERS, ANY_MANAGER, body=body)
            for step, body in bodies.items()
        ),
    ]
