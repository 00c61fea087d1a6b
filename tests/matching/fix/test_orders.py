"""Order entry over a real socket."""

from decimal import Decimal

from clearing.models import Trade
from core import clock
from core.locks import changing_book
from core.redis import redis_client
from matching import orders, sending, wire
from matching.desk.messages import request_quote
from matching.fix import feeds
from matching.models import Order
from tests.margin.live.desk import limit
from tests.matching.fix.client import has, now
from tests.matching.fixtures import DAY, FAR_GOLD, GOLD, SPREAD
from tests.matching.rupee import CALL, FUTURE, PUT, list_options
from tests.processes import wait_until


def queued():
    return redis_client().xlen(wire.stream())


def an_order_fills_is_replaced_and_is_cancelled(market, gateway):
    client = gateway.trader()
    accepted = client.order("11=a 38=10 44=2400")
    has(accepted, f"35=8 150=0 39=0 11=a 1=H1 55={GOLD} 54=1 38=10 44=2400.00 151=10 14=0 6=0")
    market.place(market.dealer, "sell", 3, "2399.00")
    fill = client.expect("150=F 39=1 11=a 32=3 31=2400.00 14=3 151=7 6=2400.00 851=1 75=20260302")
    assert fill[527] == Trade.objects.latest("id").reference
    assert not any("5001" in value for _, value in fill["fields"] if value != fill[17])

    market.place(market.dealer, "sell", 1, "2401.00")
    client.request("G", "11=b 41=a 38=8 44=2401")
    client.expect(f"150=5 39=1 11=b 41=a 37={accepted[37]} 38=8 14=3 151=5 44=2401.00")
    client.expect("150=F 11=b 41= 32=1 31=2401.00 14=4 151=4 6=2400.25 851=2")

    order = Order.objects.get(pk=accepted[37])
    orders.amend(actor=market.house.user("TSU", "1001"), order=order, lots=2)
    client.expect("150=D 11=b 41= 38=6 14=4 151=2")
    client.request("H", "11=a 790=s")
    client.expect("150=I 17=0 790=s 11=b 39=1 38=6 14=4 151=2")

    client.request("G", "11=c 41=b 38=6 44=2401 54=2")
    assert "Side (54)" in client.expect("35=9 434=2 102=99 39=1 11=c 41=b")[58]
    client.request("G", "11=b 41=b 38=9 44=2401")
    client.expect("35=9 102=6")
    client.request("F", "11=d 41=b")
    client.expect("150=4 39=4 11=d 41=b 38=6 14=4 151=0 6=2400.25")
    client.request("F", "11=e 41=d")
    client.expect(f"35=9 434=1 102=0 39=4 37={order.pk}")

    theirs = market.place(market.broker, "buy", 1, "2390.00", client_order_id="theirs")
    for naming in ("41=theirs", f"41=x 37={theirs.pk}", "41=x 37=99999999999999999999999"):
        client.request("F", f"11=f {naming}")
        client.expect("35=9 102=1 39=8 37=NONE")
    client.request("H", f"11=theirs 37={theirs.pk}")
    client.expect("150=I 39=8 103=5 37=NONE")

    client.order("11=g 38=5 44=2400")
    market.place(market.dealer, "sell", 2, "2400.00")
    client.expect("150=F 14=2")
    client.request("G", "11=h 41=g 38=2 44=2400")
    client.expect("150=5 39=2 11=h 41=g 38=2 14=2 151=0 58=")
    client.request("H", "11=h")
    client.expect("150=I 39=2 38=2 14=2 151=0")

    # While the book is locked, a sale and then a replace that knows nothing of it join the queue.
    seller = gateway.trader("5001/H1")
    client.order("11=i 38=10 44=2400")
    market.place(market.dealer, "sell", 20, "2401.00")
    wait_until(lambda: queued() == 0)
    with changing_book():
        seller.request("D", "11=s 54=2 38=4 44=2400")
        wait_until(lambda: queued() == 1)
        client.request("G", "11=j 41=i 38=6 44=2401")
        wait_until(lambda: queued() == 2)
    client.expect("150=F 11=i 38=10 14=4 151=6")
    client.expect("150=5 11=j 41=i 38=6 14=4 151=2")
    client.expect("150=F 11=j 38=6 32=2 14=6 151=0 39=2")


def every_type_and_validity(market, gateway):
    client = gateway.trader()
    market.place(market.dealer, "sell", 4, "2401.00")
    has(client.order("11=stop 38=1 40=3 99=2401"), "150=0 40=3 99=2401.00 44=")
    has(client.order("11=sl 38=2 40=4 99=2401 44=2395"), "150=0 40=4 99=2401.00 44=2395.00")
    has(client.order("11=fok 38=9 44=2401 59=4"), "150=0 59=4")
    assert client.expect("150=4 39=4 38=9 14=0 151=0")[58].startswith("fill_or_kill")
    has(client.order("11=market 38=1 40=1"), "150=0 40=1 44=")
    assert [(each[11], each[150], each[39]) for each in client.drain()] == [
        ("market", "F", "2"),
        ("stop", "D", "0"),
        ("stop", "F", "2"),
        ("sl", "D", "0"),
    ]
    client.request("G", "11=sl2 41=sl 38=2 40=4 99=2401 44=2394")
    client.expect("150=5 40=4 44=2394.00 99=")
    has(client.order("11=mtl 38=3 40=K"), "150=0 40=K")
    client.expect("150=D 378=3 44=2401.00")
    client.expect("150=F 14=2 151=1")
    market.place(market.dealer, "sell", 1, "2402.00")
    client.order("11=fak 38=3 44=2402 59=3")
    client.expect("150=F 14=1 151=2")
    client.expect("150=4 38=3 14=1 151=0 59=3")
    has(client.order("11=ice 38=9 44=2390 111=2 59=1"), "150=0 111=2 59=1")
    has(client.order("11=gtd 38=1 44=2390 59=6 432=20260304"), "150=0 59=6 432=20260304")
    client.order("11=gtt 38=1 44=2390 59=6 126=20260302-07:00:00")
    has(client.order("11=moc 38=1 40=1 59=7"), "150=0 40=1 59=7")
    stored = Order.objects.filter(user=client.user).order_by("pk")
    assert [f"{each.order_type} {each.validity}" for each in stored] == [
        *["stop day", "stop day", "limit fok", "market day", "mtl day", "limit fak"],
        *["limit gtc", "limit gtd", "limit gtt", "moc day"],
    ]
    market.set_time(f"{DAY} 11:00:01")
    client.expect("150=C 39=C 11=gtt 59=6 126=20260302-07:00:00.000 151=0")

    client.send("AF", "584=all 585=7")
    reports = [client.expect("150=I 584=all 911=5") for _ in range(5)]
    assert [each[11] for each in reports] == ["sl2", "mtl", "ice", "gtd", "moc"]
    assert [each.get(912) for each in reports] == [None] * 4 + ["Y"]


def spreads_mass_cancel_and_quote_requests(market, gateway):
    client, other = gateway.trader(), gateway.trader("5001/H1")
    market.place(market.dealer, "sell", 2, "2401.00")
    market.place(market.dealer, "buy", 2, "2404.00", instrument=FAR_GOLD)
    has(client.order(f"11=s 55={SPREAD} 38=5 44=-3"), f"150=0 55={SPREAD} 44=-3.00")
    state = "150=F 11=s 39=1 32=2 14=2 151=3 6=-3.00"
    spread = client.expect(f"{state} 442=3 55={SPREAD} 54=1 31=-3.00 555=2")
    near = client.expect(f"{state} 442=2 55={GOLD} 54=1 31=2401.00 198={spread[198]}")
    far = client.expect(f"{state} 442=2 55={FAR_GOLD} 54=2 31=2404.00 198={spread[198]}")
    assert [value for tag, value in spread["fields"] if tag in (600, 624, 654, 637)] == [
        *(GOLD, "1", near[17], "2401.00", FAR_GOLD, "2", far[17], "2404.00")
    ]
    gateway.patch.setattr(feeds, "ROWS_AT_ONCE", 1)  # The legs are then read one at a time.
    market.place(market.dealer, "sell", 1, "-3.00", instrument=SPREAD)
    spread, *legs = (client.expect(f"150=F 442={kind}") for kind in "322")
    assert [value for tag, value in spread["fields"] if tag == 654] == [leg[17] for leg in legs]
    assert {each[198] for each in legs} == {spread[198]} != {near[198]}

    colleague = market.place(market.broker, "buy", 1, "2390.00")
    for text in ("11=a 44=2390", "11=b 44=2391", "11=c 44=2410 54=2"):
        client.order(f"38=1 {text}")
    ids = {}
    for text, names in (("530=7 54=2", ["c"]), (f"530=1 55={GOLD}", ["a", "b"]), ("530=7", ["s"])):
        client.send("q", f"11=m{names[0]} 60={now()} {text}")
        assert [client.expect("150=4")[11] for _ in names] == names
        ids[names[0]] = client.expect(f"35=r 11=m{names[0]} 531={text[4]} 533={len(names)}")[37]
    assert Order.objects.working().get() == colleague
    # Sent again, a mass cancel gets its first answer, and spares an order that came since.
    client.order("11=later 38=1 44=2410 54=2")
    client.send("q", f"11=mc 60={now()} 530=7 54=2", header="97=Y")
    client.expect(f"35=r 11=mc 533=1 37={ids['c']}")
    client.request("F", "11=own 41=later 54=2")
    client.expect("150=4 11=own")
    for text, reason in (("530=3", "0"), ("530=1 55=NOTHING", "1"), ("530=7", "")):
        client.send("q", f"11=ms 60={now()} {text}")
        ids[text] = client.expect(f"35=r 531=0 532={reason}")[37]
    assert len(set(ids.values())) == 6
    client.send("AF", "584=none 585=7")
    client.expect("150=I 911=0 912=Y")

    client.send("R", f"131=mine 146=1 55={GOLD} 54=2 38=25")
    client.expect(f"35=R 131=mine 55={GOLD} 54=2 38=25")
    assert other.expect(f"35=R 55={GOLD} 54=2 38=25")[131] != "mine"
    request_quote(user=market.dealer, instrument=market.instrument(SPREAD), now=clock.now())
    client.expect(f"35=R 55={SPREAD} 54= 38=")
    for text, reason in (("1 55=NOTHING", 1), (f"1 55={GOLD} 38=x", 99), ("2 55=A 55=B", 99)):
        client.send("R", f"131=bad 146={text}")
        client.expect(f"35=AG 131=bad 658={reason}")


def refusals_repeats_and_a_market_that_is_down(market, gateway):
    client = gateway.trader()
    for text, reason, code in (
        ("1=H2", 15, "account_not_allowed"),
        ("55=DG-19990101", 1, "unknown_instrument"),
        ("38=1.5", 13, "invalid_quantity"),
        ("38=900000", 3, "max_order_size"),
        ("44=2400.03", 99, "off_tick"),
        ("44=9000", 99, "outside_band"),
        ("44=", 99, "price_required"),
        ("40=4 99=2401 44=", 99, "price_required"),
        ("59=6 432=20260231", 99, "invalid_expiry"),
        ("11=é", 99, "invalid_client_order_id"),
        ("54=5", 11, "unsupported"),
        ("40=P", 11, "unsupported"),
        ("18=6", 11, "unsupported"),
        ("59=7", 11, "unsupported"),
    ):
        report = client.order(f"11=r{client.next_out} 38=1 44=2400 {text}")
        assert has(report, f"150=8 39=8 37=NONE 151=0 103={reason}")[58].startswith(code)
    has(client.order("11=x 38=1 44=2400 1="), "35=j 380=5 372=D 379=x")
    assert not Order.objects.exists()

    first = client.order("11=a 38=2.0 44=2400")
    for lots in (2, 3):
        has(client.order(f"11=a 38={lots} 44=2400"), f"150=8 103=6 39=0 38=2 37={first[37]}")
    has(client.order("11=a 38=2 44=2400", header="97=Y"), "150=I 39=0")
    long_ago = "43=Y 122=20200101-00:00:00"
    has(client.order("11=a 38=2 44=2400", header=long_ago), "150=I 39=0")
    has(client.order("11=b 38=2 44=2400", header=long_ago), "150=8 103=8")
    assert Order.objects.get().price == Decimal(2400)

    with gateway.patch.context() as patch:
        patch.setattr(sending, "GRACE_SECONDS", -sending.DEADLINE_SECONDS)
        assert "may or may not" in has(client.order("11=c 38=1 44=2400"), "35=j 380=4 379=c")[58]
    market.stop()
    has(client.order("11=d 38=1 44=2400"), "150=8 103=2")
    has(client.order("11=a 38=2 44=2400", header="97=Y"), "150=I 39=0")
    has(client.order("11=e 38=1 44=2400", header="97=Y"), "35=j 380=4 379=e")
    market.start()


def a_refused_id_is_used_up(market, gateway):
    client = gateway.trader()
    first = has(client.order("11=a 38=1 44=2400.03"), "150=8 103=99")
    has(client.order("11=b 38=1 44=9000"), "150=8 103=99")
    client.send("q", f"11=m 60={now()} 530=3")
    client.expect("35=r 531=0")
    client.log_out()
    client.log_on()
    for name in "abm":
        has(client.order(f"11={name} 38=1 44=2400"), "150=8 103=6 39=8 37=NONE")
    assert has(client.order("11=a 38=1 44=2400", header="97=Y"), "150=8")[58] == first[58]

    one, other = (client.order(f"11={name} 38=1 44=2400") for name in "cd")
    for kind, more in (("F", ""), ("G", "38=2 44=2400")):
        client.request(kind, f"11=x{kind} 41=c 37={other[37]} {more}")
        assert client.expect(f"35=9 102=99 39=0 37={other[37]}")[58].startswith("orders_differ")
    client.request("F", "11=xF 41=c")
    client.expect("35=9 102=6")
    client.request("F", f"11=y 41=c 37={one[37]}")
    client.expect("150=4 41=c")


def answers_go_to_the_firm_on_whose_behalf_a_request_came(market, gateway):
    client, back = gateway.trader(), "128=FIRM 129=DESK 115="
    has(client.order("11=a 38=5 44=2400", header="115=FIRM 116=DESK"), f"150=0 {back}")
    has(client.order("11=b 38=1 44=2390"), "150=0 128=")
    has(client.order("11=c 38=1 44=1", header="115=OTHER"), "150=8 128=OTHER")
    for kind, text, answer in (
        ("H", "11=b", "150=I"),
        ("F", "11=d 41=b", "150=4"),
        ("D", "", "35=3"),
    ):
        client.request(kind, text, header="115=OTHER")
        client.expect(f"{answer} 128=OTHER")
    client.log_out()
    market.place(market.dealer, "sell", 2, "2400.00")
    fill = client.log_on().expect(f"150=F 11=a {back}")
    client.send("2", f"7={fill[34]} 16=0")
    has(client.read(), f"150=F 43=Y {back}")
    # Below what has filled, a replace leaves the order at that.
    client.request("G", "11=e 41=a 38=1 44=2400")
    client.expect(f"150=5 39=2 38=2 14=2 151=0 {back}")


def an_order_beyond_the_margin_limit(market, gateway):
    clearer = market.house.user("CRU", "3001")
    limit(clearer, "1")
    text = has(gateway.trader().order("11=m 38=200 44=2400"), "150=8 39=8 103=3")[58]
    assert text.startswith("margin_limit: ")
    assert "the headroom is" in text
    limit(clearer, None)


def a_series_is_named_by_its_symbol_or_by_its_fields(market, gateway):
    list_options(market.house)
    client, call = gateway.trader(), "167=OPT 461=OCEFPS 200=202603 541=20260325 201=1 202=117.65"
    has(client.order(f"11=a 38=2 44=0.90 55={CALL}"), f"150=0 55={CALL} {call}")
    market.place(market.dealer, "sell", 1, "0.90", instrument=CALL)
    client.expect(f"150=F 55={CALL} 32=1 31=0.90 {call}")
    for number, fields in enumerate(
        ["DINRO 200=202603 201=0 202=117.650", "DINRO-20260325 461=OPXXXX 202=117.65"]
    ):
        accepted = client.order(f"11=p{number} 38=1 44=0.80 55={fields}")
        has(accepted, f"150=0 55={PUT} 201=0 461=OPEFPS 202=117.65")
    for number, (fields, cause) in enumerate(
        [
            (f"{CALL} 201=0", "instrument_differs: PutOrCall (201)"),
            (f"{CALL} 202=117.99", "instrument_differs: StrikePrice (202)"),
            (f"{CALL} 541=20260428", "instrument_differs: MaturityDate (541)"),
            (f"{CALL} 167=FUT", "instrument_differs: SecurityType (167)"),
            (f"{FUTURE} 201=1 202=117.65", "instrument_differs: The request describes an option"),
            ("DINRO 200=202603 202=117.65", "unknown_instrument: PutOrCall (201) is needed"),
            ("DINRO 200=202603 201=1 461=OPXXXX 202=117.65", "unknown_instrument: No series"),
        ]
    ):
        refused = has(client.order(f"11=r{number} 38=1 44=0.80 55={fields}"), "150=8 103=1")
        assert refused[58].startswith(cause)
    has(client.order("11=g 38=1 44=2390 167=FUT 201=0 202=0"), f"150=0 55={GOLD} 167= 202=")

    client.request("F", "11=b 41=a 55=DINRO 201=0")
    assert client.expect("35=9")[58].startswith("instrument_differs")
    client.request("F", f"11=c 41=a 55=DINRO {call}")
    client.expect(f"150=4 55={CALL} {call}")


def test_on_the_next_day_a_replaces_id_can_name_a_cancel(market, gateway):
    client = gateway.trader()
    client.order("11=1 38=5 44=2390 59=1")
    for names in ("11=2 41=1", "11=3 41=2"):
        client.request("G", f"{names} 38=5 44=2391 59=1")
        client.expect(f"150=5 {names}")
    market.set_time("2026-03-03 10:00")
    market.house.settle(str(DAY))
    client.request("F", "11=2 41=3")
    client.expect("150=4 39=4 11=2 41=3 38=5 14=0 151=0")


def test_order_entry(gateway):
    gateway.play(
        refusals_repeats_and_a_market_that_is_down,
        a_refused_id_is_used_up,
        an_order_beyond_the_margin_limit,
        every_type_and_validity,
        an_order_fills_is_replaced_and_is_cancelled,
        spreads_mass_cancel_and_quote_requests,
        answers_go_to_the_firm_on_whose_behalf_a_request_came,
        a_series_is_named_by_its_symbol_or_by_its_fields,
    )
