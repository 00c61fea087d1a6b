"""One quick query that says whether anything behind the figures has changed."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import date, datetime
from typing import NamedTuple

from django.db import connection, transaction

from clearing.ids import LAST_MOVEMENT
from contracts.prices_in_force import fingerprint_sql
from core import prepared
from core.clock import dubai_date
from margin.live.adjustments import SOURCES


class Version(NamedTuple):
    """Movements commit in the order of their ids, as their writers hold the book's lock."""

    day: date
    settled: date | None
    movement_id: int
    deliveries: str
    owners: str
    parameters: str
    capacities: str
    adjustments: str
    # Days after the open one that have begun and have trades, while its run waits.
    later_days: Sequence[date] = ()

    @property
    def of_positions(self) -> str:
        """All that margin and the net loss depend on."""
        return repr(self._replace(capacities=""))


def _newest(*tables: str) -> str:
    return ", ".join(f"(SELECT max(id) FROM {table})" for table in tables)


_VERSION = f"""
    SELECT coalesce((SELECT min(date) FROM contracts_businessday WHERE settled_at IS NULL),
                    %(today)s),
        (SELECT max(date) FROM contracts_businessday WHERE settled_at IS NOT NULL),
        {LAST_MOVEMENT},
        row({_newest("margin_delivery", "margin_deliverydone")})::text,
        row({_newest("accounts_account")},
            (SELECT sum(hash_record((a.id, a.category))) FROM accounts_account a
             WHERE a.id IN (SELECT account_id FROM accounts_categorychange)),
            (SELECT sum(hash_record((id, cleared_by_id))) FROM members_member))::text,
        row({_newest("contracts_instrument", "contracts_termschange", "contracts_spotrate")},
            {_newest("margin_parameterchange", "margin_creditchange", "clearing_errortrade")},
            {_newest("contracts_enteredprice", "clearing_errorreview", "contracts_volatility")},
            (SELECT max(as_of) FROM contracts_spotrate WHERE as_of <= %(now)s),
            {{in_force}},
            (SELECT sum(hash_record((id, tick_value, currency))) FROM contracts_product))::text,
        row({_newest("accounts_collateraldeposit", "collateral_haircutchange")},
            {_newest("accounts_expirychange", "live_houserestriction")},
            {_newest("collateral_due", "collateral_payment", "live_marginlimit")})::text
"""
_LATER_DAYS = """ARRAY(
    SELECT date FROM contracts_businessday WHERE has_movements AND date <= %(today)s
    AND date > (SELECT min(date) FROM contracts_businessday WHERE settled_at IS NULL) ORDER BY 1)"""


def read_version(now: datetime) -> Version:
    adjusting = _newest(*(table for source in SOURCES for table in source.tables))
    query = f"{_VERSION.format(in_force=fingerprint_sql())}, row({adjusting})::text, {_LATER_DAYS}"
    return Version(*prepared.rows(query, {"now": now, "today": dubai_date(now)})[0])


@contextmanager
def one_snapshot() -> Iterator[None]:
    """Read as of one instant. A caller that has a transaction already holds the book's lock."""
    if connection.in_atomic_block:
        yield
        return
    with transaction.atomic():
        with connection.cursor() as cursor:
            cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY")
        yield
