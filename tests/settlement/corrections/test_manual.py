"""Refunds, penalties and interest, which take two people even with the control off."""

import pytest

from settlement.corrections.models import Adjustment
from tests.approvals.controls import approve
from tests.clearing.moves.desk import Desk, client_of, press
from tests.clients import Api
from tests.web.book import OPEN_DAY
from tests.web.reading import text

PENALTY = {"member": "1001", "account": "S1", "amount_usd": "-250.75", "reason": "Late <b>report"}


def test_a_penalty_and_a_refund_post_with_the_next_run(book):
    asker, second = book.user("CLEARING"), book.user("RISK")
    asked = Api(asker).send("adjustments/manual/", PENALTY)
    assert approve(asked, asker).json()["code"] == "own_request"
    assert not Adjustment.objects.exists()
    for _ in range(2):
        assert approve(asked, second).status_code == 200
    client = client_of(asker)
    refund = {"member": "5001", "direction": "receives", "amount_usd": "40", "reason": "Refund"}
    page = press(client, client.get("/adjustments/manual/"), "Ask for approval", **refund)
    assert "5001 receives 40.00 USD with the next run" in text(page)
    client = client_of(second)
    press(client, client.get(page.request["PATH_INFO"]), "Approve")

    Desk(book).settle()
    owed = book.report("obligations", OPEN_DAY, "clearing_member", "category", "adjustments_usd")
    assert [row for row in owed if row[2] != "0.00"] == [
        ("3001", "segregated", "-250.75"),
        ("7001", "house", "40.00"),
    ]
    assert book.report("ledger", OPEN_DAY, "amount_usd", account="manual adjustments") == ["210.75"]
    member = client_of(book.user("CRU", "3001"))
    for url in (f"/adjustments/{Adjustment.objects.first().pk}/", f"/statements/3001/{OPEN_DAY}/"):
        assert "250.75" in text(member.get(url))
    assert [row["cause"] for row in Api(book.user("TRU", "1001")).rows("adjustments/")] == [
        "Late <b>report"
    ]


def test_a_repeat_draws_a_warning_and_is_reversed_once(book):
    api, second = Api(book.user("CLEARING")), book.user("RISK")
    approve(api.send("adjustments/manual/", PENALTY), second)
    again = api.send("adjustments/manual/", PENALTY)
    assert "is for the same amount" in again.json()["warnings"][0]
    approve(again, second)
    url = f"adjustments/{Adjustment.objects.last().pk}/reverse/"
    approve(api.send(url, {"reason": "Twice"}), second)
    assert api.send(url, {"reason": "Twice"}).json()["code"] == "already_reversed"
    assert [str(each.amount_usd) for each in Adjustment.objects.all()] == [
        *("-250.75", "-250.75", "250.75")
    ]


@pytest.mark.parametrize(
    ("wrong", "code"),
    [
        ({"amount_usd": "0"}, "bad_amount"),
        ({"amount_usd": "1.005"}, "bad_amount"),
        ({"account": "X9"}, "unknown_account"),
        ({"category": "house"}, "category_differs"),
    ],
)
def test_a_slip_is_refused_at_once(book, wrong, code):
    answer = Api(book.user("CLEARING")).send("adjustments/manual/", PENALTY | wrong)
    assert answer.json()["code"] == code
