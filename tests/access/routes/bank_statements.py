from banking.statements.cash_book import open_records
from banking.statements.services import book_to_house
from tests.access.cast import STAFF, Route
from tests.banking.statements.books import by_hand, line, stamp
from tests.margin.collateral.pools import due
from tests.web.book import OPEN_DAY

PAYING = {"risk", "clearing"}


def routes(book):
    call, reason = due("night_call", "7001"), {"reason": "A test"}
    by_hand(book, call, "2", "BY HAND")
    book.load("bank", f"{OPEN_DAY},100,BANK IN,", f"{OPEN_DAY},-3,BANK OUT,")
    (record,) = (each for each in open_records() if each.reference == "BY HAND")
    credit = line("BANK IN")
    match = book_to_house(
        line=credit, kind="interest", amount_usd=record.amount_usd, stamp=stamp(), **reason
    )
    reads = ("reconciliation", "statements", "lines", f"lines/{credit.pk}")
    writes = {
        f"lines/{credit.pk}/pay": {"due": call.reference, "amount_usd": "1"},
        f"lines/{credit.pk}/deposit": {
            "clearing_member": "7001",
            "category": "house",
            "amount_usd": "1",
        },
        f"lines/{credit.pk}/tie": {"record": record.entry.pk},
        f"lines/{credit.pk}/book": reason | {"kind": "own", "amount_usd": "1"},
        f"lines/{credit.pk}/return": reason | {"other_line": line("BANK OUT").pk},
        f"matches/{match.pk}/undo": reason,
    }
    return [
        Route("/bank/suspense/", STAFF),
        *(Route(f"{root}/bank/{each}/", STAFF) for root in ("", "/api/v1") for each in reads),
        *(Route(f"/bank/{each}/", PAYING) for each in writes),
        *(
            Route(f"/api/v1/bank/{each}/", PAYING, body=body, is_lodged="deposit" in each)
            for each, body in writes.items()
        ),
    ]
