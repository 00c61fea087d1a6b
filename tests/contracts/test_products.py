import pytest

DAY = "2016-07-11"
PLATINUM = {
    "symbol": "DPT",
    "name": "Platinum",
    "class": "metal",
    "currency": "USD",
    "tick": "0.25",
    "tick_value": "12.50",
    "months": "Jan Apr Jul Oct",
    "last_trading_day": "third-last business day of the month before",
    "initial_margin": "3000",
    "max_lots": "200",
    "max_lots_bank": "500",
    "trade_fee": "1",
    "clearing_fee": "0.5",
    "sca_fee": "0",
}
FEE = "symbol,effective_from,trade_fee"


def test_a_product_added_from_a_file_lists_trades_and_settles(house):
    house.load("products", ",".join(PLATINUM.values()), header=",".join(PLATINUM))
    house.trade(f"{DAY} 10:00", "DPT-20160928", 2, "1000.25")
    house.price(DAY, "DPT-20160928", "1001.00")
    house.settle(DAY)
    assert house.report("obligations", DAY, "net_usd") == ["72.00", "-78.00"]


@pytest.mark.parametrize(
    ("column", "value"),
    [
        ("tick", "0"),
        ("months", "monthly"),
        ("last_trading_day", "when it rains"),
        ("final_price", "that of DX"),
        ("trade_fee", "-1"),
        ("initial_margin", ""),
    ],
)
def test_a_new_product_with_a_bad_or_missing_term_is_refused(house, column, value):
    terms = PLATINUM | {column: value}
    refusal = house.refusal("products", ",".join(terms.values()), header=",".join(terms))
    assert f"line 2, column {column}: " in refusal


def test_a_change_holds_from_its_date_and_leaves_the_other_terms(house):
    house.load("products", "DG,2016-08-01,0.35", "DG,2016-07-12,0.20", header=FEE)
    fees = [
        house.report("products", day, "trade_fee", "clearing_fee", symbol="DG")
        for day in (DAY, "2016-07-12", "2016-08-01")
    ]
    assert fees == [[("0.35", "0.14")], [("0.20", "0.14")], [("0.35", "0.14")]]


def test_terms_cannot_change_for_a_settled_day(house):
    house.trade(f"{DAY} 10:00", "DG-20160727", 1, 1300)
    house.settle(DAY)
    for day in (DAY, ""):
        assert "are settled" in house.refusal("products", f"DG,{day},0.20", header=FEE)
    assert house.load("products", "DG,2016-07-12,0.20", header=FEE).changed_anything


def test_the_tick_is_fixed_once_a_product_has_traded(house):
    house.trade(f"{DAY} 10:00", "DG-20160727", 1, 1300)
    assert "its tick is fixed" in house.refusal("products", "DG,0.05", header="symbol,tick")
