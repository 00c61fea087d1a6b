from datetime import datetime, timedelta

from django.core.files.base import ContentFile

from core import clock
from matching.models import MockClock, Order
from settlement.busts import asking, deciding, documents
from tests.access.cast import ADMINS, EVERYONE, OPERATIONS, OWN_CM, Route
from tests.web.book import GOLD, OPEN_DAY

ASKER, OTHER_SIDE = {"tm", "tm super admin", "super trader"}, {"other tm super admin"}
ASKING = ASKER | OTHER_SIDE | {"sibling tm"}
OWN = OWN_CM | ASKER
PARTIES = OWN | OTHER_SIDE | {"other cm"}
ANYONE = PARTIES | ASKING
SEEING_THE_MARKET = EVERYONE - {who for who in ADMINS if "super" not in who}
MARKET = {"market"}


def routes(book):
    now, at = clock.now(), f"{OPEN_DAY} 10:00"
    book.load(
        "trades",
        f"FAIR,{OPEN_DAY} 09:59,{GOLD},1,1353.00,50002,H1,5001,H2,",
        *(f"ERR{n},{at},{GOLD},1,1368.00,1001,H1,5001,H1," for n in (1, 2)),
        f"LEG1,{at},{GOLD},1,1368.00,1001,H2,5001,H1,spread_leg",
        f"LEG2,{at},DG-20160928,1,1360.00,5001,H1,1001,H2,spread_leg",
    )
    ten = datetime.fromisoformat(at).replace(tzinfo=clock.DUBAI)
    MockClock.objects.create(day=OPEN_DAY, wall_at=now, market_at=ten + timedelta(minutes=1))
    asker, staff = book.user("TRU", "1001"), book.user("MARKET")
    new, agreeing = (
        asking.request_bust(trade_ids=[name], reason="Mistyped", user=asker, now=now)
        for name in ("LEG1", "ERR1")
    )
    deciding.verify(bust=agreeing, user=staff, now=now)
    file = ContentFile(b"A log", "orders.txt")
    sent = documents.send_document(bust=new, file=file, user=asker, now=now)
    order = working_order(asker, new.lines.get(), ten)
    api, why = f"/api/v1/busts/{new.pk}", {"reason": "A test"}
    terms = why | {"instrument": GOLD, "quantity": 1, "price": "1353.00"}
    form = {"member": "1001", "trade_ids": ["ERR2"]}
    steps = {
        "set-reference": why | {"instrument": GOLD, "price": "1353.00"},
        "include-other-leg": {"trade_id": "LEG1", "price": "1361.00"},
        "ask-for-documents": {"member": "5001", "text": "Your order log"},
        "waive-fee": why,
        "verify": {},
        "reject": {},
    }
    interventions = {
        "cancel-trades": why | {"trade_ids": ["FAIR"]},
        "insert-trade": terms | {"buyer": "1001/H1", "seller": "5001/H1"},
        "cancel-order": why | {"order": order.pk},
        "direct-withdrawal": why | {"order": order.pk},
        "insert-order": terms | {"side": "buy", "account": "1001/H1"},
    }
    bust_range = {"name": "DG", "symbols": ["DG"], "unit": "ticks"}
    bust_range |= {"no_cancel": "10", "discretionary": "20"}
    answers = {"agree": {"prices": {"ERR1": "1360.00"}}, "decline": {}}
    return [
        *(Route(url, ANYONE) for url in ("/busts/", "/api/v1/busts/", "/api/v1/busts/waiting/")),
        Route("/busts/new/?trade_ids=ERR2&member=1001&", ASKING | OPERATIONS),
        *(
            Route(f"{root}/busts/{path}", admitted, ANYONE)
            for root, pdf in (("", "pdf"), ("/api/v1", "file/pdf"))
            for path, admitted in {
                f"{new.pk}/": OWN,
                f"{agreeing.pk}/": PARTIES,
                f"{agreeing.pk}/{pdf}/": OWN,
                f"{new.pk}/documents/{sent.pk}/": OWN,
            }.items()
        ),
        Route("/api/v1/busts/", ASKER | OPERATIONS, body=form | why),
        Route("/api/v1/busts/preview/", ASKER | OPERATIONS, body=form),
        *(Route(f"{api}/{step}/", MARKET, body=body) for step, body in steps.items()),
        Route(f"{api}/documents/", ASKER, ASKING, body={"text": "Our statement"}),
        *(
            Route(f"/api/v1/busts/{agreeing.pk}/{step}/", OTHER_SIDE, {"sibling tm"}, body=body)
            for step, body in answers.items()
        ),
        *(Route(url, SEEING_THE_MARKET) for url in ("/bust-ranges/", "/api/v1/bust-ranges/")),
        Route("/bust-ranges/set/", MARKET),
        Route("/api/v1/bust-ranges/", MARKET, body=bust_range),
        *(Route(f"/busts/{name}/", MARKET) for name in interventions),
        *(Route(f"/api/v1/interventions/{n}/", MARKET, body=b) for n, b in interventions.items()),
    ]


def working_order(user, line, at):
    """Only its row, as no matching worker runs here."""
    return Order.objects.create(
        **{"id": 1, "day": OPEN_DAY, "entered_at": at, "changed_at": at, "status": "new"},
        **{"user": user, "account": line.account, "instrument": line.trade.instrument, "side": 1},
        **{"lots": 1, "open_lots": 1, "filled_lots": 0, "filled_value_ticks": 0, "price_ticks": 1},
    )
