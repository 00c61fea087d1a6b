from datetime import datetime
from decimal import Decimal

import pytest

from approvals import services as requests
from clearing.moves.lines import PositionLine
from clearing.moves.services import ask_for_moves
from core import clock
from core.refusals import Refusal
from margin.live.figures import publish, published
from margin.live.follower import Follower
from margin.live.gaps import gaps_in
from margin.live.web import figures as pages_of_figures
from tests.margin.live.desk import limit, member
from tests.margin.options.by_hand import margin_of, rounded
from tests.margin.options.desk import (
    DAY,
    FAR_PUT,
    HELD,
    NEXT_DAY,
    PRICES,
    RATE,
    VOLATILITIES,
    account_id,
    by_hand,
    option,
    settle_the_day,
    trade,
)
from tests.options import CALL, FUTURE, NEXT_FUTURE, PUT, volatility
from tests.web.reading import find, rows, text

NOW = datetime(2016, 12, 7, 12, tzinfo=clock.DUBAI)
OTHERS = "50002/H1", "50002/H2"


def usage(follower, code="1001"):
    follower.catch_up(NOW)
    assert follower.figures.usages == Follower(now=NOW).figures.usages
    return next(each for each in follower.figures.usages if each.key == (member(code).pk, ""))


def margin_now(held=HELD, **market):
    return margin_of(*by_hand(held, day=NEXT_DAY, **market), RATE)


def test_arrays_follow_the_future_and_volatility_and_payable_premium_is_a_loss(house, login, api):
    settle_the_day(house)
    follower = Follower(now=NOW)
    assert (usage(follower).initial_margin, usage(follower).loss) == (margin_now(), 0)

    # The far month has not traded, and moves with the near one.
    trade(house, f"{NEXT_DAY} 09:00", FUTURE, 1, "147.90", *OTHERS)
    market = {"prices": {FUTURE: 147.90, NEXT_FUTURE: 147.40}}
    used = usage(follower)
    assert (used.initial_margin, used.variation) == (margin_now(**market), 3 * 120)
    volatility(house, NEXT_DAY, 7)
    market["volatilities"] = VOLATILITIES | {FUTURE: 7}
    assert usage(follower).initial_margin == margin_now(**market) != used.initial_margin

    trade(house, f"{NEXT_DAY} 10:00", PUT, 5, "0.60")
    used = usage(follower)
    assert used.initial_margin == margin_now(HELD | {PUT: 5}, **market)
    assert (used.variation, used.premium, used.loss) == (360, -600, 240)
    seller = usage(follower, "5001")
    assert (seller.variation, seller.premium, seller.loss) == (-360, 600, 0)

    pages, client, holder = (
        login("TRU", "1001"),
        api("TRU", "1001"),
        f"risk/accounts/{account_id()}",
    )
    assert "-600.00 premium" in text(pages.get("/risk/"))
    price = str(option(PUT, NEXT_DAY, **market).price)
    shown = [PUT, "5", price, "Model, at 7.00%", "None", "USD", "-600.00 premium"]
    assert shown in [row[:7] for row in rows(pages.get(f"/{holder}/"), "instruments")]
    assert rows(pages.get(f"/{holder}/instruments/{PUT}/"), "workings") == [
        ["Trade", "5", "0.60", "-600.00"],
        ["Premium, USD", "5", "", "-600.00"],
    ]
    carried = client.get(f"{holder}/instruments/{CALL}/").json()
    assert (carried["lines"][0]["gain"], carried["figures"]["price_basis"]) == ("0.00", "model")
    (own,) = client.get(f"risk/members/1001/instruments/{PUT}/").json()["holders"]
    assert (own["figures"]["variation_usd"], own["figures"]["premium_usd"]) == ("0.00", "-600.00")
    assert PUT in text(pages.get("/risk/members/1001/"))


def test_a_member_s_page_pages_its_instruments_and_weighs_premium(
    house, login, api, redis, sharing_polls, monkeypatch
):
    settle_the_day(house)
    trade(house, f"{NEXT_DAY} 10:00", PUT, 100, "0.60", holder="1001/H2")
    accounts = api("TRU", "1001").get("risk/members/1001/").json()["accounts"]
    # A bought option needs no margin, but 12,000 of premium outweighs H1's margin.
    assert [(each["account"], each["premium_usd"]) for each in accounts] == [
        ("H2", "-12000.00"),
        ("H1", "0.00"),
    ]
    monkeypatch.setattr(pages_of_figures, "ROWS_A_PAGE", 3)
    client, polled = login("TRU", "1001"), {"X-Background": "1"}
    first, second = (
        client.get(f"/risk/members/1001/?instruments={number}", headers=polled) for number in (1, 2)
    )
    assert rows(first, "accounts")[0][3:6] == ["0.00", "0.00", "-12,000.00"]
    shown = [[row[0] for row in rows(page, "instruments")] for page in (first, second)]
    assert (shown[0][0], len(shown[0])) == (PUT, 3)
    assert sorted(shown[0] + shown[1]) == sorted([*HELD, PUT])
    assert find(first, "//*[@id='next-instruments']/@href") == ["?page=1&instruments=2#instruments"]


def test_a_series_with_no_volatility_is_a_gap_and_is_margined_like_a_future(house, login, redis):
    now = NOW.replace(day=6)
    trade(house, f"{DAY} 10:00", CALL, -10, "0.95")
    assert gaps_in(member("3001"), "house", now) == [
        f"{FUTURE} has no price yet. Enter one.",
        f"{CALL} has no volatility yet. Enter one.",
    ]
    follower = Follower(now=now)
    assert usage(follower).initial_margin == 10 * (RATE + 190)
    trade(house, f"{DAY} 10:01", FUTURE, 1, "149.06", *OTHERS)
    assert usage(follower).initial_margin == 10 * (RATE + 400)
    assert usage(follower, "5001").requirement == 1900
    publish(follower.figures, now=follower.figures.as_of)
    assert published().unpriced == follower.figures.unpriced
    pages, warning = login("TRU", "1001"), f"cannot price options that are held on {FUTURE}"
    assert warning in text(pages.get("/risk/"))
    assert warning not in text(login("TRU", "50002").get("/risk/"))
    assert "No volatility" in text(pages.get(f"/risk/accounts/{account_id()}/"))
    assert f"cannot price {CALL}" in text(login("RISK").get("/stress/live/"))

    volatility(house, DAY, 6)
    held = by_hand({CALL: -10}, prices={FUTURE: 149.06})
    assert usage(follower).initial_margin == margin_of(*held, RATE)
    assert (gaps_in(member("3001"), "house", now), follower.figures.unpriced) == ([], [])


def test_what_if_and_a_transfer_meet_the_same_margin(house, login, api):
    settle_the_day(house)
    line = {"member": "1001", "account": "H1", "instrument": CALL, "quantity": 6}
    (answer,) = api("TRU", "1001").send("margin/what-if/", {"lines": [line]}).json()["accounts"]
    assert [Decimal(answer[f"{each}_usd"]) for each in ("before", "after", "premium")] == [
        margin_now(),
        margin_now(HELD | {CALL: -4}),
        -6 * option(CALL, NEXT_DAY).price * 200,
    ]
    page = login("TRU", "1001").post("/margin/what-if/", {f"0-{k}": v for k, v in line.items()})
    assert f"and {Decimal(answer['premium_usd']):,} of premium" in text(page)

    ends = {"from_account": "H1", "to_member": "50002", "to_account": "H1"}
    moved = PositionLine(instrument=CALL, direction="short", quantity=6, **ends)
    asker, staff = house.user("TRU", "1001"), house.user("CLEARING")
    (request,) = ask_for_moves(member=member(), lines=[moved], user=asker, now=NOW).requests
    requests.accept(request=request, user=house.user("TRU", "50002"), now=NOW)
    needed, clearer = margin_now({CALL: -6}), house.user("CRU", "3001")
    limit(clearer, needed - 1, "50002")
    with pytest.raises(Refusal) as refused:
        requests.approve(request=request, user=staff, now=NOW)
    assert refused.value.details[0].startswith(f"50002 would need {needed:,} USD")
    limit(clearer, needed + 1, "50002")
    requests.approve(request=request, user=staff, now=NOW)
    assert usage(Follower(now=NOW), "50002").requirement == needed


def test_greeks_and_profit_against_price_are_those_of_the_model(house, login, api):
    settle_the_day(house)
    options, _ = by_hand(day=NEXT_DAY)

    def worth(move=0, **changes):
        of_options = sum(lots * each.worth(move, **changes) for each, lots in options.items())
        return 200 * (of_options + 3 * move)

    (profile,) = api("TRU", "1001").get(f"risk/accounts/{account_id()}/greeks/").json()["products"]
    total, h = {name: float(each) for name, each in profile["total"].items()}, 0.001
    assert total["delta"] == pytest.approx((worth(h) - worth(-h)) / 2 / h / 200, abs=0.001)
    bend = worth(h) - 2 * worth() + worth(-h)
    assert total["gamma"] == pytest.approx(bend / h**2 / 200, abs=0.001)
    assert total["vega"] == pytest.approx((worth(points=h) - worth()) / h, abs=0.05)
    assert total["theta"] == pytest.approx((worth(days_on=h) - worth()) / h, abs=0.05)
    points = {each["price"]: each for each in profile["profit"]}
    assert (min(points), max(points), "147.06" in points) == ("143.55", "151.05", True)
    for price, point in points.items():
        move = float(price) - PRICES[FUTURE]
        assert Decimal(point["today"]) == rounded(worth(move) - worth())
        assert Decimal(point["at_expiry"]) == rounded(worth(move, days_on=21) - worth())

    page = login("TRU", "1001").get(f"/risk/accounts/{account_id()}/")
    shown = rows(page, "greeks-DINR")
    assert [row[0] for row in shown] == [CALL, FAR_PUT, "Futures, all months", "Together"]
    assert shown[-1][2:] == list(profile["total"].values())
    labels = find(page, "//*[@id='greeks-DINR']//*[@class='time']/text()")
    assert labels == ["144", "146", "148", "150"]
