"""1001/H2 carries one lot of gold, and offers all that it holds to 5001."""

import pytest

from approvals import services as requests
from clearing.models import Move
from clearing.moves.lines import PortfolioLine
from core.refusals import Refusal
from tests.clearing.moves.desk import NOW, client_of, press
from tests.web.book import GOLD
from tests.web.reading import text


@pytest.fixture
def offered(desk):
    return desk.ask(PortfolioLine(from_account="H2", to_member="5001", to_account="H2")).requests[0]


def trade(desk, *signed_lots):
    for number, lots in enumerate(signed_lots):
        sides = ("1001/H2", "50002/H1")[:: 1 if lots > 0 else -1]
        desk.trade(f"X{number}", abs(lots), "1353.00", *sides)


@pytest.mark.parametrize(
    ("lots", "now"),
    [([500], "501 long"), ([-3], "1 long and 3 short"), ([500, -500], "501 long and 500 short")],
)
def test_one_that_has_grown_draws_an_objection(desk, offered, lots, now):
    requests.accept(request=offered, user=desk.taker, now=NOW)
    trade(desk, *lots)
    objection = f"Since 5001 accepted it, {GOLD} in H2 has grown from 1 long to {now}."
    for user in (desk.staff, desk.taker):
        assert objection in text(client_of(user).get(requests.path_of(offered)))
    with pytest.raises(Refusal) as refused:
        requests.approve(request=offered, user=desk.staff, now=NOW)
    assert (refused.value.details, Move.objects.count()) == ([objection], 0)
    requests.approve(request=offered, user=desk.staff, now=NOW, reason="Agreed", override=True)
    assert Move.objects.count() == 1 + len(lots)


def test_one_that_has_shrunk_does_not(desk, offered):
    requests.accept(request=offered, user=desk.taker, now=NOW)
    trade(desk, -1)
    requests.approve(request=offered, user=desk.staff, now=NOW)
    assert offered.status == "approved"


def test_nobody_accepts_more_than_their_page_showed(desk, offered):
    client = client_of(desk.taker)
    page = client.get(requests.path_of(offered))
    trade(desk, 500)
    page = press(client, page, "Accept")
    assert "It has grown since you opened it" in text(page)
    assert "is accepted" in text(press(client, page, "Accept"))
    requests.approve(request=offered, user=desk.staff, now=NOW)
    assert Move.objects.count() == 2
