from decimal import Decimal

import pytest
from django.db import connection

from approvals import services as requests
from approvals.models import Request, Status
from clearing.averages import services
from clearing.averages.reading import as_seen_by, groups_for
from clearing.averages.splits import Part, remove_split, save_split
from clearing.moves import gains
from clearing.moves.lines import GroupLine, PortfolioLine, TradeLine
from core.refusals import Forbidden
from matching.fix.feeds import DropCopy
from matching.fix.marks import Marks
from settlement.audit import find_differences
from tests.clearing.averages.office import FILLS, GOLD, lots_held
from tests.clearing.moves.desk import client_of
from tests.clients import Api
from tests.settlement.busts.desk import refusal
from tests.settlement.corrections.slips import FAR, FRI, row

# 4 and 3 lots from 1355.40 to 1360.00, with 4/7 and 3/7 of 19.20.
FOUR, THREE = "599.77", "449.83"
WHOLE = "1049.60"


def test_receivers_settle_from_the_average_and_are_paid_the_residual(office):
    office.fill()
    office.group(A=4, B=3)
    assert lots_held() == {"1001/A": 4, "1001/B": 3}
    office.close()
    assert office.usd("variation") == {"1001/A": "588.80", "1001/B": "441.60", "1001/H1": "19.20"}
    assert office.usd("adjustments") == {"1001/A": "10.97", "1001/B": "8.23", "1001/H1": "-19.20"}
    assert office.usd("fees", fee="trade") == {"1001/A": "1.40", "1001/B": "1.05"}
    assert find_differences() == []


def test_a_drop_copy_reports_each_lot_once(office):
    office.fill()
    office.group(A=7)
    copied = DropCopy(office.user, Marks(0, 0, 0, 0))._own().filter(account__code="A")
    assert sorted(copied.values_list("lots", flat=True)) == [1, 2, 4]


def test_sells_round_down_and_lots_that_stay_keep_their_part(office):
    office.fill(sells=True)
    office.group(A=4)
    office.close()
    # 1355.30, and one tick of residual: 4 x -47 x 3.20 + 1.83.
    assert office.usd() == {"1001/A": "-599.77", "1001/H1": "-449.83"}
    assert office.usd("adjustments") == {"1001/A": "1.83", "1001/H1": "-1.83"}


@pytest.mark.parametrize(("sells", "price"), [(False, "-37.62"), (True, "-37.63")])
def test_a_negative_average_rounds_the_same_way(office, sells, price):
    office.instrument = "DWTI-20160819"
    office.fill({"F1": (1, "-37.62"), "F2": (1, "-37.63")}, sells)
    (seen,) = as_seen_by(office.user, [office.group(["F1", "F2"], A=1, B=1)])
    assert (str(seen.price), str(seen.residual)) == (price, "10.00")
    office.close(price="-37.00")
    each = "-625.00" if sells else "625.00"
    assert office.usd() == {"1001/A": each, "1001/B": each}


def test_a_residual_in_sterling_converts_once_and_is_then_shared(office):
    office.instrument = FAR
    office.spots()
    office.fill({"F1": (2, "114.00"), "F2": (1, "114.01")})
    office.group(["F1", "F2"], A=1, B=1, C=1)
    office.close(price="114.01")
    # Two ticks of 0.40 GBP at 1.3105 are 1.0484.
    assert office.usd() == {"1001/A": "0.35", "1001/B": "0.35", "1001/C": "0.35"}


def test_saved_percentages_give_odd_lots_to_the_largest_remainders(office):
    def save(**percents):
        its = [Part(to_account=code, percent=Decimal(p)) for code, p in percents.items()]
        return save_split(name="FUNDS", parts=its, user=office.user, now=office.now)

    assert refusal(save, A="50", B="49.9").code == "not_a_hundred"
    assert refusal(save, A="50", NONE="50").code == "unknown_account"
    save(A="100")
    save(A="50", B="29", C="1", H1="20")
    office.fill()
    asked = {"split": "FUNDS", "user": office.user, "now": office.now}
    services.make_group(trade_ids=list(FILLS), **asked)
    assert lots_held() == {"1001/A": 4, "1001/B": 2, "1001/H1": 1}
    remove_split(name="FUNDS", user=office.user, now=office.now)
    office.fill({"F4": (1, "1355.00")})
    assert refusal(services.make_group, trade_ids=["F4"], **asked).code == "unknown_split"


def test_only_whole_free_fills_of_one_account_instrument_and_side_are_grouped(office):
    office.fill()
    office.fill({"SOLD": (1, "1355.00")}, sells=True)
    office.file(
        "trades",
        row("THERE", FRI, "10:00", GOLD, 1, "1355.00", "1001/H2"),
        row("THEIRS", FRI, "10:00", GOLD, 1, "1355.00", "50002/H1"),
        row("RUPEE", FRI, "10:00", FAR, 1, "114.00"),
        *office.rows({"PART": (2, "1355.00"), "OFFERED": (1, "1355.00")}),
    )
    office.move(TradeLine(trade_id="PART", quantity=1, to_account="A"))
    offer = TradeLine(trade_id="OFFERED", to_member="50002", to_account="H1")
    services.ask_for_moves(
        member=office.user.member, lines=[offer], user=office.user, now=office.now
    )
    office.group(["F3"])
    codes = {
        "SOLD": "fills_differ",
        "THERE": "fills_differ",
        "THEIRS": "unknown_trade",
        "RUPEE": "instrument_differs",
        "PART": "partly_held",
        "OFFERED": "being_given_up",
        "F3": "already_grouped",
    }
    assert {name: refusal(office.group, ["F1", name]).code for name in codes} == codes
    assert refusal(office.group, ["F1", "F2"], A=2, B=2).code == "too_many_lots"
    assert "within a category" in str(refusal(office.group, ["F1"], S1=1))
    alone = refusal(office.move, TradeLine(trade_id="F3", to_account="A"))
    assert "is in average price group" in str(alone)

    requests.withdraw(request=Request.objects.get(), user=office.user, now=office.now)
    every = {"from_account": "H1", "instrument": GOLD, "side": "buy"}
    (group,) = services.make_group(**every, user=office.user, now=office.now).groups
    assert {str(fill.trade) for fill in group.fills.all()} == {"F1", "F2", "OFFERED"}
    again = refusal(services.make_group, **every, user=office.user, now=office.now)
    assert again.code == "no_free_fills"


def test_a_group_is_undone_until_the_run_and_its_fills_are_free_again(office):
    office.fill()
    group = office.group(A=4, H1=3)
    assert office.undo(group) == office.undo(group) == []
    office.requests[0].refresh_from_db()
    assert (office.requests[0].status, lots_held()) == (Status.LAPSED, {"1001/H1": 7})
    assert refusal(office.allocate, group, A=1).code == "group_undone"
    office.move(TradeLine(trade_id="F1", to_account="B"))
    again = office.group(["F2", "F3"])
    office.close()
    assert office.usd() == {"1001/B": "160.00", "1001/H1": "889.60"}
    assert refusal(office.undo, again).code == "not_the_open_day"
    assert "only on its own day" in str(refusal(office.allocate, again, A=1))


def test_another_member_takes_up_at_the_average_and_sees_only_its_own_part(office):
    office.fill()
    group, taker = office.group(A=4, H1=3), office.house.user("TRU", "50002")
    (request,) = office.requests
    assert list(request.rules.offer(request).rows) == [(GOLD, Decimal("1355.40"), 3)]
    assert refusal(office.allocate, group, B=1).code == "too_many_lots"
    assert "offered already" in str(
        refusal(office.move, GroupLine(group=str(group), to_account="B"))
    )
    assert not groups_for(taker)
    office.see_through(request)
    (seen,) = as_seen_by(taker, groups_for(taker))
    assert (seen.account, seen.fills, seen.quantity) == (None, [], 3)
    assert (str(seen.price), str(seen.residual)) == ("1355.40", "8.23")
    assert not groups_for(office.gainer)
    with pytest.raises(Forbidden):
        services.undo_group(group=group, user=taker, now=office.now)
    office.move(GroupLine(group=str(group), from_account="H1", to_account="H2"), user=taker)
    office.close()
    assert office.usd() == {"1001/A": FOUR, "50002/H2": THREE}


@pytest.mark.parametrize("is_rejected", [True, False])
def test_lots_that_are_rejected_or_lapse_stay_at_the_average(office, is_rejected):
    office.fill()
    group = office.group(A=4, H1=3)
    if is_rejected:
        staff = office.house.user("CLEARING")
        requests.reject(request=office.requests[0], reason="No", user=staff, now=office.now)
        office.allocate(group, B=3)
    office.close()
    assert office.usd() == {"1001/A": FOUR, "1001/B" if is_rejected else "1001/H1": THREE}


def test_undoing_asks_another_member_for_its_lots_back(office):
    office.fill()
    group = office.group(A=4, H1=3)
    office.see_through(office.requests[0])
    (request,) = office.undo(group)
    assert office.undo(group) == [request]
    page = client_of(office.house.user("TRU", "50002")).get(f"/requests/{request.pk}/")
    assert "1355.40" in page.text
    assert lots_held() == {"1001/A": 4, "50002/H1": 3}
    office.see_through(request)
    office.close()
    assert (lots_held(), office.usd()) == ({"1001/H1": 7}, {"1001/H1": WHOLE})
    assert as_seen_by(office.user, groups_for(office.user))[0].status == "undone"


def test_asking_for_lots_back_ends_the_offers_that_still_wait(office):
    office.fill()
    group = office.group(H1=3)
    office.see_through(office.requests[0])
    (waiting,) = office.allocate(group, H2=4)
    (request,) = office.undo(group)
    waiting.refresh_from_db()
    assert waiting.status == Status.LAPSED
    office.see_through(request)
    assert lots_held() == {"1001/H1": 7}


@pytest.mark.parametrize("closed", ["H1", "A"])
def test_undoing_leaves_no_lots_in_a_closed_account(office, closed):
    office.fill()
    office.file("trades", row("FLAT", FRI, "10:00", GOLD, 7, "1355.00", "5001/H1", "1001/A"))
    group, api = office.group(A=7), Api(office.user)
    path = f"accounts/{office.user.member.accounts.get(code=closed).pk}"
    assert api.send(f"{path}/close/").status_code == 200
    assert refusal(office.undo, group).code == "account_closed"
    api.send(f"{path}/reopen/")
    office.undo(group)
    assert lots_held() == {"1001/H1": 7, "1001/A": -7}


def test_a_portfolio_transfer_takes_the_average_along(office):
    office.fill()
    office.group(A=4, B=3)
    office.move(PortfolioLine(from_account="A", to_member="50002", to_account="H2"))
    office.close()
    assert office.usd() == {"50002/H2": FOUR, "1001/B": THREE}


def test_both_sides_of_the_same_trades_have_their_own_groups(office):
    sides = ("1001/H1", "1001/H1")
    office.file("trades", *(row(n, FRI, "10:00", GOLD, *f, *sides) for n, f in FILLS.items()))
    assert refusal(office.group).code == "which_side"
    for side, account in (("buy", "A"), ("sell", "B")):
        asked = {"trade_ids": list(FILLS), "side": side, "parts": [Part(to_account=account)]}
        services.make_group(**asked, user=office.user, now=office.now)
    office.close()
    assert office.usd() == {"1001/A": WHOLE, "1001/B": f"-{WHOLE}"}


def test_a_stopped_member_gains_no_lots_by_allocation_or_by_undoing(office, monkeypatch):
    office.fill()
    group = office.group(H1=3)
    office.see_through(office.requests[0])
    taker = office.requests[0].counterparty
    monkeypatch.setattr(gains, "STOPPED_MEMBERS", [lambda: {taker.pk: "It is stopped."}])
    (request,) = office.allocate(group, H2=4)
    assert (
        refusal(
            requests.accept, request=request, user=office.house.user("TRU", "50002"), now=office.now
        ).code
        == "member_stopped"
    )
    monkeypatch.setattr(gains, "STOPPED_MEMBERS", [lambda: {office.user.member_id: "Stopped."}])
    assert refusal(office.undo, group).code == "member_stopped"


@pytest.mark.parametrize(
    ("table", "change", "found"),
    [
        (
            "clearing_movement",
            "price_ticks = 13553 WHERE cause = 10 AND price_ticks = 13554",
            "does not hold trade",
        ),
        (
            "corrections_adjustment",
            "amount_usd = 11.97 WHERE amount_usd = 10.97",
            "its residual is 11.97 USD, but 10.97 is due",
        ),
    ],
)
def test_the_audit_finds_a_wrong_average_or_residual(office, table, change, found):
    office.fill()
    office.group(A=4, B=3)
    office.close()
    with connection.cursor() as cursor:
        cursor.execute("SET LOCAL session_replication_role = replica")
        cursor.execute(f"UPDATE {table} SET {change}")
    assert any(found in each for each in find_differences())
