"""3001 house pays 5.20 of fees for 11 July, and gains 704.00 less 2.60 on the 12th."""

from collections import Counter
from decimal import Decimal

from accounts.models import JournalEntry, LedgerAccount, Posting
from margin.collateral.dues import pay_due
from tests.banking.payouts.paying import stamp
from tests.banking.payouts.test_files import settle_a_flat_day
from tests.margin.collateral.pools import due
from tests.web.book import DAY, FIRST_DAY, GOLD, OPEN_DAY, RUPEE
from tests.web.reading import csv_rows, find, rows, text


def balances(house, day):
    return dict(house.report("trial-balance", day, "account", "balance_usd"))


def pay_the_fees():
    pay_due(due=due("pay_in"), amount_usd=Decimal("5.20"), reference="TT1", stamp=stamp())


def test_a_trial_balance_sums_to_zero_and_a_settled_one_stays(book):
    before = balances(book, DAY)
    assert (balances(book, FIRST_DAY)["3001 house"], before["3001 house"]) == ("-5.20", "696.20")
    pay_the_fees()
    book.load("collateral", f"{FIRST_DAY},3001,house,USD,100")
    assert balances(book, DAY) == before
    now = balances(book, OPEN_DAY)
    assert [now[code] for code in ("bank", "3001 house", "3001 house collateral")] == [
        *("-105.20", "701.40", "100.00")
    ]
    assert sum(map(Decimal, now.values())) == sum(map(Decimal, before.values())) == 0
    assert (balances(book, "2016-07-08"), balances(book, "2016-07-16")) == ({}, now)


def test_the_ledgers_of_all_days_hold_every_posting_even_a_saturdays(book):
    pay_the_fees()
    book.load("collateral", "2016-07-16,3001,house,USD,100")
    settle_a_flat_day(book)
    later = ("2016-07-14", "2016-07-15", "2016-07-18")
    for day in later:
        book.load("prices", f"{day},{GOLD},1353.00,Test", f"{day},{RUPEE},114.25,Test")
        book.load("spot", f"{day} 23:55,GBP,1.6261")
    book.settle(later[-1])
    assert book.report("ledger", OPEN_DAY, "entry", "account", "amount_usd") == [
        ("payment", "3001 house", "5.20"),
        ("payment", "bank", "-5.20"),
    ]
    days = (FIRST_DAY, DAY, OPEN_DAY, *later)
    postings = [row for day in days for row in book.report("ledger", day, "account", "amount_usd")]
    assert len(postings) == Posting.objects.count()
    sums = Counter()
    for account, amount in postings:
        sums[account] += Decimal(amount)
    assert {code: str(usd) for code, usd in sums.items()} == balances(book, later[-1])


def test_the_dues_of_a_run_show_what_is_left_now(book, api):
    pay_due(due=due("pay_in"), amount_usd=Decimal(5), reference="TT1", stamp=stamp())
    columns = ("kind", "reference", "amount_usd", "outstanding_usd")
    assert book.report("dues", FIRST_DAY, *columns, clearing_member="3001", category="house") == [
        ("pay_in", due("pay_in").reference, "5.20", "0.20"),
        ("night_call", due("night_call").reference, "40000.00", "40000.00"),
    ]
    own = csv_rows(api("CRU", "7001").get(f"reports/dues/{FIRST_DAY}/csv/"))
    assert {row[2] for row in own[1:]} == {"7001"}


def test_the_running_balance_holds_under_any_filter_order_or_page(book, ops, api):
    pay_the_fees()
    page = f"/books/accounts/{LedgerAccount.objects.get(code='3001 house').pk}/"
    expected = [("5.20", "701.40"), ("-2.60", "696.20"), ("704.00", "698.80"), ("-5.20", "-5.20")]
    assert [tuple(row[-2:]) for row in rows(ops.get(page))] == expected
    assert [tuple(row[-2:]) for row in csv_rows(ops.get(f"{page}?export=csv"))[1:]] == expected
    fees = rows(ops.get(f"{page}?kind=fees&sort=amount_usd"))
    assert [row[-1] for row in fees] == ["-5.20", "696.20"]
    paged = api("CRU", "3001").rows(f"/api/v1{page}entries/?limit=1")
    assert [(row["amount_usd"], row["balance_usd"]) for row in paged] == expected


def test_a_member_sees_only_its_own_accounts_and_legs(book, login, api):
    member, program = login("CRU", "3001"), api("CRU", "3001")
    own = {f"3001 {category}" for category in ("house", "segregated", "non-segregated")}
    assert {row[0] for row in rows(member.get("/books/"))} == own
    assert {row["code"] for row in program.rows("books/accounts/")} == own
    balances = program.get(f"books/trial-balance/{DAY}/").json()["balances"]
    assert {row["account"] for row in balances} == own
    entry = f"books/entries/{JournalEntry.objects.get(day=DAY, kind='variation').pk}/"
    assert {leg["account"] for leg in program.get(entry).json()["legs"]} == own
    assert "7001" not in text(member.get(f"/{entry}"))
    assert "7001 house" in text(login("AUDITOR").get(f"/{entry}"))
    assert member.get("/books/?day=2010-01-04").status_code == 404


def test_each_entry_opens_to_its_cause(book, login):
    pay_the_fees()
    book.load("collateral", f"{OPEN_DAY},3001,house,USD,100")
    member = login("CRU", "3001")
    for entry in JournalEntry.objects.all():
        page = member.get(f"/books/entries/{entry.pk}/")
        (cause,) = find(page, "//dt[. = 'Cause']/following-sibling::dd[1]/a/@href")
        assert member.get(cause).status_code == 200, cause
