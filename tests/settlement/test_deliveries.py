import json
from datetime import date
from decimal import Decimal

import pytest

from accounts.closing import obstacles_to_closing
from accounts.models import Account
from contracts.calendars import Calendars
from contracts.listings import Listings
from contracts.models import Instrument, Product
from core.models import AuditEntry
from settlement.deliveries.terms import contract_unit, delivery_day
from tests.web.reading import csv_rows, error_beside, find, rows, text

# September 2016's third Wednesday is the 21st.
EURO, EXPIRY, EVE, DUE, LATE = "DEUR-20160919", *(f"2016-09-{day}" for day in (19, 20, 21, 22))
FIGURES = ("direction", "lots", "quantity", "unit", "invoice_amount", "delivery_day", "margin_held")


def expire(house):
    """1001/H1 is long 3, and 5001 is short 2 in H1 and 1 in S1. 50002 got out in time."""
    at = f"{EXPIRY} 10:00"
    house.load(
        "trades",
        house.trade_row(at, EURO, 2, "112.50"),
        house.trade_row(at, EURO, 1, "112.50", "50002/H1", "5001/S1"),
        house.trade_row(at, EURO, 1, "112.50", "1001/H1", "50002/H1"),
    )
    house.price(EXPIRY, EURO, "112.50")
    house.settle(EXPIRY)


def mark(client, member, **more):
    ids = [each["id"] for each in client.rows(f"deliveries/?member={member}")]
    return client.send("deliveries/done/", {"deliveries": ids, "reference": "SW-1"} | more).json()


def test_expiry_opens_each_account_s_obligation_and_tells_its_member(house, api):
    taker, outsider = api("TRU", "1001"), api("TRU", "50002")
    expire(house)
    # 50,000 EUR a lot at 1.1250 USD, and five times a rate of 950.
    assert house.report("deliveries", EXPIRY, *FIGURES) == [
        ("take", "3", "150000", "EUR", "168750.00", DUE, "14250.00"),
        ("deliver", "2", "100000", "EUR", "112500.00", DUE, "9500.00"),
        ("deliver", "1", "50000", "EUR", "56250.00", DUE, "4750.00"),
    ]
    path = house.folder / "deliveries.json"
    house.command("report", "deliveries", "--date", EXPIRY, "--format", "json", "--output", path)
    assert json.loads(path.read_text())[0]["invoice_amount"] == "168750.00"
    (own,) = taker.rows("deliveries/")
    assert (own["invoice_amount"], own["status"], own["done_on"]) == ("168750.00", "awaited", None)
    assert len(csv_rows(api("CRU", "7001").get(f"reports/deliveries/{EXPIRY}/csv/"))) == 1 + 2
    assert outsider.rows("deliveries/") == []
    assert not outsider.user.notifications.exists()
    assert EURO in taker.user.notifications.get().text


def test_margin_is_held_each_night_until_staff_mark_it_done(house, api):
    expire(house)
    staff, account = api("CLEARING"), Account.objects.get(member__code="1001", code="H1")
    assert mark(staff, "1001")["code"] == "before_delivery_day"
    house.settle(EVE)
    assert obstacles_to_closing(account) == ["It has a delivery that is not done."]
    assert [mark(staff, "1001"), mark(staff, "1001")] == [{"marked": 1}, {"marked": 0}]
    assert AuditEntry.objects.get(action="delivery done").after["reference"] == "SW-1"
    assert obstacles_to_closing(account) == []
    house.settle(LATE)

    days = (EXPIRY, EVE, DUE, LATE)
    held = [house.report("margin", day, "amount_usd", member="1001") for day in days]
    assert held == [["14250.00"], ["14250.00"], [], []]
    assert [house.report("deliveries", day, "status") for day in days[1:]] == [
        ["awaited"] * 3,
        ["done", "awaited", "awaited"],
        ["overdue"] * 2,
    ]
    assert house.command("audit").startswith("Audit clean")


def test_held_margin_counts_in_live_risk_calls_and_withdrawals(house, api, redis):
    house.load("collateral", f"{EXPIRY},3001,house,USD,20000", f"{EXPIRY},7001,house,USD,9000")
    expire(house)
    staff, clearer = api("CLEARING"), api("CRU", "3001")
    # 9,500 of margin and 1.04 of fees against 9,000, less the fees, which are asked for already.
    (call,) = staff.rows("dues/?kind=call&member=7001&category=house")
    assert call["amount_usd"] == "500.00"

    def standing():
        traders = clearer.get("risk/").json()["trading_members"]
        (live,) = (each["initial_margin_usd"] for each in traders if each["member"] == "1001")
        asked = {"clearing_member": "3001", "category": "house", "asset": "USD", "amount": "6000"}
        return Decimal(live), clearer.send("collateral/withdrawals/", asked).status_code

    assert standing() == (14250, 422)
    mark(staff, "1001", early=True)
    assert standing() == (0, 201)


def test_the_invoice_follows_a_corrected_final_price(house, api, login):
    expire(house)
    asked = {"day": EXPIRY, "instrument": EURO, "price": "112.60", "reason": "A slip"}
    request = api("CLEARING").send("price-corrections/", asked).json()
    api("CLEARING").send(f"requests/{request['id']}/approve/")
    house.settle(EVE)
    invoices = [house.report("deliveries", day, "invoice_amount")[0] for day in (EXPIRY, EVE)]
    assert invoices == ["168750.00", "168900.00"]
    # The buyer receives the 150 that it now pays on top, so its euros still cost 112.50.
    assert house.report("adjustments", EVE, "amount_usd", member="1001") == ["150.00"]
    (own,) = api("TRU", "1001").rows("deliveries/")
    assert "invoice by 150.00 USD" in text(login("TRU", "1001").get(f"/deliveries/{own['id']}/"))


def test_one_unknown_delivery_stops_them_all(house, api):
    expire(house)
    staff = api("RISK")
    ids = [each["id"] for each in staff.rows("deliveries/")]
    asked = {"deliveries": [*ids, max(ids) + 1], "reference": "SW-1", "early": True}
    assert staff.send("deliveries/done/", asked).json()["code"] == "unknown_delivery"
    assert staff.rows("deliveries/?status=done") == []


def test_a_member_s_history_limit_hides_only_what_is_done(house, api, settings):
    settings.NOVATE_HISTORY_DAYS = 1
    expire(house)
    mark(api("CLEARING"), "1001", early=True)
    house.settle(EVE)
    assert api("TRU", "1001").rows("deliveries/") == []
    assert len(api("TRU", "5001").rows("deliveries/")) == 2


@pytest.mark.parametrize(
    ("name", "holidays", "due"),
    [
        ("DCAD-20160920", [], "2016-09-21"),
        ("DEUR-20160916", ["dubai,2016-09-21"], "2016-09-20"),
        ("DEUR-20160926", [], "2016-09-27"),
        ("DG-20160727", [], "2016-08-01"),
        ("DG-20160928", ["dubai,2016-10-03"], "2016-10-04"),
    ],
)
def test_the_delivery_day(house, name, holidays, due):
    house.load("holidays", "dubai,2016-01-01", *holidays)
    house.load("instruments", name)
    instrument = Instrument.objects.get(name=name)
    assert delivery_day(instrument, Calendars.current()) == date.fromisoformat(due)


def test_a_lot_s_value_is_its_quantity_at_the_quoted_price(house):
    products = Listings().products
    for symbol, price, size, unit, usd in [
        ("DG", "1300.10", 32, "troy ounces", "41603.20"),
        ("DS", "1950.50", 1000, "troy ounces", "19505.00"),
        ("DJPY", "95.01", 5_000_000, "JPY", "47505.00"),
    ]:
        product = products[symbol]
        assert contract_unit(product) == (size, unit)
        assert product.amount(product.ticks(Decimal(price))) == Decimal(usd)
    assert contract_unit(Product(size="one bar")) == (1, "lots of one bar")


def test_staff_tick_deliveries_and_mark_them_done_on_pages(house, login):
    expire(house)
    staff, member = login("CLEARING"), login("TRU", "5001")
    assert "None is selected" in text(staff.get("/deliveries/done/?id=x"))
    boxes = find(staff.get("/deliveries/?direction=deliver"), "//input[@name='id']/@value")
    url = f"/deliveries/done/?id={'&id='.join(boxes)}"
    assert [row[0] for row in rows(staff.get(url), "chosen")] == ["5001/H1", "5001/S1"]
    assert "has not come" in error_beside(staff.post(url, {"reference": "SW-2"}), "early")
    page = staff.post(url, {"reference": "SW-2", "early": "on"}, follow=True)
    assert [row[-1] for row in rows(page)] == ["Awaited", "Done", "Done"]
    assert rows(member.get("/deliveries/"))[0] == [
        *("5001/H1", EURO, "Deliver", "2", "100,000", "EUR", "112,500.00", "0.00", "USD"),
        *(DUE, "Done"),
    ]
    assert "SW-2" in text(member.get(f"/deliveries/{boxes[0]}/"))
