"""One default for each stage, as no single one allows every step."""

from decimal import Decimal

from accounts import ledger
from core.locks import changing_book
from defaults.cases import closing, losses
from defaults.fund.balances import state_balance
from margin.collateral.dues import open_due
from tests.access.cast import ANY_CM, STAFF, Route
from tests.defaults.cases import failing as f
from tests.defaults.cases.failing import member, stamp
from tests.web.book import GOLD, OPEN_DAY

BIDDERS = ANY_CM - STAFF
WHY = {"reason": "A test"}


def _owing(code):
    case = f.declare(code)
    with changing_book():
        day, usd = case.day, Decimal(100)
        state_balance(member=member("7001"), day=day, amount_usd=usd, stamp=stamp())
        debt = {"amount_usd": Decimal(10), "settles_in": ledger.house_account("test")}
        open_due(kind="default_in", member=case.member, due_at=case.at, stamp=stamp(), **debt)
    return case


def routes(book):
    clearers = (f"{code},Failing,clearing," for code in range(3002, 3008))
    book.load("members", *clearers, "1002,Failing,trading,3002")
    categories = {"H1": "house", "S1": "segregated", "N1": "non-segregated"}
    book.load("accounts", *(f"1002,{code},Test,{each}" for code, each in categories.items()))
    at = f"{OPEN_DAY} 10:00"
    book.load("trades", *(book.trade_row(at, GOLD, 1, "1353", f"1002/{c}") for c in categories))
    lodged = ("3002,house,gold,1", "3001,house,USD,900000", "7001,house,USD,900000")
    book.load("collateral", *(f"{OPEN_DAY},{each}" for each in lodged))
    fresh, owing, drawn = f.declare("3002"), _owing("3003"), _owing("3004")
    empty, closed = f.declare("3005"), f.declare("3006")
    losses.apply_waterfall(case=drawn, stamp=stamp())
    f.recover(drawn, 1)
    closing.close_case(case=closed, stamp=stamp())
    bidding = f.open_auction(fresh)
    ended = f.open_auction(fresh, "non-segregated", minutes=-10)
    for name in ("1001/H2", "5001/H2"):
        f.bid(bidding, name, -7)
    f.bid(ended, "5001/H2", -7, minutes=-9)
    sale = {"category": "house", "asset": "gold", "amount": "1", "proceeds_usd": "1300"}
    book.load("collateral", f"{OPEN_DAY},3007,house,USD,1")
    unpaid = f.declare("3007")
    with changing_book():
        debt = {"amount_usd": Decimal(10), "due_at": unpaid.at, "day": unpaid.day}
        open_due(kind="pay_in", member=unpaid.member, settles_in=None, stamp=stamp(), **debt)
    steps = {
        f"defaults/{unpaid.pk}/apply-collateral": {"category": "house"},
        "defaults/declare": WHY | {"member": "3001"},
        f"defaults/{fresh.pk}/withdraw": WHY,
        f"defaults/{fresh.pk}/port": {"what": "1002/S1", "to": "5001/S1"},
        f"defaults/{fresh.pk}/auction": {"category": "segregated", "minutes": 5},
        f"defaults/{fresh.pk}/sell": sale | {"bank_reference": "B"},
        f"defaults/{owing.pk}/waterfall": {},
        f"defaults/{drawn.pk}/refill": {},
        f"defaults/{drawn.pk}/recovery": {"amount_usd": "2", "bank_reference": "B"},
        f"defaults/{drawn.pk}/receipts/{drawn.receipts.get().pk}/undo": WHY,
        f"defaults/{empty.pk}/close": {},
        f"defaults/{closed.pk}/reopen": WHY,
        f"auctions/{ended.pk}/award": {},
        f"auctions/{bidding.pk}/cancel": WHY,
    }
    seen = ("defaults", f"defaults/{drawn.pk}", f"auctions/{bidding.pk}")
    bid, close_out = f"auctions/{bidding.pk}/bid", f"defaults/{fresh.pk}/close-out"
    return [
        *(Route(f"{root}/{url}/", ANY_CM) for root in ("", "/api/v1") for url in seen),
        *(Route(f"/{url}/", {"risk"}) for url in (*steps, close_out)),
        *(Route(f"/api/v1/{url}/", {"risk"}, body=b, is_lodged=True) for url, b in steps.items()),
        Route(f"/api/v1/{close_out}/", {"risk"}, body={"category": "segregated"}, is_refused=True),
        Route(f"/{bid}/", BIDDERS),
        Route(f"/api/v1/{bid}/", BIDDERS, body={"price_usd": "-5"}),
        Route(f"/auctions/{bidding.pk}/withdraw-bid/", BIDDERS),
        Route(f"/api/v1/auctions/{bidding.pk}/withdraw-bid/", BIDDERS, body={}),
    ]
