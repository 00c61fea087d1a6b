"""What may move, at which price, and who has to agree."""

import pytest

from accounts.models import Account
from approvals import services as requests
from approvals.models import Notification, Request, Status
from clearing.models import Move
from clearing.moves.lines import PortfolioLine, TradeLine
from clearing.moves.services import preview_moves
from core.refusals import BadLines, Forbidden, Refusal
from tests.clearing.moves.desk import NOW, long_gold
from tests.fixtures import everything_stored
from tests.web.book import GOLD, RUPEE


def test_a_split_moves_lots_at_the_traded_price_and_fees_follow(desk):
    desk.trade("X", 10, "1355.00")
    result = desk.ask(
        TradeLine(trade_id="X", quantity=3, to_account="H2"),
        TradeLine(trade_id="X", from_account="H1", quantity=5, to_account="H3"),
    )
    assert [move.trade.reference for move in result.moves] == ["X", "X"]
    assert result.requests == []
    desk.settle()
    assert desk.day_of("1001/H1") == ("8", "1664.00", "0.70")  # (6 x 7 + 2 x 5) x 32
    assert desk.day_of("1001/H2") == ("4", "704.00", "1.05")  # (1 x 7 + 3 x 5) x 32
    assert desk.day_of("1001/H3") == ("5", "800.00", "1.75")


def test_parts_add_up_to_no_more_than_is_left(desk):
    desk.trade("X", 10, "1355.00")
    part = TradeLine(trade_id="X", from_account="H1", quantity=6, to_account="H2")
    assert list(desk.refused(part, part).faults) == [1]
    desk.ask(part)
    assert "has 4 lot(s) of trade X left" in str(desk.refused(part))
    (rest,) = desk.ask(TradeLine(trade_id="X", from_account="H1", to_account="H3")).moves
    assert rest.lots == 4


def test_the_two_sides_of_a_members_own_cross_move_apart(desk):
    desk.trade("X", 2, "1355.00", "1001/H1", "1001/H1")
    assert desk.refused(TradeLine(trade_id="X", to_account="H3")).code == "which_side"
    desk.ask(TradeLine(trade_id="X", side="sell", to_account="H3"))
    desk.settle()
    assert desk.day_of("1001/H3") == ("-2", "-320.00", "0.70")


@pytest.mark.parametrize(
    ("line", "code"),
    [
        (TradeLine(trade_id="X", to_account="S1"), "category_differs"),
        (TradeLine(trade_id="X", to_account="H1"), "same_account"),
        (TradeLine(trade_id="X", to_account="H9"), "unknown_account"),
        (TradeLine(trade_id="X", to_account="H3"), "account_closed"),
        (TradeLine(trade_id="X", to_member="3001", to_account="H1"), "unknown_member"),
        (TradeLine(trade_id="X", to_account="H2", quantity=0), "bad_quantity"),
        (TradeLine(trade_id="X", to_account="H2", side="sell"), "unknown_trade"),
        (TradeLine(trade_id="X", to_account="H2", instrument=RUPEE), "instrument_differs"),
        (TradeLine(trade_id="G1", to_account="H2"), "not_the_trade_day"),
        (long_gold(7, to_account="H2"), "too_many_lots"),
        (long_gold(1, from_account="S1", to_account="S1"), "too_many_lots"),
        (PortfolioLine(from_account="S1", to_account="H2"), "nothing_to_move"),
        (PortfolioLine(from_account="H1", to_account="N1"), "category_differs"),
    ],
)
def test_a_bad_line_is_refused_by_its_cause(desk, line, code):
    desk.trade("X", 10, "1355.00")
    Account.objects.filter(code="H3").update(closed_at=NOW)
    assert desk.refused(line).code == code


def test_another_members_trade_is_refused_as_one_that_does_not_exist(desk):
    theirs, none = (desk.refused(TradeLine(trade_id=t, to_account="H2")) for t in ("R1", "R9"))
    assert str(theirs).replace("R1", "R9") == str(none)


def test_a_position_moves_at_the_previous_price_with_no_fee(desk):
    desk.see_through(long_gold(4, to_member="5001", to_account="H1"))
    desk.settle()
    assert desk.day_of("1001/H1") == ("2", "448.00", "0")  # 2 x 7 x 32
    assert desk.day_of("5001/H1") == ("-6", "-1344.00", "0")


def test_no_more_moves_than_is_both_carried_and_still_held(desk):
    desk.trade("X", 2, "1355.00", "50002/H1", "1001/H1")
    assert "so 4 long lot(s) can move" in str(desk.refused(long_gold(5)))
    desk.trade("Y", 9, "1355.00")
    assert "so 6 long lot(s) can move" in str(desk.refused(long_gold(7)))
    desk.see_through(long_gold(5))
    assert "so 1 long lot(s) can move" in str(desk.refused(long_gold(2)))
    desk.see_through(long_gold(5, from_account="H3", to_account="H2"))


def test_a_portfolio_moves_whole_and_leaves_its_source_flat(desk):
    desk.trade("X", 10, "1355.00")
    desk.trade("Y", 7, "1358.00", "50002/H1", "1001/H1")
    desk.trade("Z", 1, "1350.00", "1001/H2")
    desk.ask(
        TradeLine(trade_id="X", quantity=4, to_account="H2"),
        TradeLine(trade_id="Z", to_account="H1"),
    )
    desk.see_through(PortfolioLine(from_account="H1", to_account="H3"))
    desk.settle()
    assert desk.day_of("1001/H1") == ("0", "0.00", "0")
    # (6 x 7 + 6 x 5 - 7 x 2 + 1 x 10) x 32, and fees on 14 lots.
    assert desk.day_of("1001/H3") == ("6", "2176.00", "4.90")


def test_lines_for_several_members_become_a_request_for_each(desk):
    desk.trade("X", 10, "1355.00")
    ends = [("1001", "H2"), ("5001", "H1"), ("50002", "NONE"), ("5001", "H2")]
    lines = [
        TradeLine(trade_id="X", from_account="H1", quantity=1, to_member=m, to_account=a)
        for m, a in ends
    ]
    result = desk.ask(*lines)
    assert len(result.moves) == 1
    asked = [(r.counterparty.code, len(r.details["lines"])) for r in result.requests]
    assert asked == [("5001", 2), ("50002", 1)]


def test_a_preview_shows_the_askers_side_and_writes_nothing(desk):
    before = everything_stored()
    lines = [long_gold(2), long_gold(1, to_member="5001", to_account="H1")]
    shown = preview_moves(member=desk.asker.member, lines=lines, user=desk.asker, now=NOW)
    assert shown.effect.rows == [
        ("1001", "H1", GOLD, "1353.00", 6, -3, 3),
        ("1001", "H3", GOLD, "1353.00", 0, 2, 2),
    ]
    assert everything_stored() == before


def test_the_other_member_sees_its_own_side_and_can_name_the_account(desk):
    (request,) = desk.ask(long_gold(2, to_member="5001", to_account="S1")).requests
    with pytest.raises(BadLines, match="only within a category"):
        requests.accept(request=request, user=desk.taker, now=NOW)
    requests.accept(request=request, user=desk.taker, now=NOW, answers={"to_accounts": ["H1"]})
    effect = request.rules.effect(request, desk.taker)
    assert effect.rows == [("5001", "H1", GOLD, "1353.00", -10, 2, -8)]
    assert len(request.rules.effect(request, desk.staff).rows) == 2


def test_approval_needs_acceptance_and_checks_everything_again(desk):
    (request,) = desk.ask(long_gold(6, to_member="5001", to_account="H1")).requests
    with pytest.raises(Refusal, match="is awaiting acceptance"):
        requests.approve(request=request, user=desk.staff, now=NOW)
    with pytest.raises(Forbidden):
        requests.accept(request=request, user=desk.asker, now=NOW)
    requests.accept(request=request, user=desk.taker, now=NOW)
    desk.trade("X", 1, "1355.00", "50002/H1", "1001/H1")
    with pytest.raises(BadLines, match="so 5 long"):
        requests.approve(request=request, user=desk.staff, now=NOW)
    with pytest.raises(Refusal, match="can no longer give"):
        request.rules.effect(request, desk.taker)
    assert (Request.objects.get().status, Move.objects.count()) == (Status.AWAITING_APPROVAL, 0)


def test_approving_twice_moves_once(desk):
    request = desk.see_through(long_gold(2))
    requests.approve(request=request, user=desk.house.user("CLEARING"), now=NOW)
    assert (Move.objects.count(), request.trail.count()) == (1, 2)


def test_staff_lodge_a_paper_form_and_somebody_else_approves_it(desk):
    desk.trade("X", 10, "1355.00")
    result = desk.ask(TradeLine(trade_id="X", to_account="H2"), user=desk.staff)
    (request,) = result.requests
    assert (result.moves, request.came_on_paper) == ([], True)
    with pytest.raises(Refusal, match="Somebody else"):
        requests.approve(request=request, user=desk.staff, now=NOW)
    requests.approve(request=request, user=desk.house.user("CLEARING"), now=NOW)
    assert Move.objects.get().lots == 10


@pytest.mark.parametrize(
    ("roles", "member"), [("MA", "1001"), ("TSU", "1001"), ("CRU", "3001"), ("TRU", "5001")]
)
def test_only_the_members_risk_user_asks(desk, roles, member):
    with pytest.raises(Forbidden):
        desk.ask(long_gold(1), user=desk.house.user(roles, member))


def test_what_is_not_approved_by_the_run_lapses(desk):
    (request,) = desk.ask(long_gold(2)).requests
    desk.settle()
    with pytest.raises(Refusal, match="is lapsed"):
        requests.approve(request=request, user=desk.staff, now=NOW)
    assert desk.day_of("1001/H1")[0] == "6"
    assert "is lapsed" in Notification.objects.get(user=desk.asker).text


def test_the_parts_of_a_split_come_from_the_first_holder(desk):
    desk.trade("X", 10, "1355.00")
    three, rest = (
        TradeLine(trade_id="X", quantity=3, to_account="H2"),
        TradeLine(trade_id="X", to_account="H3"),
    )
    assert "1001/H1 has 0 lot(s)" in str(desk.refused(three, rest, three))
    assert [(move.source.code, move.lots) for move in desk.ask(three, rest).moves] == [
        ("H1", 3),
        ("H1", 7),
    ]
    assert desk.refused(three).code == "which_side"


def test_staff_do_not_approve_what_they_accepted_from_paper(desk):
    (request,) = desk.ask(long_gold(2, to_member="5001", to_account="H1")).requests
    requests.accept(request=request, user=desk.staff, now=NOW)
    assert list(Request.objects.awaiting(desk.staff)) == []
    with pytest.raises(Refusal, match="accepted from paper"):
        requests.approve(request=request, user=desk.staff, now=NOW)
    assert list(Request.objects.awaiting(desk.house.user("CLEARING"))) == [request]
