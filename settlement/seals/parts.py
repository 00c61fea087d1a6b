"""The parts of a settled day that are sealed.

Each names its columns, so a column that is added later changes no digest. Seals are stored under
a part's name: never change what a released part selects, but add a part with a new name.
"""

from collections.abc import Collection
from contextlib import nullcontext
from datetime import date
from typing import NamedTuple

from django.db import connection

from clearing.unloaded import is_late
from core.row_hashes import row_hash
from core.scans import in_table_order


class Part(NamedTuple):
    """A large one is left to the first clean audit, as the run would have to wait for it."""

    columns: str
    source: str
    is_large: bool = False
    quick_hash: str = ""  # Of a row, in place of SHA-256 of the columns.
    succeeds: str = ""  # A part that is still checked where a day has it, but sealed no more.


def _of_the_day(table: str, columns: str, *, is_large: bool = False) -> Part:
    return Part(columns, f"{table} WHERE day = %(day)s", is_large)


def _dated(table: str, columns: str) -> Part:
    return Part(f"id, effective_from, {columns}", f"{table} WHERE effective_from <= %(day)s")


def _moment(column: str) -> str:
    """The same in any time zone."""
    return f"trim_scale(extract(epoch FROM {column}))"


def _exact(*columns: str) -> str:
    """The same if a column is given more places."""
    return ", ".join(f"trim_scale({column})" for column in columns)


def _since_the_day_before(table: str, last_id: str, columns: str) -> Part:
    """The rows that came between two runs. Their own days say too little: a file can date back."""
    last = f"SELECT max({last_id}) FROM settlement_statementbasis WHERE day"
    between = f"id > coalesce(({last} < %(day)s), 0) AND id <= ({last} = %(day)s)"
    return Part(f"id, {columns}", f"{table} WHERE {between}")


_PRICED_PRODUCTS = """(
    SELECT product_id FROM contracts_settlementprice JOIN contracts_instrument i
    ON i.id = instrument_id WHERE day = %(day)s AND price_ticks IS NOT NULL)"""

PARTS = {
    "close and value date": Part(
        f"{_moment('closed_at')}, {_moment('settled_at')}, value_date, is_opening",
        "contracts_businessday WHERE date = %(day)s",
    ),
    "reference data": _of_the_day(
        "contracts_settledreference", "last_terms_id, products, instruments, holidays"
    ),
    "tick sizes": Part(
        f"id, symbol, currency, {_exact('tick', 'tick_value')}",
        f"contracts_product WHERE id IN {_PRICED_PRODUCTS}",
    ),
    "terms": Part(
        'id, product_id, effective_from, "values"',
        f"""contracts_termschange WHERE effective_from <= %(day)s AND (
            product_id IN {_PRICED_PRODUCTS}
            OR id <= (SELECT last_terms_id FROM contracts_settledreference WHERE day = %(day)s))""",
    ),
    "margin parameters": _dated("margin_parameterchange", 'product_id, "values"'),
    "credits": _dated("margin_creditchange", f"first_id, second_id, {_exact('percent')}"),
    "ratios of credits": Part(
        "id, first_lots, second_lots",
        """margin_creditchange
        WHERE effective_from <= %(day)s AND (first_lots, second_lots) <> (1, 1)""",
    ),
    "haircuts": _dated("collateral_haircutchange", f"term, {_exact('percent')}"),
    "prices": _of_the_day(
        "contracts_settlementprice",
        "instrument_id, name, is_final, method, price_ticks, previous_ticks, price_basis, "
        f"trade_count, {_exact('usd_rate')}, rate_basis, ties_to_even",
    ),
    "inputs of options' prices": Part(
        f"instrument_id, underlying_ticks, {_exact('volatility', 'rate')}",
        "contracts_settlementprice WHERE day = %(day)s AND underlying_ticks IS NOT NULL",
    ),
    "strikes": Part(
        'i.id, i.underlying_id, strike_ticks, "right"',
        """contracts_settlementprice JOIN contracts_instrument i ON i.id = instrument_id
        WHERE day = %(day)s AND strike_ticks IS NOT NULL""",
    ),
    "margin rates": _of_the_day(
        "margin_marginrate", f"currency, {_exact('usd_rate')}, {_moment('as_of')}"
    ),
    "risk arrays": _of_the_day(
        "margin_riskarray",
        "instrument_id, days, price_ticks, future_ticks, delta, losses, "
        + _exact("volatility", "rate"),
    ),
    "collateral rates": _of_the_day(
        "collateral_closingspot", f"currency, {_exact('usd_rate')}, {_moment('as_of')}"
    ),
    "collateral holdings": _of_the_day(
        "collateral_closingholding", f"clearing_member_id, category, asset, {_exact('amount')}"
    ),
    "expired collateral": Part(
        f"clearing_member_id, category, asset, {_exact('lapsed')}",
        "collateral_closingholding WHERE day = %(day)s AND lapsed <> 0",
    ),
    "open interest": _of_the_day("settlement_openinterest", "instrument_id, lots"),
    "highs and lows": _of_the_day("desk_dayrange", "instrument_id, high_ticks, low_ticks"),
    "repaired highs and lows": _of_the_day(
        "desk_repairedrange", "traded_on, instrument_id, high_ticks, low_ticks"
    ),
    "positions of pools": _of_the_day(
        "margin_poolposition", "clearing_member_id, category, instrument_id, lots"
    ),
    "options of pools": _of_the_day(
        "margin_poolseries", "clearing_member_id, category, instrument_ids, lots"
    ),
    "margins of members": _of_the_day(
        "margin_membermargin", f"member_id, category, {_exact('amount_usd')}"
    ),
    "obligations": _of_the_day(
        "settlement_obligation",
        "value_date, clearing_member_id, category, "
        + _exact("variation_usd", "fees_usd", "adjustments_usd", "net_usd"),
    ),
    "ledger entries": Part(
        f"kind, value_date, account_id, {_exact('amount_usd')}",
        """accounts_posting JOIN accounts_journalentry e ON e.id = entry_id
        WHERE day = %(day)s AND kind IN ('variation', 'fees', 'adjustments')""",
    ),
    "premiums": Part(
        f"clearing_member_id, category, {_exact('premium_usd')}",
        "settlement_obligation WHERE day = %(day)s AND premium_usd <> 0",
    ),
    "ledger entries of premiums": Part(
        f"value_date, account_id, {_exact('amount_usd')}",
        """accounts_posting JOIN accounts_journalentry e ON e.id = entry_id
        WHERE day = %(day)s AND kind = 'premium' """,
    ),
    "exercises": _of_the_day(
        "exercise_exercise", "account_id, instrument_id, held, declined, lots", is_large=True
    ),
    "declined exercises": Part(
        f"id, account_id, instrument_id, lots, {_moment('received_at')}",
        """exercise_decline WHERE instrument_id IN (
            SELECT instrument_id FROM contracts_settlementprice
            WHERE day = %(day)s AND is_final)""",
    ),
    "calls, pay-ins and pay-outs": Part(
        f"kind, clearing_member_id, category, {_exact('amount_usd')}, workings",
        "collateral_due WHERE day = %(day)s AND kind IN ('night_call', 'pay_in', 'pay_out')",
    ),
    "deliveries": _of_the_day("margin_delivery", "account_id, instrument_id, lots", is_large=True),
    "deliveries done": _of_the_day("margin_deliverydone", "delivery_id"),
    "parts of deliveries": Part(
        "delivery_id, is_replaced, part_lots, cash_settlement_id",
        "margin_deliverydone WHERE day = %(day)s",
    ),
    "deliveries reopened": _of_the_day("margin_deliveryreopening", "done_id, awaited_id"),
    "cash settlements": _of_the_day("margin_cashsettlement", "id, instrument_id, price_ticks"),
    "delivery invoices": _of_the_day(
        "deliveries_invoice",
        f"id, instrument_id, clearing_member_id, category, takes, {_exact('amount_usd')}, due_id",
    ),
    "dues on statements": _of_the_day(
        "settlement_statementdue",
        f"due_id, {_exact('outstanding_usd')}, {_moment('due_at')}, is_later",
    ),
    "basis of statements": _of_the_day(
        "settlement_statementbasis",
        "holdings, handovers, last_deposit_id, last_due_id, last_payment_id",
    ),
    "movements of collateral": _since_the_day_before(
        "accounts_collateraldeposit",
        "last_deposit_id",
        f"day, clearing_member_id, category, asset, {_exact('amount')}, source, reference, "
        "undoes_id, expires",
    ),
    "payments": _since_the_day_before(
        "collateral_payment",
        "last_payment_id",
        f"due_id, {_exact('amount_usd')}, bank_reference, value_date, reverses_id",
    ),
    "entries between runs": Part(
        f"key, kind, value_date, account_id, {_exact('amount_usd')}",
        """accounts_posting p JOIN accounts_journalentry e ON e.id = p.entry_id
        LEFT JOIN accounts_earlierentry x ON x.entry_id = e.id
        CROSS JOIN (SELECT min(date) AS first_day FROM contracts_businessday) book
        WHERE e.day IS NULL AND coalesce(e.booked_on, x.book_day, first_day) <= %(day)s
          AND coalesce(e.booked_on, x.book_day, first_day) > (
              SELECT coalesce(max(date), '-infinity') FROM contracts_businessday
              WHERE date < %(day)s AND settled_at IS NOT NULL)""",
    ),
    "average prices": _of_the_day(
        "averages_share",
        "group_id, account_id, lots, price_ticks, gain_ticks, "
        + _exact("residual", "residual_usd"),
    ),
    "adjustments": Part(
        "id, kind, member_id, category, account_id, instrument_id, day, ticks, "
        + _exact("usd_rate", "amount_usd"),
        "corrections_adjustment WHERE posted_on = %(day)s",
        is_large=True,
    ),
    "trades": Part(
        f"id, reference, {_moment('executed_at')}, instrument_id, lots, price_ticks, kind, "
        "buy_account_id, sell_account_id",
        f"clearing_trade WHERE day = %(day)s AND NOT {is_late('id')}",
        is_large=True,
    ),
    "movements": _of_the_day(
        "clearing_movement",
        "trade_id, account_id, instrument_id, lots, price_ticks, fee_lots, cause",
        is_large=True,
    ),
}


def _quickly(name: str, integers: str, *others: str) -> Part:
    """For millions of rows, of which SHA-256 would take longer than all the rest of the audit."""
    hashed = row_hash([*integers.split(), *others])
    return PARTS[name]._replace(quick_hash=hashed, succeeds=name)


PARTS["trades, quickly"] = _quickly(
    "trades",
    "id instrument_id lots price_ticks kind buy_account_id sell_account_id",
    "hashtextextended(reference, 0)",
    "hash_array_extended(ARRAY[executed_at], 0)",
)
PARTS["movements, quickly"] = _quickly(
    "movements",
    "account_id instrument_id lots price_ticks fee_lots cause",
    "coalesce(trade_id, -1)",
)


def parts_to_seal(sealed: Collection[str] = ()) -> list[str]:
    """Those that a day with these seals still lacks."""
    retired = {part.succeeds for part in PARTS.values()}
    return [
        name
        for name, part in PARTS.items()
        if name not in retired and name not in sealed and part.succeeds not in sealed
    ]


class Digest(NamedTuple):
    rows: int
    digest: str


def digests(day: date, names: list[str]) -> dict[str, Digest]:
    """Each is a sum of its rows' hashes, and so needs no sort."""
    if not names:
        return {}
    queries = (
        f"""SELECT {place}, count(*), coalesce(sum({_hash_of(PARTS[name])}), 0)::text
            FROM {PARTS[name].source}"""
        for place, name in enumerate(names)
    )
    is_large = any(PARTS[name].is_large for name in names)
    with in_table_order() if is_large else nullcontext(), connection.cursor() as cursor:
        cursor.execute(" UNION ALL ".join(queries), {"day": day})
        return {names[place]: Digest(*found) for place, *found in cursor.fetchall()}


def _hash_of(part: Part) -> str:
    hashed = f"sha256(convert_to(jsonb_build_array({part.columns})::text, 'UTF8'))"
    return part.quick_hash or f"('x' || encode(substr({hashed}, 1, 8), 'hex'))::bit(64)::bigint"
