"""Who reads a contract's terms, the limits on spreads that ship, and delisting."""

import pgtrigger

from contracts.models import Instrument, TermsChange
from tests.web.reading import text

DAY, GOLD, FAR_GOLD = "2026-03-02", "DG-20260327", "DG-20260527"


def test_a_trader_reads_the_terms_but_not_who_set_them(house, api, login):
    staff, trader = api("MARKET"), api("TULA", "1001")
    staff.send("products/DS/terms/", {"effective_from": "2030-01-02", "max_lots": 150})
    for symbol, band in (("DG", "30.00"), ("DS", "75.00")):
        terms = trader.get(f"products/{symbol}/").json()["terms"]
        assert (terms["flat_spread_band"], terms["max_spread_lots"]) == (band, 200)
    assert {row["entered_by"] for row in trader.rows("products/DS/terms/")} == {"exchange"}
    page = text(login("MA", "1001").get("/products/DS/"))
    assert "1000 troy ounces" in page
    assert staff.user.code not in page


def test_an_older_home_is_warned_of_the_limits_that_it_lacks(house, api, login):
    first = TermsChange.objects.filter(product__symbol="DG").earliest("id")
    older = {name: value for name, value in first.values.items() if "spread" not in name}
    with pgtrigger.ignore("contracts.TermsChange:append_only"):
        TermsChange.objects.filter(pk=first.pk).update(values=older)
    staff, pages = api("MARKET"), login("MARKET")
    assert "flat spread band 30.00, largest spread order 200" in text(pages.get("/products/"))
    staff.send("products/DG/terms/", {"effective_from": "2030-01-02", "max_spread_lots": 300})
    assert staff.get("products/DG/").json()["shipped_terms_not_set"] == {
        "flat_spread_band": "30.00"
    }


def test_a_delisted_instrument_takes_no_trade_and_the_rules_do_not_bring_it_back(house, login):
    house.trade(f"{DAY} 09:00", GOLD, 1, "2400")
    staff = login("MARKET")
    assert "has traded" in text(staff.post(f"/instruments/{GOLD}/delist/", {"reason": "Slip"}))
    staff.post(f"/instruments/{FAR_GOLD}/delist/", {"reason": "Slip"})
    house.settle(DAY)
    assert Instrument.objects.get(name=FAR_GOLD).is_delisted
    listed = {row["instrument"] for row in house.report("instruments", "2026-03-03")}
    assert (GOLD in listed, FAR_GOLD in listed) == (True, False)
    row = f"T9,2026-03-03 09:00,{FAR_GOLD},1,2400,1001,H1,5001,H1,"
    assert "is delisted" in str(house.refusal("trades", row))
    house.command("audit")
