"""Credits in which several lots of one product offset a lot of another."""

from tests.margin.test_nightly import MONDAY, TUESDAY

RUPEE, MINI = "DINR-20160727", "DINRM-20160727"


def margins(house, day):
    return dict(house.report("margin", day, "product", "amount_usd", member="1001"))


def test_only_whole_offsets_earn_a_credit(house, api):
    house.trade(f"{MONDAY} 10:00", RUPEE, 2, "148.00")
    house.trade(f"{MONDAY} 10:00", MINI, 19, "148.00", "5001/H1", "1001/H1")
    house.settle(MONDAY)
    # One DINR and nine DINRM are left.
    assert margins(house, MONDAY) == {"DINR": "375.00", "DINRM": "630.00"}

    risk = api("risk")
    account = risk.get("margin/accounts/?member=1001").json()["results"][0]["account_id"]
    products = risk.get(f"margin/accounts/{account}/").json()["products"]
    earned = [(c["lots"], c["amount"]) for each in products for c in each["credits"]]
    assert earned == [(1, "375.00"), (10, "700.00")]

    credit = {"first": "DINRM", "second": "DINR", "percent": "50", "effective_from": TUESDAY}
    assert risk.send("margin/credits/", credit | {"first_lots": 0}).status_code == 422
    kept = risk.send("margin/credits/", credit).json()["credits"][-1]
    assert (kept["first"], kept["first_lots"], kept["second_lots"]) == ("DINR", 1, 10)
    risk.send("margin/credits/", credit | {"first_lots": 9})
    for name in (RUPEE, MINI):
        house.price(TUESDAY, name, "148.00")
    house.settle(TUESDAY)
    # Half off both DINR, and off 18 of the 19 DINRM.
    assert margins(house, TUESDAY) == {"DINR": "375.00", "DINRM": "700.00"}
    assert house.command("audit").startswith("Audit clean")
