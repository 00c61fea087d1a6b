from datetime import datetime
from decimal import Decimal

import pytest

from approvals import services as requests
from clearing.request_kinds import kind_for
from contracts.confirmations import confirm_row
from contracts.models import SpotRate
from core import clock
from core.refusals import Refusal
from margin.collateral.payments import record_payment
from margin.live.follower import Follower
from margin.live.models import Alert
from matching.restrictions import in_force
from tests.clearing.moves.desk import NOW, Desk, long_gold
from tests.margin.collateral.pools import due, standing
from tests.margin.live.desk import gold_trades_at, limit, member, open_levels, review
from tests.web.book import DAY, GOLD, OPEN_DAY
from tests.web.reading import error_beside, find, rows, text
from tests.witnesses.desk import stamp


def told(user):
    return list(user.notifications.order_by("id").values_list("text", flat=True))


def test_each_crossing_alerts_once_and_the_limit_restricts_until_it_is_left(book, api):
    clearer, stranger = api("CRU", "3001"), book.user("CRU", "7001")
    limit(clearer.user, "46005.20")  # 32,005.20 is in use, and each 1.00 down costs 256.
    for price, levels in [
        ("1353.00", []),
        ("1352.00", [70]),
        ("1353.00", [70]),  # 69.5% is too close to clear it.
        ("1310.00", [70, 80, 90]),
        ("1298.40", [70, 80, 90]),
        ("1298.30", [70, 80, 90, 100]),
        ("1298.40", [70, 80, 90]),
        ("1400.00", [70]),  # A profit offsets no margin.
    ]:
        gold_trades_at(book, price)
        gold_trades_at(book, "1000.00", "10:30", "block")
        review()
        review()
        assert open_levels() == levels, price
        assert in_force() == ({("1001", "reduce_only")} if 100 in levels else set())
    assert [line.partition(" of ")[0] for line in told(clearer.user) if "1001" in line] == [
        *(f"1001 reached {level}%" for level in (70, 90, 100)),
        "1001 is no longer at its margin limit.",
    ]
    assert not [line for line in told(stranger) if "1001" in line or "3001" in line]
    assert open_levels("3001", "house") == [70, 80, 90, 100]
    assert open_levels("50002") == []

    (alert,) = clearer.rows("risk/alerts/?member=1001&status=new")
    done = clearer.send(f"risk/alerts/{alert['id']}/acknowledge/").json()
    assert (done["status"], done["acknowledged_by"]) == ("acknowledged", clearer.user.code)
    limit(clearer.user, None)
    review()
    assert open_levels() == []


def test_a_missed_rate_update_alerts_until_a_rate_comes(book):
    def late_at(time):
        review(datetime.fromisoformat(f"{OPEN_DAY} {time}+04:00"))
        return [alert.text[:30] for alert in Alert.objects.open().filter(kind="rate")]

    assert late_at("06:14") == []
    assert late_at("06:15") == late_at("07:00") == ["The GBP spot rate due at 06:00"]
    book.load("spot", f"{OPEN_DAY} 07:05,GBP,1.31")
    assert late_at("07:10") == []
    assert late_at("15:20") == ["The GBP spot rate due at 15:00"]
    assert Alert.objects.filter(kind="rate").count() == 2


def test_a_pay_in_counts_against_those_who_lost_it_until_it_is_paid(book):
    follower = Follower(now=clock.now())

    def unpaid():
        follower.catch_up(clock.now())
        usages = {usage.key: usage for usage in follower.figures.usages}
        return usages[member("5001").pk, ""].unpaid

    # House: 5.20 and 706.60. Non-segregated: 416.00 + 48.78 + 0.52 and 0.27. Segregated: the rest.
    assert unpaid() == Decimal("711.80") + Decimal("465.57") + Decimal("32.70")
    paid = {"amount_usd": Decimal(700), "bank_reference": "A", "user": book.user("CLEARING")}
    record_payment(due=due("pay_in", "7001", DAY), **paid, now=clock.now())
    assert unpaid() == Decimal("510.07")


def test_moves_need_headroom_on_both_sides_and_staff_can_override(book):
    desk, clearer = Desk(book), book.user("CRU", "7001")

    def request_for(lots):
        (request,) = desk.ask(long_gold(lots, to_member="5001", to_account="H3")).requests
        requests.accept(request=request, user=desk.taker, now=NOW)
        return request

    def refusal_of(request):
        with pytest.raises(Refusal) as refused:
            requests.approve(request=request, user=desk.staff, now=NOW)
        return refused.value.details

    book.load("accounts", "5001,H3,Test H3,house")
    limit(clearer, "60000", "5001")  # 56,487.83 of margin and 1,210.07 unpaid.
    request = request_for(1)
    assert refusal_of(request) == [
        "5001 would need 61,697.90 USD, against a margin limit of 60,000.00 USD."
    ]
    assert kind_for(long_gold(1)).objections(request, desk.asker, NOW) == []
    limit(clearer, "70000", "5001")
    book.load("collateral", f"{OPEN_DAY},7001,house,USD,55000")
    assert refusal_of(request) == [
        "7001 would need 56,711.80 USD, against house collateral of 55,000.00 USD."
    ]
    requests.approve(request=request, user=desk.staff, now=NOW, override=True, reason="Porting")
    assert standing("7001").requirement.initial_margin == 56_000

    # Both are over by now, and a move that lessens both is allowed.
    desk.see_through(long_gold(1, to_member="5001", to_account="H1"))
    assert standing("7001").requirement.initial_margin == 52_000


def test_a_move_is_judged_at_the_rates_of_its_own_time(book):
    desk = Desk(book)
    book.load("accounts", "5001,H3,Test H3,house")
    limit(book.user("CRU", "7001"), "62000", "5001")  # The move takes it to 61,697.90.
    book.load("spot", f"{OPEN_DAY} 23:00,GBP,9")  # After the approval, and before today.
    confirm_row(kind="spot", row_id=SpotRate.objects.latest("id").pk, reason="So", stamp=stamp())
    assert desk.see_through(long_gold(1, to_member="5001", to_account="H3")).moves.exists()


def test_pages_and_the_api_explain_a_figure_and_keep_to_the_users_members(book, login, api, redis):
    clearer, trader = login("CRU", "3001"), api("TRU", "50002")
    refused = clearer.post("/risk/members/1001/limit/", {"amount_usd": "-5"})
    assert "above zero" in error_beside(refused, "amount_usd")
    clearer.post("/risk/members/1001/limit/", {"amount_usd": "40000", "reason": "Agreed"})
    assert rows(clearer.get("/risk/limits/"))[0][1:3] == ["1001", "40,000.00"]
    book.trade(f"{OPEN_DAY} 09:00", GOLD, 2, "1351.00", "1001/H1", "5001/H1")
    gold_trades_at(book, "1350.00")

    page = clearer.get("/risk/")
    assert "The risk worker is not reporting" in text(page)
    first, second = rows(page, "traders")
    assert first[2:8] == ["102.0%", "40,000.00", "-832.00", "5.20", "40,837.20", "40,000.00"]
    assert (second[0], second[2]) == ("50002", "No limit")
    assert {row[0] for row in rows(page, "pools")} == {"3001"}
    lines = find(page, "//*[@id='charts']//figcaption/*[contains(@class, 'key')]/text()")
    assert lines == ["1001", "100%", "1001", "50002"]
    assert rows(clearer.get("/"), "risk") == [first, second]
    assert [row[0] for row in rows(clearer.get("/risk/members/3001/"), "traders")] == [
        "1001",
        "50002",
    ]
    account = member().accounts.get(code="H1")
    assert rows(clearer.get(f"/risk/accounts/{account.pk}/instruments/{GOLD}/"), "workings") == [
        ["Carried in", "6", "1,353.00", "-576.00"],
        ["Trade", "2", "1,351.00", "-64.00"],
        ["Variation margin, USD", "8", "", "-640.00"],
    ]
    own = trader.get("risk/").json()
    assert [each["member"] for each in own["trading_members"]] == ["50002"]
    assert own["clearing_members"] == []
    sterling = trader.get("risk/members/50002/").json()["currencies"][0]
    assert (sterling["currency"], sterling["rate"]["usd_rate"]) == ("GBP", "1.6261")


def test_a_super_user_reaches_a_square_off_from_the_positions_page(book, login):
    trader = login("TSU", "1001")
    links = find(trader.get("/positions/open/?account=H1"), "//a[.='Square off']/@href")
    assert links == [
        f"/risk/accounts/{member().accounts.get(code='H1').pk}/square-off/?instrument={GOLD}"
    ]
    assert find(trader.get(links[0]), "//a[.='Cancel']/@href") == ["/positions/open/"]
