"""Live risk in currencies whose USD rates are far from one, against figures worked out by hand."""

from datetime import datetime
from decimal import Decimal

import pytest

from core import clock
from margin.live.follower import Follower
from margin.live.gaps import gaps_in
from tests.margin.live.desk import member

DAY, NOW = "2017-06-06", datetime(2017, 6, 6, 12, tzinfo=clock.DUBAI)


@pytest.mark.parametrize(
    ("name", "bought", "last", "spot", "loss", "loss_usd", "margin_usd"),
    [
        # 3 x 61 ticks x 10 is 269.3028 USD, and 3 x 6,500 is 2,869.62.
        ("DUSDCNH-20170629", "6.7952", "6.7830", "CNH,0.14716", "1830.00", "269.30", "2869.62"),
        # 3 x 47 ticks x 5,000 is 630.2009 USD, and 3 x 1,500,000 is 4,022.559.
        (
            "DUSDKRW-20170619",
            "1118.7",
            "1114.0",
            "KRW,0.000893902",
            "705000.00",
            "630.20",
            "4022.56",
        ),
    ],
)
def test_live_figures_convert_at_the_latest_spot_and_the_night_agrees(
    house, api, name, bought, last, spot, loss, loss_usd, margin_usd
):
    currency = spot[:3]
    house.trade(f"{DAY} 09:00", name, 3, bought)
    house.trade(f"{DAY} 10:00", name, 1, last, "50002/H1", "50002/H2")
    follower = Follower([member().pk], now=NOW)
    assert follower.figures.lacking_rates == [currency]
    assert f"no {currency} spot rate" in gaps_in(member("3001"), "house", NOW)[0]

    house.load("spot", f"{DAY} 11:00,{spot}")
    assert follower.catch_up(NOW)
    (usage,) = follower.figures.usages
    assert (usage.loss, usage.initial_margin) == (Decimal(loss_usd), Decimal(margin_usd))
    (shown,) = api("TRU", "1001").get("risk/members/1001/").json()["currencies"]
    assert (shown["variation"], shown["variation_usd"]) == (f"-{loss}", f"-{loss_usd}")
    assert shown["rate"]["usd_rate"] == spot[4:]

    house.load("spot", f"{DAY} 23:55,{spot}")
    house.price(DAY, name, last)
    house.settle(DAY)
    assert house.report("variation", DAY, "amount_usd", member="1001") == [f"-{loss_usd}"]
    assert house.report("margin", DAY, "amount_usd", member="1001") == [margin_usd]
