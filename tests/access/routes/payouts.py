from decimal import Decimal

from banking.payouts.files import Shown, release_file
from banking.payouts.set_off import set_off
from banking.payouts.withdrawals import mark_paid
from tests.access.cast import ANY_CM, STAFF, Route
from tests.banking.payouts.accounts import IBANS, ROWS, SPARE_IBAN
from tests.banking.payouts.paying import SETTLED, pay_out, stamp, withdraw
from tests.margin.collateral.pools import due
from tests.web.book import DAY

PAYING = {"risk", "clearing"}


def routes(book):
    book.load("bank-accounts", *ROWS)
    waiting, paid = withdraw(book, "1", "2")
    mark_paid(withdrawal=paid, bank_reference="A", stamp=stamp())
    filed = Shown(pay_out("segregated").reference, Decimal("81.30"), IBANS["3001", "segregated"])
    file = release_file(day=SETTLED, payments=[filed], stamp=stamp())
    done = set_off(pay_out=pay_out(), pay_in=due("pay_in"), amount_usd=Decimal(1), stamp=stamp())
    one, why, advice = f"payouts/files/{file.pk}", {"reason": "A test"}, {"bank_reference": "B"}
    pair = {"pay_out": pay_out().reference, "pay_in": due("pay_in").reference}
    account = {"clearing_member": "3001", "category": "house", "iban": SPARE_IBAN, "name": "A"}
    writes = {
        f"{one}/take-back/": why,
        f"{one}/paid/": advice,
        f"payouts/withdrawals/{waiting.pk}/paid/": advice,
        f"payouts/withdrawals/{paid.pk}/unpaid/": why,
        f"payouts/set-offs/{done.pk}/undo/": why,
    }
    lists = ("payouts/files", one, "payouts/withdrawals")
    forms = (*writes, "bank-accounts/new/", "payouts/release/", "payouts/set-offs/new/")
    return [
        *(Route(f"{root}/{url}/", STAFF) for root in ("", "/api/v1") for url in lists),
        *(Route(url, STAFF) for url in ("/payouts/", "/payouts/set-offs/")),
        Route(f"/api/v1/payouts/waiting/{DAY}/", STAFF),
        *(Route(f"{root}/bank-accounts/", ANY_CM) for root in ("", "/api/v1")),
        Route("/api/v1/payouts/set-offs/", ANY_CM),
        *(Route(url, PAYING) for url in (f"/{one}/xml/", f"/api/v1/{one}/file/xml/")),
        *(Route(f"/{url}", PAYING) for url in forms),
        *(Route(f"/api/v1/{url}", PAYING, body=body) for url, body in writes.items()),
        Route("/api/v1/payouts/files/", PAYING, body={"day": DAY}),
        Route("/api/v1/payouts/set-offs/", PAYING, body=pair),
        Route("/api/v1/bank-accounts/", PAYING, body=account, is_lodged=True),
    ]
