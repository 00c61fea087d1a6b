"""What the walk sends where the row in tests/access/routes/ is not enough to change something.

A key is a route, and serves the API's route of the same address too. A value adds to the row's
body: a dict, a `Send`, or a list of them for a page with several buttons. Bytes are a file.
"""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import datetime
from urllib.parse import urlsplit

from django.urls import resolve

from accounts.models import Account
from accounts.services import grant_access
from approvals.models import Control, Request
from approvals.notifications import notify
from approvals.services import accept
from banking.payouts.models import FileItem
from core import clock
from core.audit_log import Stamp
from core.refusals import Refusal
from margin.live.house import stop as stop_by_the_house
from margin.live.limits import set_stopped
from matching.models import MockClock
from members.credentials import check_password
from members.models import Member, User
from tests.approvals.controls import turn_on
from tests.clearing.wholesale.deals import BLOCK
from tests.contracts.samples import NEW_OPTION, NEW_PRODUCT
from tests.fixtures import PASSWORD
from tests.margin.pool_changes.changing import LATER
from tests.web.book import DAY, FIRST_DAY, GOLD, OPEN_DAY


@dataclass(frozen=True)
class Send:
    values: dict = field(default_factory=dict)
    first: Callable | None = None  # given the house and the case, it prepares the book
    typed: Callable | None = None  # given the page's own values, it returns more
    confirms: bool = False  # the page answers with a preview, whose main button is pressed
    only_reads: bool = False


def _button(action, values=None):
    return {"action": action} | (values or {})


def _subject(case):
    return next(iter(resolve(urlsplit(case.url).path).kwargs.values()))


def _close_the_account(house, case):
    Account.objects.filter(pk=_subject(case)).update(closed_at=clock.now())


def _grant_the_account(house, case):
    account, admin = Account.objects.get(pk=_subject(case)), house.user("MA", "1001")
    grant_access(account=account, trader_code=case.values["user"], user=admin, now=clock.now())


def _suspend_the_user(house, case):
    User.objects.filter(code=_subject(case)).update(is_active=False)


def _lock_the_user_out(house, case):
    with suppress(Refusal):
        check_password(code=_subject(case), password="wrong", now=clock.now())


def _notify_everyone(house, case):
    notify(User.objects.all(), "A test", now=clock.now())


def _stop_the_member(house, case):
    user = house.user("CRU", "3001")
    member = Member.objects.get(code="1001")
    set_stopped(member=member, stopped=True, reason="A test", user=user, now=clock.now())
    stop_by_the_house(member=member, reason="A test", stamp=Stamp("test", clock.now()))


def _accept_it(house, case):
    request = Request.objects.get(pk=_subject(case))
    accept(request=request, user=house.user("TRU", "5001"), now=clock.now())


def _pay_the_last_due(values):
    due = [name for name in values if name.startswith("amount_usd-")][-1].partition("-")[2]
    return {f"bank_reference-{due}": "D"}


def _tick_the_file(values):
    return {"references": FileItem.objects.latest("id").reference}


def _be_in_the_open_day(house, case):
    noon = datetime.fromisoformat(f"{OPEN_DAY} 12:00").replace(tzinfo=clock.DUBAI)
    MockClock.objects.create(day=OPEN_DAY, wall_at=clock.now(), market_at=noon)


WHY = {"reason": "A test"}
A_LOT = WHY | {"instrument": GOLD, "quantity": 1, "price": "1353.00"}
A_DOLLAR = {"clearing_member": "3001", "category": "house", "amount": "1", "reference": "B"}
READS = Send(only_reads=True)
SIGNED = {"signatory": "Test Director", "designation": "Director"}
AGREED = SIGNED | {"is_agreed": "on"}
A_CHANGE = SIGNED | {"member": "1001", "effective_from": LATER}
TO_H2 = Send(SIGNED | {"lines-0-to_account": "H2"}, confirms=True)
A_HOLIDAY = {"calendar": "us", "date": "2030-07-04"}
ACCOUNTS_FILE = {"file": b"member,code,name,category\n1001,NEW,New,house"}
INPUTS = {
    # Accounts, users and one's own login
    "accounts/new/": {"code": "NEW", "name": "New", "category": "house"},
    "accounts/<int:pk>/reopen/": Send(first=_close_the_account),
    "accounts/<int:pk>/grant/": Send(
        typed=lambda _: {"user": User.objects.filter(roles=["TU"]).earliest("pk").code}
    ),
    "accounts/<int:pk>/revoke/": Send(first=_grant_the_account),
    "users/<reference:code>/edit/": {"name": "Another name"},
    "users/<reference:code>/reinstate/": Send(first=_suspend_the_user),
    "users/<reference:code>/unlock/": Send(first=_lock_the_user_out),
    "members/new/": {"code": "3002", "name": "Test Clearer C"},
    "members/<slug:code>/edit/": {"name": "Another name"},
    "user-forms/new-trader/": AGREED,
    "user-forms/trading-roles/": AGREED,
    "user-forms/clearing-roles/": AGREED,
    "user-forms/password-reset/": SIGNED,
    "clearer-changes/new/": A_CHANGE | {"cleared_by": "7001"},
    "category-changes/new/": A_CHANGE | {"account": "H2", "category": "segregated"},
    "password/": {"again": "another long phrase"},
    "me/tokens/new/": {"name": "A test", "password": PASSWORD},
    # Requests and controls
    "requests/<int:pk>/": [
        _button("accept"),
        *(_button(action, WHY) for action in ("decline", "withdraw", "reject")),
    ],
    "notifications/": Send({"through": 10**9}, first=_notify_everyone),
    "notifications/read/": Send(first=_notify_everyone),
    "controls/<slug:name>/off/": Send(WHY, first=lambda *_: turn_on(Control.HOLD_UNUSUAL)),
    # Reference data and the run
    "products/<slug:symbol>/terms/": {"effective_from": OPEN_DAY, "trade_fee": "0.45"},
    "instruments/": {"instrument": "DG-20180727"},
    "instruments/new/": {"instrument": "DG-20180727"},
    "holidays/remove/": A_HOLIDAY,
    "calendars/remove/": A_HOLIDAY,
    "run/close/": Send({"day": OPEN_DAY}, first=_be_in_the_open_day),
    "run/review/": Send(only_reads=True),
    "run/figures/": {f"price:{GOLD}:{OPEN_DAY}": "1353.00"},
    "run/price/": {"instrument": GOLD, "price": "1350"} | WHY,
    "run/spot/": {"currency": "EUR", "usd_rate": "1.1"},
    "run/rbi/": {"inr_rate": "67"},
    "run/no-rbi/": WHY,
    "run/volatility/": {"instrument": "DINR-20160727", "volatility": "6.5"},
    "products/new/": NEW_PRODUCT,
    "products/new/option/": NEW_OPTION,
    "adjustments/manual/": {"direction": "pays"},
    "adjustments/prices/new/": {"instrument": GOLD, "price": "1355"} | WHY,
    "price-corrections/preview/": READS,
    "rate-corrections/preview/": READS,
    "loads/<int:pk>/": WHY | {"undo": ""},
    # Uploads. test_uploads.py takes each kind from its check to its approval.
    "accounts/import/": ACCOUNTS_FILE,
    "uploads/<slug:kind>/": ACCOUNTS_FILE,
    "uploads/suggest/<slug:kind>/": READS,
    # Moves
    "give-ups/new/": TO_H2,
    "give-ups/file/": Send(
        SIGNED | {"member": "1001", "file": b"trade_id,to_account\nMOVED,H2"}, confirms=True
    ),
    "api/v1/give-ups/file/": READS,
    "average-prices/new/": {"trade_ids": "FREE"},
    "average-prices/file/": {"file": b"group,trade_id,to_account\nA,FREE,H2"},
    "api/v1/average-prices/file/": {},
    "average-prices/allocate/": TO_H2,
    "average-prices/splits/save/": {"name": "NEW", "to_account_0": "H2", "percent_0": "100"},
    "transfers/new/": TO_H2,
    "transfers/portfolio/": TO_H2,
    "give-ups/preview/": READS,
    "position-transfers/preview/": READS,
    "portfolio-transfers/preview/": READS,
    "wholesale/new/": BLOCK | SIGNED | {"member": "1001"},
    "wholesale/sizes/<slug:symbol>/": {"block": 20},
    # Margin, risk and collateral
    "margin/what-if/": READS,
    "stress/scenario/": {"name": "Gold falls", "prices.DG": "-5%"},
    "stress/backtests/<slug:symbol>/history/": {
        "file": f"date,price\n{FIRST_DAY},1350\n{DAY},1353".encode(),
        "lines": None,
    },
    "collateral/deposit/": A_DOLLAR,
    "collateral/withdraw/": A_DOLLAR,
    "dues/pay/": Send({"lines": None}, typed=_pay_the_last_due),
    "collateral/movements/<int:pk>/expiry/": {"expires": "2017-01-31"},
    "dues/<int:pk>/apply/": {"amount_usd": "1"},
    "dues/<int:pk>/pay/": {"bank_reference": "C"},
    "risk/members/<slug:code>/lift/": Send(first=_stop_the_member),
    "risk/accounts/<int:pk>/square-off/preview/": READS,
    # Payments out
    "payouts/files/<int:pk>/take-back/": Send(typed=_tick_the_file),
    "payouts/files/<int:pk>/paid/": Send(typed=_tick_the_file),
    # Deliveries
    "deliveries/invoicing/": {"paid": "house"},
    # Defaults
    "auctions/<int:pk>/bid/": {"direction": "pays", "price_usd": "5"},
    # Busts
    "busts/preview/": READS,
    "busts/<int:pk>/": [
        _button("set_reference", WHY | {"instrument": GOLD, "price": "1353.00"}),
        _button("include_other_leg", {"trade_id": "LEG1", "price": "1361.00"}),
        _button("ask_for_documents", {"member": "5001", "text": "Your order log"}),
        *(_button(action, WHY) for action in ("verify", "reject", "waive_fee")),
        _button("agree", {"prices.ERR1": "1360.00"}),
        _button("decline"),
        _button("send_document", {"file": b"A log"}),
    ],
    "busts/cancel-trades/": WHY | {"trade_ids": "FAIR"},
    "busts/insert-trade/": A_LOT | {"buyer": "1001/H1", "seller": "5001/H1"},
    "busts/cancel-order/": WHY | {"order": 1},
    "busts/direct-withdrawal/": WHY | {"order": 1},
    "busts/insert-order/": A_LOT | {"side": "buy", "account": "1001/H1"},
    # The market
    "trading/me/watch-list/": {"instrument": GOLD},
    "trading/quote-requests/new/": {"instrument": GOLD},
    "trading/limits/product/": {"order_lots": 5},
    "trading/limits/self-trade/": {"prevents": "on"},
    "trading/control/halt/": WHY | {"subject": "DG"},
    "trading/control/resume/": WHY | {"subject": "DS"},
    "trading/control/widen/": WHY | {"instrument": GOLD, "extra_static": "5"},
    "trading/control/convention/": {"product": "DG", "buys_far": "on"},
    "trading/control/broadcast/": {"text": "A test"},
}
