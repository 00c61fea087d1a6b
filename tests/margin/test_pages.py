"""Margin on pages and in the API, on the book of `tests.web.book`. Gold's rate is 4,000."""

from django.core.files.uploadedfile import SimpleUploadedFile

from accounts.models import Account
from core.models import AuditEntry
from tests.fixtures import everything_stored
from tests.web.book import DAY, FIRST_DAY, GOLD, OPEN_DAY
from tests.web.reading import csv_rows, error_beside, find, rows, text, texts

WHAT_IF = "/margin/what-if/"
FIELDS = ("member", "account", "instrument", "quantity", "to_member", "to_account")


def typed(*lines):
    return {
        f"{number}-{name}": value
        for number, line in enumerate(lines)
        for name, value in zip(FIELDS, line.split(","), strict=False)
    }


def test_each_member_sees_its_own_accounts_and_their_parts(book, login, api):
    clearer = login("CRU", "3001")
    listed = clearer.get("/margin/")
    assert [(row[1], row[2], row[-1]) for row in rows(listed)] == [
        ("1001", "H1", "24,000.00"),
        ("1001", "H2", "4,000.00"),
        ("1001", "N1", "4,000.00"),
        ("50002", "S1", "487.83"),
    ]
    assert csv_rows(clearer.get(f"/margin/?day={FIRST_DAY}&export=csv"))[1][-1] == "40000.00"
    assert [(row[0], *row[3:]) for row in rows(clearer.get("/margin/members/"))[:3]] == [
        ("3001", "House", "28,000.00"),
        ("3001", "Non-segregated", "4,000.00"),
        ("3001", "Segregated", "487.83"),
    ]
    parts = clearer.get(find(listed, "//*[@id='results']//td/a/@href")[-1])
    assert rows(parts, "parts")[0] == [
        *("DINRGBP", "5", "0", "300.00", "0.00", "0.00", "0.00", "0.00", "300.00", "GBP", "487.83")
    ]
    assert "The parts agree" in text(parts)
    assert f"At 1.6261 USD for one GBP, the spot of {DAY} 23:55:00" in text(parts)
    assert texts(parts, "//tr[@class='chosen']/td")[::4] == ["13, the worst", "300.00"]

    trader = api("TRU", "50002")
    (own,) = trader.rows("margin/accounts/?limit=1")
    assert (own["account"], own["amount_usd"]) == ("S1", "487.83")
    assert [row["member"] for row in trader.rows("margin/members/")] == ["50002"]
    assert len(api("RISK").rows("margin/accounts/?limit=3")) == 8
    earlier = trader.get(f"margin/accounts/{own['account_id']}/?day={FIRST_DAY}").json()
    (rupee,) = earlier["products"]
    assert (earlier["agrees"], rupee["usd_rate"], rupee["amount_usd"]) == (True, "1.3", "390.00")
    assert rupee["scenarios"][8]["price_move"] == "-2/3"
    assert trader.get(f"margin/accounts/?day={OPEN_DAY}").status_code == 404


def test_a_home_with_no_settled_day_says_so(login, api):
    pages, client = login("RISK"), api("RISK")
    assert all("No day has been" in text(pages.get(url)) for url in ("/margin/", "/stress/"))
    assert "DWTI" in text(pages.get("/margin/parameters/"))
    assert "No history yet" in text(pages.get("/stress/backtests/"))
    assert "There is no account" in text(pages.post(WHAT_IF, typed(f"1001,X,{GOLD},1")))
    assert client.rows("margin/accounts/") == client.rows("margin/members/") == []
    assert {client.get(path).status_code for path in ("margin/span/", "stress/")} == {404}


def test_risk_staff_change_parameters_from_an_unsettled_day(book, login, api):
    risk, url = login("RISK"), "/margin/parameters/DG/"
    late = risk.post(url, {"rate": "5000", "effective_from": DAY})
    assert "is a settled day" in error_beside(late, "effective_from")
    large = risk.post(url, {"rate": "5000", "spread_benefit": "101", "effective_from": OPEN_DAY})
    assert "from 0 to 100" in error_beside(large, "spread_benefit")
    risk.post(url, {"rate": "5000", "extra_margin": "25", "effective_from": "2016-07-14"})
    credit = {"first": "DWTI", "second": "DWTI", "percent": "0", "effective_from": OPEN_DAY}
    assert "between two" in error_beside(risk.post("/margin/credit/", credit), "second")
    assert "DINR against DINRM, 1 to 10" in text(risk.get("/margin/parameters/"))
    risk.post("/margin/credit/", credit | {"first": "DINR", "second": "DINRM"})
    risk.post("/margin/credit/", credit | {"second": "DBRC"})

    today = risk.get("/margin/parameters/")
    assert "2 changes take effect after 2016-07-13" in text(today)
    assert "No product earns a credit" in text(today)
    assert rows(today, "history")[0][2:] == ["DBRC and DWTI", "Credit, %", "0", OPEN_DAY]
    gold = next(
        r for r in rows(risk.get("/margin/parameters/?day=2016-07-14"), "products") if r[0] == "DG"
    )
    assert gold[3:7] == ["5,000.00", "100", "25", "5"]
    assert book.report("products", "2016-07-14", "initial_margin", symbol="DG") == ["5000"]
    logged = AuditEntry.objects.filter(actor=risk.user.code).order_by("id")
    assert [entry.action for entry in logged if "changed" in entry.action] == [
        *("terms changed", "margin changed", "credit changed", "credit changed")
    ]

    client = api("RISK")
    body = {"product": "ds", "effective_from": OPEN_DAY, "spread_benefit": "50"}
    for _repeat in range(2):
        products = client.send("margin/changes/", body).json()["products"]
        assert [each["product"] for each in products if each["spread_benefit"] == "50"] == ["DS"]
    changes = client.get("margin/changes/").json()["changes"]
    assert [each["parameter"] for each in changes if each["subject"] == "DS"] == [
        *("spread_benefit", "rate")
    ]
    credits = client.get(f"margin/parameters/?day={DAY}").json()["credits"]
    assert [each["percent"] for each in credits] == ["100", "80"]
    assert client.send("margin/changes/", body | {"product": "X"}).status_code == 422


def test_what_if_starts_from_now_and_saves_nothing(book, login, api):
    book.trade(f"{OPEN_DAY} 10:00", "DG-20160928", 6, 1360, buyer="5001/H1", seller="1001/H1")
    pages, client = login("TRU", "1001"), api("TRU", "1001")
    pages.get(WHAT_IF)
    before = everything_stored()
    # H1 is six long against six short. Moving a leg away charges both accounts.
    answer = pages.post(WHAT_IF, typed(f"1001,h1,{GOLD},4,,H2", "", f"1001,N1,{GOLD},-1"))
    assert [(row[0], *row[2:]) for row in rows(answer)] == [
        ("1001/H1", "0.00", "16,000.00", "+16,000.00"),
        ("1001/H2", "4,000.00", "20,000.00", "+16,000.00"),
        ("1001/N1", "4,000.00", "0.00", "-4,000.00"),
    ]
    faults = {
        f"5001,H1,{GOLD},1": ("account", "There is no account 5001/H1"),
        f"1001,H1,{GOLD},1,50002,H1": ("to_account", "There is no account 50002/H1"),
        f"1001,H1,{GOLD},1,,N1": ("to_account", "that is house too"),
        f"1001,H1,{GOLD},7,,H2": ("quantity", "holds 6 lots"),
        f"1001,H1,{GOLD},0": ("quantity", "Give 1 to"),
        "1001,H1,DG-20150127,1": ("instrument", "not an outright that trades"),
    }
    refused = pages.post(WHAT_IF, typed(*faults))
    for number, (field, cause) in enumerate(faults.values()):
        assert cause in error_beside(refused, f"{number}-{field}")
    no_rate = pages.post(WHAT_IF, typed("1001,H1,DINREUR-20160727,1"))
    assert "There is no EUR spot rate" in text(no_rate)

    def upload(*lines):
        content = "\n".join(["Member,Account,Instrument,Lots", *lines]).encode()
        return pages.post(WHAT_IF, {"file": SimpleUploadedFile("plan.csv", content)})

    assert rows(upload("1001,S1,DINRGBP-20160727,-5"))[0][-2] == "487.83"
    assert "Line 3, column account: there is no" in text(
        upload(f"1001,H1,{GOLD},1", f"1001,Z,{GOLD},1")
    )
    assert "Fill in a line" in text(upload())

    line = {"member": "1001", "account": "H2", "instrument": GOLD, "quantity": 2}
    (outcome,) = client.send("margin/what-if/", {"lines": [line]}).json()["accounts"]
    assert outcome["account_id"] == Account.objects.get(member__code="1001", code="H2").pk
    assert (outcome["change_usd"], outcome["products"][0]["long_lots"]) == ("8000.00", 3)
    other = client.send("margin/what-if/", {"lines": [line | {"member": "5001"}]})
    assert other.json()["causes"][0]["field"] == "lines.0.account"
    assert everything_stored() == before
