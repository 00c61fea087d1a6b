"""One statement, of 3001 on the last day, in each of its forms.

1001/H1 carries 10 calls and declines 3. It buys 2 more puts at 0.10, for 40.00, from 5001/H1, and
gives 1 up to its H2. The future ends at 147.56, so a call pays 100.00 and the puts lapse.
"""

import csv
import io

import pytest

from accounts.models import Account
from clearing.moves.lines import TradeLine
from clearing.moves.services import ask_for_moves
from core.web.figures import NOTHING
from settlement.audit import find_differences
from settlement.exercise.models import Exercise
from settlement.exercise.services import decline_exercise, find_holding
from tests.access.test_routes import undone
from tests.options import CALL, EXPIRY, FUTURE, PUT
from tests.settlement.exercise.book import EVE, settle_the_eve
from tests.settlement.test_audit import tamper
from tests.web.book import variation_url
from tests.web.reading import error_beside, find, pdf_pages, rows, sheets, text

STATEMENT = f"/statements/3001/{EXPIRY}/"


@pytest.fixture
def closed(house, set_time):
    settle_the_eve(house)
    now, user = set_time(f"{EXPIRY} 12:00"), house.user("TRU", "1001")
    house.load("trades", f"P1,{EXPIRY} 10:00,{PUT},2,0.10,1001,H1,5001,H1,")
    ends = {"from_account": "H1", "to_member": "1001", "to_account": "H2"}
    line = TradeLine(trade_id="P1", side="buy", quantity=1, **ends)
    ask_for_moves(member=user.member, lines=[line], user=user, now=now)
    holding = find_holding(user, member="", account="H1", instrument=CALL)
    decline_exercise(**holding, lots=3, user=user, now=now)
    house.price(EXPIRY, FUTURE, "147.56")
    set_time("2016-12-29 00:30")
    return house


@pytest.fixture
def expired(closed):
    closed.settle(EXPIRY)
    return closed


def test_the_review_shows_premium_and_the_expiry(closed):
    lines = [
        " ".join(line.split())
        for line in closed.command("settle", EXPIRY, "--preview").splitlines()
    ]
    assert any(line.startswith("CM category VM premium fees") for line in lines)
    # 50002/H2's one future gains 92.00.
    assert any(line.startswith("3001 house 792.00 -40.00 1.04 0.00 750.96") for line in lines)
    assert f"{FUTURE} 147.56 1 7 3" in lines
    assert not Exercise.objects.exists()


def test_the_pages(expired, login):
    client = login("CRU", "3001")
    page = client.get(STATEMENT)
    assert rows(page, "obligations")[0][:5] == ["House", "792.00", "-40.00", "1.04", "750.96"]
    assert ["Option premium", "-40.00"] in [row[:2] for row in rows(page, "cash")]
    exercised, assigned = rows(page, "exercises")
    assert exercised == [
        "1001",
        "H1",
        CALL,
        "Exercised",
        "10",
        "3",
        "7",
        "7",
        "147.56",
        "700.00",
        "USD",
    ]
    assert [row[-3:-1] for row in rows(page, "moves")] == [[NOTHING, "20.00"], [NOTHING, "-20.00"]]
    workings = text(client.get(find(page, "//*[@id='exercises']//a/@href")[-1]))
    assert "2 of the series' 10 short lots" in workings
    assert "the 7 that were exercised 1 " in workings
    assert "sold 1 DINR-20161228 at the strike" in workings
    assert assigned[3:] == ["Assigned", "-2", NOTHING, "1", "-1", "147.56", "-100.00", "USD"]

    premium = client.get(variation_url("1001", "H1", CALL, EVE))
    assert "= Premium -550.00 USD" in text(premium)
    assert "Agrees with the posted figure" in text(premium)
    assert "ariation margin" not in text(premium)
    assert rows(premium)[0][3:] == ["0.30", "5", "30", "2.00", "-300.00"]
    by_premium = rows(client.get(f"/positions/?day={EVE}&sort=premium_usd"))
    assert (by_premium[0][3], by_premium[0][7], by_premium[0][-2]) == (CALL, NOTHING, "-550.00")
    assert rows(client.get(f"/obligations/?day={EXPIRY}"))[0][3:5] == ["792.00", "-40.00"]
    home = login("TRU", "1001").get("/")
    assert rows(home, "settled-book") == [["House", "0", "700.00", "-40.00", "1.04"]]


def test_an_assignment_says_when_a_repair_has_changed_it(expired, ops):
    late = expired.trade_row(f"{EXPIRY} 11:00", CALL, 5, "0.30", "5001/H1", "1001/H1")
    expired.load("trades", late, correction="It came late")
    page = text(ops.get(f"/exercises/{Exercise.objects.get(held=-5).pk}/"))
    assert "repaired since, which makes it 0 lots" in page


def test_the_files(expired, login):
    client = login("CRU", "3001")
    paper = " ".join(pdf_pages(client.get(f"{STATEMENT}pdf/")))
    assert f"1001 H1 {CALL} Exercised 10 3 7 {FUTURE} 7 147.56 700.00 USD" in paper
    assert f"{PUT} 0 0.00 0.00 -20.00 USD -20.00 0.52" in paper
    assert "Total 692.00 0.00" in paper
    assert "Total -40.00 1.04" in paper
    book = sheets(client.get(f"{STATEMENT}xlsx/"))
    assert list(book)[-1] == "Exercises and assignments"
    assert (book["Obligations"][0][-1], book["Obligations"][1][-1]) == ("premium_usd", -40)
    records = list(csv.DictReader(io.StringIO(client.get(f"{STATEMENT}csv/").getvalue().decode())))
    columns = list(records[0])
    assert columns[columns.index("chain_head") + 1] == "premium"
    cash = [
        (row["variation_usd"], row["premium_usd"], row["net_usd"])
        for row in records
        if (row["record"], row["account"], row["member"]) == ("position", "H1", "1001")
    ]
    assert sorted(cash) == [
        ("0.00", "-20.00", "-20.52"),
        ("0.00", "0.00", "0.00"),
        ("700.00", "", "700.00"),
    ]
    assert [r["payoff"] for r in records if r["record"] == "exercise"] == ["700.00", "-100.00"]


def test_the_api(expired, api):
    client, cash = api("TRU", "1001"), ("variation_usd", "premium_usd")
    statement = client.get(f"statements/1001/{EXPIRY}/").json()
    assert [statement[name] for name in (*cash, "pay_out_usd")] == ["700.00", "-40.00", "658.96"]
    calls, puts = client.rows(f"statements/1001/{EVE}/positions/")
    assert [calls[name] for name in cash] == ["0.00", "-550.00"]
    assert float(puts["option_value"]) == -4 * 200 * float(puts["price"]) < 0
    account = Account.objects.get(member__code="1001", code="H1").pk
    settled = client.rows(f"positions/?day={EVE}")[0]
    workings = client.get(f"positions/{EVE}/{account}/{CALL}/").json()
    assert [settled[name] for name in cash] == [workings[n] for n in cash] == ["0.00", "-550.00"]
    (row,) = client.rows(f"statements/1001/{EXPIRY}/exercises/")
    assert client.get(f"exercises/{row['id']}/").json()["assigned_in_all"] == 7


def test_the_form_shows_what_is_at_stake(house, login, set_time):
    settle_the_eve(house)
    set_time(f"{EXPIRY} 12:00")
    client = login("TRU", "1001")
    page = client.get("/exercises/open/")
    long, short = rows(page)
    assert long[2:8] == [CALL, "10", NOTHING, "147.10", "Exercised", "80.00"]
    assert (short[6], short[-1]) == ("Lapses", "")
    (link,) = find(page, "//*[@id='results']//td//a/@href")
    assert "Payoff at that price, USD80.00" in text(client.get(link))
    typed = {"account": "h1", "instrument": CALL}
    assert "holds 10 lots" in error_beside(client.post(link, typed | {"lots": 11}), "lots")
    page = client.post(link, typed, follow=True)
    assert "that gives up USD 80.00" in page.content.decode()
    assert rows(page)[0][4:8] == ["All", "147.10", "Declined", "0.00"]
    client.post("/exercises/declines/withdraw/", typed)
    assert [row[5] for row in rows(client.get("/exercises/declines/"))] == [
        "Withdrawal",
        "Replaced",
    ]


def test_the_audit_catches_planted_errors(expired):
    assert expired.command("audit").startswith("Audit clean")  # It seals the large parts.
    series = "instrument_id IN (SELECT id FROM contracts_instrument WHERE underlying_id > 0)"
    planted = [
        # The odd lot goes to another short, which leaves every sum as it was.
        ("exercise_exercise", "lots = -3 WHERE held IN (-5, -3)", "3 assigned, but -5, 0 and 4"),
        ("exercise_exercise", "", "but no exercise or assignment is stored"),
        ("exercise_exercise", "", "the seal on its exercises is broken"),
        ("exercise_decline", "lots = 2", "3 declined and 7 exercised, but 10, 2 and 8 are due"),
        ("exercise_decline", "received_at = now()", "the seal on its declined exercises"),
        (
            "clearing_movement",
            "price_ticks = 14700 WHERE cause = 11",
            "exercises and assignments do not",
        ),
        ("clearing_movement", f"price_ticks = 1 WHERE cause = 3 AND {series}", "only a trade pays"),
        ("clearing_position", f"variation_ticks = 0 WHERE {series}", "premium is 0, but"),
        (
            "settlement_obligation",
            "variation_usd = variation_usd + premium_usd, premium_usd = 0",
            "obligation of 3001 house: premium is 0.00 USD, but",
        ),
        (
            "accounts_journalentry",
            "kind = 'variation' WHERE kind = 'premium'",
            "ledger of 3001 house: premium is",
        ),
    ]
    for table, change, difference in planted:
        with undone():
            tamper(table, change)
            assert difference in "\n".join(find_differences())
