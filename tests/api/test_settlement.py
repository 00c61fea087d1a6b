"""The figures are those worked out by hand in `tests.web.book`."""

from contracts.days import current_day
from tests.clients import Api
from tests.processes import wait_until
from tests.web.book import DAY, FIRST_DAY, GOLD, OPEN_DAY, RUPEE, settle_two_days
from tests.web.reading import csv_rows, pdf_pages

STATEMENT = f"statements/3001/{DAY}/"


def picked(rows, *names):
    return [tuple(row[name] for name in names) for row in rows]


def test_a_clearing_member_follows_its_obligation_down_to_a_trade(book, api):
    clearer = api("CRU", "3001")
    obligations = clearer.rows(f"obligations/?since={DAY}&limit=1")
    assert picked(obligations, "clearing_member", "category", "variation_usd") == [
        ("3001", "house", "704.00"),
        ("3001", "non-segregated", "416.00"),
        ("3001", "segregated", "81.30"),
    ]
    assert picked(clearer.rows("statements/?limit=1"), "day") == [(DAY,), (FIRST_DAY,)]
    statement = clearer.get(STATEMENT).json()
    assert (statement["pay_out_usd"], statement["obligations"]) == ("1198.18", obligations)

    positions = clearer.rows(f"{STATEMENT}positions/?limit=3")
    assert picked(positions, "account", "quantity", "variation_usd", "trade_fee_usd") == [
        ("H1", 6, "832.00", "1.40"),
        ("H2", 1, "-128.00", "0.35"),
        ("N1", 1, "416.00", "0.35"),
        ("S1", 5, "81.30", "0.00"),
    ]
    url = f"positions/{DAY}/{positions[0]['account_id']}/{GOLD}/"
    workings = clearer.get(url).json()
    assert (workings["carried"]["variation"], workings["agrees"]) == ("960.00", True)
    moved = clearer.rows(f"{url}movements/")
    assert picked(moved, "trade_id", "quantity", "variation") == [("G2", -4, "-128.00")]
    paper = clearer.get(f"{STATEMENT}file/pdf/", headers={"Accept": "application/pdf"})
    assert "832.00" in " ".join(pdf_pages(paper))


def test_prices_and_reports_show_a_member_only_its_own_part_and_history(book, api, settings):
    staff, member = api("RISK"), api("TRU", "50002")
    assert picked(member.rows(f"prices/{DAY}/"), "instrument", "price", "open_interest") == [
        (GOLD, "1353.00", 11),
        (RUPEE, "114.25", 5),
    ]
    assert picked(staff.rows(f"prices/{DAY}/{GOLD}/trades/?limit=1"), "trade_id", "buyer") == [
        ("G3", "1001/H2"),
        ("G2", "5001/H2"),
    ]
    assert csv_rows(member.get(f"reports/variation/{DAY}/csv/"))[1:] == [
        [DAY, "50002", "S1", RUPEE, "GBP", "50.00", "1.6261", "81.30"]
    ]
    for client, sees_reason in ((staff, True), (member, False)):
        assert (
            b"broker poll" in client.get(f"reports/prices/{DAY}/csv/").getvalue()
        ) is sees_reason
    assert staff.get(f"reports/fees/{OPEN_DAY}/csv/").json()["code"] == "day_not_settled"

    settings.NOVATE_HISTORY_DAYS = 2
    assert picked(member.rows("days/"), "date") == [(OPEN_DAY,), (DAY,)]
    for url in (f"prices/{FIRST_DAY}/", f"reports/positions/{FIRST_DAY}/csv/"):
        assert (staff.get(url).status_code, member.get(url).status_code) == (200, 404)


def test_staff_supply_what_the_run_waits_for_and_start_it(live_house, attached):
    staff = Api(settle_two_days(live_house).user("CLEARING"))
    run = staff.get("run/").json()
    assert (run["day"], run["status"]) == (OPEN_DAY, "not started")
    assert picked(run["missing"], "need", "subject") == [
        *(("price", GOLD), ("price", RUPEE), ("spot", "GBP"))
    ]
    for name, price in ((GOLD, "1355"), (RUPEE, "114")):
        values = {"day": OPEN_DAY, "instrument": name, "price": price, "reason": "Poll"}
        staff.send("entered-prices/", values)
    staff.send("rates/closing-spot/", {"day": OPEN_DAY, "currency": "GBP", "usd_rate": "1.31"})
    assert staff.get("run/").json()["missing"] == []

    attached.worker()
    assert "queued" in staff.send("run/start/", {"day": OPEN_DAY}).json()["message"]
    wait_until(lambda: str(current_day()) > OPEN_DAY)
    assert "settled already" in staff.send("run/start/", {"day": OPEN_DAY}).json()["message"]
    last = staff.rows(f"run/{OPEN_DAY}/")[-1]
    assert picked([last], "step", "state", "actor") == [("post", "done", staff.user.code)]
