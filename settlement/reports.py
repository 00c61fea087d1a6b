"""The reports, as tables whose rows are read from the database as they are written out."""

from collections.abc import Callable, Iterator
from dataclasses import fields
from datetime import date
from functools import cache

from django.db import connection, transaction
from django.db.models import Q, QuerySet

from accounts.models import Account, LedgerAccount, Posting
from banking.books.reports import dues, ledger, trial_balance
from banking.payouts.reports import payments
from banking.statements.reading import bank
from clearing.models import Position
from contracts import as_settled
from contracts.calendars import Calendars
from contracts.days import check_business_day, current_day, settled_day, settled_through
from contracts.listings import Listings
from contracts.models import BusinessDay, Product, SettlementPrice
from contracts.option_products import ONLY_FOR_OPTIONS
from contracts.products import IDENTITY, published_identity
from contracts.terms import FEES, Terms, terms_on
from core.exports import Cell, Sheet
from core.locks import changing_book
from core.money import from_cents, trimmed
from margin.models import ProductMargin
from margin.parameters import Parameters
from settlement.corrections.models import Adjustment
from settlement.deliveries.reading import deliveries
from settlement.models import Obligation, OpenInterest

Rows = Iterator[tuple[Cell, ...]]
_HOLDING = ("date", "member", "account", "instrument")
_ROWS_A_FETCH = 20_000


def prices_of(day: date) -> QuerySet[SettlementPrice]:
    return SettlementPrice.objects.filter(day=day).select_related("instrument__product")


def prices(day: date) -> Sheet:
    settled_day(day)
    open_lots = dict(OpenInterest.objects.filter(day=day).values_list("instrument_id", "lots"))
    rows = (
        (
            *(day, p.name, p.price, p.method, open_lots.get(p.instrument_id, 0), p.price_basis),
            p.underlying_price,
            *(None if each is None else trimmed(each) for each in (p.volatility, p.rate)),
        )
        for p in prices_of(day)
    )
    columns = ("date", "instrument", "price", "method", "open_interest", "basis")
    return Sheet("prices", (*columns, "future_price", "volatility", "rate"), rows)


def positions(day: date, accounts: QuerySet[Account] | None = None) -> Sheet:
    """For a day not settled yet, the positions that the trades loaded so far would leave."""
    today = current_day()
    if today and day >= today:
        check_business_day(day, Calendars.current())
        rows = _unsettled_positions(day, accounts)
    else:
        held = _holdings(day, accounts, "lots")
        rows = ((day, member, code, p.name, lots) for member, code, p, lots in held if lots)
    return Sheet("positions", (*_HOLDING, "quantity"), rows)


def variation(day: date, accounts: QuerySet[Account] | None = None) -> Sheet:
    shown_rate = cache(trimmed)
    holdings = _holdings(day, accounts, "variation_ticks", "variation_usd_cents")
    rows = (
        (
            *(day, member, code, price.name, price.instrument.product.currency),
            price.instrument.product.amount(ticks),
            shown_rate(price.usd_rate),
            from_cents(cents),
        )
        for member, code, price, ticks, cents in holdings
        # An opening day has positions, but nothing to pay and so no rate.
        if price.usd_rate is not None and not price.instrument.is_option
    )
    return Sheet("variation", (*_HOLDING, "currency", "amount", "usd_rate", "amount_usd"), rows)


def premiums(day: date, accounts: QuerySet[Account] | None = None) -> Sheet:
    """Positive when received. A series that was only carried has none, and no row."""
    paid = ~Q(variation_ticks=0) & Q(instrument__underlying__isnull=False)
    holdings = _holdings(day, accounts, "variation_ticks", "variation_usd_cents", only=paid)
    rows = (
        (
            *(day, member, code, price.name, price.instrument.product.currency),
            *(price.instrument.product.amount(ticks), from_cents(cents)),
        )
        for member, code, price, ticks, cents in holdings
    )
    return Sheet("premiums", (*_HOLDING, "currency", "amount", "amount_usd"), rows)


def fees(day: date, accounts: QuerySet[Account] | None = None) -> Sheet:
    holdings = _holdings(day, accounts, *(f"{fee}_fee_cents" for fee in FEES))
    rows = (
        (day, member, code, price.name, fee, from_cents(cents))
        for member, code, price, *amounts in holdings
        for fee, cents in zip(FEES, amounts, strict=True)
        if cents
    )
    return Sheet("fees", (*_HOLDING, "fee", "amount_usd"), rows)


def obligations(day: date, within: QuerySet[Obligation] | None = None) -> Sheet:
    settled_day(day)
    amounts = ("variation_usd", "fees_usd", "net_usd", "adjustments_usd", "premium_usd")
    chosen = (Obligation.objects.all() if within is None else within).filter(day=day)
    rows = chosen.values_list("day", "value_date", "clearing_member__code", "category", *amounts)
    return Sheet(
        "obligations", ("date", "value_date", "clearing_member", "category", *amounts), rows
    )


def adjustments(day: date, within: QuerySet[Adjustment] | None = None) -> Sheet:
    """Those that the day's run posted."""
    settled_day(day)
    chosen = Adjustment.objects.with_names().filter(posted_on=day)
    if within is not None:
        chosen = chosen.filter(pk__in=within.values("pk"))
    rows = (
        (
            *(day, a.member.code, a.account.code if a.account else None),
            a.instrument.name if a.instrument else None,
            *(a.kind, a.reference, a.day, a.currency, a.amount, a.rate, a.amount_usd, a.cause),
        )
        for a in chosen.iterator(_ROWS_A_FETCH)
    )
    amounts = ("currency", "amount", "usd_rate", "amount_usd")
    return Sheet(
        "adjustments", (*_HOLDING, "kind", "reference", "for_day", *amounts, "cause"), rows
    )


def margin(day: date, accounts: QuerySet[Account] | None = None) -> Sheet:
    settled_day(day)
    usd_rate, shown_rate = Parameters.settled(day).usd_rate, cache(trimmed)
    stored = ProductMargin.objects.filter(day=day)
    if accounts is not None:
        stored = stored.filter(account__in=accounts)
    names = ("account__member__code", "account__code", "product__symbol")
    values = stored.order_by(*names).values_list(*names, "product__currency", "cents", "usd_cents")

    def row(currency: str, cents: int, usd_cents: int) -> tuple[Cell, ...]:
        # Only an opening day can lack a rate.
        rate = usd_rate(currency)
        converted = (shown_rate(rate), from_cents(usd_cents)) if rate else (None, None)
        return currency, from_cents(cents), *converted

    rows = ((day, *each[:3], *row(*each[3:])) for each in values.iterator(_ROWS_A_FETCH))
    amounts = ("currency", "amount", "usd_rate", "amount_usd")
    return Sheet("margin", ("date", "member", "account", "product", *amounts), rows)


def rounding(day: date) -> Sheet:
    """What the clearing house's rounding account took on the day, and all that it holds."""
    settled_day(day)
    postings = Posting.objects.filter(account__code=LedgerAccount.ROUNDING, entry__day__lte=day)
    amounts = list(postings.values_list("entry__day", "amount_usd"))
    taken = sum((amount for on, amount in amounts if on == day), from_cents(0))
    balance = sum((amount for _, amount in amounts), from_cents(0))
    return Sheet("rounding", ("date", "amount_usd", "balance_usd"), [(day, taken, balance)])


def instruments(day: date) -> Sheet:
    """For a day that the book has not reached, what the rules would list on it."""
    if day == current_day() or BusinessDay.objects.filter(date=day, settled_at__isnull=False):
        listed = as_settled.listed_on(day)
    else:
        with changing_book():
            Listings().list_all(day)
            listed = as_settled.listed_now(day)
            transaction.set_rollback(True)
    rows = ((day, *each) for each in listed)
    columns = ("date", "instrument", "product", "listed_on", "last_trading_day")
    return Sheet("instruments", columns, rows)


def products(day: date) -> Sheet:
    """The terms in force on the day, in the columns that `load products` reads."""
    terms = [term.name for term in fields(Terms) if term.name not in ONLY_FOR_OPTIONS]
    stored = {product.pk: product for product in as_settled.products_on(day)}

    def row(product: Product) -> tuple[Cell, ...]:
        identity, in_force = published_identity(product).values(), terms_on(product, day)
        values = (getattr(in_force, term) for term in terms)
        future = stored.get(product.underlying_id or 0)
        option = (
            (future.symbol, in_force.strikes, in_force.strikes_each_side) if future else [None] * 3
        )
        return product.symbol, day, *identity, *values, product.final_tick, *option

    last = ("final_tick", "underlying", *ONLY_FOR_OPTIONS)
    columns = ("symbol", "effective_from", *IDENTITY, *terms, *last)
    return Sheet("products", columns, map(row, stored.values()))


REPORTS: dict[str, Callable[[date], Sheet]] = {
    report.__name__.replace("_", "-"): report
    for report in (
        *(prices, positions, variation, fees, obligations, adjustments, margin),
        *(ledger, rounding, instruments, products, deliveries),
        *(trial_balance, dues, payments, bank, premiums),
    )
}


def _holdings(
    day: date, accounts: QuerySet[Account] | None, *figures: str, only: Q | None = None
) -> Iterator[tuple]:
    """Member, account, the instrument's price record and the figures, for each position row."""
    settled_day(day)
    by_id = {price.instrument_id: price for price in prices_of(day)}
    rows = Position.objects.filter(only or Q(), day=day)
    if accounts is not None:
        rows = rows.filter(account__in=accounts)
    values = rows.order_by(
        "account__member__code", "account__code", "instrument__name"
    ).values_list("account__member__code", "account__code", "instrument_id", *figures)
    return (
        (member, code, by_id[instrument_id], *rest)
        for member, code, instrument_id, *rest in values.iterator(_ROWS_A_FETCH)
    )


def _unsettled_positions(day: date, accounts: QuerySet[Account] | None) -> Rows:
    last_settled = settled_through() or date.min
    account_ids = None if accounts is None else list(accounts.values_list("pk", flat=True))
    # What is held on the open day is still to close, even if its last day has become a holiday.
    alive_on = date.min if day == current_day() else day
    with connection.chunked_cursor() as cursor:
        cursor.execute(
            """SELECT %(day)s::date, m.code, a.code, i.name, held.lots
            FROM (SELECT account_id, instrument_id, sum(lots)::bigint AS lots
                  FROM (SELECT account_id, instrument_id, lots FROM clearing_position
                        WHERE day = %(last_settled)s
                        UNION ALL
                        SELECT account_id, instrument_id, lots FROM clearing_movement
                        WHERE day > %(last_settled)s AND day <= %(day)s) parts
                  GROUP BY account_id, instrument_id) held
            JOIN accounts_account a ON a.id = held.account_id
            JOIN members_member m ON m.id = a.member_id
            JOIN contracts_instrument i ON i.id = held.instrument_id
            WHERE held.lots <> 0 AND i.last_trading_day >= %(alive)s
              AND (%(accounts)s::int[] IS NULL OR a.id = ANY (%(accounts)s))
            ORDER BY m.code, a.code, i.name""",
            {"day": day, "last_settled": last_settled, "accounts": account_ids, "alive": alive_on},
        )
        while rows := cursor.fetchmany(_ROWS_A_FETCH):
            yield from rows
