from dataclasses import dataclass

from accounts.models import Account
from contracts.models import Instrument
from core import clock
from matching.desk.control import halt
from matching.models import Order
from tests.access.cast import ADMINS, EVERYONE, STAFF, TRADERS, Route
from tests.web.book import GOLD, OPEN_DAY

MARKET = {"market"}
WATCHING = EVERYONE - {"cm admin", "tm admin"}
SUPER_USERS = {"super trader", "tm super admin"}
SENDING = TRADERS | (ADMINS & WATCHING) - {"cm super admin"}
SEEING_ORDERS = STAFF | SENDING
AT_1001 = SUPER_USERS | {"tm"}
AT_3001 = {"cm", "cm super admin"}
OVERSEEING_1001 = STAFF | AT_3001 | AT_1001 | TRADERS
SETTING = WATCHING - (STAFF - MARKET) - {"trader", "limited trader"}


@dataclass(frozen=True)
class ForTheWorker(Route):
    """No worker runs here, so those who get through are told that the market is down."""

    def refusal_for(self, who):
        return super().refusal_for(who) or 503


def working_order(book):
    """Another trader's, in 1001/H1."""
    trader, now = book.user("TU", "1001"), clock.now()
    return Order.objects.create(
        id=1,
        day=OPEN_DAY,
        entered_at=now,
        changed_at=now,
        entered_by=trader.code,
        client_order_id="A",
        user=trader,
        account=Account.objects.get(member__code="1001", code="H1"),
        instrument=Instrument.objects.get(name=GOLD),
        side=Order.Side.BUY,
        lots=1,
        order_type="limit",
        validity="day",
        status="new",
        price_ticks=13_500,
        open_lots=1,
        filled_lots=0,
        filled_value_ticks=0,
    )


def routes(book):
    order = f"orders/{working_order(book).pk}"
    book.load("base-prices", "DINR-20160727,148.00")
    halt(actor=book.user("MARKET"), subject="DS", reason="A test", now=clock.now())
    reason, gold = {"reason": "A test"}, {"instrument": GOLD}
    ticket = gold | {"account": "H1", "side": "buy", "quantity": 1, "price": "1350.00"}
    own_limits = {"product": "DG", "level": "tm", "owner": "1001"}
    pages = ("", "live/", "live/?chain=DINRO", "me/watch-list/", "prices/", "limits/")
    market = ("", "watch/", f"depth/{GOLD}/", f"chart/{GOLD}/", "price-list/", "quote-requests/")
    market += ("broadcasts/", "halts/", "widenings/", "spread-conventions/", "chain/DINRO/")
    controls = {
        "broadcasts": {"text": "A test"},
        "halts": reason | {"subject": "DG"},
        "resume": reason | {"subject": "DS"},
        "widenings": reason | gold | {"extra_static": "5"},
        "spread-conventions": {"product": "DG", "buys_far": True},
    }
    cancelling = SENDING | MARKET
    return [
        *(Route(f"/trading/{page}", WATCHING) for page in pages),
        *(
            Route(f"/trading/{page}/", SEEING_ORDERS)
            for page in ("orders", "trades", "trades/totals")
        ),
        *(
            Route(f"/trading/{p}/", SENDING)
            for p in ("accounts", "orders/new", "quote-requests/new")
        ),
        Route("/trading/orders/cancel/", WATCHING - (STAFF - MARKET)),
        Route(f"/trading/{order}/", STAFF | TRADERS | SUPER_USERS, SEEING_ORDERS),
        Route(f"/trading/{order}/amend/", SUPER_USERS, SENDING - TRADERS),
        Route(f"/trading/{order}/cancel/", SUPER_USERS | MARKET, cancelling - TRADERS),
        Route("/trading/limits/product/?product=DG&owner=tm:1001&", OVERSEEING_1001, WATCHING),
        Route("/trading/limits/self-trade/", AT_1001 | {"sibling tm", "other tm super admin"}),
        *(
            Route(url, WATCHING - {"limited trader"})
            for url in ("/trading/flags/", "/api/v1/flagged-trades/")
        ),
        Route("/trading/control/", STAFF),
        *(
            Route(f"/trading/control/{form}/", MARKET)
            for form in ("halt", "resume", "widen", "convention", "broadcast")
        ),
        *(Route(f"/api/v1/market/{name}", WATCHING) for name in market),
        *(Route(f"/api/v1/market/{name}/", MARKET, body=body) for name, body in controls.items()),
        Route("/api/v1/trade-book/totals/", SEEING_ORDERS),
        Route("/api/v1/trade-book/busts/", WATCHING),
        Route("/api/v1/market/headroom/", SENDING),
        Route("/api/v1/market/quote-requests/", SENDING, body=gold),
        *(Route(f"/api/v1/{name}/", WATCHING) for name in ("me/watch-list", "protection-limits")),
        Route("/api/v1/me/watch-list/", WATCHING, body={"instruments": [GOLD]}),
        Route("/api/v1/protection-limits/", AT_1001, body=own_limits | {"order_lots": 5}),
        Route(
            "/api/v1/protection-limits/strictest/?product=DG&level=tm&owner=1001", OVERSEEING_1001
        ),
        Route("/api/v1/self-trade/1001/", OVERSEEING_1001, WATCHING),
        Route("/api/v1/self-trade/1001/", AT_1001, SETTING - MARKET - AT_3001, {"prevents": True}),
        *(Route(f"/api/v1/{n}/", SEEING_ORDERS) for n in ("orders", "order-events", "trade-book")),
        *(
            Route(f"/api/v1/{order}/{part}", STAFF | TRADERS | SUPER_USERS, SEEING_ORDERS)
            for part in ("", "events/")
        ),
        ForTheWorker("/api/v1/orders/", SENDING, body=ticket),
        ForTheWorker("/api/v1/orders/batch/", SENDING, body={"orders": [ticket]}),
        ForTheWorker(f"/api/v1/{order}/amend/", SUPER_USERS, SENDING - TRADERS, {"quantity": 2}),
        ForTheWorker(f"/api/v1/{order}/cancel/", SUPER_USERS | MARKET, cancelling - TRADERS, {}),
        ForTheWorker(
            "/api/v1/orders/cancel-all/", OVERSEEING_1001 - STAFF | MARKET, body={"member": "1001"}
        ),
    ]
