"""Times each sort of a million-trade list, and the first request for a day's totals."""

import argparse
import sys
from collections.abc import Iterator
from pathlib import Path
from statistics import median
from typing import Any

from django.db import connection

from benchmarks import large_book
from benchmarks.book import NEXT_DAY, TRADING_DAY, Size
from benchmarks.harness import say, scratch_home
from benchmarks.pages import USERS, Site, Timing

TARGET_SECONDS = 1.0
TOTALS = (
    *(f"/trading/prices/?day={day}" for day in (NEXT_DAY, TRADING_DAY)),
    *(f"/api/v1/market/price-list/?day={day}" for day in (NEXT_DAY, TRADING_DAY)),
    f"/trading/trades/totals/?day={NEXT_DAY}",
    f"/api/v1/trade-book/totals/?day={NEXT_DAY}",
)
_SIDES = """
    FROM clearing_trade t, LATERAL (VALUES (2 * t.id, %(buy)s, buy_account_id),
                                           (2 * t.id + 1, %(sell)s, sell_account_id))
         s (order_id, side, account_id)
    WHERE day = %(day)s"""
_ORDERS = f"""
    INSERT INTO matching_order (
        id, day, entered_at, entered_by, client_order_id, user_id, account_id, instrument_id, side,
        lots, order_type, validity, changed_at, status, price_ticks, open_lots, filled_lots,
        filled_value_ticks, reason)
    SELECT order_id, day, executed_at, '', '', (%(users)s::int[])[1 + account_id %% %(count)s],
           account_id, instrument_id, side, lots, %(type)s, %(validity)s, executed_at, 'filled',
           price_ticks, 0, lots, lots * price_ticks, '' {_SIDES}"""
_FILLS = f"""
    INSERT INTO matching_orderevent (
        command_id, order_id, kind, client_order_id, at, status, open_lots, filled_lots,
        filled_value_ticks, reason, lots, trade_id, side)
    SELECT t.id, order_id, 'fill', '', executed_at, 'filled', 0, lots, lots * price_ticks, '', lots,
           t.id, side {_SIDES} ORDER BY t.id"""


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    Size.add_options(parser)
    parser.add_argument("--runs", type=int, default=1, help="the median is reported")
    parser.add_argument("--home", type=Path, help="keep the large book here, or use the one there")
    parser.add_argument("--user", choices=USERS, action="append", help="by default, staff")
    options = parser.parse_args()
    with scratch_home(options.home) as (folder, database):
        if not large_book.is_built():
            large_book.build(folder, database, Size.chosen(options))
        site = Site(database)
        for who, (roles, _, member) in USERS.items():
            site.log_in(who, roles, member)
        _as_if_matched()
        database.vacuum()
        print(large_book.describe())
        with site.risk_worker():
            misses = sum(_time(site, who, options.runs) for who in options.user or ["staff"])
    if misses:
        sys.exit(f"{misses} request(s) took over {TARGET_SECONDS:.0f} s.")
    print(f"Every request takes under {TARGET_SECONDS:.0f} s.")


def _as_if_matched() -> None:
    """Gives each side of the open day's trades an order and a fill, for the trade book."""
    from matching.models import Order, OrderEvent
    from members.models import User

    if OrderEvent.objects.exists():
        return
    say("Making an order and a fill for each side")
    users = list(User.objects.values_list("pk", flat=True))
    values: dict[str, Any] = {"day": NEXT_DAY, "users": users, "count": len(users)}
    values |= {"buy": Order.Side.BUY.value, "sell": Order.Side.SELL.value}
    values |= {"type": Order.Type.LIMIT.value, "validity": Order.Validity.DAY.value}
    with connection.cursor() as cursor:
        cursor.execute(_ORDERS, values)
        cursor.execute(_FILLS, values)


def _sorts() -> Iterator[str]:
    from clearing.web.trades import SideTable
    from matching.web.lists import FillTable

    for path, table in (("/trades/", SideTable), ("/trading/trades/", FillTable)):
        for name in table.base_columns:
            if table.ordering(name):
                yield from (f"{path}?sort={sign}{name}" for sign in ("", "-"))


def _time(site: Site, who: str, runs: int) -> int:
    from core import clock
    from core.audit_log import Stamp
    from core.redis import redis_client, redis_key
    from members.models import User
    from members.tokens import issue_token

    roles, _, member = USERS[who]
    site.log_in(who, roles, member)
    user, stamp = User.objects.get(code=f"TIMED_{who.upper()}"), Stamp("benchmark", clock.now())
    _, secret = issue_token(user=user, name="benchmark", days=1, stamp=stamp)
    site.client.defaults["HTTP_AUTHORIZATION"] = f"Token {secret}"
    site.fetch("/api/v1/trades/", Timing())
    site.fetch("/trades/", Timing())  # Imports what pages need.
    print(f"\n{who:56}{'ms':>8}")
    misses = 0
    for path in (*_sorts(), *TOTALS):
        timing = Timing()
        for _ in range(runs):
            # So that each is the first: nothing that an earlier request worked out is left.
            for key in redis_client().scan_iter(redis_key("shared:*")):
                redis_client().delete(key)
            site.fetch(path, timing)
        is_missed = median(timing.seconds) > TARGET_SECONDS
        misses += is_missed
        print(f"{path:56}{timing.milliseconds:8.0f}{'  OVER' if is_missed else ''}", flush=True)
    return misses


if __name__ == "__main__":
    main()
