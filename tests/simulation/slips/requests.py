"""Slips that the product has to stop at once: a transfer that has grown, and a file sent twice."""

import pytest
from django.core.files.base import ContentFile

from approvals import services as requests
from clearing.moves.files import ALREADY_ALLOCATED, read_allocations
from clearing.moves.lines import PortfolioLine
from core.refusals import Refusal
from tests.simulation import moves
from tests.simulation.files import load_true_trade
from tests.simulation.record import ACCOUNTS, BUY, member_of


def grow_transfer(world):
    """The source buys or sells more after the other member has accepted its portfolio."""
    random, source = world.random, world.random.choice(ACCOUNTS)
    others = [each for each in moves.alike(world, source) if member_of(each) != member_of(source)]
    if not others:
        return
    destination = random.choice(others)
    sides = dict(zip(random.sample(["buyer", "seller"], 2), (source, destination), strict=True))
    load_true_trade(world, **sides)
    (request,) = moves.ask(world, source, [PortfolioLine(**moves.ends(source, destination))])
    world.accept(request)
    # More than it can hold the other way, whatever slips have put into it.
    grown = load_true_trade(world, lots=5_000, kind="block", **sides)
    by_staff = {"request": request, "user": world.clearing_staff, "now": world.now}
    with pytest.raises(Refusal) as refused:
        requests.approve(**by_staff)
    assert any(
        f"{grown.instrument} in" in each and "has grown" in each for each in refused.value.details
    )
    if random.random() < 0.5:
        requests.reject(**by_staff, reason="It has grown")
    else:
        requests.approve(**by_staff, reason="They agree to it", override=True)
        moves.record_portfolio(world, source, destination)
    world.happened["transfer that grew"] += 1


def allocate_twice(world):
    """Enough lots are left for the file to move them again."""
    random, source = world.random, world.random.choice(ACCOUNTS)
    seller = random.choice([each for each in ACCOUNTS if each != source])
    deal = load_true_trade(world, lots=20, buyer=source, seller=seller)
    shares = [(to, random.randint(1, 5)) for to in random.sample(moves.alike(world, source), 2)]
    rows = [f"{deal.name},buy,{to.replace('/', ',')},{lots}" for to, lots in shares]
    rows = [f"{row},{source.partition('/')[2]}" for row in rows]
    text = "\n".join(["trade_id,side,to_member,to_account,quantity,from_account", *rows])

    def send():
        read = read_allocations(ContentFile(text.encode(), "allocations.csv"))
        member = world.risk_users[member_of(source)].member
        moves.carry_out(world, source, read.new_for(member).lines)

    send()
    for destination, lots in shares:
        deal.hand_over(source, destination, BUY, lots)
    world.wait(3)
    with pytest.raises(Refusal) as refused:
        send()
    assert refused.value.code == ALREADY_ALLOCATED
    world.happened["allocation file sent twice"] += 1
