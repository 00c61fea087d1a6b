"""A check that stands in for margin: no account may grow beyond 8 lots."""

import pytest

from approvals import services as requests
from clearing.models import Move
from clearing.moves import headroom
from clearing.moves.effects import changes
from clearing.moves.lines import TradeLine
from clearing.moves.services import preview_moves
from core.hooks import Hook
from core.refusals import Refusal
from tests.clearing.moves.desk import NOW, client_of, press
from tests.web.reading import error_beside, find, text


@pytest.fixture(autouse=True)
def _eight_lots_at_most(monkeypatch):
    monkeypatch.setattr(headroom, "LIMIT_BREACHES", Hook("In this test."))

    @headroom.register_headroom_check
    def check(moves, now):
        for change in changes(moves):
            if abs(change.after) > max(8, abs(change.before)):
                yield headroom.Breach(change.account.member, f"{change.account} is over")


def test_a_give_up_at_once_cannot_go_over_but_can_come_back(desk):
    desk.trade("X", 10, "1355.00")
    whole = TradeLine(trade_id="X", to_account="H3")
    with pytest.raises(Refusal, match="1001/H3 is over"):
        preview_moves(member=desk.asker.member, lines=[whole], user=desk.asker, now=NOW)
    with pytest.raises(Refusal, match="1001/H3 is over"):
        desk.ask(whole)
    assert not Move.objects.exists()
    assert len(desk.ask(TradeLine(trade_id="X", quantity=2, to_account="H3")).moves) == 1


def test_staff_override_with_a_reason_and_the_asker_is_not_told_why(desk):
    desk.trade("X", 9, "1355.00")
    (request,) = desk.ask(TradeLine(trade_id="X", to_member="5001", to_account="N1")).requests
    desk.house.load("accounts", "5001,H3,Test H3,house")
    requests.accept(request=request, user=desk.taker, now=NOW, answers={"to_accounts": ["H3"]})
    url, staff = f"/requests/{request.pk}/", client_of(desk.staff)
    assert "5001/H3 is over" in text(client_of(desk.taker).get(url))
    assert "is over" not in text(client_of(desk.asker).get(url))

    page = press(staff, staff.get(url), "Approve", reason="Porting")
    assert "Override it with a reason" in text(page)
    assert find(page, "//input[@name='override']")
    page = press(staff, page, "Approve", override="on", reason="")
    assert (error_beside(page, "reason"), Move.objects.count()) == ("Give a reason.", 0)
    page = press(staff, page, "Approve", override="on", reason="Porting from a defaulter")
    assert "Limits overridden: Porting from a defaulter" in text(page)
    assert Move.objects.get().lots == 9
