from decimal import Decimal

from accounts.models import CollateralDeposit
from core import clock
from margin.collateral.payments import record_payment
from tests.access.cast import ANY_CM, OWN_CM, Route
from tests.margin.collateral.pools import due
from tests.web.book import DAY, OPEN_DAY

RISK, PAYING = {"risk"}, {"risk", "clearing"}
MOVING = {"clearing", "cm", "cm super admin", "other cm"}


def routes(book):
    book.load("collateral", f"{DAY},3001,house,USD,90000", f"{DAY},7001,house,USD,90000")
    deposit = CollateralDeposit.objects.get(clearing_member__code="7001", amount=90000)
    book.load("collateral", f"{DAY},7001,segregated,guarantee,700")
    paper = f"collateral/movements/{CollateralDeposit.objects.get(amount=700).pk}/expiry/"
    call = due("night_call")
    payment = record_payment(
        due=call, amount_usd=Decimal(1), bank_reference="A", user=book.user("RISK"), now=clock.now()
    )
    pool, reason = {"clearing_member": "3001", "category": "house"}, {"reason": "A test"}
    move = pool | {"asset": "USD", "amount": "1", "reference": "B"}
    haircut = reason | {"term": "gold", "percent": "20", "effective_from": OPEN_DAY}
    extra = pool | reason | {"amount_usd": "1", "beyond_shortfall": True}
    paid = {"amount_usd": "1", "bank_reference": "C"}
    pages = ("collateral", "collateral/movements", "collateral/haircuts", "dues", "dues/payments")
    lists = ("members", "movements", "haircuts", "haircuts/changes")
    own = ("collateral/3001/house", "api/v1/collateral/members/3001")
    return [
        *(Route(f"/{page}/", ANY_CM) for page in (*pages, "api/v1/dues", "api/v1/payments")),
        *(Route(f"/api/v1/collateral/{name}/", ANY_CM) for name in lists),
        *(Route(f"/{url}/", OWN_CM, ANY_CM) for url in own),
        *(Route(f"{root}/dues/{call.pk}/", OWN_CM, ANY_CM) for root in ("", "/api/v1")),
        *(Route(f"/collateral/{form}/", MOVING) for form in ("deposit", "withdraw")),
        *(Route(url, RISK) for url in ("/collateral/haircuts/new/", "/dues/call/")),
        Route(f"/dues/{call.pk}/cancel/", RISK),
        *(Route(url, PAYING) for url in ("/dues/pay/", f"/dues/{call.pk}/pay/")),
        Route(f"/collateral/movements/{deposit.pk}/take-off/", PAYING),
        Route(f"/api/v1/collateral/movements/{deposit.pk}/take-off/", PAYING, body=reason),
        Route(f"/{paper}", PAYING),
        Route(f"/api/v1/{paper}", PAYING, body=reason | {"expires": "2017-01-31"}),
        Route(f"/dues/{call.pk}/apply/", PAYING),
        Route(f"/api/v1/dues/{call.pk}/apply/", PAYING, body=reason | {"amount_usd": "1"}),
        Route("/api/v1/payments/batches/", PAYING, body={"lines": [paid | {"due": call.pk}]}),
        Route(f"/dues/{call.pk}/reverse/{payment.pk}/", PAYING),
        *(
            Route(f"/api/v1/collateral/{name}/", MOVING - {"other cm"}, body=move)
            for name in ("deposits", "withdrawals")
        ),
        Route("/api/v1/collateral/haircuts/changes/", RISK, body=haircut),
        Route("/api/v1/dues/calls/", RISK, body=extra),
        Route(f"/api/v1/dues/{call.pk}/cancel/", RISK, body=reason),
        Route(f"/api/v1/dues/{call.pk}/payments/", PAYING, body=paid),
        Route(f"/api/v1/payments/{payment.pk}/reverse/", PAYING, body=reason),
    ]
