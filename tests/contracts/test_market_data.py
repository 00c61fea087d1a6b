import pytest

from contracts.models import EnteredPrice

DAY, GOLD = "2016-07-11", "DG-20160727"


def test_a_correction_is_added_beside_what_it_corrects(house):
    house.price(DAY, GOLD, 1300)
    assert str(house.price(DAY, GOLD, 1301)) == "0 added, 1 changed, 0 unchanged"
    assert [price.price_ticks for price in EnteredPrice.objects.order_by("id")] == [13000, 13010]


def test_corrected_quotes_and_rates_are_the_ones_that_settle(house):
    day, instrument = "2016-07-27", "DINREUR-20160829"
    for name in (instrument, "DINR-20160727"):
        house.trade(f"{day} 10:00", name, 1, 134, kind="block")
    for bid, spot, rupees in (("100", "1.5", "50"), ("132", "1.1", "64")):
        house.load("quotes", f"{day},{instrument},{bid},1,134,1")
        house.load("spot", f"{day} 23:55,EUR,{spot}")
        house.load("rbi", f"{day},{rupees},,")
    house.settle(day)
    assert house.price_of(day, "DINR-20160727") == ("156.25", "final")
    lost = house.report("variation", day, "amount_usd", member="1001", instrument=instrument)
    assert lost == ["-44.00"]


@pytest.mark.parametrize(
    ("kind", "row"),
    [
        ("prices", f"{DAY},{GOLD},{{}},test"),
        ("quotes", f"{DAY},{GOLD},{{}},1,1400,1"),
        ("spot", f"{DAY} 23:55,EUR,{{}}"),
        ("rbi", f"{DAY},{{}},,"),
    ],
)
def test_what_a_day_was_settled_with_may_be_repeated_but_not_changed(house, kind, row):
    house.trade(f"{DAY} 10:00", GOLD, 1, 1300)
    house.load(kind, row.format(1302))
    house.settle(DAY)
    assert not house.load(kind, row.format(1302)).changed_anything
    assert f"{DAY} is a settled day" in house.refusal(kind, row.format(1303))
