"""What the settled days' pages show to whom."""

import pytest

from tests.access.cast import USERS
from tests.web.book import DAY, FIRST_DAY, GOLD, STATEMENT, variation_url
from tests.web.reading import csv_rows, rows, text


@pytest.mark.parametrize(
    ("who", "members"),
    [
        ("auditor", {"1001", "50002", "5001"}),
        ("cm", {"1001", "50002"}),
        ("other cm", {"5001"}),
        ("tm", {"1001"}),
    ],
)
def test_a_list_and_its_export_show_the_same_members(book, login, who, members):
    client = login(*USERS[who])
    assert {row[0] for row in rows(client.get("/positions/"))} == members
    assert {row[0] for row in csv_rows(client.get("/positions/?export=csv"))[1:]} == members


def test_a_clearing_member_sees_no_cash_but_its_own(book, login):
    client = login("CRU", "7001")
    obligations = client.get("/obligations/")
    assert {row[0] for row in rows(obligations)} == {"7001"}
    assert "Rounding account" not in text(obligations)
    assert {row[1] for row in rows(client.get("/statements/"))} == {"7001"}
    assert rows(client.get("/positions/?member=1001")) == []
    assert "3001" not in text(client.get("/"))


def test_another_members_statement_answers_as_one_that_does_not_exist(book, login):
    client = login("CRU", "7001")
    assert text(client.get(STATEMENT)) == text(client.get(f"/statements/3999/{DAY}/"))


def test_members_look_back_so_many_days_and_staff_further(book, login, ops, settings):
    member = login("CRU", "3001")
    addresses = [
        *(f"/{name}/?day={FIRST_DAY}" for name in ("positions", "obligations", "prices")),
        f"/positions/?day={FIRST_DAY}&export=csv",
        f"/statements/3001/{FIRST_DAY}/",
        f"/statements/3001/{FIRST_DAY}/csv/",
        variation_url("1001", "H1", GOLD, FIRST_DAY),
    ]

    def statuses(client):
        responses = [client.get(url) for url in addresses]
        assert all(response.getvalue() for response in responses)
        return {response.status_code for response in responses}

    settings.NOVATE_HISTORY_DAYS = 3  # The 11th, the 12th and the open day.
    assert statuses(member) == {200}
    settings.NOVATE_HISTORY_DAYS = 2
    assert (statuses(member), statuses(ops)) == ({404}, {200})
    assert "within the last 2 days" in text(member.get(addresses[0]))
    assert [row[0] for row in rows(member.get("/statements/"))] == [DAY]


def test_a_new_home_explains_its_empty_pages(ops):
    for url in ("/", "/prices/", "/positions/", "/obligations/", "/runs/"):
        assert "No day has been settled yet" in text(ops.get(url))
    assert "The first statement appears" in text(ops.get("/statements/"))
    assert "no business day to settle yet" in text(ops.get("/run/"))
