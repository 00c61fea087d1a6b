from django.db import connection
from django.test.utils import CaptureQueriesContext

from approvals.models import Request
from margin.collateral.models import Payment
from tests.margin.collateral.pools import due
from tests.web.book import DAY, OPEN_DAY
from tests.web.reading import csv_rows, error_beside, find, rows, text

POOL = {"clearing_member": "3001", "category": "house"}


def lodge(book):
    held = ("USD,10000", "EUR,500", "gold,20")
    book.load("collateral", *(f"{DAY},3001,house,{row}" for row in held), f"{DAY},7001,house,USD,9")


def test_a_member_sees_its_own_collateral_open_to_its_parts(book, login):
    lodge(book)
    cru = login("CRU", "3001")
    assert rows(cru.get("/collateral/"))[1][2:] == [
        *("House", "10,000.00", "22,459.80", "26,803.12", "28,005.20", "-1,202.08", "104.5"),
        "40,000.00",
    ]
    page = cru.get("/collateral/3001/house/")
    usd, euro, gold = rows(page, "holdings")
    assert usd[1:4] == ["10,000.00", "1", "Face value"]
    assert euro[2:] == ["No price", "Counts for nothing", "0.00", "5.00", "0.00"]
    assert (gold[2], *gold[4:]) == ("1,353.00", "27,060.00", "17.00", "22,459.80")
    assert gold[3].startswith("DG-20160727 settlement")
    assert gold[3].endswith("old")
    parts = [row[1] for row in rows(page, "counted")]
    assert parts == ["10,000.00", "22,459.80", "5,656.68", "26,803.12"]
    for url in ("/collateral/", "/collateral/movements/", "/dues/"):
        cells = {cell for row in csv_rows(cru.get(f"{url}?export=csv")) for cell in row}
        assert "3001" in cells
        assert "7001" not in cells
    assert cru.get("/collateral/3001/other/").status_code == 404

    form = POOL | {"asset": "USD", "amount": "5", "reference": "<b>TT1</b>"}
    assert "short by 1,207.08" in error_beside(cru.post("/collateral/withdraw/", form), "amount")
    asked = cru.post("/collateral/deposit/", form, follow=True)
    assert asked.redirect_chain == [(f"/requests/{Request.objects.get().pk}/", 302)]
    assert ["Excess or shortfall, USD", "-1,202.08", "-1,197.08"] in rows(asked, "effect")
    assert rows(cru.get("/collateral/"), "pending")[0][2] == "USD cash: 5.00, house"
    assert rows(login("CRU", "7001").get("/collateral/"), "pending") == []


def test_staff_call_record_reverse_and_cancel_on_the_pages(book, login):
    lodge(book)
    risk, url = login("RISK"), due("night_call").get_absolute_url()
    with CaptureQueriesContext(connection) as few:
        risk.get("/dues/?member=3001&kind=night_call&category=house")
    few = len(few)
    with CaptureQueriesContext(connection) as many:
        assert len(rows(risk.get("/dues/"))) > 10
    assert len(many) == few

    form = {"amount_usd": "40000.01", "bank_reference": "TT1", "value_date": OPEN_DAY}
    assert "Only 40,000.00" in error_beside(risk.post(f"{url}pay/", form), "amount_usd")
    for _ in range(2):
        risk.post(f"{url}pay/", form | {"amount_usd": "100", "attempt": "a double click"})
    assert [row[6:9:2] for row in rows(risk.get("/dues/?status=part_paid"))] == [
        ["39,900.00", "Part paid"]
    ]
    risk.post(f"{url}reverse/{Payment.objects.get().pk}/", {"reason": "Not ours"})
    page = risk.post(f"{url}cancel/", {"reason": "Positions were cut"}, follow=True)
    assert [row[-1] for row in rows(page, "payments")] == ["Reversed", "Reversal: Not ours"]
    assert [row[4] for row in rows(risk.get("/dues/payments/"))] == ["-100.00", "100.00"]
    assert rows(risk.get("/dues/?member=3001&kind=call&category=house&status=outstanding")) == []

    change = {"term": "gold", "percent": "50", "effective_from": OPEN_DAY, "reason": "Volatile"}
    page = risk.post("/collateral/haircuts/new/", change, follow=True)
    assert rows(page, "in-force")[7][2] == rows(page)[0][2] == "50.00"
    (link,) = find(risk.get("/collateral/3001/house/"), "//a[.='Issue a call']/@href")
    assert find(risk.get(link), "//input[@name='amount_usd']/@value") == ["4470.00"]
    assert "for 4,470.00 USD" in text(risk.post("/dues/call/", POOL, follow=True))
    assert "no shortfall" in error_beside(risk.post("/dues/call/", POOL), "amount_usd")


def test_the_api_does_the_same(book, api):
    lodge(book)
    cru, risk = api("CRU", "3001"), api("RISK")
    (member,) = cru.rows("collateral/members/")
    house = member["categories"][0]
    assert (house["excess_usd"], house["uncalled_usd"]) == ("-1202.08", "0.00")
    assert [each["value_usd"] for each in house["holdings"]] == ["10000.00", "0.00", "22459.80"]
    assert house["holdings"][1]["price"] is None
    assert cru.get("collateral/haircuts/").json()["non_cash_cap_percent"] == "60.00"
    refused = cru.send("collateral/withdrawals/", POOL | {"asset": "USD", "amount": "1"})
    assert (refused.status_code, refused.json()["code"]) == (422, "shortfall")

    risk.send(f"dues/{due('night_call').pk}/cancel/", {"reason": "Positions were cut"})
    call = risk.send("dues/calls/", POOL).json()
    assert (call["amount_usd"], call["status"]) == ("1200.00", "open")
    for _ in range(2):
        body = {"amount_usd": "1200", "bank_reference": "TT1"}
        payment = risk.send(f"dues/{call['id']}/payments/", body, key="once").json()
    assert [each["payments"] for each in cru.rows("dues/?status=met&limit=1")] == [[payment]]
    assert cru.rows("collateral/movements/?reference=tt1")[0]["origin"] == "call"
    reversal = risk.send(f"payments/{payment['id']}/reverse/", {"reason": "Not ours"}).json()
    assert (reversal["amount_usd"], reversal["reverses"]) == ("-1200.00", payment["id"])
    other = api("CRU", "7001")
    assert (len(cru.rows("payments/")), other.rows("payments/")) == (2, [])
    assert {each["clearing_member"] for each in other.rows("dues/?limit=3")} == {"7001"}


def test_many_payments_are_recorded_together_or_not_at_all(book, ops, api):
    call, fees, pay_out = due("night_call"), due("pay_in"), due("pay_out", day=DAY)
    page = ops.get("/dues/pay/?member=3001&category=house")
    form = {field.name: field.value or "" for field in find(page, "//*[@id='results']//input")}
    assert (len(rows(page)), form[f"amount_usd-{pay_out.pk}"]) == (3, "701.40")
    assert "references of 1 to 200" in text(ops.post("/dues/pay/", form))

    form |= {f"bank_reference-{call.pk}": "TT1", f"bank_reference-{fees.pk}": "TT1"}
    clerk, line = api("CLEARING"), {"due": fees.pk, "amount_usd": "5.20", "bank_reference": "A"}
    refused = clerk.send("payments/batches/", {"lines": [line, line, line | {"due": 2**31 - 1}]})
    assert [cause["field"] for cause in refused.json()["causes"]] == [
        *("lines.1.amount_usd", "lines.2.due")
    ]
    assert len(clerk.send("payments/batches/", {"lines": [line]}).json()["payments"]) == 1
    assert "Only 0.00" in error_beside(ops.post("/dues/pay/", form), f"amount_usd-{fees.pk}")
    assert Payment.objects.count() == 1

    form[f"bank_reference-{fees.pk}"] = ""
    assert "1 payment is recorded" in text(ops.post("/dues/pay/", form, follow=True))
    assert (due("night_call").paid_usd, due("pay_out", day=DAY).paid_usd) == (40000, 0)
