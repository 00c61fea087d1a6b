"""Every kind of upload with the control on, from its check to its approval."""

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from approvals.actions.pending import holding_run
from approvals.models import Request
from clearing.models import Trade
from contracts.days import current_day
from novate.office.upload_kinds import UPLOAD_KINDS
from tests.approvals.controls import approve, turn_on
from tests.clients import Api
from tests.controls.money import Watch
from tests.fixtures import HEADERS
from tests.web.book import DAY, GOLD, OPEN_DAY
from tests.web.reading import rows, text

EVERY_ROLE = "CLEARING MARKET RISK"
TRADE = f"UP1,{OPEN_DAY} 10:00,{GOLD},1000,1.00,1001,H1,5001,H1,"
FILES = {
    kind: f"{HEADERS[kind]}\n{row}"
    for kind, row in {
        "trades": TRADE,
        "prices": f"{OPEN_DAY},{GOLD},1360.00,Poll",
        "quotes": f"{OPEN_DAY},{GOLD},1359.00,1,1361.00,1",
        "volatilities": f"{OPEN_DAY},DINR-20160727,6.5,",
        "spot": f"{OPEN_DAY} 23:55,GBP,1.62",
        "rbi": f"{OPEN_DAY},67,74,88",
        "collateral": f"{OPEN_DAY},3001,house,USD,1000",
        "bank": f"{OPEN_DAY},100.00,W1,A wire",
        "bank-accounts": "3001,house,AE609990000000000000002,TESTAEAD,Test Clearer A",
        "default-fund": f"{OPEN_DAY},3001,1000",
        "members": "3002,Test Clearer C,clearing,",
        "users": "NEW,New user,3001,CRU",
        "accounts": "1001,NEW,New,house",
        "base-prices": "DG-20160928,1360.00",
        "holidays": "exchange,2016-07-27",
        "hours": f"{OPEN_DAY},07:00,23:00",
        "positions": f"{DAY},1001,H1,{GOLD},5\n{DAY},5001,H1,{GOLD},-5",
    }.items()
} | {
    "products": f"symbol,effective_from,trade_fee\nDG,{OPEN_DAY},0.45",
    "instruments": f"instrument,last_trading_day\n{GOLD},2016-07-26",
}
ONE_PERSON = {"members", "accounts"}  # They hold no lots and no cash.


def confirm(api, kind, content=None):
    checked = api.send(f"uploads/check/{kind}/", {"text": content or FILES[kind]})
    assert checked.status_code == 201, checked.content
    return api.send(f"uploads/{checked.json()['id']}/confirm/")


def through_the_page(client, kind):
    file = SimpleUploadedFile("sent.csv", FILES[kind].encode())
    return client.post(client.post(f"/uploads/{kind}/", {"file": file}).url, follow=True)


def check_needs_two(house, login, kind, way):
    turn_on()
    client, second = login(EVERY_ROLE), Api(house.user(EVERY_ROLE))
    alone, watch = Api(client.user), Watch()
    answer = through_the_page(client, kind) if way == "page" else confirm(alone, kind)
    assert answer.status_code < 400
    for request in Request.objects.all():
        assert alone.send(f"requests/{request.pk}/approve/").json()["code"] == "own_request"
    assert watch.money_moved() == set()
    assert Request.objects.exists() != (kind in ONE_PERSON)
    if kind not in ONE_PERSON:
        watch, one = Watch(), f"requests/{Request.objects.get().pk}/"
        assert second.get(one).json()["lines"]
        assert second.send(f"{one}approve/").status_code == 200
        assert "members_user" in watch.changed() or watch.money_moved()


@pytest.mark.parametrize("way", ["page", "api"])
@pytest.mark.parametrize("kind", sorted(set(UPLOAD_KINDS) - {"positions"}))
def test_no_file_moves_money_until_it_is_approved(book, login, kind, way):
    check_needs_two(book, login, kind, way)


@pytest.mark.parametrize("way", ["page", "api"])
def test_nor_do_opening_positions(house, login, way):
    house.price(DAY, GOLD, "1353.00")
    check_needs_two(house, login, "positions", way)


def test_the_approver_reads_the_trades_and_can_fetch_the_file(book, api, login):
    turn_on()
    asker, second = api("CLEARING"), login("CLEARING")
    asked = confirm(asker, "trades")
    upload = Request.objects.get().details["links"][0][1]
    again = asker.send(f"/api/v1{upload}confirm/")
    assert (asked.status_code, again.status_code, again.json()) == (202, 202, asked.json())
    assert holding_run(current_day()).exists()
    page = second.get(f"/requests/{asked.json()['id']}/")
    assert rows(page, "lines")[0][3:6] == [GOLD, "1000", "1.00"]
    assert "1 new, 0 changed" in text(page)
    assert second.get(f"{upload}file/").getvalue().decode() == FILES["trades"]
    approve(asked, second.user)
    assert Trade.objects.get(reference="UP1").lots == 1000
    assert second.get(f"{upload}file/").status_code == 404


def test_a_file_is_stale_once_it_would_replace_another_price(book, api):
    turn_on()
    asked = confirm(api("MARKET"), "prices")
    book.price(OPEN_DAY, GOLD, "1355.00")
    assert approve(asked, book.user("MARKET")).json()["code"] == "request_stale"
