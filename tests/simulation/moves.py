"""What members ask for: give-ups, transfers and wholesale trades. The record says what can move."""

from collections import Counter

from clearing.moves.lines import PortfolioLine, PositionLine, TradeLine
from clearing.moves.services import ask_for_moves
from clearing.wholesale.models import Booking
from clearing.wholesale.services import report_trade
from tests.simulation.record import ACCOUNTS, BUY, SELL, Deal, member_of, symbol_of
from tests.simulation.world import decimal

SIDES, DIRECTIONS = {BUY: "buy", SELL: "sell"}, {BUY: "long", SELL: "short"}


def give_up(world, deal=None):
    random = world.random
    known = (each for each in world.record.todays_deals() if each not in world.unknown)
    deals = [deal] if deal else [each for each in known if each.kind != "reversal"]
    if not deals:
        return
    # A kind first, so that the rare ones get their turn.
    kind = random.choice(sorted({each.kind for each in deals}))
    deal = random.choice([each for each in deals if each.kind == kind])
    (source, side), held = random.choice(sorted((+deal.holders).items()))
    first = random.randint(1, held)
    parts = [first, random.randint(1, held - first)] if first < held else [first]
    shares = list(zip(random.sample(alike(world, source), len(parts)), parts, strict=True))
    give(world, deal, source, side, shares)
    for destination, lots in shares:
        deal.hand_over(source, destination, side, lots)
    world.happened["split" if len(parts) > 1 else "give-up"] += 1


def give(world, deal, source, side, shares):
    lines = [
        TradeLine(trade_id=deal.name, side=SIDES[side], quantity=lots, **ends(source, to))
        for to, lots in shares
    ]
    carry_out(world, source, lines)


def transfer_position(world, *, is_approved=True):
    record, random = world.record, world.random
    held = record.held()
    movable = [(key, lots) for key, lots in record.carried().items() if lots * held[key] > 0]
    if not movable:
        return
    (source, instrument), carried = random.choice(sorted(movable))
    side, destination = BUY if carried > 0 else SELL, random.choice(alike(world, source))
    lots = random.randint(1, min(abs(carried), abs(held[source, instrument])))
    terms = {"instrument": instrument, "direction": DIRECTIONS[side], "quantity": lots}
    lines = [PositionLine(**terms, **ends(source, destination))]
    with world.unless_refused("too_many_lots", while_any=instrument in record.touched("lots")):
        if is_approved:
            carry_out(world, source, lines)
            record.transfer(source, destination, instrument, side * lots)
        else:
            ask(world, source, lines)
        world.happened["position transfer" if is_approved else "lapsed request"] += 1


def leave_transfer_to_lapse(world):
    transfer_position(world, is_approved=False)


def transfer_portfolio(world):
    record = world.record
    holders = sorted({account for (account, _), lots in record.held().items() if lots})
    if not holders:
        return
    source = world.random.choice(holders)
    destination = world.random.choice(alike(world, source))
    with world.unless_refused("nothing_to_move", while_any=record.touched("lots")):
        carry_out(world, source, [PortfolioLine(**ends(source, destination))])
        record_portfolio(world, source, destination)


def record_portfolio(world, source, destination):
    record = world.record
    for (account, instrument), lots in record.carried().items():
        if account == source and lots:
            record.transfer(source, destination, instrument, lots)
    for deal in record.todays_deals():
        for side in (BUY, SELL):
            if lots := deal.holders[source, side]:
                deal.hand_over(source, destination, side, lots)
    world.happened["portfolio transfer"] += 1


def trade_wholesale(world):
    with world.unless_refused("off_market", while_any=world.record.doubted_prices()):
        _trade_wholesale(world)


def _trade_wholesale(world):
    random = world.random
    own = random.choice(ACCOUNTS)
    other = random.choice([each for each in ACCOUNTS if member_of(each) != member_of(own)])
    instrument, kind = random.choice(world.outrights), random.choice(["block", "efp", "efs"])
    if symbol_of(instrument) == "DINRO":
        kind = "block"  # Only futures are exchanged for a physical trade or a swap.
    side, lots, price = random.choice([BUY, SELL]), random.randint(50, 80), world.fair[instrument]
    user, both = world.risk_users[member_of(own)], ends(own, other)
    request = report_trade(
        member=user.member,
        kind=kind,
        side=SIDES[side],
        instrument=instrument,
        quantity=lots,
        price=decimal(price),
        account=both["from_account"],
        other_member=both["to_member"],
        related="A simulated cargo",
        user=user,
        now=world.now,
    )
    world.see_through(request, answers={"account": both["to_account"]})
    name = Booking.objects.get(request=request).trade.reference
    holders = Counter({(own, side): lots, (other, -side): lots})
    world.record.deals.append(Deal(name, world.record.day, instrument, kind, price, holders))
    world.happened["wholesale trade"] += 1


def alike(world, account):
    category_of = world.record.category_of
    others = (each for each in ACCOUNTS if each != account)
    return [each for each in others if category_of(each) == category_of(account)]


def ends(source, destination):
    to_member, to_account = destination.split("/")
    return {"from_account": source.split("/")[1], "to_member": to_member, "to_account": to_account}


def ask(world, source, lines):
    user = world.risk_users[member_of(source)]
    return ask_for_moves(member=user.member, lines=lines, user=user, now=world.now).requests


def carry_out(world, source, lines):
    for request in ask(world, source, lines):
        world.see_through(request)
