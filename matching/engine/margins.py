"""The margin check on orders, and the commands that give it its figures.

It covers the accounts that the engine has been told to track, whose positions are exact. What the
others need comes in as a charge, so the engine never holds the whole house's book.
"""

from matching.engine import commands
from matching.engine.books import Product
from matching.engine.events import Shortfall
from matching.engine.market import Market, Rejection
from matching.engine.members import Desk, Member
from matching.engine.stakes import Allowance, Stake
from matching.engine.words import pool_name

# The refusal for each of a stake's allowances, in their order.
_REFUSALS = ("margin_limit", "clearer_collateral", "clearer_limit")


def check_margin(market: Market, desk: Desk, side: int, more_lots: int) -> None:
    stake = desk.stake
    if (
        stake is None
        or more_lots <= 0
        or not (short := stake.shortfall(desk.book, side, more_lots))
    ):
        return
    allowance, needed_cents = short
    if needed_cents is None:
        raise Rejection("no_margin_rate")
    market.events.append(Shortfall(needed_cents, allowance.headroom_cents or 0))
    raise Rejection(_REFUSALS[stake.allowances.index(allowance)])


def stake_of(market: Market, member: Member, account: str, product: Product) -> Stake | None:
    if account not in member.tracked:
        return None
    stakes = member.stakes.setdefault(account, {})
    if product not in stakes:
        code, clearer = member.terms.member, member.terms.clearing_member
        names = code, pool_name(clearer, member.tracked[account]), clearer
        stakes[product] = Stake(product.margin, tuple(_allowance(market, name) for name in names))
    return stakes[product]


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


def _restake(market: Market, accounts: list[tuple[Member, str]]) -> None:
    desks = set()
    for member, account in accounts:
        _drop_stakes(member, account)
        for name, lots in member.accounts.get(account, {}).items():
            book = market.books[name]
            if lots and (stake := stake_of(market, member, account, book.product)):
                stake.hold(book, lots)
        for desk in member.desks.get(account, ()):
            desk.stake = stake_of(market, member, account, desk.book.product)
            desks.add(desk)
    for order in market.orders.values() if desks else ():
        if order.desk in desks and order.desk.stake:
            order.desk.stake.work(order.desk.book, order.side, order.open_lots)


def _require(condition: bool) -> None:
    if not condition:
        raise Rejection("invalid_setting")
