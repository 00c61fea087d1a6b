"""Drop copy, and busts on both kinds of connection."""

from collections import Counter
from decimal import Decimal

from approvals.services import accept, approve
from clearing.models import Movement, Trade
from clearing.moves.lines import TradeLine
from clearing.moves.services import ask_for_moves
from core import clock
from core.audit_log import Stamp
from core.locks import changing_book
from matching.fix import feeds
from settlement.busts import asking, deciding
from settlement.busts.execution import carry_out
from tests.matching.fix.client import execution, has
from tests.matching.fixtures import DAY, FAR_GOLD, GOLD, SPREAD
from tests.unloading.slips import loaded, unload


def bust(reference, price=None):
    trade = Trade.objects.get(reference=reference)
    ticks = price and trade.instrument.product.ticks(Decimal(price))
    with changing_book():
        carry_out({trade: ticks}, reference="test", stamp=Stamp("test", clock.now()))


def give_up(market, reference, lots, to):
    member, account = to.split("/")
    line = TradeLine(
        trade_id=reference, quantity=lots, from_account="H1", to_member=member, to_account=account
    )
    giver, now = market.house.user("TRU", "1001"), clock.now()
    for request in ask_for_moves(member=giver.member, lines=[line], user=giver, now=now).requests:
        accept(request=request, user=market.house.user("TRU", member), now=now)
        approve(request=request, user=market.house.user("CLEARING"), now=now)


def holdings(reports):
    """Lots and cost by account, as a member's system would keep them."""
    standing, totals = {}, Counter()
    for report in reports:
        if report[150] != "F":
            del standing[report[19]]
        if report[150] != "H":
            standing[report[17]] = execution(report)
    for _, account, _, lots, price in standing.values():
        totals.update({(account, "lots"): lots, (account, "cost"): lots * price})
    return totals


def cleared(member):
    totals = Counter()
    for each in Movement.objects.filter(account__member__code=member):
        code = each.account.code
        totals.update({(code, "lots"): each.lots, (code, "cost"): each.lots * each.price})
    return totals


def a_drop_copy_adds_up_to_its_members_book(market, gateway):
    gateway.patch.setattr(feeds, "ROWS_AT_ONCE", 2)
    gateway.patch.setattr(feeds, "IDS_AT_ONCE", 5)
    market.house.trade(f"{DAY} 09:00", GOLD, 7, "2398.00", buyer="1001/S1", kind="block")
    copy, taker = gateway.drop_copy("1001"), gateway.drop_copy("50002")
    seen = [copy.expect("150=F 1=S1 54=1 32=7 31=2398.00 58=block 797=Y 448=1001 11=")]
    market.place(market.dealer, "sell", 11, "2400.00")
    market.place(market.broker, "buy", 10, "2400.00", client_order_id="screen")
    seen.append(fill := copy.expect("150=F 11=screen 1=H1 32=10 14=10 151=0 39=2"))
    assert [value for tag, value in fill["fields"] if tag == 448] == ["1001", market.broker.code]
    own = gateway.trader()
    own.order("11=by-fix 38=1 44=2400")
    seen.append(copy.expect(f"150=F 11=by-fix 17={own.expect('150=F')[17]}"))

    give_up(market, fill[527], 2, "1001/H2")
    give_up(market, fill[527], 3, "50002/H2")
    for text in ("1=H1 54=2 32=2 58=give_up", "1=H2 54=1 32=2 58=take_up", "1=H1 54=2 32=3"):
        seen.append(copy.expect(f"150=F 527={fill[527]} {text}"))
    taken = [taker.expect("150=F 1=H2 54=1 32=3 31=2400.00 58=take_up 11= 448=50002")]

    bust(fill[527], "2399.00")
    seen += [copy.expect("150=G 31=2399.00 6=2399.00") for _ in range(4)]
    taken.append(taker.expect(f"150=G 19={taken[0][17]}"))
    give_up(market, seen[-1][527], 1, "1001/H2")
    seen += [copy.expect("150=F 32=1 31=2399.00") for _ in range(2)]
    assert (holdings(seen), holdings(taken)) == (cleared("1001"), cleared("50002"))
    assert holdings(seen)["H1", "lots"] == 10 + 1 - 2 - 3 - 1

    bust(seen[-1][527])
    seen += [copy.expect("150=H 14=0") for _ in range(6)]
    taken.append(taker.expect("150=H"))
    assert (holdings(seen), holdings(taken)) == (cleared("1001"), cleared("50002"))
    assert len({each[17] for each in seen}) == len(seen)
    for client in (copy, taker):
        has(client.order("11=a 38=1 44=2400"), "35=j 380=6")
    assert own.drain() == []


def a_drop_copy_cancels_what_was_unloaded(market, gateway):
    gateway.patch.setattr(feeds, "ROWS_AT_ONCE", 2)
    copy = gateway.drop_copy("1001")
    path = loaded(market.house, "trades", f"SLIP,{DAY} 09:00,{GOLD},7,2398.00,1001,H1,5001,H1,")
    give_up(market, "SLIP", 2, "1001/H2")
    seen = [copy.expect("150=F 527=SLIP") for _ in range(3)]
    bust("SLIP", "2399.00")
    seen += [copy.expect("150=G 31=2399.00") for _ in range(3)]
    unload("trades", path)
    seen += [copy.expect("150=H 58=unloaded") for _ in range(3)]
    assert not holdings(seen)


def a_trader_is_told_of_busts_and_its_figures_follow(market, gateway):
    client = gateway.trader()
    client.order("11=a 38=10 44=2400")
    for lots in (2, 3):
        market.place(market.dealer, "sell", lots, "2400.00")
    first, second = client.drain()
    bust(second[527], "2395.00")
    client.expect(f"150=G 19={second[17]} 32=3 31=2395.00 14=5 151=5 6=2397.00 39=1")
    client.log_out()
    bust(first[527])
    client.log_on().expect(f"150=H 19={first[17]} 32=2 31=2400.00 38=10 14=3 151=5 6=2395.00")
    market.place(market.dealer, "sell", 5, "2400.00")
    client.expect("150=F 14=8 151=0 6=2398.125")

    market.place(market.dealer, "sell", 2, "-3.00", instrument=SPREAD)
    client.order(f"11=s 55={SPREAD} 38=2 44=-3")
    _, near, far = client.drain()
    bust(far[527], Decimal(far[31]) + 1)
    corrected = client.expect(f"150=G 442=2 55={FAR_GOLD} 54=2 14=2 6=-4.00")
    bust(near[527])
    client.expect(f"150=H 19={near[17]} 14=2")
    bust(corrected[527])
    client.expect(f"150=H 19={corrected[17]} 14=0 6=0 39=4")


def a_bust_that_a_member_asks_for_reaches_the_other_side(market, gateway):
    seller = gateway.trader("50002/H1")
    for price in ("2400.00", "2415.00"):
        seller.order(f"11={price} 54=2 38=1 44={price}")
        market.place(market.broker, "buy", 1, price)
        fill = seller.expect("150=F")
    asker, staff = market.house.user("TSU", "1001"), market.house.user("MARKET")
    asked = asking.request_bust(trade_ids=[fill[527]], reason="Slip", user=asker, now=clock.now())
    deciding.verify(bust=asked, user=staff, now=clock.now())
    assert seller.drain() == []
    gainer, prices = market.house.user("TRU", "50002"), {fill[527]: Decimal("2405.00")}
    deciding.agree(bust=asked, prices=prices, user=gainer, now=clock.now())
    seller.expect(f"150=G 19={fill[17]} 32=1 31=2405.00 14=1 6=2405.00 39=2")


def test_drop_copy_and_busts(gateway):
    gateway.play(
        a_drop_copy_adds_up_to_its_members_book,
        a_trader_is_told_of_busts_and_its_figures_follow,
        a_bust_that_a_member_asks_for_reaches_the_other_side,
    )


def test_drop_copy_and_unloading(gateway):
    gateway.play(a_drop_copy_cancels_what_was_unloaded)
