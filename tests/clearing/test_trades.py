import pytest

from clearing.models import Movement, Trade
from tests.fixtures import HEADERS, everything_stored

DAY = "2016-07-11"
COLUMNS = HEADERS["trades"].split(",")
VALUES = ("A1", f"{DAY} 10:00", "DG-20160727", "2", "1300.10", "1001", "H1", "5001", "S1", "")


def row(**changes):
    return ",".join((dict(zip(COLUMNS, VALUES, strict=True)) | changes).values())


def test_a_trade_becomes_two_opposite_movements_and_shows_in_positions_at_once(house):
    house.load("trades", row())
    movements = Movement.objects.order_by("lots")
    assert [(str(m.account), m.lots, m.price_ticks) for m in movements] == [
        ("5001/S1", -2, 13001),
        ("1001/H1", 2, 13001),
    ]
    assert house.report("positions", DAY, "account", "quantity") == [("H1", "2"), ("S1", "-2")]


def test_a_trade_belongs_to_its_date_in_dubai(house):
    outcome = house.load("trades", row(executed_at="2016-07-10T21:00:00Z"))
    assert str(Trade.objects.get().day) == DAY
    assert "outside trading hours, the first on line 2" in outcome.notes[0]


def test_the_same_trade_however_it_is_spelt_is_stored_once(house):
    assert house.load("trades", row(), row()).counts["added"] == 1
    again = row(trade_id="a1", executed_at=f"{DAY}T06:00:00Z", price="1300.1", kind="Regular")
    outcome = house.load("trades", again, row(trade_id="A2"))
    assert str(outcome) == "1 added, 0 changed, 1 unchanged"
    assert (Trade.objects.count(), Movement.objects.count()) == (2, 4)


def test_a_trade_id_with_other_content_is_refused_from_this_file_or_an_earlier_one(house):
    others = {
        "executed_at": "2016-07-12 10:00",
        "instrument": "DG-20160928",
        "quantity": "3",
        "price": "1300.20",
        "buy_account": "H2",
        "sell_account": "H2",
        "kind": "block",
    }
    house.load("trades", row())
    for column, value in others.items():
        refusal = house.refusal("trades", row(**{column: value}))
        assert f"line 2, column {column}: trade ID A1 is already in use" in refusal
        refusal = house.refusal("trades", row(trade_id="B"), row(trade_id="B", **{column: value}))
        assert f"line 3, column {column}: trade ID B is already in use" in refusal


def test_every_bad_row_is_named_and_the_good_ones_are_not_loaded(house):
    house.load("trades", row())
    house.settle(DAY)
    faults = [
        ("price", "1300.15", "off the tick"),
        ("price", "1E+12", "beyond the limit"),
        ("quantity", "0", "not a quantity"),
        ("quantity", "1.5", "whole number"),
        ("buy_account", "H9", "unknown account"),
        ("sell_member", "1999", "unknown member"),
        ("sell_member", "3001", "is a clearing member"),
        ("instrument", "DG-20160527", "expired on 2016-05-27"),
        ("instrument", "DG-20160728", "that month's is DG-20160727"),
        ("instrument", "DG-20160727-20160928", "is a spread"),
        ("instrument", "DX-20160727", "no product DX"),
        ("executed_at", "2016-07-16 10:00", "Saturday"),
        ("executed_at", "2016-03-25 10:00", "holiday (Good Friday)"),
        ("executed_at", f"{DAY} 11:00", "settled day"),
        ("kind", "gift", "not one of"),
    ]
    good = {"trade_id": "GOOD", "executed_at": "2016-07-12 10:00"}
    rows = [row(**good | {"trade_id": f"B{n}", c: v}) for n, (c, v, _) in enumerate(faults)]
    before = everything_stored()
    summary, *problems = house.refusal("trades", row(**good), *rows).splitlines()
    assert summary.endswith("has 15 bad rows. Nothing was loaded.")
    for line, (problem, (column, _, cause)) in enumerate(zip(problems, faults, strict=True), 3):
        assert problem.startswith(f"  line {line}, column {column}: ")
        assert cause in problem
    assert everything_stored() == before


def test_a_settled_days_file_can_be_loaded_again(house):
    house.load("trades", row())
    house.settle(DAY)
    assert str(house.load("trades", row())) == "0 added, 0 changed, 1 unchanged"


@pytest.mark.parametrize("changes", [{"price": "1"}, {"quantity": "100000"}])
def test_bands_and_order_sizes_do_not_apply_to_loaded_trades(house, changes):
    house.load("base-prices", "DG-20160727,1300")
    assert house.load("trades", row(**changes)).counts["added"] == 1


def test_a_product_cannot_trade_before_its_launch(house):
    early = row(executed_at="2016-06-30 10:00", instrument="DICO-20160719", price="3000")
    assert "DICO starts on 2016-07-01" in house.refusal("trades", early)
