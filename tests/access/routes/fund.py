from decimal import Decimal

from core import clock
from core.audit_log import Stamp
from defaults.fund.services import call_sizing, size_fund
from defaults.fund.sizing import Terms
from tests.access.cast import ANY_CM, OWN_CM, STAFF, Route

RISK, READERS = {"risk"}, {"risk", "auditor"}


def routes(book):
    stamp = Stamp("test", clock.now())
    called = size_fund(stamp=stamp)
    call_sizing(sizing=called, stamp=stamp)
    proposed = size_fund(terms=Terms(minimum_usd=Decimal(20_000_000)), stamp=stamp)
    reason = {"reason": "A test"}
    writes = {
        "size": ("sizings", {"most_days": 1}),
        "house-share": ("house-share", reason | {"amount_usd": "5"}),
        f"sizings/{proposed.pk}/call": (f"sizings/{proposed.pk}/call", {}),
        f"sizings/{called.pk}/undo": (f"sizings/{called.pk}/undo", reason),
    }
    both = ("", "/api/v1")
    asked = ("drill/?scenario=Metals+up+15%25", "waterfall/?loss_usd=5&category=house")
    own = ("fund/members/3001", f"fund/sizings/{called.pk}/members/3001")
    return [
        *(Route(f"{root}/fund/", ANY_CM) for root in both),
        Route("/api/v1/fund/sizings/", ANY_CM),
        *(Route(f"{root}/fund/sizings/{called.pk}/", ANY_CM) for root in both),
        *(Route(f"{root}/fund/sizings/{proposed.pk}/", STAFF, ANY_CM) for root in both),
        *(Route(f"/{url}/", OWN_CM, ANY_CM) for url in (*own, f"api/v1/{own[0]}/movements")),
        *(Route(f"/fund/{page}/", RISK) for page in writes),
        *(Route(f"/api/v1/fund/{path}/", RISK, body=body) for path, body in writes.values()),
        *(
            Route(f"{root}/stress/{q}&clearing_member=3001", READERS)
            for root in both
            for q in asked
        ),
    ]
