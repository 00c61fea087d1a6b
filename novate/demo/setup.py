"""Fills an empty home with the demo, through the same loads and the same run as real data."""

import csv
import tempfile
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, datetime
from functools import partial
from pathlib import Path

from django.contrib.auth.hashers import make_password
from django.utils.crypto import salted_hmac

from approvals.controls import Control
from approvals.switching import switch
from contracts.calendars import Calendars
from contracts.days import closing_next, scheduled_hours
from core import audit_log
from core.audit_log import Stamp
from core.locks import Lock, changing_book, holding
from core.models import AuditEntry
from core.progress import Progress, silent
from core.refusals import Refusal
from members.models import User
from novate.demo import (
    back_office,
    bank_statement,
    busts,
    cast,
    failing,
    fund,
    payouts,
    risk,
    trading,
)
from novate.demo.market import Market, Row, left_open_at_expiry
from novate.emptiness import is_home_empty
from novate.loads import load_file
from settlement.run import settle_next_day
from settlement.schedule import run_time

SETTLED_DAYS = 5
_ACTOR = "demo"
_CREATED = "demo created"
_HEADERS = {
    "members": "code name type cleared_by bank",
    "accounts": "member code name category",
    "users": "code name member roles",
    "trades": "trade_id executed_at instrument quantity price "
    "buy_member buy_account sell_member sell_account kind",
    "instruments": "instrument",
    "quotes": "date instrument bid bid_quantity ask ask_quantity",
    "prices": "date instrument price reason",
    "volatilities": "date instrument volatility",
    "spot": "as_of currency usd_rate",
    "default-fund": "date clearing_member amount",
    "rbi": "date usd eur gbp",
    "collateral": "date clearing_member category asset amount",
}


@dataclass(frozen=True)
class Login:
    code: str
    password: str
    description: str


def is_demo_home() -> bool:
    return AuditEntry.objects.filter(actor=_ACTOR, action=_CREATED).exists()


def prepare_demo(*, now: datetime, progress: Progress = silent) -> list[Login]:
    """Make the demo, whole or not at all, unless this home has it already."""
    # It follows from the home's secret key, so each home has its own and can show it again.
    password = salted_hmac("demo login", "everyone", algorithm="sha256").hexdigest()[:12]
    logins = [Login(code, password, name) for code, name, _, _ in cast.USERS]
    with holding(Lock.RUN), changing_book():
        if not is_demo_home():
            _check_home_is_empty()
            _create(password, Stamp(_ACTOR, now), progress)
    return logins


def _check_home_is_empty() -> None:
    if not is_home_empty():
        message = "This home holds real data, so the demo cannot go in it."
        raise Refusal("home_in_use", f"{message} Point NOVATE_HOME at a new folder for the demo.")


def _create(password: str, stamp: Stamp, progress: Progress) -> None:
    audit_log.record(stamp, _CREATED, "this home")
    _load(stamp, members=cast.MEMBERS, accounts=cast.ACCOUNTS, users=cast.USERS)
    # Hashed once, as each hash takes a third of a second by design.
    User.objects.update(password=make_password(password))
    _load(stamp, users=cast.SIMULATED, members=failing.MEMBERS, accounts=failing.ACCOUNTS)
    back_office.grant_accounts(now=stamp.at)
    back_office.connect_by_fix(now=stamp.at)
    payouts.open_bank_accounts(stamp)
    calendars, market = Calendars.current(), Market()
    today = closing_next(stamp.at)
    first_day = calendars.before(today, count=SETTLED_DAYS)
    _load(stamp, collateral=[(first_day, *row) for row in (*cast.COLLATERAL, *failing.COLLATERAL)])
    # Listed before any day is settled, as it cannot take the place of a month that has expired.
    delivery = left_open_at_expiry(calendars.before(today, count=1))
    _load(stamp, instruments=delivery.pop("instruments"))
    for days_ago in range(SETTLED_DAYS, 0, -1):
        day = calendars.before(today, count=days_ago)
        progress(f"Settling the demo's {day}", 1 - days_ago / SETTLED_DAYS)
        market.move()  # Not after the last close, which is where the simulator starts.
        if days_ago == 2:
            _load(stamp, trades=failing.trades(day, market))
        if days_ago == 1:
            _load(stamp, **delivery)
            morning = min(scheduled_hours(day)[0], stamp.at)
            fund.pay_in_fund(day, load=partial(_load, stamp), now=morning)
        _settle(day, market, min(run_time(day), stamp.at))
        payouts.pay_members(day, now=stamp.at)
        risk.pay_dues(is_last_day=days_ago == 1, now=stamp.at)
    back_office.complete_deliveries(expired_before=calendars.before(today, count=1), now=stamp.at)
    _load(stamp, spot=market.spot_before_the_close(today), volatilities=market.volatilities(today))
    trades = market.trades(today, until=stamp.at)
    risk.watch_trading(today, trades, load=partial(_load, stamp), now=stamp.at)
    back_office.move_lots(day=today, now=stamp.at)
    back_office.trade_wholesale(day=today, now=stamp.at)
    _load(stamp, trades=busts.error_trades(today))
    busts.ask_for_busts(now=stamp.at)
    trading.open_desks()
    bank_statement.load_statement(stamp)
    for control in Control:
        switch(control=control, is_on=True, reason="The demo has every control on.", stamp=stamp)


def _settle(day: date, market: Market, night: datetime) -> None:
    _load(
        Stamp(_ACTOR, night),
        volatilities=market.volatilities(day),
        trades=market.trades(day),
        quotes=market.quotes(day),
        prices=market.final_prices(day),
        spot=market.spot(day),
        rbi=market.rbi(day),
    )
    settle_next_day(through=day, actor=_ACTOR, clock=lambda: night)


def _load(stamp: Stamp, **rows_by_kind: Iterable[Row]) -> None:
    with tempfile.TemporaryDirectory() as folder:
        for kind, rows in rows_by_kind.items():
            path = Path(folder, f"demo-{kind}.csv")
            with path.open("w", newline="", encoding="utf-8") as file:
                csv.writer(file).writerows([_HEADERS[kind].split(), *rows])
            load_file(kind=kind, path=path, stamp=stamp)
