from datetime import date
from decimal import Decimal

from defaults.fund.sizing import worst_losses
from tests.margin.options.by_hand import margin_of, rounded
from tests.margin.options.desk import DAY, NEXT_DAY, PRICES, RATE, by_hand, settle_the_day
from tests.margin.test_stress import losses
from tests.options import FUTURE
from tests.settlement.corrections.correcting import correct
from tests.web.reading import error_beside, text


def loss(share=0, points=0, times=1, day=DAY, prices=PRICES):
    """What closing 1001's lots would cost."""
    options, futures = by_hand(day=day, prices=prices)
    gain = sum(lots * Decimal(f"{prices[name]}") * 200 * share for name, lots in futures.items())
    for each, lots in options.items():
        worth = each.worth(each.future * float(share), points + each.volatility * (times - 1))
        gain += lots * rounded(200 * worth)
    return str(-rounded(gain))


def test_options_are_revalued_whole_under_prices_and_volatility(house, login, api):
    settle_the_day(house)
    pages, client, pool = login("RISK"), api("RISK"), ("3001", "house")
    shocks = {"name": "Storm", "prices.DINR": "+3%", "volatilities.DINR": "+5"}
    for bad in ("much", "-100%"):
        refused = pages.post("/stress/scenario/", shocks | {"volatilities.DINR": bad})
        assert error_beside(refused, "volatilities.DINR")
    pages.post("/stress/scenario/", shocks)
    client.send("stress/scenarios/", {"name": "Calm", "volatilities": {"DINR": "-20"}})
    value = sum(lots * each.price * 200 for each, lots in by_hand()[0].items())
    expected = {
        "Storm": loss(Decimal("0.03"), points=5),
        "Calm": "480.00",  # With no volatility left, ten calls are 0.24 in the money.
        "Currencies up 8%": loss(Decimal("0.08"), times=1.5),
        "Currencies down 8%": loss(Decimal("-0.08"), times=1.5),
        "Volatility up 100%": loss(times=2),
        "Metals up 15%": str(-value),
    }
    assert {name: losses(client, name, DAY)[1][pool][0] for name in expected} == expected
    assert "DINR volatility +5" in text(pages.get("/stress/?scenario=Storm"))
    assert 'value="+5"' in pages.get("/stress/scenario/?name=Storm").content.decode()
    unknown = client.send("stress/scenarios/", {"name": "X", "volatilities": {"DG": "+5"}})
    assert unknown.json()["code"] == "unknown_subject"

    results = client.get("stress/live/").json()["results"]
    (storm,) = [each["members"] for each in results if each["scenario"]["name"] == "Storm"]
    live = {each["clearing_member"]: each["categories"][0]["loss_usd"] for each in storm}
    due = loss(Decimal("0.03"), points=5, day=NEXT_DAY)
    assert live == {"3001": due, "7001": f"-{due}"}

    (worst,) = worst_losses([date.fromisoformat(DAY)])["3001"]
    beyond = Decimal(expected["Currencies up 8%"]) - margin_of(*by_hand(), RATE)
    assert (worst.scenario, worst.amount_usd) == ("Currencies up 8%", beyond)

    correct(house, DAY, FUTURE, "147.10")
    corrected = loss(Decimal("0.03"), points=5, prices=PRICES | {FUTURE: 147.10})
    assert losses(client, "Storm", DAY)[1][pool][0] == corrected
