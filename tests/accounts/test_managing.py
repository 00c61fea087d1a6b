"""Adding, closing and granting accounts, on the pages and in the API."""

import threading

from django.db import connection
from playwright.sync_api import expect

from accounts import services
from accounts.models import Account
from clearing.moves.lines import TradeLine
from core import clock
from core.locks import changing_book
from core.refusals import Refusal
from tests.clearing.moves.desk import Desk
from tests.clients import Api
from tests.processes import PATIENCE_SECONDS
from tests.web.book import FIRST_DAY, GOLD, OPEN_DAY
from tests.web.reading import error_beside, find, rows, text


def url_of(code):
    return f"accounts/{Account.objects.get(member__code='1001', code=code).pk}/"


def test_an_admin_creates_an_account_and_grants_a_trader(visit):
    admin, trader = visit("MA", "1001"), visit("TU", "1001")
    trader.goto("/accounts/")
    expect(trader.locator("#results")).to_contain_text("You have no accounts yet")

    admin.get_by_role("navigation").get_by_role("link", name="Accounts").click()
    admin.get_by_role("link", name="Add an account").click()
    admin.get_by_label("Code").fill("c-17")
    admin.get_by_label("Name").fill("Falcon Jewellers")
    admin.get_by_label("Category").select_option("segregated")
    admin.get_by_role("button", name="Add account").click()
    admin.get_by_label("Trader", exact=True).select_option(trader.user.code)
    admin.get_by_role("button", name="Grant access").click()
    expect(admin.locator("#history")).to_contain_text("Access granted")

    trader.reload()
    expect(trader.locator("tbody td:nth-child(2)")).to_have_text(["C-17"])
    trader.get_by_role("link", name="C-17").click()
    expect(trader.locator("main")).to_contain_text("Falcon Jewellers")
    admin.get_by_role("button", name="Revoke").click()
    expect(admin.locator("#grants")).to_contain_text("No trader")
    assert trader.request.get(trader.url).status == 404


def test_an_account_closes_only_if_every_unsettled_day_ends_flat(book, login):
    admin = login("MA", "1001")
    close = f"/{url_of('H1')}close/"
    assert f"on {OPEN_DAY} it holds a position in 1 instrument" in text(admin.get(close))
    assert "1001/H1 cannot be closed yet" in text(admin.post(close))

    book.trade(f"{OPEN_DAY} 10:00", GOLD, 6, "1353.00", "5001/H1", "1001/H1")
    book.trade("2016-07-14 10:00", GOLD, 2, "1353.00")
    book.trade("2016-07-15 10:00", GOLD, 2, "1353.00", "5001/H1", "1001/H1")
    assert "on 2016-07-14 it holds a position" in text(admin.post(close))

    book.trade("2016-07-14 11:00", GOLD, 2, "1353.00", "5001/H1", "1001/H1")
    book.trade("2016-07-15 11:00", GOLD, 2, "1353.00")
    assert "1001/H1 is closed" in text(admin.post(close, follow=True))
    assert [row[1] for row in rows(admin.get("/accounts/?status=closed"))] == ["H1"]


def test_a_closed_account_takes_no_new_trade_but_a_repeat_is_no_error(house, api):
    admin, at = api("TRU", "1001"), f"{FIRST_DAY} 10:00"
    admin.send(f"{url_of('H2')}close/")
    first = house.trade_row(at, GOLD, 1, "1350.00", "1001/H2")
    assert "line 2, column buy_account: closed account: 1001/H2" in house.refusal("trades", first)

    there_and_back = [
        house.trade_row(at, GOLD, 1, "1350.00"),
        house.trade_row(at, GOLD, 1, "1350.00", "5001/H1", "1001/H1"),
    ]
    house.load("trades", *there_and_back)
    assert admin.send(f"{url_of('H1')}close/").json()["status"] == "closed"
    assert str(house.load("trades", *there_and_back)) == "0 added, 0 changed, 2 unchanged"
    new = house.trade_row(at, GOLD, 1, "1350.00", "5001/H1", "1001/H1")
    refusal = house.refusal("trades", *there_and_back, new)
    assert "has 1 bad row" in refusal
    assert "line 4, column sell_account: closed account: 1001/H1 is closed" in refusal

    admin.send(f"{url_of('H1')}reopen/")
    assert str(house.load("trades", new)) == "1 added, 0 changed, 0 unchanged"


def test_closing_waits_for_a_load_and_then_sees_its_trade(live_house):
    admin = live_house.user("MA", "1001")
    account = Account.objects.get(member=admin.member, code="H1")
    refusals = []

    def close():
        try:
            services.close_account(account=account, user=admin, now=clock.now())
        except Refusal as refusal:
            refusals.append(refusal.code)
        finally:
            connection.close()

    closer = threading.Thread(target=close)
    with changing_book(), connection.cursor() as cursor:
        closer.start()
        while closer.is_alive():
            cursor.execute("SELECT FROM pg_locks WHERE locktype = 'advisory' AND NOT granted")
            if cursor.rowcount:
                break
        live_house.trade(f"{FIRST_DAY} 10:00", GOLD, 1, "1350.00")
    closer.join(PATIENCE_SECONDS)
    assert refusals == ["account_in_use"]


def test_grants_and_names_leave_a_history_that_only_the_member_and_staff_see(house, login):
    pages, trader = login("MA", "1001"), house.user("TULA", "1001")
    admin, url = Api(pages.user), url_of("S1")
    taken = pages.post("/accounts/new/", {"code": "s1", "name": "N", "category": "house"})
    assert error_beside(taken, "code") == "There is already an account 1001/S1."
    for user, code in ((house.user("TU", "5001"), "unknown_user"), (pages.user, "not_a_trader")):
        assert admin.send(f"{url}grants/", {"user": user.code}).json()["code"] == code

    for step in ("grants", "grants", "revoke", "revoke", "grants"):
        assert admin.send(f"{url}{step}/", {"user": trader.code.lower()}).status_code == 200
    pages.post(f"/{url}rename/", {"name": "<b>Pearl</b>"})
    assert [row["user"] for row in admin.rows(f"{url}grants/")] == [trader.code]
    assert [row["code"] for row in admin.rows(f"accounts/?granted_to={trader.code}")] == ["S1"]
    assert [row["name"] for row in Api(trader).rows("accounts/")] == ["<b>Pearl</b>"]
    assert [row[2] for row in rows(pages.get(f"/{url}"), "history")] == [
        *("Account changed", "Access granted", "Access revoked", "Access granted", "Account added")
    ]
    assert not find(login("CRU", "3001").get(f"/{url}"), "//*[@id='grants' or @id='history']")


def test_history_tells_of_lots_only_to_those_who_may_see_the_position(book, login, settings):
    desk, url = Desk(book), url_of("H1")
    desk.trade("X1", 5, "1355.00")
    desk.ask(TradeLine(trade_id="X1", from_account="H1", to_account="H2", quantity=1))
    admin, risk_user, auditor = login("MA", "1001"), login("TRU", "1001"), login("AUDITOR")

    def sees_lots(reader):
        by_api = Api(reader.user).rows(f"{url}history/")
        on_page = rows(reader.get(f"/{url}"), "history")
        assert [row[2].lower() for row in on_page] == [row["action"].lower() for row in by_api]
        assert on_page[-1][2] == "Account added"
        return GOLD in str(on_page)

    assert [sees_lots(each) for each in (admin, risk_user, auditor)] == [False, True, True]
    settings.NOVATE_HISTORY_DAYS = 0
    assert [sees_lots(each) for each in (risk_user, auditor)] == [False, True]
