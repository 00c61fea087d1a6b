from django.contrib.auth.hashers import make_password

from approvals.services import accept
from clearing.moves.lines import TradeLine
from members.models import User
from tests.clearing.moves.desk import NOW, Desk
from tests.fixtures import PASSWORD
from tests.web.reading import find, rows


def test_each_role_gets_its_own_panels_and_a_request_shows_to_whoever_is_next(book, login, ops):
    def panels(client):
        return find(client.get("/"), "//main/section/@id")

    def waiting(client):
        return [row[0] for row in rows(client.get("/"), "awaiting")]

    desk = Desk(book)
    desk.trade("X1", 5, "1355.00")
    part = {"trade_id": "X1", "from_account": "H1", "to_account": "H2", "quantity": 1}
    (request,) = desk.ask(TradeLine(**part), TradeLine(**part, to_member="5001")).requests
    giver, taker = login("TRU", "1001"), login("TRU", "5001")

    assert panels(login("TULA", "1001")) == ["market", "trades"]
    assert panels(login("TU", "1001")) == ["settled-book", "market", "trades"]
    assert {"pending", "settled-book", "trades", "moves", "accounts"} <= set(panels(giver))
    assert not {"pending", "moves", "cash", "run"} & set(panels(taker))
    assert {"run", "cash", "users"} <= set(panels(ops))
    assert "awaiting" not in panels(login("AUDITOR"))

    assert [waiting(each) for each in (giver, taker, ops)] == [[], [str(request)], []]
    accept(request=request, user=taker.user, now=NOW)
    assert [waiting(each) for each in (giver, taker, ops)] == [[], [], [str(request)]]


def test_an_admin_sees_its_own_users_who_cannot_work(house, login, client, settings):
    roles = {"AWAY": "TRU", "FINE": "TSU", "IDLE": "TU", "NEW": "TRU", "WRONG": "TRU"}
    house.load("users", "OTHER,Test,5001,TU", *(f"{c},Test,1001,{r}" for c, r in roles.items()))
    house.load("users", "COPY,Test,1001,TULA")
    User.objects.filter(code="COPY").update(is_fix_user=True, is_drop_copy=True)
    User.objects.exclude(code="NEW").update(password=make_password(PASSWORD))
    User.objects.filter(code="AWAY").update(is_active=False)
    for _ in range(settings.AXES_FAILURE_LIMIT):
        client.post("/login/", {"username": "WRONG", "password": "a guess"})
    assert [(row[0], row[3]) for row in rows(login("MA", "1001").get("/"), "users")] == [
        ("WRONG", "Locked out"),
        ("AWAY", "Suspended"),
        ("IDLE", "A trader who is granted no account"),
        ("NEW", "No password yet"),
    ]
