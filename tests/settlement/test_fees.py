DAY, MINI = "2016-07-11", "DWTIM-20160719"


def fees(house, day, **where):
    return dict(house.report("fees", day, "fee", "amount_usd", **where))


def test_both_sides_pay_each_fee_on_every_lot_and_nothing_for_carrying(house):
    house.trade(f"{DAY} 10:00", "DG-20160727", 7, 1300)
    house.trade(f"{DAY} 11:00", "DG-20160727", 3, 1300, "5001/H1", "1001/H1", kind="block")
    house.price("2016-07-12", "DG-20160727", 1301)
    house.settle("2016-07-12")
    for member in ("1001", "5001"):
        assert fees(house, DAY, member=member) == {
            "trade": "3.50",
            "clearing": "1.40",
            "sca": "0.30",
        }
    assert house.report("fees", "2016-07-12") == []


def test_a_fee_rounds_once_for_each_account_and_instrument(house):
    for seller in ("5001/H1", "5001/H2", "5001/S1"):
        house.trade(f"{DAY} 10:00", MINI, 1, 45, seller=seller)
    house.trade(f"{DAY} 10:00", "DWTIM-20160819", 1, 45, seller="50002/H1")
    house.settle(DAY)
    # At 0.006 a lot, three lots cost 0.018.
    assert house.report("fees", DAY, "member", "account", "amount_usd", fee="sca") == [
        ("1001", "H1", "0.02"),
        ("1001", "H1", "0.01"),
        ("50002", "H1", "0.01"),
        ("5001", "H1", "0.01"),
        ("5001", "H2", "0.01"),
        ("5001", "S1", "0.01"),
    ]


def test_half_a_cent_of_a_fee_rounds_up(house):
    house.load("products", "DWTIM,0.005", header="symbol,sca_fee")
    house.trade(f"{DAY} 10:00", MINI, 5, 45)
    house.settle(DAY)
    assert fees(house, DAY, member="1001")["sca"] == "0.03"


def test_the_quantos_trade_fee_is_waived_to_the_end_of_september_2016(house):
    for day in ("2016-09-30", "2016-10-03"):
        house.trade(f"{day} 10:00", "DICO-20161019", 10, 3200)
    house.settle("2016-10-03")
    others = {"clearing": "1.00", "sca": "0.30"}
    assert fees(house, "2016-09-30", member="1001") == others
    assert fees(house, "2016-10-03", member="1001") == {"trade": "3.50", **others}


def test_fees_on_a_euro_contract_are_in_dollars(house):
    house.trade(f"{DAY} 10:00", "DINREUR-20160727", 100, 134)
    house.load("spot", f"{DAY} 23:55,EUR,1.5")
    house.settle(DAY)
    assert fees(house, DAY, member="1001") == {"trade": "3.00", "clearing": "3.00", "sca": "3.00"}
