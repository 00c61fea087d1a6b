"""The margin check on orders, and the commands that give it its figures.

It covers the accounts that the engine has been told to track, whose positions are exact. What the
others need comes in as a charge, so the engine never holds the whole house's book.
"""

from collections.abc import Callable

from matching.engine import commands
from matching.engine.books import Book
from matching.engine.events import Shortfall
from matching.engine.market import Market, Rejection
from matching.engine.members import Desk, Member
from matching.engine.option_stakes import OptionStake, Risk
from matching.engine.queues import Order
from matching.engine.stakes import Allowance, Stake
from matching.engine.words import SCENARIOS, pool_name

# The refusal for each of a stake's allowances, in their order.
_REFUSALS = ("margin_limit", "clearer_collateral", "clearer_limit")


def check_margin(
    market: Market, desk: Desk, side: int, lots: int, ticks: int = 0, replaced: Order | None = None
) -> None:
    stake, book = desk.stake, desk.book
    old = (replaced.open_lots, replaced.lot_value_ticks) if replaced else (0, 0)
    if stake is None or (lots <= old[0] and book.future is None):
        return
    if not (short := stake.shortfall(book, side, lots, ticks, old)):
        return
    allowance, needed_cents = short
    if needed_cents is None:
        raise Rejection("no_risk_array" if stake.rates.is_in_usd else "no_margin_rate")
    market.events.append(Shortfall(needed_cents, allowance.headroom_cents or 0))
    raise Rejection(_REFUSALS[stake.allowances.index(allowance)])


def stake_of(market: Market, member: Member, account: str, book: Book) -> Stake | None:
    if account not in member.tracked:
        return None
    stakes, product = member.stakes.setdefault(account, {}), book.margined_in
    if product not in stakes:
        code, clearer = member.terms.member, member.terms.clearing_member
        names = code, pool_name(clearer, member.tracked[account]), clearer
        allowances = tuple(_allowance(market, name) for name in names)
        stakes[product] = (
            OptionStake(product.margin, allowances, product.scan)
            if book.future
            else Stake(product.margin, allowances)
        )
    return stakes[product]


def admit_options(market: Market, desk: Desk, account: str) -> None:
    """Before an order in a series. Until then the account's stake was the plain, quick kind."""
    if type(desk.stake) is Stake:
        _restake(market, [(desk.member, account)])


def hold_lots(market: Market, member: Member, account: str, book: Book, lots: int) -> None:
    """After they were added to the account's positions."""
    stake = stake_of(market, member, account, book)
    if book.future and type(stake) is Stake:
        _restake(market, [(member, account)])
    elif stake:
        stake.hold(book, lots)


def restake(market: Market) -> None:
    """Build every stake afresh from the positions and the working orders."""
    accounts = [(member, each) for member in market.members.values() for each in member.tracked]
    _restake(market, accounts)


def forget_idle_accounts(market: Market) -> None:
    """So that the tracked accounts are those in use, and not all that ever were."""
    busy = {(order.request.member, order.request.account) for order in market.orders.values()}
    for code, member in market.members.items():
        for account in [each for each in member.tracked if (code, each) not in busy]:
            del member.tracked[account]
            _drop_stakes(member, account)


def track_accounts(market: Market, command: commands.TrackAccounts) -> None:
    member = market.member(command.member)
    _require(all(type(each) is str and each for each in command.categories.values()))
    member.tracked |= command.categories
    _restake(market, [(member, account) for account in command.categories])


def set_margin_rates(market: Market, rates: commands.SetMarginRates) -> None:
    product = market.product(rates.product)
    _require(min(rates.per_net_lot, rates.per_gross_lot) >= 0 and rates.denominator > 0)
    if rates[1:] != product.margin[1:]:
        product.margin = rates
        holders = ((member, member.stakes.items()) for member in market.members.values())
        _restake(market, [(m, account) for m, its in holders for account, s in its if product in s])


def set_scan_rates(market: Market, rates: commands.SetScanRates) -> None:
    product = market.product(rates.product)
    _require(len(rates.losses) == SCENARIOS and all(type(each) is int for each in rates.losses))
    _require(min(rates[3:]) >= 0 and min(rates.per_cent, rates.denominator) > 0)
    product.scan = rates
    _restake_options(market, lambda stake: stake.scan.product == rates.product)


def set_risk_arrays(market: Market, command: commands.SetRiskArrays) -> None:
    for name, figures in command.arrays.items():
        _require(market.book(name).future is not None and type(figures) is list)
        _require(
            len(figures) in (0, 3, 3 + SCENARIOS) and all(type(each) is int for each in figures)
        )
    for name, figures in command.arrays.items():
        market.books[name].risk = Risk.of(figures) if figures else None
    _restake_options(market, lambda stake: any(b.name in command.arrays for b in stake.lines))


def set_ceilings(market: Market, command: commands.SetCeilings) -> None:
    _require(all(each is None or type(each) is int for each in command.cents.values()))
    for name, cents in command.cents.items():
        _allowance(market, name).ceiling_cents = cents


def set_charges(market: Market, command: commands.SetCharges) -> None:
    _require(all(type(each) is int for each in command.cents.values()))
    for name, cents in command.cents.items():
        _allowance(market, name).charged_cents = cents


def waive_margin(market: Market, command: commands.WaiveMargin) -> None:
    market.is_margin_waived = True


def _allowance(market: Market, name: str) -> Allowance:
    return market.allowances.setdefault(name, Allowance())


def _drop_stakes(member: Member, account: str) -> None:
    for stake in member.stakes.pop(account, {}).values():
        stake.withdraw()


def series_at_stake(market: Market) -> set[str]:
    stakes = (s for m in market.members.values() for its in m.stakes.values() for s in its.values())
    return {book.name for each in stakes if isinstance(each, OptionStake) for book in each.lines}


def _restake_options(market: Market, is_changed: Callable[[OptionStake], bool]) -> None:
    accounts = [
        (member, account)
        for member in market.members.values()
        for account, stakes in member.stakes.items()
        if any(isinstance(each, OptionStake) and is_changed(each) for each in stakes.values())
    ]
    _restake(market, accounts)


def _restake(market: Market, accounts: list[tuple[Member, str]]) -> None:
    desks = set()
    for member, account in accounts:
        _drop_stakes(member, account)
        held = [
            (market.books[name], n) for name, n in member.accounts.get(account, {}).items() if n
        ]
        # Series first, as the first book of a product decides its kind of stake.
        for book in [each for each, _ in held] + [d.book for d in member.desks.get(account, ())]:
            if book.future:
                stake_of(market, member, account, book)
        for book, lots in held:
            if stake := stake_of(market, member, account, book):
                stake.hold(book, lots)
        for desk in member.desks.get(account, ()):
            desk.stake = stake_of(market, member, account, desk.book)
            desks.add(desk)
    for order in market.orders.values() if desks else ():
        if order.desk in desks and order.desk.stake:
            order.desk.stake.work(
                order.desk.book, order.side, order.open_lots, order.lot_value_ticks
            )


def _require(condition: bool) -> None:
    if not condition:
        raise Rejection("invalid_setting")
