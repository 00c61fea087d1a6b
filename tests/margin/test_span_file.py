"""A reader that knows only the SPAN method and the file's layout must arrive at the same margin."""

from collections import Counter
from datetime import date
from decimal import ROUND_HALF_UP, Decimal

from lxml import etree

from contracts.models import Product
from margin.changes import set_credit
from tests.fixtures import shared_file
from tests.margin.test_nightly import change, stamp

DAY = "2016-07-27"
HELD = {
    "DWTI-20160819": 7,
    "DWTI-20160919": -2,
    "DBRC-20160728": -3,
    "DWTIM-20160819": -9,
    "DINREUR-20160829": 3,
    "DINREUR-20160928": -1,
    "DG-20160727": 2,  # It expires on the day, and so awaits delivery.
    "DG-20160928": -1,
    "DINR-20160829": 2,
    "DINRM-20160829": -13,
}


def number(element, path):
    return Decimal(element.findtext(path))


def margin_from_file(content, held):
    (house,) = etree.fromstring(content).findall("pointInTime/clearingOrg")
    risk, net, charges = {}, {}, Counter()
    for commodity in house.findall("ccDef"):
        code, portfolio = commodity.findtext("cc"), commodity.findtext("pfLink/pfId")
        losses, deltas = [0] * 16, {}
        for future in house.xpath("exchange/futPf[pfId=$id]/fut", id=portfolio):
            lots = held.get(f"{code}-{future.findtext('pe')}", 0)
            array = [Decimal(a.text) for a in future.findall("ra/a")]
            losses = [loss + lots * each for loss, each in zip(losses, array, strict=True)]
            deltas[future.findtext("pe")] = lots * number(future, "ra/d")
        first, last = (commodity.findtext(f"intraTiers/tier/{end}") for end in ("sPe", "ePe"))
        in_tier = [delta for period, delta in deltas.items() if first <= period <= last]
        spreads = min(sum(d for d in in_tier if d > 0), -sum(d for d in in_tier if d < 0))
        risk[code], net[code] = max(losses), sum(in_tier)
        charges[code] = spreads * number(commodity, "dSpread/rate/val")
        for spot in commodity.findall("spotRate"):
            assert spot.findtext("sprd") == spot.findtext("outr")
            charges[code] += abs(deltas[spot.findtext("pe")]) * number(spot, "outr")
    left = dict(net)
    for spread in sorted(house.findall("interSpreads/dSpread"), key=lambda s: number(s, "spread")):
        legs = spread.xpath("tLeg/cc/text()")
        if left[legs[0]] * left[legs[1]] < 0:
            ratio = dict(zip(legs, map(Decimal, spread.xpath("tLeg/i/text()")), strict=True))
            offsets = min(abs(left[leg]) // ratio[leg] for leg in legs)
            for leg in legs:
                formed = offsets * ratio[leg]
                left[leg] -= formed.copy_sign(left[leg])
                charges[leg] -= formed * risk[leg] / abs(net[leg]) * number(spread, "rate/val")
    factors = {c.findtext("fromCur"): number(c, "factor") for c in house.findall("curConv")}
    currencies = {c.findtext("cc"): c.findtext("currency") for c in house.findall("ccDef")}
    usd = {code: (risk[code] + charges[code]) * factors.get(currencies[code], 1) for code in risk}
    return {c: str(usd[c].quantize(Decimal("0.01"), ROUND_HALF_UP)) for c in usd if usd[c]}


def settle_the_book(house):
    for name, lots in HELD.items():
        sides = ("1001/H1", "5001/H1")[:: 1 if lots > 0 else -1]
        house.trade(f"{DAY} 10:00", name, abs(lots), 100, *sides)
    house.price(DAY, "DG-20160727", 100)
    house.load("spot", f"{DAY} 23:55,EUR,1.10075")
    change("DWTI", DAY, rate="7000.01", spread_benefit="62.5", extra_margin="10.25")
    change("DINREUR", DAY, spread_benefit=90)
    change("DG", DAY, extra_margin=7, delivery_multiple="4.5")
    wti, mini = Product.objects.filter(symbol__startswith="DWTI")
    from_day = date.fromisoformat(DAY)
    set_credit(first=wti, second=mini, percent=Decimal(5), effective_from=from_day, stamp=stamp())
    house.settle(DAY)
    change("DWTI", "2016-07-28", rate=1)


def test_the_file_gives_the_stored_margin(house, login, api):
    settle_the_book(house)
    response = login("TRU", "1001").get(f"/margin/{DAY}/span/")
    content = response.getvalue()
    stored = dict(house.report("margin", DAY, "product", "amount_usd", member="1001"))
    assert len(stored) == 7
    assert margin_from_file(content, HELD) == stored
    assert house.command("audit").startswith("Audit clean")
    assert "novate.20160727.s.spn" in response["Content-Disposition"]
    assert api("TRU", "1001").get("margin/span/").getvalue() == content
    points = etree.fromstring(content).xpath("//scanPointDef")
    assert [int(p.findtext("pairedPoint")) for p in points[-4:]] == [14, 13, 15, 16]


def test_the_file_of_the_open_day_has_its_parameters_and_marks(house, login, api):
    settle_the_book(house)
    house.trade("2016-07-28 10:00", "DWTI-20160819", 1, "101.25")
    content = api("TRU", "1001").get("margin/span/live/").getvalue()
    (moment,) = etree.fromstring(content).findall("pointInTime")
    assert (moment.findtext("date"), moment.findtext("isSetl")) == ("20160728", "0")
    crude = moment.xpath("//futPf[pfCode='DWTI']/fut")[:2]
    assert [(f.findtext("p"), f.findtext("scanRate/priceScan")) for f in crude] == [
        ("101.25", "1"),
        ("101.25", "1"),  # It has moved with the first.
    ]
    stored = dict(house.report("margin", DAY, "product", "amount_usd", member="1001"))
    now = margin_from_file(content, HELD)
    assert [now[code] for code in ("DG", "DINRM")] == [stored["DG"], "210.00"]
    page = login("TRU", "1001").get("/margin/span/live/")
    assert ".i.spn" in page["Content-Disposition"]


def test_both_files_are_valid_against_the_published_schema(house, api):
    schema = etree.XMLSchema(etree.parse(shared_file("data/cme_span_4.00.xsd")))
    risk = api("risk")
    schema.assertValid(etree.fromstring(risk.get("margin/span/live/").getvalue()))
    settle_the_book(house)
    for path in ("margin/span/", "margin/span/live/"):
        schema.assertValid(etree.fromstring(risk.get(path).getvalue()))
