"""The option chain, through the API and on the screen."""

import re

import pytest
from playwright.sync_api import expect

from core import clock
from matching import sending
from matching.desk.messages import request_quote
from tests.clients import Api
from tests.margin.options.by_hand import Option
from tests.matching.fixtures import GOLD
from tests.matching.rupee import CALL, DAYS_LEFT, FUTURE, PUT, call_price, list_options
from tests.options import series


def quote(market, name, bid, offer):
    for side, price in ("buy", bid), ("sell", offer):
        market.place(market.dealer, side, 5, price, instrument=name)


def test_the_chain_implies_volatility_and_delta_from_the_quotes_of_both(market):
    api = Api(market.broker)
    assert api.get("market/chain/DINRO/").status_code == 404
    list_options(market.house, percent=None)
    sending.catch_up()
    bare = api.get("market/chain/DINRO/").json()
    assert (bare["future_price"], bare["future_basis"]) == ("117.65", "base_price")
    assert {row["call"]["delta"] for row in bare["strikes"]} == {None}

    list_options(market.house)
    quote(market, FUTURE, "117.98", "118.02")
    quote(market, CALL, "1.33", "1.39")
    market.place(market.broker, "buy", 2, "1.39", instrument=CALL)
    chain = api.get("market/chain/dinro-20260325/").json()
    assert chain == api.get(f"market/chain/{FUTURE}/").json()
    assert chain["months"] == ["DINRO-20260325", "DINRO-20260428"]
    assert (chain["future_price"], chain["days_left"]) == ("118.00", DAYS_LEFT)
    rows = {row["strike"]: row for row in chain["strikes"]}
    assert list(rows) == sorted(rows, key=float)
    assert [strike for strike, row in rows.items() if row["is_at_the_money"]] == ["117.99"]
    call, put = rows["117.65"]["call"], rows["117.65"]["put"]
    assert (call["last"], call["volume"], call["open_interest"]) == ("1.39", 2, 2)
    assert (call["bid"]["price"], call["offer"]["quantity"]) == ("1.33", 3)
    implied = float(call["implied_volatility"])
    assert call_price(118, percent=implied) == pytest.approx(1.36, abs=0.001)
    assert call["model_price"] == f"{call_price(118):.2f}"
    assert call["delta"] == f"{Option(FUTURE, 117.65, True, 118, implied, DAYS_LEFT).delta:.2f}"
    assert (put["implied_volatility"], put["volatility"]) == (None, "8.00")
    assert put["delta"] == f"{Option(FUTURE, 117.65, False, 118, 8, DAYS_LEFT).delta:.2f}"

    assert api.send("me/watch-list/", {"instruments": [FUTURE]}).status_code == 200
    request_quote(user=market.dealer, instrument=market.instrument(PUT), now=clock.now())
    assert [row["instrument"] for row in api.get("market/quote-requests/").json()["results"]] == [
        PUT
    ]


def test_a_trader_deals_from_the_chain(market, visit):
    list_options(market.house)
    quote(market, PUT, "0.92", "0.96")
    page = visit(user=market.broker)
    page.goto("/trading/")
    page.get_by_role("button", name="Option chain").click()
    money, ticket = page.locator("#chain tr.at"), page.locator("#ticket h2")
    expect(money.locator("th")).to_have_text("117.65")
    expect(money).to_be_in_viewport()

    money.locator("[data-price='0.96']").click()
    expect(ticket).to_have_text(PUT)
    page.keyboard.type("2")
    expect(page.locator("#send")).to_have_text("Buy 2 at 0.96")
    page.keyboard.press("Enter")
    expect(page.locator("#answer")).to_contain_text("bought 2 at 0.96")
    put_cells = money.locator("th ~ td")
    about_8 = re.compile(r"^7\.9|^8\.0")
    expect(put_cells).to_have_text(
        ["0.92", "0.96", "0.96", about_8, "\N{MINUS SIGN}0.50", "2", "2"]
    )
    quote(market, CALL, "1.00", "1.04")
    expect(page.locator("#chain .smile circle title")).to_have_text([re.compile(r"117\.65: 8\.6")])

    page.set_viewport_size({"width": 1024, "height": 768})
    assert page.locator("#chain .rows").evaluate("list => list.scrollWidth <= list.clientWidth")
    for key in "Escape", "ArrowDown", "ArrowLeft":
        page.keyboard.press(key)
    expect(ticket).to_have_text(series("117.99", "C", FUTURE))
    expect(page.locator("#ticket [name=price]")).to_have_value("")
    page.get_by_role("button", name="DINRO-20260428").click()
    expect(page.locator("#chain header")).to_contain_text("DINR-20260428")
    page.reload()
    expect(page.locator("#chain header")).to_contain_text("DINR-20260428")
    page.keyboard.press("c")
    expect(page.locator("#watch")).to_contain_text(GOLD)
    assert "DINRO-" not in page.locator("#watch").inner_text() + page.inner_html("#listed")
