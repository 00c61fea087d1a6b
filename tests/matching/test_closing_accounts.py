from accounts.closing import obstacles_to_closing
from matching import orders
from matching.apps import orders_still_working


def test_a_working_order_keeps_its_account_open(market):
    order = market.place(market.broker, "buy", 1, "2400.00")
    assert obstacles_to_closing(order.account) == ["It has 1 working order."]
    assert list(orders_still_working(order.account)) == ["It has 1 working order."]
    orders.cancel(actor=market.broker, order=order)
    assert obstacles_to_closing(order.account) == []
