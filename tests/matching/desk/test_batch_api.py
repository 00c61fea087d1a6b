"""Many orders in one request, and what one order costs."""

from django.db import connection
from django.test.utils import CaptureQueriesContext

from matching.models import Order
from tests.clients import Api
from tests.matching.desk.test_api import placed, refused, ticket

BATCH = "orders/batch/"


def summary(response):
    assert response.status_code == 200, response.content
    return {
        name: [
            line["order"]["status"] if line["order"] else line["error"]["code"] for line in lines
        ]
        for name, lines in response.json().items()
    }


def queries(action):
    with CaptureQueriesContext(connection) as made:
        assert action().status_code < 300
    return len(made)


def test_a_batch_answers_each_line_and_can_be_sent_again(market):
    broker, dealer = Api(market.broker), Api(market.dealer)
    old, moved = (placed(broker, "buy", 2, price)["id"] for price in ("2400.00", "2398.00"))
    theirs = placed(dealer, "sell", 1, "2401.00")["id"]
    body = {
        # Were the cancel not first, this would trade with the broker's own bid.
        "orders": [
            ticket("sell", 1, "2400.00", client_order_id="mine"),
            ticket("buy", 900_000, "2399.00"),
            ticket("buy", 1, "2399.00", account="H2"),
            ticket("buy", 1, "2397.00"),
            ticket("buy", 1, "2397.00"),
        ],
        "amendments": [{"order_id": moved, "quantity": 7}],
        "cancels": [{"order_id": old}, {"order_id": theirs}],
    }

    first, again = broker.send(BATCH, body, key="K"), broker.send(BATCH, body, key="K")

    assert summary(first) == summary(again)
    assert summary(first) == {
        "cancels": ["cancelled", "unknown_order"],
        "amendments": ["new"],
        "orders": ["new", "max_order_size", "account_not_allowed", "new", "new"],
    }
    assert Order.objects.count() == 6
    own, too_large, *_ = first.json()["orders"]
    assert (own["client_order_id"], own["is_repeat"], own["error"]) == ("mine", False, None)
    assert again.json()["orders"][0] == own | {"is_repeat": True}
    assert own["order"].items() <= broker.get(f"orders/{own['order']['id']}/").json().items()
    assert too_large["error"] == broker.send("orders/", body["orders"][1]).json()
    assert first.json()["amendments"][0]["order"]["open_quantity"] == 7

    good = ticket("buy", 1, "2396.00")
    for wrong, expected in (
        ({"orders": [good, good | {"quantity": 0}]}, (400, "invalid", ["orders.1.quantity"])),
        ({"orders": [good | {"tif": "fak"}]}, (400, "invalid", ["orders.0.tif"])),
        ({"orders": [good], "cancel": []}, (400, "invalid", ["cancel"])),
        ({"orders": [good] * 1000, "cancels": [{"order_id": 1}]}, (422, "bad_batch_size", [])),
        ({}, (422, "bad_batch_size", [])),
    ):
        assert refused(broker.send(BATCH, wrong)) == expected
    assert Order.objects.count() == 6

    # The token, the versions of what is named, the worker's lock, and the orders as they stand.
    assert queries(lambda: broker.send("orders/", good)) == 4
    assert queries(lambda: broker.send(BATCH, {"orders": [good] * 100})) == 4

    market.stop()
    assert refused(broker.send(BATCH, {"orders": [good]})) == (503, "market_down", [])
