"""The trading API, through the real worker. Gold's previous price is 2400.00."""

from decimal import Decimal

from matching.desk import prices
from matching.models import Order
from tests.clients import Api
from tests.matching.fixtures import DAY, FAR_GOLD, GOLD, SPREAD


def ticket(side, quantity, price=None, instrument=GOLD, **more):
    terms = {"instrument": instrument, "side": side, "quantity": quantity, "price": price}
    return {"account": "H1"} | terms | more


def placed(api, *args, **more):
    response = api.send("orders/", ticket(*args, **more))
    assert response.status_code == 201, response.content
    return response.json()["order"]


def refused(response):
    body = response.json()
    return response.status_code, body["code"], [cause["field"] for cause in body["causes"]]


def picked(rows, *names):
    return [tuple(row[name] for name in names) for row in rows]


def test_an_order_from_entry_to_its_end_with_retries_and_a_worker_that_is_down(market):
    broker, dealer = Api(market.broker), Api(market.dealer)
    body = ticket("buy", 5, "2399.00", client_order_id="A-1")
    first, again = broker.send("orders/", body), broker.send("orders/", body)
    order = first.json()["order"]
    assert (first.json()["is_repeat"], again.json()["is_repeat"]) == (False, True)
    assert again.json()["order"] == order
    assert refused(broker.send("orders/", body | {"quantity": 6}))[0] == 409
    for _ in range(2):
        assert broker.send("orders/", ticket("buy", 1, "2390.00"), key="K").status_code == 201
    assert Order.objects.count() == 2

    for wrong, expected in {
        ("price", "2399.05"): (422, "off_tick", ["price"]),
        ("price", "2500.00"): (422, "outside_band", ["price"]),
        ("price", 2399.5): (400, "invalid", ["price"]),
        ("quantity", 900_000): (422, "max_order_size", ["quantity"]),
        ("account", "H2"): (422, "account_not_allowed", ["account"]),
        ("instrument", "DG-1"): (422, "unknown_instrument", ["instrument"]),
        ("trader", market.dealer.code): (403, "forbidden", []),
    }.items():
        assert (
            refused(broker.send("orders/", ticket("buy", 1, "2399.00") | dict([wrong]))) == expected
        )

    placed(dealer, "sell", 2, order_type="market")
    amended = broker.send(f"orders/{order['id']}/amend/", {"quantity": 1, "price": "2398.50"})
    assert picked([amended.json()["order"]], "status", "price", "open_quantity") == [
        ("partly_filled", "2398.50", 1)
    ]
    assert dealer.send(f"orders/{order['id']}/cancel/").status_code == 404
    assert broker.send(f"orders/{order['id']}/cancel/").json()["order"]["status"] == "cancelled"
    events = broker.rows(f"orders/{order['id']}/events/")
    assert picked(events, "event", "open_quantity", "trade_price") == [
        ("accepted", 5, None),
        ("fill", 3, "2399.00"),
        ("amended", 1, None),
        ("cancelled", 0, None),
    ]
    assert broker.rows(f"order-events/?after={events[1]['id']}") == events[2:]
    assert picked(broker.rows("orders/?client_order_id=A-1"), "id") == [(order["id"],)]

    boss = Api(market.house.user("TSU", "1001"))
    for_broker = placed(boss, "sell", 1, "2410.00", trader=market.broker.code, validity="gtc")
    assert (for_broker["trader"], for_broker["entered_by"]) == (market.broker.code, boss.user.code)
    assert len(broker.rows("orders/?status=working")) == 2
    assert dealer.send("orders/cancel-all/").json()["cancelled"] == 0
    assert boss.send("orders/cancel-all/", {"trader": market.broker.code}).json()["cancelled"] == 2

    assert broker.get(f"market/depth/{GOLD}/").json()["is_live"]
    market.stop()
    down = broker.send("orders/", ticket("buy", 1, "2399.00"))
    assert refused(down) == (503, "market_down", [])
    assert not broker.get("market/").json()["is_live"]
    assert not broker.get(f"market/depth/{GOLD}/").json()["is_live"]


def test_market_figures_and_trade_books_that_hide_the_other_side(market, monkeypatch):
    broker, dealer = Api(market.broker), Api(market.dealer)
    for lots, price in (2, "2401.00"), (1, "2398.00"), (1, "2404.00"):
        placed(broker, "buy", lots, price)
        placed(dealer, "sell", lots, price)
    placed(broker, "buy", 4, "-3.00", SPREAD)
    placed(dealer, "buy", 3, "2405.00", FAR_GOLD)
    placed(broker, "buy", 1, "2402.00")
    depth = broker.get(f"market/depth/{GOLD}/").json()
    # The spread's buyer and the far month's together bid 2405.00 - 3.00 for the near month.
    assert depth["bids"] == [{"price": "2402.00", "quantity": 4, "implied_quantity": 3}]
    assert (depth["band_low"], depth["band_high"]) == ("2384.00", "2424.00")
    placed(dealer, "sell", 1, "-3.00", SPREAD)

    figures = "open", "high", "low", "last", "average", "volume", "open_interest"
    # (2 x 2401 + 2398 + 2404) / 4. The spread's leg is in the volume, but sets no price.
    expected = [("2401.00", "2404.00", "2398.00", "2404.00", "2401.00", 5, 5)]
    watch = broker.rows(f"market/watch/?instrument={GOLD}")
    assert picked(watch[:1], *figures) == expected
    assert watch[0]["change"] == "4.00"
    price_list = broker.rows("market/price-list/")
    assert picked(price_list, "instrument") == [(GOLD,), (FAR_GOLD,)]
    assert picked(price_list[:1], *figures) == expected
    chart = broker.get(f"market/chart/{GOLD}/").json()["points"]
    assert picked(chart, "price") == [("2401.00",), ("2398.00",), ("2404.00",)]
    assert picked(broker.get(f"market/chart/{SPREAD}/").json()["points"], "price") == [("-3.00",)]
    monkeypatch.setattr(prices, "MOST_POINTS", 2)
    assert prices.traded_prices(market.instrument(), DAY)[-1][1] == Decimal("2404.00")

    book = broker.rows("trade-book/")
    assert picked(book[:3], "instrument", "side", "spread", "spread_price") == [
        (FAR_GOLD, "sell", SPREAD, "-3.00"),
        (GOLD, "buy", SPREAD, "-3.00"),
        (GOLD, "buy", None, None),
    ]
    for path in "trade-book/", "orders/", "order-events/":
        told = {str(value) for row in broker.rows(path) for value in row.values()}
        assert not told & {"5001", market.dealer.code}

    market.house.trade(f"{DAY} 09:00", GOLD, 50, "2390.00", kind="block")
    watch = broker.rows(f"market/watch/?instrument={GOLD}")
    assert picked(watch[:1], "low", "volume", "open_interest") == [("2398.00", 55, 55)]
    assert Api(market.trader("1001/H2")).rows("trade-book/") == []
    assert len(Api(market.house.user("MARKET")).rows("trade-book/")) == 2 * len(book)


def test_limits_quote_requests_and_controls(market):
    broker, dealer = Api(market.broker), Api(market.dealer)
    staff, clearer = Api(market.house.user("MARKET")), Api(market.house.user("CRU", "3001"))
    boss, gold = Api(market.house.user("TSU", "1001")), {"product": "DG"}
    hers = gold | {"level": "user", "owner": market.broker.code}
    for api, limits in (
        (staff, gold | {"level": "global", "order_lots": 50, "open_lots": 90}),
        (clearer, gold | {"level": "cm", "owner": "3001", "order_lots": 10}),
        (boss, hers | {"order_lots": 20, "net_lots": 2}),
    ):
        assert api.send("protection-limits/", limits).status_code == 200
    assert clearer.send("protection-limits/", hers).status_code == 403
    strictest = broker.get("protection-limits/strictest/", hers).json()["limits"]
    assert [row for row in picked(strictest, "name", "value", "set_at") if row[1]] == [
        ("order_lots", 10, "cm"),
        ("open_lots", 90, "global"),
        ("net_lots", 2, "user"),
    ]
    assert picked(dealer.rows("protection-limits/"), "level") == [("global",)]
    too_large = broker.send("orders/", ticket("buy", 11, "2400.00"))
    assert "clearing member level" in too_large.json()["message"]
    placed(broker, "buy", 3, "2400.00")
    placed(dealer, "sell", 3, "2400.00")
    assert picked(boss.rows("flagged-trades/"), "limit", "level") == [("net_volume", "user")]
    assert dealer.rows("flagged-trades/") == []

    assert dealer.send("me/watch-list/", {"instruments": [SPREAD, GOLD]}).status_code == 200
    assert dealer.get("me/watch-list/").json() == {"instruments": [SPREAD, GOLD]}
    asking = [{"instrument": FAR_GOLD}] * 5 + [{"instrument": SPREAD, "quantity": 40}] * 2
    statuses = [broker.send("market/quote-requests/", body).status_code for body in asking]
    assert statuses == [201] * 6 + [429]
    (seen,) = dealer.rows("market/quote-requests/")
    assert seen.keys() == {"id", "at", "instrument", "side", "quantity", "price"}
    assert (seen["instrument"], seen["quantity"]) == (SPREAD, 40)
    assert dealer.rows(f"market/quote-requests/?after={seen['id']}") == []

    halt = {"subject": "DG", "reason": "News is due."}
    for _ in range(2):
        staff.send("market/halts/", halt)
    assert refused(dealer.send("orders/", ticket("buy", 1, "2400.00")))[1] == "market_halted"
    assert (
        refused(dealer.send("market/quote-requests/", {"instrument": GOLD}))[1] == "market_halted"
    )
    assert refused(staff.send("market/resume/", halt | {"subject": GOLD}))[1] == "not_halted"
    staff.send("market/resume/", halt | {"reason": "It is out."})
    wider = {"instrument": GOLD, "extra_dynamic": "5.00", "reason": "A fast market."}
    staff.send("market/widenings/", wider)
    assert placed(dealer, "sell", 1, "2425.00")["status"] == "new"
    assert picked(dealer.rows("market/broadcasts/")[:2], "text") == [
        ("Trading in DG is halted. News is due.",),
        ("The halt on DG is lifted. It is out.",),
    ]
