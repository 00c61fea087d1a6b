from datetime import timedelta
from urllib.parse import urlsplit

from django.db import connection
from django.test import Client
from django.test.utils import CaptureQueriesContext

from approvals.models import Notification
from core import clock
from members import totp
from members.models import PasswordLink
from tests.clients import Api
from tests.fixtures import PASSWORD, everything_stored
from tests.members.acting import (
    NEW_PASSWORD,
    is_in,
    refusal,
    set_up_totp,
    shown_secrets,
    try_login,
    use_link,
)
from tests.web.reading import csv_rows, error_beside, find, rows, text


def test_a_suspension_bites_at_once_and_only_staff_undo_their_own(login, api):
    trader, admin, staff = login("TU", "1001"), login("MA", "1001"), api("MARKET")
    token, page = Api(trader.user), f"/users/{trader.user}/"
    assert admin.post(f"{page}suspend/", {"reason": "On leave"}).url == page
    assert (token.get("me/").status_code, try_login(trader.user).status_code) == (401, 400)
    admin.post(f"{page}reinstate/")
    assert (token.get("me/").status_code, is_in(trader)) == (200, False)
    assert [row[1:] for row in rows(admin.get(page), "history")[:2]] == [
        [admin.user.code, "User reinstated", ""],
        [admin.user.code, "User suspended", "reason On leave"],
    ]

    staff.send(f"users/{trader.user}/suspend/", {"reason": "Enquiry"})
    admin.post(f"{page}suspend/", {"reason": "So that it is ours to undo"})
    assert "only it can reinstate" in text(admin.post(f"{page}reinstate/"))
    assert staff.send(f"users/{trader.user}/reinstate/").json()["state"] == "active"
    assert "cannot suspend yourself" in text(
        admin.post(f"/users/{admin.user}/suspend/", {"reason": "x"})
    )
    assert staff.send(f"users/{api('RISK').user}/suspend/", {"reason": "x"}).status_code == 403


def test_a_lost_role_is_gone_at_the_next_request(login):
    user, admin = login("MA TU", "1001"), login("MA", "1001")
    token, url = Api(user.user), f"/users/{user.user}/remove-roles/"
    assert (user.get("/users/").status_code, token.get("users/").status_code) == (200, 200)
    assert "at least one" in error_beside(admin.post(url, {"roles": ["MA", "TU"]}), "roles")
    admin.post(url, {"roles": ["MA"]})
    assert (user.get("/users/").status_code, token.get("users/").status_code) == (403, 403)


def test_a_link_shuts_the_user_out_and_sets_a_password_once(login):
    trader, admin = login("TU", "1001"), login("MA", "1001")
    token, issue = Api(trader.user), f"/users/{trader.user}/password-link/"
    (replaced,) = shown_secrets(admin.post(issue, {"attempt": "first"}))
    (link,) = shown_secrets(admin.post(issue, {"attempt": "second"}))
    assert admin.post(issue, {"attempt": "second"}).status_code == 302
    assert link.split("/")[-2] not in repr(everything_stored())
    assert (is_in(trader), token.get("me/").status_code) == (False, 401)
    assert try_login(trader.user).status_code == 400

    assert use_link(replaced).status_code == 410
    assert trader.user.code in text(Client().get(urlsplit(link).path))
    assert "too common" in error_beside(use_link(link, "password"), "new_password")
    assert use_link(link).url == "/login/"
    assert use_link(link, "a third long phrase").status_code == 410
    assert try_login(trader.user, NEW_PASSWORD).url == "/"


def test_a_link_dies_with_time_a_suspension_or_a_new_role(house, api):
    trader, admin = house.user("TU", "1001"), api("MA", "1001")

    def suspend_for_a_while():
        admin.send(f"users/{trader}/suspend/", {"reason": "x"})
        admin.send(f"users/{trader}/reinstate/")

    for event in (
        lambda: PasswordLink.objects.update(expires_at=clock.now() - timedelta(seconds=1)),
        suspend_for_a_while,
        lambda: house.load("users", f"{trader},Test user,1001,TU TSU"),
    ):
        link = admin.send(f"users/{trader}/password-link/").json()["url"]
        event()
        assert use_link(link).status_code == 410


def test_an_admin_resets_anybody_but_an_admin(house, api):
    users = {roles: house.user(roles, "1001") for roles in ("TU", "TULA", "TRU", "TSU", "MA", "SA")}
    expected = {
        ("MA", "1001"): {"TU", "TULA", "TRU", "TSU"},
        ("MA TRU", "1001"): {"TU", "TULA", "TRU", "TSU"},
        ("SA", "1001"): {"TU", "TULA", "TRU", "TSU"},
        ("CLEARING", ""): set(),
    }
    for who, allowed in expected.items():
        actor = api(*who)
        answers = {roles: actor.send(f"users/{u}/password-link/") for roles, u in users.items()}
        assert {roles for roles, answer in answers.items() if answer.status_code == 200} == allowed
        assert {answers[roles].json()["code"] for roles in set(users) - allowed} == {"form_needed"}
        assert actor.send(f"users/{actor.user}/password-link/").status_code == 422
    assert refusal(actor.send(f"users/{house.user('RISK')}/password-link/")) == (
        422,
        "operator_needed",
    )
    redirected = api("MA", "1001").send(f"users/{users['SA']}/", {"email": "mine@example.com"})
    assert refusal(redirected) == (422, "outranked")


def test_a_senior_users_reset_keeps_the_authenticator_and_is_told(house, login, api):
    senior, admin, other = login("CRU", "3001"), api("MA", "3001"), house.user("MA", "3001")
    set_up_totp(senior)
    issue = f"users/{senior.user}/password-link/"
    assert refusal(admin.send(issue, {"removes_totp": True})) == (422, "form_needed")
    use_link(admin.send(issue).json()["url"])
    assert totp.is_enrolled(senior.user)
    told = Notification.objects.filter(text__startswith=f"{admin.user} reset the password")
    assert {each.user for each in told} == {senior.user, other}


def test_an_admin_of_the_same_rank_removes_it_only_without_the_second_person(house, login):
    senior, admin = login("TRU", "1001"), login("SA", "1001")
    set_up_totp(senior)
    issue, lost = f"users/{senior.user}/password-link/", "Report a lost authenticator"
    assert lost not in text(admin.get(f"/users/{senior.user}/"))
    assert Api(admin.user).send(issue, {"removes_totp": True}).json()["removes_totp"]
    assert "also removes the authenticator" in senior.user.notifications.get().text
    house.command("controls", "on", "second-person")
    assert refusal(Api(admin.user).send(issue, {"removes_totp": True})) == (422, "form_needed")
    assert lost in text(admin.get(f"/users/{senior.user}/"))


def test_an_admin_sees_and_ends_its_own_members_logins_and_tokens(house, login, settings):
    settings.NOVATE_BEHIND_TLS = True
    trader, admin, _ = house.user("TU", "1001"), login("MA", "1001"), login("TU", "50002")
    agent = "Mozilla/5.0 (Windows NT 10.0; rv:140.0) Gecko/20100101 Firefox/140.0"
    desk = Client(headers={"User-Agent": agent, "X-Forwarded-For": "198.51.100.1, 192.0.2.7"})
    laptop, token, kept = Client(), Api(trader), Api(trader)
    try_login(trader, client=laptop)
    try_login(trader, client=desk)
    listed = rows(admin.get("/users/logins/"))
    assert [row[0] for row in listed] == [trader.code, trader.code, admin.user.code]
    assert listed[0][-2:] == ["192.0.2.7", "Firefox on Windows"]

    page = admin.get(f"/users/{trader}/")
    admin.post(find(page, "//a[.='End']/@href")[0])
    admin.post(find(page, "//a[.='Revoke']/@href")[-1])
    assert (is_in(desk), is_in(laptop)) == (False, True)
    assert (token.get("me/").status_code, kept.get("me/").status_code) == (401, 200)
    assert {row["user"] for row in kept.rows("logins/") + kept.rows("tokens/")} == {trader.code}
    laptop.post("/logout/")
    assert kept.rows("logins/live/") == []


def test_a_new_token_is_shown_once_and_stored_nowhere(api):
    user, body = api("TU", "1001"), {"name": "Reports", "days": 2, "password": PASSWORD}
    first, repeat = (user.send("me/tokens/", body, key="k").json() for _ in range(2))
    assert repeat == first | {"secret": None}
    assert first["secret"] not in repr(everything_stored())
    program = Client(headers={"Authorization": f"Token {first['secret']}"})
    assert program.get("/api/v1/me/").json()["code"] == user.user.code
    user.user.tokens.filter(pk=first["id"]).update(expires_at=clock.now())
    assert program.get("/api/v1/me/").status_code == 401


def test_editing_a_user_is_logged_and_any_id_or_name_stays_text(house, login):
    house.load("users", "DESK/1,Test user,1001,TU")
    admin = login("MA", "1001")
    (page,) = find(admin.get("/users/?search=desk"), "//td//@href")
    fields = {"name": "=1+1 <b>", "email": "desk@example.com"}
    assert "country code" in error_beside(admin.post(f"{page}edit/", fields | {"fax": "x"}), "fax")
    admin.post(f"{page}edit/", fields)
    assert (
        rows(admin.get(page), "history")[0][3] == "name Test user =1+1 <b> email desk@example.com"
    )
    assert csv_rows(admin.get("/users/?role=TU&export=csv"))[1][:2] == ["DESK/1", "'=1+1 <b>"]


def test_staff_add_and_edit_members_and_a_clearer_sees_no_users_below_it(house, ops, login):
    new = {"type": "trading", "code": "1002", "name": "Test Trader D", "cleared_by": "3001"}
    for wrong in ({"code": "1001"}, {"code": "3002"}, {"cleared_by": ""}):
        assert error_beside(ops.post("/members/new/", new | wrong), *wrong)
    assert ops.post("/members/new/", new).url == "/members/1002/"
    ops.post("/members/1002/edit/", {"name": "Test Bank D", "is_bank": "on"})
    trader, clearer = house.user("TU", "1002"), login("SA", "3001")
    assert rows(ops.get("/members/?search=bank")) == [
        ["1002", "Test Bank D", "Trading", "3001", "Yes", "1", "Active"]
    ]
    assert [row[0] for row in rows(ops.get("/members/1002/"), "users")] == [trader.code]
    assert [row[0] for row in rows(clearer.get("/members/3001/"), "cleared")] == [
        "1001",
        "1002",
        "50002",
    ]
    assert not find(clearer.get("/members/1002/"), "//*[@id='users' or @id='history']")


def test_more_users_and_members_take_no_more_queries(house, ops, login):
    program = Api(ops.user)
    pages = ("/users/", "/users/logins/", "/members/", "/members/3001/", "/members/1001/")

    def queries_with_a_new_user_of(member):
        Api(login("TU", member).user)
        with CaptureQueriesContext(connection) as made:
            assert {ops.get(url).status_code for url in pages} == {200}
            assert all(program.rows(url) for url in ("users/", "members/", "logins/", "tokens/"))
        return sum(query["sql"].startswith("SELECT") for query in made)

    few = queries_with_a_new_user_of("1001")
    house.load("members", "1002,Test Trader D,trading,3001")
    login("TRU", "1001")
    assert queries_with_a_new_user_of("1002") == few


def test_the_operator_makes_the_first_login_of_a_new_home(house):
    assert "--first" in house.failure("password", "ops")
    first = house.command("password", "ops", "--first").strip()
    client = Client()
    try_login("OPS", first, client)
    assert client.get("/members/new/").status_code == 200
    assert "has staff already" in house.failure("password", "other", "--first")
    second = house.command("password", "OPS").strip()
    assert (is_in(client), try_login("OPS", first).status_code) == (False, 400)
    assert try_login("OPS", second).url == "/"
