"""Late trades in the trade book of their day."""

import pytest

from clearing.moves.lines import TradeLine
from settlement.corrections.models import Adjustment
from tests.settlement.corrections.slips import FAR, FRI, MON, row
from tests.settlement.corrections.test_trades import market
from tests.web.reading import csv_rows, find, rows, text

COLUMNS = ("trade_id", "account", "side", "price", "traded", "held", "is_late", "is_unloaded")


@pytest.fixture
def late_file(operator):
    """T1 came in time. T2 had 2 lots given up, was unloaded, and came again with L1."""
    market(operator)
    operator.file("trades", row("T1", FRI, "11:00", FAR, 2, "113.05"))
    wrong = operator.file("trades", row("T2", FRI, "12:00", FAR, 5, "113.40"))
    operator.move_on(FRI, TradeLine(trade_id="T2", quantity=2, to_account="H2"))
    operator.house.settle(MON)
    operator.unload("trades", wrong)
    late = row("L1", FRI, "13:00", FAR, 4, "113.15", "5001/S1", "1001/S1")
    return operator.late("trades", row("T2", FRI, "12:00", FAR, 5, "113.00"), late)


def sides(client, query=""):
    found = client.rows(f"trades/?day={FRI}{query}")
    return [tuple(each[name] for name in COLUMNS) for each in found]


def test_the_api_lists_them_for_those_who_pay(operator, late_file, api):
    member = api("TRU", "1001")
    late = [
        ("L1", "S1", "sell", "113.15", 4, 4, True, False),
        ("T2", "H1", "buy", "113.00", 5, 3, True, False),
        ("T2", "H2", "buy", "113.00", 0, 2, True, False),
    ]
    in_time = [
        ("T2", "H1", "buy", "113.40", 5, 3, False, True),
        ("T2", "H2", "buy", "113.40", 0, 2, False, True),
        ("T1", "H1", "buy", "113.05", 2, 2, False, False),
    ]
    assert sides(member) == late + in_time
    assert (sides(member, "&late=yes"), sides(member, "&late=no")) == (late, in_time)
    page = member.get(f"trades/?day={FRI}&limit=2").json()
    following = member.get(page["next"].partition("/api/v1/")[2]).json()["results"]
    assert [(each["account"], each["is_late"]) for each in following] == [
        ("H2", True),
        ("H1", False),
    ]
    assert [each["account"] for each in member.get("trades/L1/").json()["sides"]] == ["S1"]

    other = api("TRU", "50002")
    assert (sides(other, "&late=yes"), other.get("trades/L1/").status_code) == ([], 404)
    operator.unload("trades", late_file)
    assert sides(member, "&trade_id=L") == [("L1", "S1", "sell", "113.15", 4, 4, True, True)]


def test_an_adjustment_leads_to_the_trade_that_it_pays_for(late_file, login):
    member = login("TRU", "1001")
    paid = Adjustment.objects.filter(member__code="1001", account__code="S1", day=MON).first()
    (path,) = find(member.get(f"/adjustments/{paid.pk}/"), "//a[contains(., 'Trades of')]/@href")
    (shown,) = rows(member.get(path))
    assert (shown[0], "Sell Late" in shown) == ("L1", True)
    header, line = csv_rows(member.get(f"{path}&export=csv&sort=price"))
    assert (header[-1].lower(), line[-1]) == ("late", "yes")
    assert "loaded after its day had settled" in text(member.get("/trades/L1/"))
    assert "loaded after" not in text(member.get("/trades/T1/"))
